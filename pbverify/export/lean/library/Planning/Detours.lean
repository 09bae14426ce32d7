import Planning.Rewards

/-! Fees in the shape of Algorithm 1, whatever their tolls: they keep her on the minmax path and the tree. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

open Classical in
/-- No fee on `P`, `r + 1` on edges in neither `P` nor the tree, and a toll where the tree leaves `P`. -/
noncomputable def detourFees (P : List (Nat × Nat)) (σ : Nat → Nat) (r : K) (toll : Nat → K) (v w : Nat) : K :=
  if (v, w) ∈ P then 0
  else if w ≠ σ v then r + 1
  else if OnPath P v ∧ ¬ OnPath P w then toll v
  else 0

namespace Graph
variable {G : Graph K} {P : List (Nat × Nat)} {σ : Nat → Nat} {b β r : K} {toll : Nat → K} {v w : Nat}

theorem IsMinmaxPath.bearable (path : G.IsMinmaxPath b P) (hb : 0 < b) (le : b ≤ β) (m : (v, w) ∈ P) :
    G.cost v w + β * G.d G.cost w ≤ β * (G.alpha b / b) :=
  bearable_mono hb le (G.cost_nonneg v w (path.1.edge m).1) (by rw [mul_div_self hb]; exact path.le_alpha m)

theorem detourFees_nonneg (hr : 0 ≤ r)
    (tolls : ∀ v, 0 < v → v ≤ G.s → OnPath P v → ¬ OnPath P (σ v) → 0 ≤ toll v) :
    G.IsFees (detourFees P σ r toll) := fun v w e => by
  have := tolls v (G.tail_pos e) (G.tail_le e); unfold detourFees; grind

theorem costWith_path (m : (v, w) ∈ P) : G.costWith (detourFees P σ r toll) v w = G.cost v w := by
  unfold costWith detourFees; grind

theorem costWith_toll (p : G.Path G.s P) (on : OnPath P v) (off : ¬ OnPath P (σ v)) :
    G.costWith (detourFees P σ r toll) v (σ v) = G.cost v (σ v) + toll v := by
  have := p.head_on (v := v) (w := σ v); unfold costWith detourFees; grind

theorem costWith_free (h : ¬ OnPath P v ∨ OnPath P (σ v)) :
    G.costWith (detourFees P σ r toll) v (σ v) = G.cost v (σ v) := by
  unfold costWith detourFees; grind

/-- An edge that she bears, to a node off the path, is an edge of the tree. -/
theorem tree_of_bearable (p : G.Path G.s P) (fees : G.IsFees (detourFees P σ r toll)) (e : w ∈ G.next v)
    (h0 : 0 < β) (h1 : β ≤ 1) (hr : 0 ≤ r) (off : ¬ OnPath P w)
    (h : G.perceived (G.costWith (detourFees P σ r toll)) β v w ≤ β * r) : w = σ v := by
  have := fee_le_of_bearable fees e h0 h1 hr h; have := p.head_on (v := v) (w := w)
  unfold detourFees at *; grind

/-- Off the path, a plan that costs at most `r` starts along the tree. -/
theorem d_off_path (fees : G.IsFees (detourFees P σ r toll)) (hv : v ≤ G.s) (off : ¬ OnPath P v)
    (h : G.d (G.costWith (detourFees P σ r toll)) v ≤ r) :
    G.d (G.costWith (detourFees P σ r toll)) v = G.cost v (σ v) + G.d (G.costWith (detourFees P σ r toll)) (σ v) := by
  obtain ⟨w, e, best⟩ := G.d_attained (G.costWith (detourFees P σ r toll)) (Nat.pos_of_ne_zero (off ∘ .inl)) hv
  have := G.d_nonneg (G.costWith_nonneg fees) w (G.head_le e); have := G.cost_nonneg v w e
  have : (v, w) ∉ P := fun m => off (.inr ⟨w, m⟩)
  rw [costWith, detourFees] at best; grind

end Graph
end Planning
