import Planning.Rule
import Planning.Rules.Certificate

/-! Arithmetic on quotients of polynomials, with a case for each side of a `max` and each sign of a divisor. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
attribute [local instance] Ring.intCast
variable {K : Type} [OrderedField K] {ρ : Var → K} {x y : K}

structure Ratio where
  (above below : Poly)

def Ratio.Is (ρ : Var → K) (r : Ratio) (x : K) : Prop := 0 < r.below.eval ρ ∧ r.above.eval ρ = x * r.below.eval ρ

/-- The first three fields are the reciprocals of biases. -/
def Positive (ρ : Var → K) : Prop := ∀ z : Var, z.field < 3 → 0 < ρ z

def without (z : Var) : List Var → Option (List Var)
  | [] => none
  | u :: m => bif z.beq u then some m else (without z m).map (u :: ·)

def Poly.over (z : Var) : Poly → Option Poly
  | [] => some []
  | (c, m) :: p => (without z m).bind fun n => (over z p).map ((c, n) :: ·)

theorem product_without {z m n} (h : without z m = some n) : product ρ m = ρ z * product ρ n := by
  induction m generalizing n with
  | nil => contradiction
  | cons u m ih =>
    cases e : z.beq u <;> simp [without, e] at h
    · obtain ⟨n, h, rfl⟩ := h; simp only [product, ih h]; grind
    · rw [Var.eq_of_beq e, h]; rfl

theorem Poly.eval_over {z p q} (h : over z p = some q) : p.eval ρ = ρ z * q.eval ρ := by
  induction p generalizing q with
  | nil => cases h; simp only [eval]; grind
  | cons u p ih =>
    simp [over, Option.bind_eq_some_iff] at h
    obtain ⟨n, a, q, b, rfl⟩ := h
    simp only [eval, ih b, product_without a]; grind

def Poly.isPositive (p : Poly) : Bool := !p.isEmpty && p.all fun (c, m) => 0 < c && m.all (·.field < 3)

theorem Poly.pos (P : Positive ρ) {p : Poly} (h : p.isPositive) : 0 < p.eval ρ := by
  have each (m : List Var) (h : ∀ z ∈ m, z.field < 3) : 0 < product ρ m := by
    induction m with
    | nil => simp only [product]; grind
    | cons z m ih => exact mul_pos (P z (h z (by simp))) (ih fun z k => h z (by simp [k]))
  induction p with
  | nil => contradiction
  | cons u p ih =>
    simp only [isPositive, List.all_cons, Bool.and_eq_true, decide_eq_true_eq] at h ih
    have := mul_pos (cast_pos (K := K) h.2.1.1) (each u.2 (by simpa using h.2.1.2))
    cases p with
    | nil => simp only [eval]; clear h ih each; grind
    | cons => have := ih ⟨rfl, h.2.2⟩; rw [eval]; clear h ih each; grind

namespace Ratio

def one : Poly := [(1, [])]
theorem eval_one : one.eval ρ = 1 := by simp only [one, Poly.eval, product, Ring.intCast_one]; grind

def ofNat : Nat → Ratio
  | 0 => ⟨[], one⟩
  | n + 1 => ⟨[(Int.ofNat (n + 1), [])], one⟩

theorem is_ofNat (n) : (ofNat n).Is ρ (OfNat.ofNat n) := by
  cases n with
  | zero => simp only [ofNat, Is, eval_one, Poly.eval]; grind
  | succ n =>
    have : ((Int.ofNat (n + 1) : Int) : K) = OfNat.ofNat (n + 1) := Ring.intCast_ofNat (n + 1)
    simp only [ofNat, Is, eval_one, Poly.eval, product, this]
    generalize (OfNat.ofNat (n + 1) : K) = z; grind

def cancel (r : Ratio) : List Var → Ratio
  | [] => r
  | z :: m => bif z.field.ble 2 then
      match r.below.over z, r.above.over z with
      | some q, some p => cancel ⟨p, q⟩ m
      | _, _ => cancel r m
    else cancel r m

def of : Poly → Poly → Ratio
  | [], _ => ofNat 0
  | p, [] => ⟨p, []⟩
  | p, (c, m) :: q => cancel ⟨p, (c, m) :: q⟩ m

variable (P : Positive ρ) {r q : Ratio}
include P

