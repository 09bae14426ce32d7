import Statement
import Planning.TowerGraph

/-! The recurrence of the tower, on whole numbers that count steps of 1/10^18. -/
open Planning Tower Lean.Grind
variable {K : Type} [OrderedField K]
attribute [local instance] Semiring.natCast

/-- `b` times the price. Each copy can stand on a node with `y` at least this. -/
notation "foot" => 3810000000000000
/-- The `x` at which each copy ends: 1 - a. -/
notation "summit" => 999999999000000000
/-- A trap's toll for the bias `a` alone: 2 a. -/
notation "toll" => 2000000000

/-- Traps in a row while they gain, each after a copy that ends with the bound `Y`. The last so far has the
bounds `x` and `y`. The result is the `Y` of this level. It is written so that the kernel is quick:
`F`, `S` and `T` are the three constants, which it would otherwise unfold one by one. -/
noncomputable def row (F S T Y fuel : Nat) : Nat → Nat → Nat :=
  fuel.rec (fun x y => S - x + y) fun _ more x y =>
    let tail := Nat.sub F (Nat.div y 500)
    ((Nat.add (Nat.add x tail) T).ble S && (Nat.add tail y).ble Y).rec (S - x + y)
      (more (Nat.add (Nat.add x tail) T) (Nat.div (Nat.add Y (Nat.mul 499 (Nat.add tail y))) 500))

theorem row_zero (F S T Y x y : Nat) : row F S T Y 0 x y = S - x + y := rfl

theorem row_succ (F S T Y fuel x y : Nat) : row F S T Y (fuel + 1) x y =
    if x + (F - y / 500) + T ≤ S ∧ F - y / 500 + y ≤ Y
    then row F S T Y fuel (x + (F - y / 500) + T) ((Y + 499 * (F - y / 500 + y)) / 500) else S - x + y := by
  have each (b : Bool) (m n : Nat) : (b.rec m n : Nat) = if b then n else m := by cases b <;> rfl
  exact (each ..).trans (ite_congr (by rw [Bool.and_eq_true, Nat.ble_eq, Nat.ble_eq]; rfl) (fun _ => rfl) fun _ => rfl)

/-- The `Y` of each level. A row's first trap ends at t. -/
noncomputable def level : Nat → Nat
  | 0 => summit - toll
  | k + 1 => row foot summit toll (level k) 2000 (foot + toll) ((level k + 499 * foot) / 500)

theorem record : summit + 905000000000000000 ≤ level 87 := by decide +kernel

def scaled (K : Type) [OrderedField K] (n : Nat) : K := n * (1 / 1000000000000000000)

theorem scaled_add (m n : Nat) : scaled K (m + n) = scaled K m + scaled K n := by
  simp only [scaled, Semiring.natCast_add, Semiring.right_distrib]

theorem scaled_mul (k n : Nat) : scaled K (OfNat.ofNat k * n) = OfNat.ofNat k * scaled K n := by
  simp only [scaled, Semiring.natCast_mul, Semiring.mul_assoc, Semiring.ofNat_eq_natCast (α := K) k]; rfl

theorem scaled_lit (k : Nat) : scaled K (OfNat.ofNat k) = OfNat.ofNat k * (1 / 1000000000000000000) := by
  rw [Semiring.ofNat_eq_natCast (α := K) k]; rfl

theorem scaled_le {m n : Nat} (h : m ≤ n) : scaled K m ≤ scaled K n := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le h
  have : 0 ≤ scaled K k := mul_nonneg OrderedRing.natCast_nonneg (by grind)
  rw [scaled_add]; grind

theorem constants : scaled K 0 = 0 ∧ scaled K 1 = 1 / 1000000000000000000 ∧ scaled K toll = 2 / 1000000000 ∧
    scaled K foot = 381 / 100000 ∧ scaled K summit = 1 - 1 / 1000000000 := by
  rw [scaled_lit 0, scaled_lit 1, scaled_lit toll, scaled_lit foot, scaled_lit summit]; grind

abbrev Rises (K : Type) [OrderedField K] (x y x' y' : Nat) : Prop :=
  Grows (K := K) (1 / 1000000000) (1 / 500) (1905 / 1000) (scaled K x, scaled K y) (scaled K x', scaled K y')

theorem weaken {x y x' y' : Nat} (hx : x ≤ x') (hy : y' ≤ y) : Rises K x y x' y' :=
  Grows.weaken (scaled_le hx) (scaled_le hy)

theorem stretch (x y : Nat) : ∀ l, x + l ≤ summit → Rises K x y (x + l) (y + l)
  | 0, _ => weaken (by omega) (by omega)
  | l + 1, h => (stretch x y l (by omega)).trans <| by
    have low := scaled_le (K := K) (show x + l ≤ summit by omega)
    rw [constants.2.2.2.2] at low
    rw [← Nat.add_assoc, ← Nat.add_assoc, scaled_add (x + l), scaled_add (y + l), constants.2.1]
    exact Grows.edge (by grind) (by grind) (by grind) (by grind)

