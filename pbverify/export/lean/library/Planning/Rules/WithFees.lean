import Planning.Rule
import Planning.Basics

namespace Planning.Rules

/-- The recurrence `withFees` gives the model's distance with the fees. -/
theorem d_withFees {K} [OrderedField K] {S : Setting K} {V definitions n fee factor} (solves : Solves S V definitions)
    (m : .withFees n fee factor ∈ definitions) : ∀ i, i ≤ S.G.s → S.G.d (S.G.costWith (fees S V fee factor)) i = (V n i).number := by
  have allows (i hi) := solves _ m i hi
  simp only [Definition.Allows, Definition.name] at allows
  refine S.G.d_unique _ _ (by have := allows 0 (Nat.zero_le _); simp at this; rw [this]) fun i hi h0 => ?_
  obtain ⟨j, e, low, h⟩ := if_neg (Nat.ne_of_gt h0) ▸ allows i hi
  rw [h]; exact ⟨low, j, e, rfl⟩

end Planning.Rules
