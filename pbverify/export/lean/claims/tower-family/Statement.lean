import Planning.Model

/-! Some graph has a price of uncertainty of at least 1.905, for the biases 1/10^9 and 1/500. -/
open Planning

def Statement (K : Type) [OrderedField K] : Prop :=
  let B : K → Prop := (· ∈ [1 / 1000000000, 1 / 500])
  ∃ G : Graph K,
    -- Each known bias can be motivated at the reward 1.
    (∀ β, B β → G.UPB (· = β) 1) ∧
    -- No fees motivate both below 1.905.
    ∀ r, G.UPB B r → 1905 / 1000 ≤ r