theorem is_cancel (m) (h : r.Is ρ x) : (r.cancel m).Is ρ x := by
  induction m generalizing r with
  | nil => exact h
  | cons z m ih =>
    cases small : z.field.ble 2 <;> simp only [cancel, small, cond_true, cond_false]
    · exact ih h
    split
    next q p a b =>
      have pos := P z (by have := Nat.le_of_ble_eq_true small; omega)
      rw [Is, Poly.eval_over a, Poly.eval_over b] at h
      have : ρ z ≠ 0 := by clear ih a b P h; grind
      refine ih ⟨lt_of_mul_lt pos ?_, ?_⟩ <;> clear ih a b P <;> grind
    · exact ih h

theorem is_of {p q : Poly} (pos : 0 < q.eval ρ) (h : p.eval ρ = x * q.eval ρ) : (of p q).Is ρ x := by
  unfold of; split
  · obtain rfl : x = 0 := by simp only [Poly.eval] at h; clear P; grind
    exact is_ofNat 0
  · exact ⟨pos, h⟩
  · exact is_cancel P _ ⟨pos, h⟩

def neg (r : Ratio) : Ratio := ⟨r.above.neg, r.below⟩
def mul (r q : Ratio) : Ratio := of (r.above.mul q.above) (r.below.mul q.below)
def size (p q : Poly) : Int := match p with | [] => 0 | (_, m) :: _ => ((q.coefficient m).getD 0).natAbs

/-- A denominator that the two share, up to a constant, is kept. -/
def add (r q : Ratio) : Ratio :=
  let i := size r.below q.below; let j := size r.below r.below
  if 0 < i ∧ (Poly.addMul i [] r.below (Poly.addMul j [] q.below.neg [])).isEmpty then
    of (Poly.addMul i [] r.above (Poly.addMul j [] q.above [])) (Poly.addMul i [] r.below [])
  else of (Poly.addMul 1 [] (r.above.mul q.below) (q.above.mul r.below)) (r.below.mul q.below)

omit P in
theorem is_neg (h : r.Is ρ x) : r.neg.Is ρ (-x) := ⟨h.1, by simp only [neg, Poly.eval_neg, h.2]; grind⟩

theorem is_mul (h : r.Is ρ x) (k : q.Is ρ y) : (r.mul q).Is ρ (x * y) :=
  is_of P (by rw [Poly.eval_mul]; exact mul_pos h.1 k.1) (by simp only [Poly.eval_mul, h.2, k.2]; clear P; grind)

theorem is_add (h : r.Is ρ x) (k : q.Is ρ y) : (r.add q).Is ρ (x + y) := by
  simp only [add]; generalize size r.below q.below = i; generalize size r.below r.below = j
  split
  next e =>
    have := mul_pos (cast_pos (K := K) e.1) h.1
    have same := congrArg (Poly.eval ρ) (List.isEmpty_iff.mp e.2)
    apply is_of P <;> clear P e <;>
      simp only [Poly.eval_addMul, Poly.eval_neg, Poly.eval, product, h.2, k.2] at same ⊢ <;> grind
  · refine is_of P (by rw [Poly.eval_mul]; exact mul_pos h.1 k.1) ?_
    simp only [Poly.eval_addMul, Poly.eval_mul, product, h.2, k.2, Ring.intCast_one]; grind

theorem is_sub (h : r.Is ρ x) (k : q.Is ρ y) : (r.add q.neg).Is ρ (x - y) :=
  Ring.sub_eq_add_neg x y ▸ is_add P h (is_neg k)

theorem is_div (h : r.Is ρ x) (k : q.Is ρ y) (pos : 0 < q.above.eval ρ) : (r.mul (of q.below q.above)).Is ρ (x / y) :=
  Field.div_eq_mul_inv x y ▸ is_mul P h (is_of P pos (by have := k.2; clear P h k; grind))

omit P in
theorem Is.signs (h : r.Is ρ x) : (x < 0 ↔ r.above.eval ρ < 0) ∧ (0 < x ↔ 0 < r.above.eval ρ) := by
  have a := @mul_gaps_pos K _ x 0 0 (r.below.eval ρ); have b := @mul_pos K _ x (r.below.eval ρ)
  have c : x = 0 → x * r.below.eval ρ = 0 := by grind
  have ⟨pos, e⟩ := h
  rw [e]; clear h e; grind

omit P in
theorem Is.holds (h : r.Is ρ x) (rel : Rel) : (Form.atom rel r.above).Holds ρ ↔ rel.Holds x := by
  have := h.signs; cases rel <;> simp only [Form.Holds, Rel.Holds] <;> grind

end Ratio

/-- A number, as what it makes of a formula about a quotient. -/
abbrev Lowered := (Ratio → Form) → Form

