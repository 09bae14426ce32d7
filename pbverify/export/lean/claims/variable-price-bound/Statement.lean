import Planning.Model

/-! Corollary 5: the price of variability is at most 1 + τ.

Each `r` above sup r(G, {β}) meets the premise, so r(G, B^V) is at most (1 + τ) times that supremum. -/
open Planning

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K) (r : K), (∀ β, B.mem β → G.UPB (· = β) r) → G.VPB B.mem ((1 + B.tau) * r)