theorem trap {x y Y x0 y0 : Nat} (copy : Rises K x y summit Y) (to : x0 = 0 ∧ y0 = 0 ∨ x0 = x ∧ y0 = y)
    (gains : foot - y0 / 500 + y0 ≤ Y) :
    Rises K x y (x0 + (foot - y0 / 500) + toll) ((Y + 499 * (foot - y0 / 500 + y0)) / 500) := by
  generalize ht : foot - y0 / 500 = tail at *; generalize hy : (Y + 499 * (tail + y0)) / 500 = y1
  have c := constants (K := K)
  have dear := scaled_le (K := K) (show 500 * foot ≤ 500 * tail + y0 by omega)
  have mix := scaled_le (K := K) (show 500 * y1 ≤ Y + 499 * (tail + y0) by omega)
  rw [scaled_add, scaled_mul 500, scaled_mul 500] at dear
  rw [scaled_add, scaled_mul 500, scaled_mul 499, scaled_add] at mix
  have := scaled_le (K := K) (Nat.zero_le tail)
  have to : (scaled K x0, scaled K y0) = (0, 0) ∨ (scaled K x0, scaled K y0) = (scaled K x, scaled K y) :=
    to.imp (fun h => by rw [h.1, h.2, c.1]) fun h => by rw [h.1, h.2]
  refine (copy.trap (tail := scaled K tail) (y := scaled K y1) ?_ ?_ ?_ to ?_ ?_ ?_ (scaled_le (by omega)) ?_).trans
    (Grows.weaken ?_ (Std.le_refl _))
  all_goals (try simp only [scaled_add]); clear to ht hy gains; grind

/-- A level can be built on any node with `x ≤ summit` and `y ≥ foot`, and ends with the bound `Y`. -/
def Level (K : Type) [OrderedField K] (Y : Nat) : Prop := foot ≤ Y ∧ Rises K summit foot summit Y

theorem finish {x y : Nat} (h : Rises K summit foot x y) (hx : x ≤ summit) (hy : foot ≤ y) : Level K (summit - x + y) :=
  ⟨by omega, h.trans ((stretch x y (summit - x) (by omega)).trans (weaken (by omega) (by omega)))⟩

theorem row_level {Y : Nat} (below : Level K Y) (fuel : Nat) :
    ∀ x y, Rises K summit foot x y → x ≤ summit → foot ≤ y → Level K (row foot summit toll Y fuel x y) := by
  induction fuel with
  | zero => intro x y; rw [row_zero]; exact finish
  | succ fuel ih =>
    intro x y h hx hy
    rw [row_succ]
    by_cases test : x + (foot - y / 500) + toll ≤ summit ∧ foot - y / 500 + y ≤ Y
    · rw [if_pos test]
      exact ih _ _ (h.trans (trap ((weaken hx hy).trans below.2) (.inr ⟨rfl, rfl⟩) test.2)) test.1 (by omega)
    · rw [if_neg test]; exact finish h hx hy

theorem first_trap {Y : Nat} (below : Level K Y) : Rises K summit foot (foot + toll) ((Y + 499 * foot) / 500) :=
  (trap (x0 := 0) (y0 := 0) below.2 (.inl ⟨rfl, rfl⟩) (by have := below.1; omega)).trans (weaken (by omega) (by omega))

theorem level_level : ∀ k, Level K (level k)
  | 0 => finish (first_trap (Y := foot) ⟨by omega, weaken (by omega) (by omega)⟩) (by omega) (by omega)
  | k + 1 => by
    have below := level_level k
    rw [level]; exact row_level below _ _ _ (first_trap below) (by omega) (by have := below.1; omega)

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  have c := constants (K := K)
  have whole : Rises K 0 0 summit (summit + 905000000000000000) :=
    ((stretch 0 0 foot (by omega)).trans (weaken (by omega) (by omega))).trans
      ((level_level 87).2.trans (weaken (by omega) record))
  obtain ⟨f, n, _, _, valid, hx, hy⟩ := whole (fun _ => ⟨0, 0, 0, 0, 0⟩) 0 ⟨⟨rfl, rfl⟩, by omega⟩ (by simp [Node.Has, c.1])
  dsimp only at hx hy
  rw [scaled_add, scaled_lit 905000000000000000] at hy
  have hn : 0 < n := Nat.pos_of_ne_zero fun h => by subst h; have := valid.1; grind only
  obtain ⟨G, T⟩ := exists_tower valid hn (by grind only)
  refine ⟨G, fun β m => ?_, fun r => T.both ?_ ?_ ?_ ?_ ?_ ?_ ?_⟩
  · obtain rfl | rfl : β = 1 / 1000000000 ∨ β = 1 / 500 := by simpa using m
    · exact T.strong (by grind only)
    · exact T.weak (by grind only) (by grind only)
  all_goals grind only
