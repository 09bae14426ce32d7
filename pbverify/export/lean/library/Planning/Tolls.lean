import Planning.Detours
import Planning.Recursion

/-! Theorems 1 and 2 at once: a toll of μ times a detour's dearest edge motivates at (1 + μ) α/b. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]
namespace Graph

open Classical in
/-- `peak v` is the dearest edge on the tree's way from `v` to the next node of `P`. -/
def IsPeak (G : Graph K) (P : List (Nat × Nat)) (σ : Nat → Nat) (peak : Nat → K) : Prop :=
  ∀ v, peak v = if σ v < v ∧ ¬ OnPath P (σ v) then max (G.cost v (σ v)) (peak (σ v)) else G.cost v (σ v)

variable {G : Graph K} {P : List (Nat × Nat)} {σ : Nat → Nat} {peak : Nat → K} {b μ r : K}

open Classical in
theorem exists_peak : ∃ peak, G.IsPeak P σ peak :=
  have : Inhabited K := ⟨0⟩
  exists_recursion
    (fun f v x => x = if σ v < v ∧ ¬ OnPath P (σ v) then max (G.cost v (σ v)) (f (σ v)) else G.cost v (σ v))
    (fun _ _ => ⟨_, rfl⟩) (by grind)

theorem IsPeak.bounds (h : G.IsPeak P σ peak) (tree : G.IsCheapestTree σ) (v : Nat) (h0 : 0 < v) (hv : v ≤ G.s) :
    0 ≤ G.cost v (σ v) ∧ G.cost v (σ v) ≤ peak v ∧ (¬ OnPath P (σ v) → peak (σ v) ≤ peak v) := by
  have e := (tree v h0 hv).1
  have := G.cost_nonneg _ _ e; have := G.head_lt e; have := h v; grind

theorem tolls_nonneg (h : G.IsPeak P σ peak) (tree : G.IsCheapestTree σ) (hμ : 0 ≤ μ) (hr : 0 ≤ r) :
    G.IsFees (detourFees P σ r (μ * peak ·)) :=
  detourFees_nonneg hr fun v h0 hv _ _ => mul_nonneg hμ (by have := h.bounds tree v h0 hv; grind)

/-- Tolls raise a distance by the factor 1 + μ at most. Off the path, there is room for the detour's toll. -/
theorem tolls_distance (p : G.Path G.s P) (h : G.IsPeak P σ peak) (tree : G.IsCheapestTree σ) (hμ : 0 ≤ μ) :
    ∀ v, v ≤ G.s → G.d (G.costWith (detourFees P σ r (μ * peak ·))) v ≤ (1 + μ) * G.d G.cost v ∧
      (¬ OnPath P v → G.d (G.costWith (detourFees P σ r (μ * peak ·))) v + μ * peak v ≤ (1 + μ) * G.d G.cost v) := by
  refine G.back ⟨by simp only [d_target]; grind, fun off => (off (.inl rfl)).elim⟩ fun v h0 hv ih => ?_
  obtain ⟨e, cheapest⟩ := tree v h0 hv
  obtain ⟨hc, low, _⟩ := h.bounds tree v h0 hv
  have step := G.d_le (G.costWith (detourFees P σ r (μ * peak ·))) e
  have ⟨next, room⟩ := ih _ e
  have := mul_nonneg hμ (Std.le_trans hc low)
  have lt := G.head_lt e
  rw [← cheapest]; clear ih cheapest
  by_cases back : OnPath P (σ v)
  · rw [costWith_free (.inr back)] at step
    rw [h v, if_neg (by grind)] at *; grind
  · have := h.bounds tree (σ v) (Nat.pos_of_ne_zero (back ∘ .inl)) (by omega)
    have := mul_gaps hμ (show peak v ≤ G.cost v (σ v) + peak (σ v) by have := h v; grind)
    by_cases on : OnPath P v
    · rw [costWith_toll p on back] at step; grind
    · rw [costWith_free (.inl on)] at step; grind

