import Planning.Order

/-! Formulas over polynomials, and two ways to check that they cannot hold.

What the kernel runs most is written with recursors, which it unfolds several times faster than a `match`. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
attribute [local instance] Ring.intCast
variable {K : Type} [OrderedField K]

/-- The quantity with the number `field` at the places `a` and `b`. -/
structure Var where
  (field a b : Nat)

abbrev Poly := List (Int × List Var)

def Var.key (x : Var) : Nat := x.rec fun f a b => Nat.add (Nat.mul (Nat.add (Nat.mul f 256) a) 256) b
def Var.beq (x y : Var) : Bool := x.rec fun f a b => y.rec fun g c d => (f.beq g).rec false ((a.beq c).rec false (b.beq d))

theorem rec_eq {α} (b : Bool) (x y : α) : (b.rec x y : α) = if b then y else x := by cases b <;> rfl

theorem Var.eq_of_beq {x y : Var} (h : x.beq y) : x = y := by
  cases x; cases y; simpa [Var.beq, rec_eq] using h

def sameVars (m : List Var) : List Var → Bool :=
  m.rec (fun n => n.rec true fun _ _ _ => false) fun x _ rest n => n.rec false fun y n _ => (x.beq y).rec false (rest n)

theorem eq_of_sameVars {m n : List Var} (h : sameVars m n) : m = n := by
  induction m generalizing n with
  | nil => cases n; rfl; contradiction
  | cons x m ih =>
    obtain _ | ⟨y, n⟩ := n
    · contradiction
    have : ((x.beq y).rec false (sameVars m n) : Bool) = true := h
    simp [rec_eq] at this; rw [Var.eq_of_beq this.1, ih this.2]

def times (x : Var) (m : List Var) : List Var := m.rec [x] fun y m rest => (x.key.ble y.key).rec (y :: rest) (x :: y :: m)
def timesAll (m n : List Var) : List Var := m.rec n fun x _ rest => times x rest

def product (ρ : Var → K) : List Var → K
  | [] => 1
  | x :: m => ρ x * product ρ m

variable {ρ : Var → K}

theorem product_times (x m) : product ρ (times x m) = ρ x * product ρ m := by
  induction m with
  | nil => rfl
  | cons y m ih =>
    show product ρ ((x.key.ble y.key).rec (y :: times x m) (x :: y :: m)) = _
    cases x.key.ble y.key <;> simp only [product, ih]; grind

theorem product_all (m n : List Var) : product ρ (timesAll m n) = product ρ m * product ρ n := by
  induction m with
  | nil => show product ρ n = 1 * _; grind
  | cons x m ih => show product ρ (times x (timesAll m n)) = _; simp only [product, product_times, ih]; grind

theorem cast_pos {c : Int} (h : 0 < c) : (0 : K) < (c : K) := OrderedRing.pos_intCast_of_pos c h
theorem cast_nonneg {c : Int} (h : 0 ≤ c) : (0 : K) ≤ (c : K) := OrderedRing.nonneg_intCast_of_nonneg c h

namespace Poly

def eval (ρ : Var → K) : Poly → K
  | [] => 0
  | (c, m) :: p => (c : K) * product ρ m + eval ρ p

def push (c : Int) (m : List Var) (p : Poly) : Poly :=
  c.rec (fun n => (n.beq 0).rec ((.ofNat n, m) :: p) p) fun n => (.negSucc n, m) :: p

def insert (c : Int) (m : List Var) (p : Poly) : Poly :=
  List.rec [(c, m)] (fun x p rest => x.rec fun d n => (sameVars m n).rec ((d, n) :: rest) (push (c.add d) n p)) p

/-- `c m p + q` -/
def addMul (c : Int) (m : List Var) (p q : Poly) : Poly :=
  List.rec q (fun x _ rest => x.rec fun d n => insert (c.mul d) (timesAll n m) rest) p

def mul : Poly → Poly → Poly
  | [], _ => []
  | (c, m) :: p, q => addMul c m q (mul p q)

def neg (p : Poly) : Poly := List.rec [] (fun x _ rest => x.rec fun c m => (c.neg, m) :: rest) p

def rename (f : Var → Var) (p : Poly) : Poly :=
  List.rec [] (fun x _ rest => x.rec fun c m => (c, m.rec [] fun y _ rest => f y :: rest) :: rest) p

theorem eval_push (c m p) : eval ρ (push c m p) = (c : K) * product ρ m + eval ρ p := by
  obtain (_ | _) | _ := c
  · show eval ρ p = ((0 : Int) : K) * _ + _; rw [Ring.intCast_zero]; grind
  all_goals rfl

