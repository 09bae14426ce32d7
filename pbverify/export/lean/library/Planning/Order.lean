import Planning.Model

/-! Facts about ordered fields and bias sets. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

@[grind =] theorem min_def (x y : K) : min x y = if x ≤ y then x else y := rfl
@[grind =] theorem max_def (x y : K) : max x y = if x ≤ y then y else x := rfl

theorem mul_nonneg {x y : K} (hx : 0 ≤ x) (hy : 0 ≤ y) : 0 ≤ x * y := OrderedRing.mul_nonneg hx hy
theorem mul_pos {x y : K} (hx : 0 < x) (hy : 0 < y) : 0 < x * y := OrderedRing.mul_pos hx hy

/-- The product of two inequalities. Given it, `grind` is left with linear reasoning. -/
theorem mul_gaps {x y u v : K} (h : x ≤ y) (k : u ≤ v) : 0 ≤ (y - x) * (v - u) :=
  mul_nonneg (by grind) (by grind)

theorem mul_gaps_pos {x y u v : K} (h : x < y) (k : u < v) : 0 < (y - x) * (v - u) :=
  mul_pos (by grind) (by grind)

theorem le_of_mul_le {a x y : K} (ha : 0 < a) (h : a * x ≤ a * y) : x ≤ y :=
  (Field.IsOrdered.mul_le_mul_iff_of_pos_left ha).mp h

theorem lt_of_mul_lt {a x y : K} (ha : 0 < a) (h : a * x < a * y) : x < y :=
  (Field.IsOrdered.mul_lt_mul_iff_of_pos_left ha).mp h

theorem mul_div_self {a : K} (ha : 0 < a) (x : K) : a * (x / a) = x := by grind

theorem div_nonneg {x a : K} (hx : 0 ≤ x) (ha : 0 < a) : 0 ≤ x / a :=
  le_of_mul_le ha (by rw [mul_div_self ha]; grind)

theorem least_eq {S : K → Prop} {x : K} (h : IsLeast S x) : least S = x := by
  have e : ∃ x, IsLeast S x := ⟨x, h⟩
  rw [least, dif_pos e]
  exact Std.le_antisymm (e.choose_spec.2 x h.1) (h.2 _ e.choose_spec.1)

/-- The first member of a list with the least `f`. -/
def argmin (f : Nat → K) : List Nat → Nat
  | [] => 0
  | [w] => w
  | w :: l => if f w ≤ f (argmin f l) then w else argmin f l

theorem argmin_spec (f : Nat → K) {l : List Nat} (h : ∃ w, w ∈ l) :
    argmin f l ∈ l ∧ ∀ u ∈ l, f (argmin f l) ≤ f u := by
  fun_induction argmin f l with
  | case1 => simp at h
  | case2 => grind
  | case3 w l ne _ ih => have := ih (List.exists_mem_of_ne_nil l ne); grind
  | case4 w l ne _ ih => have := ih (List.exists_mem_of_ne_nil l ne); grind

theorem BiasSet.pos (B : BiasSet K) {β : K} (h : B.mem β) : 0 < β := by
  have := B.between β h; have := B.min_pos; grind

theorem BiasSet.le_one (B : BiasSet K) {β : K} (h : B.mem β) : β ≤ 1 := by
  have := B.between β h; have := B.max_le_one; grind

theorem BiasSet.min_mul_tau (B : BiasSet K) : B.min * B.tau = B.max := mul_div_self B.min_pos _

theorem BiasSet.one_le_tau (B : BiasSet K) : 1 ≤ B.tau :=
  le_of_mul_le B.min_pos (by have := B.min_mul_tau; have := B.between _ B.max_mem; grind)

/-- The bias set {a, b}. -/
def BiasSet.pair (a b : K) (h : 0 < a ∧ a ≤ b ∧ b ≤ 1) : BiasSet K :=
  ⟨(· ∈ [a, b]), a, b, by simp, by simp, by grind, h.1, h.2.2⟩

end Planning
