import Statement
import Planning.Tolls
open Planning Graph

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  intro G B r
  obtain ⟨P, path⟩ := G.exists_minmaxPath B.min
  obtain ⟨σ, tree⟩ := G.exists_cheapestTree
  obtain ⟨peak, h⟩ := G.exists_peak (P := P) (σ := σ)
  exact UPB.price ⟨_, tolls_uncertain (μ := 1) path h tree (by have := B.min_pos; grind) (by grind)⟩
    (by grind)