/-- Off the path she keeps `k peak + D ≤ r`. Any `k` between (1 - β)/β and μ/β will do, for all her biases β. -/
theorem tolls_motivate {β : Nat → K} (k : K) (path : G.IsMinmaxPath b P) (h : G.IsPeak P σ peak)
    (tree : G.IsCheapestTree σ) (hb : 0 < b) (hr : r = (1 + μ) * (G.alpha b / b))
    (biases : ∀ v, b ≤ β v ∧ β v ≤ 1 ∧ 1 - β v ≤ β v * k ∧ β v * k ≤ μ) :
    G.IsFees (detourFees P σ r (μ * peak ·)) ∧ G.Motivating (G.costWith (detourFees P σ r (μ * peak ·))) β r := by
  have pos (v) : 0 < β v := by have := biases v; grind
  have hμ : 0 ≤ μ := by have := biases 0; grind
  have hk : 0 ≤ k := le_of_mul_le (pos 0) (by have := biases 0; grind)
  have r0 : 0 ≤ r := hr ▸ mul_nonneg (by grind) (div_nonneg (G.alpha_nonneg b) hb)
  have fees := tolls_nonneg h tree hμ r0
  have along (v) (h0 : 0 < v) (hv : v ≤ G.s) (off : ¬ OnPath P v)
      (inv : k * peak v + G.d (G.costWith (detourFees P σ r (μ * peak ·))) v ≤ r) :=
    have ⟨hc, low, _⟩ := h.bounds tree v h0 hv
    d_off_path fees hv off (by have := mul_nonneg hk (Std.le_trans hc low); clear biases; grind)
  refine ⟨fees, motivating_of_invariant
    (fun v => ¬ OnPath P v → k * peak v + G.d (G.costWith (detourFees P σ r (μ * peak ·))) v ≤ r)
    (fun off => (off path.1.start).elim) (fun v h0 hv inv => ?_) fun v w inv p bears off => ?_⟩
  · obtain ⟨strong, _, enough, _⟩ := biases v
    have β0 := Std.le_of_lt (pos v)
    by_cases on : OnPath P v
    · obtain ⟨w, m⟩ := on.resolve_left (by omega)
      have e := (path.1.edge m).1
      have := mul_gaps β0 (tolls_distance (r := r) path.1 h tree hμ w (G.head_le e)).1
      have := mul_gaps (show 0 ≤ 1 + μ by grind) (path.bearable hb strong m)
      have := mul_nonneg hμ (G.cost_nonneg v w e)
      refine ⟨w, e, ?_⟩
      rw [perceived, costWith_path m]; clear along inv biases pos
      generalize G.d (G.costWith _) w = D at *; generalize G.alpha b / b = A at *; subst hr; grind
    · obtain ⟨hc, low, _⟩ := h.bounds tree v h0 hv
      have := mul_gaps β0 (along v h0 hv on (inv on) ▸ inv on)
      have := mul_gaps enough hc; have := mul_gaps (mul_nonneg β0 hk) low
      refine ⟨_, (tree v h0 hv).1, ?_⟩
      rw [perceived, costWith_free (.inl on)]; clear along inv biases pos hr; grind
  · obtain ⟨_, one, _, small⟩ := biases v
    obtain rfl := tree_of_bearable path.1 fees p.1 (pos v) one r0 off bears
    obtain ⟨hc, low, falls⟩ := h.bounds tree v (G.tail_pos p.1) (G.tail_le p.1)
    have less := mul_gaps hk (falls off)
    by_cases on : OnPath P v
    · rw [perceived, costWith_toll path.1 on off] at bears
      have := mul_gaps small (Std.le_trans hc low); have := mul_nonneg (Std.le_of_lt (pos v)) less
      exact le_of_mul_le (pos v) (by clear along inv biases pos hr; grind)
    · have := along v (G.tail_pos p.1) (G.tail_le p.1) on (inv on)
      clear along biases pos hr; grind

variable {B : BiasSet K}

theorem tolls_uncertain (path : G.IsMinmaxPath B.min P) (h : G.IsPeak P σ peak) (tree : G.IsCheapestTree σ)
    (rate : 1 - B.min ≤ μ) (hr : r = (1 + μ) * (G.alpha B.min / B.min)) :
    G.IsFees (detourFees P σ r (μ * peak ·)) ∧
      G.MotivatingUncertain (G.costWith (detourFees P σ r (μ * peak ·))) B.mem r :=
  have each (β) (m : B.mem β) := tolls_motivate (β := fun _ => β) ((1 - β) / β) path h tree B.min_pos hr fun _ => by
    have := B.between β m; have := B.le_one m; rw [mul_div_self (B.pos m)]; clear hr; grind
  ⟨(each _ B.min_mem).1, fun β m => (each β m).2⟩

theorem tolls_variable (path : G.IsMinmaxPath B.min P) (h : G.IsPeak P σ peak) (tree : G.IsCheapestTree σ)
    (rate : B.tau - B.max ≤ μ) (hr : r = (1 + μ) * (G.alpha B.min / B.min)) :
    G.IsFees (detourFees P σ r (μ * peak ·)) ∧
      G.MotivatingVariable (G.costWith (detourFees P σ r (μ * peak ·))) B.mem r :=
  have each (β : Nat → K) (m : ∀ v, B.mem (β v)) :=
    tolls_motivate (β := β) ((1 - B.min) / B.min) path h tree B.min_pos hr fun v => by
      have ⟨low, high⟩ := B.between _ (m v)
      have hk := div_nonneg (x := 1 - B.min) (by have := B.le_one B.min_mem; grind) B.min_pos
      have := mul_gaps low hk; have := mul_gaps high hk; have := B.le_one (m v)
      have := mul_div_self B.min_pos (1 - B.min)
      have : B.max * ((1 - B.min) / B.min) = B.tau - B.max := by have := B.min_pos; unfold BiasSet.tau; grind
      generalize (1 - B.min) / B.min = k at *; clear hr; grind
  ⟨(each _ fun _ => B.min_mem).1, fun β m => (each β m).2⟩

end Graph
end Planning
