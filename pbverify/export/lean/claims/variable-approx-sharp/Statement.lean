import Planning.Model

/-! Tolls of τ - max B times a detour's dearest edge motivate a variable bias at (1 + τ - max B) α/b. -/
open Planning Classical
noncomputable section
variable {K : Type} [OrderedField K] (G : Graph K) (B : BiasSet K) (P : List (Nat × Nat)) (σ : Nat → Nat)

/-- The cost of the most expensive edge on the way v, σ v, σ (σ v), ... to the next node of `P`.
(`σ v < v` is true of every edge. It tells Lean that the way ends.) -/
def dearest (v : Nat) : K :=
  if σ v < v ∧ ¬ OnPath P (σ v) then max (G.cost v (σ v)) (dearest (σ v)) else G.cost v (σ v)
termination_by v
decreasing_by omega

def reward : K := (1 + B.tau - B.max) * (G.alpha B.min / B.min)

/-- The algorithm's fees, for the minmax path `P` and the cheapest path tree `σ`. -/
def fees (v w : Nat) : K :=
  if (v, w) ∈ P then 0
  else if w ≠ σ v then reward G B + 1
  else if OnPath P v ∧ ¬ OnPath P w then (B.tau - B.max) * dearest G P σ v
  else 0

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K),
    -- The algorithm has a path and a tree to choose.
    (∃ P σ, G.IsMinmaxPath B.min P ∧ G.IsCheapestTree σ) ∧
    -- Whichever it chooses, its fees are not negative, and they motivate.
    (∀ P σ, G.IsMinmaxPath B.min P → G.IsCheapestTree σ →
      G.IsFees (fees G B P σ) ∧ G.MotivatingVariable (G.costWith (fees G B P σ)) B.mem (reward G B)) ∧
    -- No fees motivate below α/b.
    ∀ r, G.VPB B.mem r → G.alpha B.min / B.min ≤ r
