import Statement
import Planning.Tolls
open Planning Graph

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  intro G B r
  obtain ⟨P, path⟩ := G.exists_minmaxPath B.min
  obtain ⟨σ, tree⟩ := G.exists_cheapestTree
  obtain ⟨peak, h⟩ := G.exists_peak (P := P) (σ := σ)
  exact VPB.price ⟨_, tolls_variable (μ := B.tau) path h tree (by have := B.pos B.max_mem; grind) (by grind)⟩
    (by have := B.one_le_tau; grind)
