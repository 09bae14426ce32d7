import Planning.Order

/-! Formulas over polynomials, and two ways to check that they cannot hold. -/
namespace Planning.Rules
open Lean.Grind
attribute [local instance] Ring.intCast
variable {K : Type} [OrderedField K]

/-- The quantity with the number `field` at the places `a` and `b`. -/
structure Var where
  (field a b : Nat)

abbrev Poly := List (Int × List Var)

def Var.beq (x y : Var) : Bool := x.field.beq y.field && x.a.beq y.a && x.b.beq y.b
def Var.key (x : Var) : Nat := (x.field.mul 256 |>.add x.a |>.mul 256).add x.b

theorem Var.eq_of_beq {x y : Var} (h : x.beq y) : x = y := by
  cases x; cases y; simpa [Var.beq, and_assoc] using h

def sameVars : List Var → List Var → Bool
  | [], [] => true
  | x :: m, y :: n => x.beq y && sameVars m n
  | _, _ => false

theorem eq_of_sameVars {m n : List Var} (h : sameVars m n) : m = n := by
  fun_induction sameVars m n <;> grind [Var.eq_of_beq]

def times (x : Var) : List Var → List Var
  | [] => [x]
  | y :: m => bif x.key.ble y.key then x :: y :: m else y :: times x m

def product (ρ : Var → K) : List Var → K
  | [] => 1
  | x :: m => ρ x * product ρ m

variable {ρ : Var → K}

theorem product_times (x m) : product ρ (times x m) = ρ x * product ρ m := by
  induction m <;> grind [times, product]

theorem product_all (m n : List Var) : product ρ (m.foldr times n) = product ρ m * product ρ n := by
  induction m <;> simp [product, product_times, *] <;> grind

theorem cast_pos {c : Int} (h : 0 < c) : (0 : K) < (c : K) := OrderedRing.pos_intCast_of_pos c h
theorem cast_nonneg {c : Int} (h : 0 ≤ c) : (0 : K) ≤ (c : K) := OrderedRing.nonneg_intCast_of_nonneg c h

namespace Poly

def eval (ρ : Var → K) : Poly → K
  | [] => 0
  | (c, m) :: p => (c : K) * product ρ m + eval ρ p

def insert (c : Int) (m : List Var) : Poly → Poly
  | [] => [(c, m)]
  | (d, n) :: p => bif sameVars m n then (match c.add d with | 0 => p | e => (e, n) :: p) else (d, n) :: insert c m p

/-- `c m p + q` -/
def addMul (c : Int) (m : List Var) : Poly → Poly → Poly
  | [], q => q
  | (d, n) :: p, q => insert (c.mul d) (n.foldr times m) (addMul c m p q)

def mul : Poly → Poly → Poly
  | [], _ => []
  | (c, m) :: p, q => addMul c m q (mul p q)

def neg : Poly → Poly
  | [] => []
  | (c, m) :: p => (c.neg, m) :: neg p

def rename (f : Var → Var) (p : Poly) : Poly := p.map fun (c, m) => (c, m.map f)

theorem eval_insert (c m p) : eval ρ (insert c m p) = (c : K) * product ρ m + eval ρ p := by
  induction p with
  | nil => rfl
  | cons x p ih =>
    obtain ⟨d, n⟩ := x
    have sum : ((c.add d : Int) : K) = c + d := Ring.intCast_add c d
    have := Ring.intCast_zero (α := K)
    cases h : sameVars m n
    · simp only [insert, h, cond_false, eval, ih]; grind
    · obtain rfl := eq_of_sameVars h
      simp only [insert, h, cond_true]
      split
      next e => rw [e, this] at sum; simp only [eval]; grind
      next => simp only [eval, sum]; grind

theorem eval_addMul (c m p q) : eval ρ (addMul c m p q) = (c : K) * product ρ m * eval ρ p + eval ρ q := by
  induction p with
  | nil => simp only [addMul, eval]; grind
  | cons x p ih => simp only [addMul, eval, eval_insert, ih, product_all, Int.mul_def, Ring.intCast_mul]; grind

theorem eval_mul (p q) : eval ρ (mul p q) = eval ρ p * eval ρ q := by
  induction p with
  | nil => simp only [mul, eval]; grind
  | cons x p ih => simp only [mul, eval, eval_addMul, ih]; grind

