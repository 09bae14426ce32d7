import Planning.Model

/-! Section 4.3: r(G, B) ≤ r(G, B^V), as each reward that does for a variable bias does for an uncertain one. -/
open Planning

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K) (r : K), G.VPB B.mem r → G.UPB B.mem r