def Lowers (ρ : Var → K) (L : Lowered) (x : K) : Prop := ∀ k, (∀ r : Ratio, r.Is ρ x → (k r).Holds ρ) → (L k).Holds ρ

def bySign (r : Ratio) (low high : Form) : Form :=
  .or (.and (.atom .le r.above) low) (.and (.atom .lt r.above.neg) high)

theorem holds_bySign {r : Ratio} {low high : Form} (h : r.Is ρ x) (a : x ≤ 0 → low.Holds ρ) (b : 0 < x → high.Holds ρ) :
    (bySign r low high).Holds ρ := by
  have := h.signs; simp only [bySign, Form.Holds, Rel.Holds, Poly.eval_neg]; grind

def Op.apply (r q : Ratio) (k : Ratio → Form) : Op → Form
  | .add => k (r.add q) | .sub => k (r.add q.neg) | .mul => k (r.mul q)
  | .min => bySign (r.add q.neg) (k r) (k q)
  | .max => bySign (r.add q.neg) (k q) (k r)
  | .dist => bySign (r.add q.neg) (k (r.add q.neg).neg) (k (r.add q.neg))
  | .div => bif q.above.isPositive then k (r.mul (.of q.below q.above)) else
    bySign q (bySign q.neg (.and (.atom .eq q.above) (k (.ofNat 0))) (k (r.neg.mul (.of q.below q.above.neg))))
      (k (r.mul (.of q.below q.above)))

def Op.lower (o : Op) (L R : Lowered) : Lowered := fun k => L fun r => R fun q => o.apply r q k

theorem Op.lowers (P : Positive ρ) {L R} (o : Op) (hL : Lowers ρ L x) (hR : Lowers ρ R y) :
    Lowers ρ (o.lower L R) (o.eval x y) := fun k ok => hL _ fun r h => hR _ fun q g => by
  have ok {r : Ratio} {z : K} (h : r.Is ρ z) (e : z = o.eval x y) := ok r (e ▸ h)
  have less := Ratio.is_sub P h g
  clear hL hR
  cases o with
  | add => exact ok (Ratio.is_add P h g) rfl
  | sub => exact ok less rfl
  | mul => exact ok (Ratio.is_mul P h g) rfl
  | min => refine holds_bySign less (fun _ => ok h ?_) fun _ => ok g ?_ <;> simp only [Op.eval] <;> grind
  | max => refine holds_bySign less (fun _ => ok g ?_) fun _ => ok h ?_ <;> simp only [Op.eval] <;> grind
  | dist =>
    refine holds_bySign less (fun _ => ok (Ratio.is_neg less) ?_) fun _ => ok less ?_ <;> simp only [Op.eval] <;> grind
  | div =>
    cases e : q.above.isPositive <;> simp only [Op.apply, e, cond_true, cond_false]
    · have n := Ratio.is_neg g
      refine holds_bySign g (fun _ => holds_bySign n (fun _ => ?_) fun p => ?_) fun p => ?_
      · have zero : y = 0 := by grind
        exact ⟨(g.holds .eq).mpr zero, ok (Ratio.is_ofNat 0) (by simp only [Op.eval]; grind)⟩
      · exact ok (Ratio.is_div P (Ratio.is_neg h) n (n.signs.2.mp p)) (by simp only [Op.eval]; grind)
      · exact ok (Ratio.is_div P h g (g.signs.2.mp p)) rfl
    · exact ok (Ratio.is_div P h g (Poly.pos P e)) rfl

/-- The sign of a product. -/
def signs (p q : Poly) : Form :=
  let split (p : Poly) (less zero more : Form) : Form :=
    .or (.and (.atom .lt p) less) (.or (.and (.atom .eq p) zero) (.and (.atom .lt p.neg) more))
  let less : Form := .atom .lt (p.mul q); let zero : Form := .atom .eq (p.mul q); let more : Form := .atom .lt (p.mul q).neg
  split p (split q more zero less) zero (split q less zero more)

theorem holds_signs (p q : Poly) : (signs p q).Holds ρ := by
  simp only [signs, Form.Holds, Rel.Holds, Poly.eval_neg, Poly.eval_mul]
  generalize p.eval ρ = x; generalize q.eval ρ = y
  have sides (z : K) : z < 0 ∨ z = 0 ∨ 0 < z := by grind
  obtain a | a | a := sides x <;> obtain b | b | b := sides y <;> clear sides <;>
    first | (have := mul_gaps_pos a b; grind) | grind

end Planning.Rules