theorem eval_neg (p) : eval ρ (neg p) = - eval ρ p := by
  induction p with
  | nil => simp only [neg, eval]; grind
  | cons x p ih =>
    have : ((x.1.neg : Int) : K) = -(x.1 : K) := Ring.intCast_neg x.1
    simp only [neg, eval, ih, this]; grind

theorem eval_rename (f p) : eval ρ (rename f p) = eval (fun x => ρ (f x)) p := by
  have (m : List Var) : product ρ (m.map f) = product (fun x => ρ (f x)) m := by induction m <;> simp [product, *]
  induction p <;> simp_all [rename, eval]

theorem eval_var (x) : eval ρ [(1, [x])] = ρ x := by simp only [eval, product, Ring.intCast_one]; grind

end Poly

inductive Rel | le | lt | eq

def Rel.Holds (x : K) : Rel → Prop
  | .le => x ≤ 0 | .lt => x < 0 | .eq => x = 0

inductive Form
  | atom (r : Rel) (p : Poly) | yes | no | and (f g : Form) | or (f g : Form)

namespace Form

def Holds (ρ : Var → K) : Form → Prop
  | atom r p => r.Holds (p.eval ρ) | yes => True | no => False
  | and f g => f.Holds ρ ∧ g.Holds ρ | or f g => f.Holds ρ ∨ g.Holds ρ

def not : Form → Form
  | atom .le p => atom .lt p.neg | atom .lt p => atom .le p.neg | atom .eq p => or (atom .lt p) (atom .lt p.neg)
  | yes => no | no => yes | and f g => or f.not g.not | or f g => and f.not g.not

def rename (σ : Var → Var) : Form → Form
  | atom r p => atom r (p.rename σ) | yes => yes | no => no
  | and f g => and (f.rename σ) (g.rename σ) | or f g => or (f.rename σ) (g.rename σ)

/-- A truth value is a number, which is positive for true. -/
def on (x : Var) : Form := atom .lt [(-1, [x])]
def off (x : Var) : Form := atom .le [(1, [x])]

theorem holds_on (x) : (on x).Holds ρ ↔ 0 < ρ x := by
  have : Poly.eval ρ [(-1, [x])] = _ := Poly.eval_neg [(1, [x])]
  simp only [on, Holds, Rel.Holds, this, Poly.eval_var]; grind

theorem holds_off (x) : (off x).Holds ρ ↔ ¬ 0 < ρ x := by
  simp only [off, Holds, Rel.Holds, Poly.eval_var]; grind

theorem holds_not (f : Form) : f.not.Holds ρ ↔ ¬ f.Holds ρ := by
  induction f with
  | atom r p => cases r <;> simp only [not, Holds, Rel.Holds, Poly.eval_neg] <;> grind
  | _ => grind [not, Holds]

theorem holds_rename (σ) (f : Form) : (f.rename σ).Holds ρ ↔ f.Holds fun x => ρ (σ x) := by
  induction f <;> simp [rename, Holds, Poly.eval_rename, *]

def conjuncts : Form → List Form → List Form
  | and f g, rest => f.conjuncts (g.conjuncts rest)
  | f, rest => f :: rest

def disjuncts : Form → List Form → List Form
  | or f g, rest => f.disjuncts (g.disjuncts rest)
  | f, rest => f :: rest

theorem holds_conjuncts (f : Form) (l) (h : f.Holds ρ) (k : ∀ g ∈ l, g.Holds ρ) : ∀ g ∈ f.conjuncts l, g.Holds ρ := by
  induction f generalizing l with
  | and f g a b => exact a _ h.1 (b _ h.2 k)
  | _ => simpa [conjuncts] using ⟨h, k⟩

theorem holds_disjuncts (f : Form) (l) (h : f.Holds ρ ∨ ∃ g ∈ l, g.Holds ρ) : ∃ g ∈ f.disjuncts l, g.Holds ρ := by
  induction f generalizing l with
  | or f g a b => exact a _ ((or_assoc.mp h).imp id (b _))
  | _ => simpa [disjuncts] using h

end Form

/-- A weighted sum of comparisons, and whether it is strict. What is no comparison, or has a wrong weight, is left out. -/
def weighted : List (Int × Form) → Poly × Bool
  | [] => ([], false)
  | (c, .atom .eq p) :: l => (Poly.addMul c [] p (weighted l).1, (weighted l).2)
  | (.ofNat (n + 1), .atom .le p) :: l => (Poly.addMul (.ofNat (n + 1)) [] p (weighted l).1, (weighted l).2)
  | (.ofNat (n + 1), .atom .lt p) :: l => (Poly.addMul (.ofNat (n + 1)) [] p (weighted l).1, true)
  | (_, .no) :: _ => ([], true)
  | _ :: l => weighted l

