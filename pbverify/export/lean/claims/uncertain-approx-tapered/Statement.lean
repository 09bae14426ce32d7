import Planning.Model

/-! Tapered tolls motivate every bias in B at 1.913 α/b. So the price of uncertainty is at most 1.913. -/
open Planning Classical
noncomputable section
variable {K : Type} [OrderedField K] (G : Graph K) (B : BiasSet K) (P : List (Nat × Nat)) (σ : Nat → Nat)

def bound : K := G.alpha B.min / B.min

def reward : K := 1913 / 1000 * bound G B

/-- What the tolls let a distance `d` grow to. -/
def phi (d : K) : K :=
  if 0 < d ∧ d ≤ bound G B then 1907 / 1000 * d - 53 / 1000 * d * d / (1308 / 1000 * bound G B - d) else 0

/-- The fees of Algorithm 1 with tapered tolls. A toll allows for the fees that come after it. -/
def Tapered (fee : Nat → Nat → K) : Prop := ∀ v w, w ∈ G.next v → fee v w =
  if (v, w) ∈ P then 0
  else if w ≠ σ v then reward G B + 1
  else if OnPath P v ∧ ¬ OnPath P w then phi G B (G.d G.cost w) - G.d (G.costWith fee) w
  else 0

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K),
    -- There is a minmax path `P` and a cheapest path tree `σ`.
    (∃ P σ, G.IsMinmaxPath B.min P ∧ G.IsCheapestTree σ) ∧
    -- For any such, the fees exist, are not negative, and motivate.
    (∀ P σ, G.IsMinmaxPath B.min P → G.IsCheapestTree σ → (∃ fee, Tapered G B P σ fee) ∧
      ∀ fee, Tapered G B P σ fee → G.IsFees fee ∧ G.MotivatingUncertain (G.costWith fee) B.mem (reward G B)) ∧
    -- No fees motivate below α/b.
    (∀ r, G.UPB B.mem r → bound G B ≤ r) ∧
    -- The price of uncertainty: if `r` does for each known bias, then 1.913 r does for all at once.
    ∀ r, (∀ β, B.mem β → G.UPB (· = β) r) → G.UPB B.mem (1913 / 1000 * r)
