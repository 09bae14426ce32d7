import Planning.Model

/-! Theorem 1: the price of uncertainty is at most 2.

Each `r` above sup r(G, {β}) meets the premise, so r(G, B) is at most 2 times that supremum. -/
open Planning

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K) (r : K), (∀ β, B.mem β → G.UPB (· = β) r) → G.UPB B.mem (2 * r)
