import Statement
import Planning.Tolls
open Planning Graph

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  intro G B
  obtain ⟨P, path⟩ := G.exists_minmaxPath B.min
  obtain ⟨σ, tree⟩ := G.exists_cheapestTree
  refine ⟨⟨P, σ, path, tree⟩, fun P σ path tree => ?_, fun r h => h.upb.lower_bound B.min_mem B.min_pos⟩
  have same : fees G B P σ = detourFees P σ (reward G B) ((B.tau - B.max) * dearest G P σ ·) := rfl
  rw [same]
  exact tolls_variable path (fun v => by rw [dearest]) tree (by grind) (by unfold reward; grind)