theorem eval_insert (c m p) : eval ρ (insert c m p) = (c : K) * product ρ m + eval ρ p := by
  induction p with
  | nil => rfl
  | cons x p ih =>
    obtain ⟨d, n⟩ := x
    show eval ρ ((sameVars m n).rec ((d, n) :: insert c m p) (push (c + d) n p)) = _
    cases h : sameVars m n
    · simp only [eval, ih]; grind
    · simp only [eval, eval_push, Ring.intCast_add, eq_of_sameVars h]; grind

theorem eval_addMul (c m p q) : eval ρ (addMul c m p q) = (c : K) * product ρ m * eval ρ p + eval ρ q := by
  induction p with
  | nil => show eval ρ q = _; simp only [eval]; grind
  | cons x p ih =>
    show eval ρ (insert (c * x.1) (timesAll x.2 m) (addMul c m p q)) = _
    simp only [eval, eval_insert, ih, product_all, Ring.intCast_mul]; grind

theorem eval_mul (p q) : eval ρ (mul p q) = eval ρ p * eval ρ q := by
  induction p with
  | nil => simp only [mul, eval]; grind
  | cons x p ih => simp only [mul, eval, eval_addMul, ih]; grind

theorem eval_neg (p) : eval ρ (neg p) = - eval ρ p := by
  induction p with
  | nil => show (0 : K) = -0; grind
  | cons x p ih => show eval ρ ((-x.1, x.2) :: neg p) = _; simp only [eval, ih, Ring.intCast_neg]; grind

theorem eval_rename (f p) : eval ρ (rename f p) = eval (fun x => ρ (f x)) p := by
  have each (m : List Var) : product ρ (m.rec [] fun y _ rest => f y :: rest) = product (fun x => ρ (f x)) m := by
    induction m with
    | nil => rfl
    | cons y _ ih => exact congrArg (ρ (f y) * ·) ih
  induction p with
  | nil => rfl
  | cons x p ih => exact (congrArg (_ + ·) ih).trans (congrArg ((x.1 : K) * · + _) (each x.2))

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

def not (f : Form) : Form :=
  f.rec (fun r p => r.rec (atom .lt p.neg) (atom .le p.neg) (or (atom .lt p) (atom .lt p.neg))) no yes
    (fun _ _ => or) fun _ _ => and

def rename (σ : Var → Var) (f : Form) : Form := f.rec (fun r p => atom r (p.rename σ)) yes no (fun _ _ => and) fun _ _ => or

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
  | yes | no => simp [not, Holds]
  | and f g a b => exact (or_congr a b).trans Classical.not_and_iff_not_or_not.symm
  | or f g a b => exact (and_congr a b).trans not_or.symm

theorem holds_rename (σ) (f : Form) : (f.rename σ).Holds ρ ↔ f.Holds fun x => ρ (σ x) := by
  induction f with
  | atom r p => simp [rename, Holds, Poly.eval_rename]
  | yes | no => rfl
  | and f g a b => exact and_congr a b
  | or f g a b => exact or_congr a b

def conjuncts (f : Form) : List Form → List Form :=
  f.rec (fun r p => .cons (atom r p)) (.cons yes) (.cons no) (fun _ _ a b l => a (b l)) fun f g _ _ => .cons (or f g)

def disjuncts (f : Form) : List Form → List Form :=
  f.rec (fun r p => .cons (atom r p)) (.cons yes) (.cons no) (fun f g _ _ => .cons (and f g)) fun _ _ a b l => a (b l)

theorem holds_conjuncts (f : Form) (l) (h : f.Holds ρ) (k : ∀ g ∈ l, g.Holds ρ) : ∀ g ∈ f.conjuncts l, g.Holds ρ := by
  induction f generalizing l with
  | and f g a b => exact a _ h.1 (b _ h.2 k)
  | _ => exact List.forall_mem_cons.mpr ⟨h, k⟩

theorem holds_disjuncts (f : Form) (l) (h : f.Holds ρ ∨ ∃ g ∈ l, g.Holds ρ) : ∃ g ∈ f.disjuncts l, g.Holds ρ := by
  induction f generalizing l with
  | or f g a b => exact a _ ((or_assoc.mp h).imp id (b _))
  | _ => exact h.elim (⟨_, .head _, ·⟩) fun ⟨g, m, h⟩ => ⟨g, .tail _ m, h⟩

end Form

/-- Whether the sum `q ≤ 0`, or `q < 0` if it is `strict`, is false once these multiples of comparisons are added. -/
def absurdWith (l : List (Int × Form)) : (q : Poly) → (strict : Bool) → Bool :=
  l.rec (fun q strict => List.rec strict (fun x q _ => q.isEmpty.rec false (x.2.isEmpty.rec false (decide (0 < x.1)))) q)
    fun x _ rest q strict => x.rec fun c f =>
      f.rec (fun r p => let sum := Poly.addMul c [] p q; let positive := c.rec (Nat.ble 1) fun _ => false
          r.rec (Bool.rec false (rest sum strict) positive) (Bool.rec false (rest sum true) positive) (rest sum strict))
        false true (fun _ _ _ _ => false) fun _ _ _ _ => false

