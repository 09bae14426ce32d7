import Planning.Basics

/-! Which rewards motivate: all above one that does, and none below α/b. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

/-- An edge that the bias `b` bears is borne by each weaker bias. -/
theorem bearable_mono {b β c d r : K} (hb : 0 < b) (le : b ≤ β) (hc : 0 ≤ c) (h : c + b * d ≤ b * r) :
    c + β * d ≤ β * r := by
  have := mul_gaps le (le_of_mul_le hb (x := d) (y := r) (by grind)); grind

namespace Graph
variable {G : Graph K} {c fee : Nat → Nat → K} {B : K → Prop} {b r r' : K} {v w : Nat}

theorem Motivating.mono {β : Nat → K} (h : G.Motivating c β r) (pos : ∀ v, 0 < β v) (le : r ≤ r') :
    G.Motivating c β r' := by
  refine motivating_of_invariant (G.Reaches c β r) .start (fun v h0 hv reach => ?_)
    fun v w reach p _ => reach.step (h v reach) p
  obtain ⟨w, p⟩ := G.exists_prefers c (β v) h0 hv
  have := p.bearable (h v reach); have := mul_gaps (Std.le_of_lt (pos v)) le
  exact ⟨w, p.1, by grind⟩

/-- No fees motivate the bias `b` below α/b. -/
theorem alpha_div_le (fees : G.IsFees fee) (hb : 0 < b) (h : G.Motivating (G.costWith fee) (fun _ => b) r) :
    G.alpha b / b ≤ r := by
  suffices ∀ v, v ≤ G.s → 0 < v → G.Reaches (G.costWith fee) (fun _ => b) r v → G.minmax b v ≤ b * r from
    le_of_mul_le hb (by rw [mul_div_self hb]; exact this _ (Nat.le_refl _) G.s_pos .start)
  refine G.back (by omega) fun v h0 hv ih _ reach => ?_
  obtain ⟨w, p⟩ := G.exists_prefers (G.costWith fee) b h0 hv
  have edge : G.perceived G.cost b v w ≤ b * r := by
    have := p.bearable (h v reach); have := G.cost_le_costWith fees v w p.1
    have := mul_gaps (Std.le_of_lt hb) (G.d_mono (G.cost_le_costWith fees) w (G.head_le p.1))
    unfold perceived at *; grind
  have rest : G.minmax b w ≤ b * r := by
    by_cases t : w = 0
    · subst t; have := G.cost_nonneg v 0 p.1
      rw [perceived, d_target] at edge; rw [minmax_target]; grind
    · exact ih w p.1 (by omega) (reach.step (h v reach) p)
  have := G.minmax_le b p.1; grind

theorem VPB.upb (h : G.VPB B r) : G.UPB B r := have ⟨fee, fees, h⟩ := h; ⟨fee, fees, h.uncertain⟩

theorem UPB.lower_bound (h : G.UPB B r) (m : B b) (hb : 0 < b) : G.alpha b / b ≤ r :=
  have ⟨_, fees, h⟩ := h; alpha_div_le fees hb (h b m)

/-- A factor over α/b bounds the price of uncertainty. -/
theorem UPB.price {B : BiasSet K} {ρ : K} (h : G.UPB B.mem (ρ * (G.alpha B.min / B.min))) (hρ : 0 ≤ ρ)
    (known : ∀ β, B.mem β → G.UPB (· = β) r) : G.UPB B.mem (ρ * r) :=
  have ⟨fee, fees, h⟩ := h
  have := mul_gaps hρ ((known _ B.min_mem).lower_bound rfl B.min_pos)
  ⟨fee, fees, fun β m => (h β m).mono (fun _ => B.pos m) (by grind)⟩

/-- A factor over α/b bounds the price of variability. -/
theorem VPB.price {B : BiasSet K} {ρ : K} (h : G.VPB B.mem (ρ * (G.alpha B.min / B.min))) (hρ : 0 ≤ ρ)
    (known : ∀ β, B.mem β → G.UPB (· = β) r) : G.VPB B.mem (ρ * r) :=
  have ⟨fee, fees, h⟩ := h
  have := mul_gaps hρ ((known _ B.min_mem).lower_bound rfl B.min_pos)
  ⟨fee, fees, fun β m => (h β m).mono (fun v => B.pos (m v)) (by grind)⟩

/-- She bears no edge whose fee is above the reward. -/
theorem fee_le_of_bearable {β : K} (fees : G.IsFees fee) (e : w ∈ G.next v) (h0 : 0 < β) (h1 : β ≤ 1) (hr : 0 ≤ r)
    (h : G.perceived (G.costWith fee) β v w ≤ β * r) : fee v w ≤ r := by
  have := mul_nonneg (Std.le_of_lt h0) (G.d_nonneg (G.costWith_nonneg fees) w (G.head_le e))
  have := G.cost_nonneg v w e; have := mul_gaps h1 hr
  rw [perceived, costWith] at h; grind

end Graph
end Planning