def absurdSum (l : List (Int × Form)) : Bool :=
  match (weighted l).1 with
  | [] => (weighted l).2
  | [(.ofNat (_ + 1), [])] => true
  | _ => false

theorem weighted_le (l : List (Int × Form)) (h : ∀ x ∈ l, x.2.Holds ρ) :
    (weighted l).1.eval ρ ≤ 0 ∧ ((weighted l).2 → (weighted l).1.eval ρ < 0) := by
  have pos (n : Nat) : (0 : K) < (Int.ofNat (n + 1) : Int) := cast_pos (by simp)
  fun_induction weighted l <;> (try rw [List.forall_mem_cons] at h) <;>
    try simp only [Poly.eval_addMul, Poly.eval, product, Form.Holds, Rel.Holds] at *
  · grind
  next ih => have := ih h.2; rw [h.1]; clear ih h pos; grind
  next n _ _ ih => have := ih h.2; have := mul_gaps (Std.le_of_lt (pos n)) h.1; clear ih h pos; grind
  next n _ _ ih => have := ih h.2; have := mul_gaps_pos (pos n) h.1; clear ih h pos; grind
  · exact h.1.elim
  next ih => exact ih h.2

theorem absurdSum_sound {l} (ok : absurdSum l) (h : ∀ x ∈ l, x.2.Holds ρ) : False := by
  have := weighted_le l h
  unfold absurdSum at ok
  split at ok
  next e => simp only [e, Poly.eval] at this; clear h; grind
  next n e =>
    have pos : (0 : K) < (Int.ofNat (n + 1) : Int) := cast_pos (by simp)
    simp only [e, Poly.eval, product] at this; clear h e; grind
  · contradiction

/-! ## Certificates -/

/-- Known formulas are cited by their age, and the number of a conjunct. -/
inductive Certificate
  | done
  /-- Add this multiple of a comparison to the sum that `done` finds absurd. -/
  | add (weight : Int) (age conjunct : Nat) (rest : Certificate)
  /-- Open a disjunction, all of whose alternatives `case` must close before `closed`. -/
  | split (age conjunct : Nat) (cases : Certificate)
  /-- `yes` knows the alternative with this number among those that are left, and `no` its denial. -/
  | case (alternative : Nat) (yes no : Certificate)
  | closed

def nth {α} (blank : α) : List α → Nat → α
  | [], _ => blank
  | x :: _, 0 => x
  | _ :: l, n + 1 => nth blank l n

theorem nth_of {α} {p : α → Prop} {blank l} (b : p blank) (h : ∀ x ∈ l, p x) (n) : p (nth blank l n) := by
  fun_induction nth blank l n <;> simp_all

theorem mem_eraseIdx_of_ne {α} {blank x : α} {l n} (m : x ∈ l) (ne : x ≠ nth blank l n) : x ∈ l.eraseIdx n := by
  fun_induction nth blank l n
  · exact m
  · exact (List.mem_cons.mp m).resolve_left ne
  next ih => exact List.mem_cons.mpr ((List.mem_cons.mp m).imp id (ih · ne))

def cite (known : List Form) (age conjunct : Nat) : Form := nth .yes ((nth .yes known age).conjuncts []) conjunct

theorem holds_cite {known : List Form} (h : ∀ f ∈ known, f.Holds ρ) (i j) : (cite known i j).Holds ρ :=
  nth_of (p := (Form.Holds ρ ·)) (blank := .yes) trivial
    (Form.holds_conjuncts _ _ (nth_of (p := (Form.Holds ρ ·)) (blank := .yes) trivial h i) (by simp)) j

def Certificate.refutes : Certificate → (known : List Form) → (sum : List (Int × Form)) → (left : List Form) → Bool
  | .done, _, sum, _ => absurdSum sum
  | .add c i j rest, known, sum, left => rest.refutes known ((c, cite known i j) :: sum) left
  | .split i j cases, known, _, _ => cases.refutes known [] ((cite known i j).disjuncts [])
  | .case n yes no, known, _, left => yes.refutes (nth .yes left n :: known) [] [.yes] &&
    no.refutes ((nth .yes left n).not :: known) [] (left.eraseIdx n)
  | .closed, _, _, left => left.isEmpty