def absurdSum (l : List (Int × Form)) : Bool := absurdWith l [] false

theorem absurdWith_sound {l q strict} (ok : absurdWith l q strict) (h : ∀ x ∈ l, x.2.Holds ρ)
    (le : q.eval ρ ≤ 0) (lt : strict → q.eval ρ < 0) : False := by
  induction l generalizing q strict with
  | nil =>
    obtain _ | ⟨⟨c, _ | _⟩, _ | _⟩ := q <;> try exact Bool.noConfusion ok
    · exact Std.lt_irrefl (lt ok)
    · have := cast_pos (K := K) (c := c) (_root_.of_decide_eq_true ok)
      simp only [Poly.eval, product] at le; clear ok h lt; grind
  | cons x l ih =>
    have own := h x (.head _)
    replace h := fun y m => h y (.tail _ m)
    obtain ⟨c, ⟨r, p⟩ | _ | _ | _ | _⟩ := x <;> try first | exact Bool.noConfusion ok | exact own
    have sum : (Poly.addMul c [] p q).eval ρ = (c : K) * p.eval ρ + q.eval ρ := by
      simp only [Poly.eval_addMul, product]; clear ih ok h; grind
    have pos {rest} (ok : (Bool.rec false rest (c.rec (Nat.ble 1) fun _ => false) : Bool) = true) : rest ∧ (0 : K) < c := by
      obtain (_ | n) | _ := c <;> try exact Bool.noConfusion ok
      exact ⟨by simpa [rec_eq] using ok, cast_pos (Int.natCast_succ_pos n)⟩
    cases r <;> simp only [Form.Holds, Rel.Holds] at own
    · have := mul_gaps (Std.le_of_lt (pos ok).2) own
      apply ih (pos ok).1 h <;> rw [sum] <;> clear ih pos ok h sum <;> grind
    · have := mul_gaps_pos (pos ok).2 own
      apply ih (pos ok).1 h <;> rw [sum] <;> clear ih pos ok h sum <;> grind
    · apply ih (q := Poly.addMul c [] p q) (strict := strict) ok h <;> rw [sum, own] <;> clear ih pos ok h sum <;> grind

theorem absurdSum_sound {l} (ok : absurdSum l) (h : ∀ x ∈ l, x.2.Holds ρ) : False :=
  absurdWith_sound ok h (Std.le_refl _) nofun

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

def nth {α} (blank : α) (l : List α) : Nat → α := l.rec (fun _ => blank) fun x _ rest n => n.rec x fun n _ => rest n

theorem nth_of {α} {p : α → Prop} {blank l} (b : p blank) (h : ∀ x ∈ l, p x) (n) : p (nth blank l n) := by
  induction l generalizing n with
  | nil => exact b
  | cons x l ih => cases n; exact h x (.head _); exact ih (fun y m => h y (.tail _ m)) _

theorem mem_eraseIdx_of_ne {α} {blank x : α} {l n} (m : x ∈ l) (ne : x ≠ nth blank l n) : x ∈ l.eraseIdx n := by
  induction l generalizing n with
  | nil => contradiction
  | cons y l ih =>
    cases n
    · exact (List.mem_cons.mp m).resolve_left ne
    · exact List.mem_cons.mpr ((List.mem_cons.mp m).imp id (ih · ne))

def cite (known : List Form) (age conjunct : Nat) : Form := nth .yes ((nth .yes known age).conjuncts []) conjunct

theorem holds_cite {known : List Form} (h : ∀ f ∈ known, f.Holds ρ) (i j) : (cite known i j).Holds ρ :=
  nth_of (p := (Form.Holds ρ ·)) (blank := .yes) trivial
    (Form.holds_conjuncts _ _ (nth_of (p := (Form.Holds ρ ·)) (blank := .yes) trivial h i) (by simp)) j

def Certificate.refutes (c : Certificate) : (known : List Form) → (sum : List (Int × Form)) → (left : List Form) → Bool :=
  c.rec (fun _ sum _ => absurdSum sum)
    (fun c i j _ rest known sum left => rest known ((c, cite known i j) :: sum) left)
    (fun i j _ cases known _ _ => cases known [] ((cite known i j).disjuncts []))
    (fun n _ _ yes no known _ left =>
      yes (nth .yes left n :: known) [] [.yes] && no ((nth .yes left n).not :: known) [] (left.eraseIdx n))
    fun _ _ left => left.isEmpty