theorem Certificate.sound (c : Certificate) {known sum left} (ok : c.refutes known sum left)
    (h : ∀ f ∈ known, f.Holds ρ) (hs : ∀ x ∈ sum, x.2.Holds ρ) (hl : ∃ f ∈ left, f.Holds ρ) : False := by
  induction c generalizing known sum left with
  | done => exact absurdSum_sound ok hs
  | add c i j rest ih => exact ih ok h (List.forall_mem_cons.mpr ⟨holds_cite h i j, hs⟩) hl
  | split i j cases ih => exact ih ok h (by simp) (Form.holds_disjuncts _ _ (.inl (holds_cite h i j)))
  | case n yes no a b =>
    simp only [refutes, Bool.and_eq_true] at ok
    by_cases k : (nth .yes left n).Holds ρ
    · exact a ok.1 (List.forall_mem_cons.mpr ⟨k, h⟩) (by simp) (by simp [Form.Holds])
    · refine b ok.2 (List.forall_mem_cons.mpr ⟨(Form.holds_not _).mpr k, h⟩) (by simp) ?_
      have ⟨f, m, holds⟩ := hl
      exact ⟨f, mem_eraseIdx_of_ne m fun e => k (e ▸ holds), holds⟩
  | closed => simp_all [refutes]

/-! ## Without a certificate, for formulas that differ in little but their shape -/

def Poly.coefficient (m : List Var) : Poly → Option Int
  | [] => none
  | (c, n) :: p => bif sameVars m n then some c else coefficient m p

/-- Whether two comparisons of multiples of one polynomial exclude each other. -/
def clash (r : Rel) (p : Poly) (s : Rel) (q : Poly) : Bool :=
  match p with
  | [] => false
  | (c, m) :: _ => match q.coefficient m with
    | none => false
    | some d => absurdSum [(d, .atom r p), (c.neg, .atom s q)] || absurdSum [(d.neg, .atom r p), (c, .atom s q)]

/-- Each way for the formula to hold clashes with what is `seen`, or else with what comes `next`. -/
def Form.refuted : Form → (next : List (Rel × Poly) → Bool) → (seen : List (Rel × Poly)) → Bool
  | .atom r p, next, seen =>
    absurdSum [(1, .atom r p)] || absurdSum [(-1, .atom r p)] || seen.any (fun x => clash r p x.1 x.2) || next ((r, p) :: seen)
  | .yes, next, seen => next seen
  | .no, _, _ => true
  | .and f g, next, seen => f.refuted (g.refuted next) seen
  | .or f g, next, seen => f.refuted next seen && g.refuted next seen

theorem Form.refuted_sound (f : Form) {next seen} (ok : f.refuted next seen) (h : f.Holds ρ)
    (hs : ∀ x ∈ seen, x.1.Holds (x.2.eval ρ)) : ∃ seen, next seen ∧ ∀ x ∈ seen, x.1.Holds (x.2.eval ρ) := by
  induction f generalizing next seen with
  | atom r p =>
    simp only [refuted, Bool.or_eq_true, List.any_eq_true] at ok
    obtain ((ok | ok) | ⟨x, m, ok⟩) | ok := ok
    · exact (absurdSum_sound (ρ := ρ) ok (by simpa using h)).elim
    · exact (absurdSum_sound (ρ := ρ) ok (by simpa using h)).elim
    · have : (atom x.1 x.2).Holds ρ := hs x m
      unfold clash at ok
      repeat' split at ok <;> try contradiction
      obtain ok | ok := Bool.or_eq_true _ _ ▸ ok <;> exact (absurdSum_sound (ρ := ρ) ok (by simp [h, this])).elim
    · exact ⟨_, ok, List.forall_mem_cons.mpr ⟨h, hs⟩⟩
  | yes => exact ⟨_, ok, hs⟩
  | no => exact h.elim
  | and f g a b => have ⟨_, ok, hs⟩ := a ok h.1 hs; exact b ok h.2 hs
  | or f g a b =>
    simp only [refuted, Bool.and_eq_true] at ok
    exact h.elim (a ok.1 · hs) (b ok.2 · hs)

def Form.implies (f g : Form) : Bool := (g.not.and f).refuted (fun _ => false) []

theorem Form.implies_sound {f g : Form} (ok : f.implies g) (h : f.Holds ρ) : g.Holds ρ :=
  Classical.byContradiction fun k => by
    simpa using refuted_sound (ρ := ρ) _ ok ⟨(holds_not g).mpr k, h⟩ (by simp)

end Planning.Rules