theorem Certificate.sound (c : Certificate) {known sum left} (ok : c.refutes known sum left)
    (h : ∀ f ∈ known, f.Holds ρ) (hs : ∀ x ∈ sum, x.2.Holds ρ) (hl : ∃ f ∈ left, f.Holds ρ) : False := by
  induction c generalizing known sum left with
  | done => exact absurdSum_sound ok hs
  | add c i j rest ih => exact ih ok h (List.forall_mem_cons.mpr ⟨holds_cite h i j, hs⟩) hl
  | split i j cases ih => exact ih ok h (by simp) (Form.holds_disjuncts _ _ (.inl (holds_cite h i j)))
  | case n yes no a b =>
    have ok := Bool.and_eq_true_iff.mp ok
    by_cases k : (nth .yes left n).Holds ρ
    · exact a ok.1 (List.forall_mem_cons.mpr ⟨k, h⟩) (by simp) (by simp [Form.Holds])
    · refine b ok.2 (List.forall_mem_cons.mpr ⟨(Form.holds_not _).mpr k, h⟩) (by simp) ?_
      have ⟨f, m, holds⟩ := hl
      exact ⟨f, mem_eraseIdx_of_ne m fun e => k (e ▸ holds), holds⟩
  | closed => simp [List.isEmpty_iff.mp ok] at hl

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

/-- A number that multiples of one polynomial share. -/
def Poly.shape (p : Poly) : Nat := List.rec 0 (fun x _ => Nat.add (x.2.rec 1 fun y _ => Nat.mul (Nat.add y.key 2))) p

def closes (r : Rel) (p : Poly) (seen : List (Rel × Poly)) : Bool :=
  seen.rec ((p.shape.ble 1).rec false (absurdSum [(1, .atom r p)] || absurdSum [(-1, .atom r p)]))
    fun x _ rest => x.rec fun s q => (p.shape.beq q.shape).rec rest (clash r p s q || rest)

theorem closes_sound {r p seen} (ok : closes r p seen) (h : (Form.atom r p).Holds ρ)
    (hs : ∀ x ∈ seen, (Form.atom x.1 x.2).Holds ρ) : False := by
  induction seen with
  | nil =>
    simp [closes, rec_eq] at ok
    obtain ok | ok := ok.2 <;> exact absurdSum_sound (ρ := ρ) ok (by simpa using h)
  | cons x seen ih =>
    obtain ⟨own, hs⟩ := List.forall_mem_cons.mp hs
    have ok : ((p.shape.beq x.2.shape).rec (closes r p seen) (clash r p x.1 x.2 || closes r p seen) : Bool) = true := ok
    cases e : clash r p x.1 x.2
    · exact ih (by simpa [e, rec_eq] using ok) hs
    clear ok ih; unfold clash at e
    repeat' split at e <;> try contradiction
    obtain ok | ok := Bool.or_eq_true _ _ ▸ e <;> exact absurdSum_sound (ρ := ρ) ok (by simp [h, own])

/-- Each way for the formula to hold clashes with what is `seen`, or else with what comes `next`. -/
def Form.refuted (f : Form) : (next : List (Rel × Poly) → Bool) → (seen : List (Rel × Poly)) → Bool :=
  f.rec (fun r p next seen => (closes r p seen).rec (next ((r, p) :: seen)) true) (fun next => next) (fun _ _ => true)
    (fun _ _ f g next => f (g next)) fun _ _ f g next seen => f next seen && g next seen

theorem Form.refuted_sound (f : Form) {next seen} (ok : f.refuted next seen) (h : f.Holds ρ)
    (hs : ∀ x ∈ seen, (atom x.1 x.2).Holds ρ) : ∃ seen, next seen ∧ ∀ x ∈ seen, (atom x.1 x.2).Holds ρ := by
  induction f generalizing next seen with
  | atom r p =>
    have ok : ((closes r p seen).rec (next ((r, p) :: seen)) true : Bool) = true := ok
    cases e : closes r p seen
    · rw [e] at ok; exact ⟨_, ok, List.forall_mem_cons.mpr ⟨h, hs⟩⟩
    · exact (closes_sound e h hs).elim
  | yes => exact ⟨_, ok, hs⟩
  | no => exact h.elim
  | and f g a b => have ⟨_, ok, hs⟩ := a (next := g.refuted next) ok h.1 hs; exact b ok h.2 hs
  | or f g a b =>
    have ok := Bool.and_eq_true_iff.mp ok
    exact h.elim (a ok.1 · hs) (b ok.2 · hs)

def Form.implies (f g : Form) : Bool := (g.not.and f).refuted (fun _ => false) []

theorem Form.implies_sound {f g : Form} (ok : f.implies g) (h : f.Holds ρ) : g.Holds ρ :=
  Classical.byContradiction fun k => by
    simpa using refuted_sound (ρ := ρ) _ ok ⟨(holds_not g).mpr k, h⟩ (by simp)

end Planning.Rules
