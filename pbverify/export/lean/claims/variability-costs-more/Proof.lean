import Statement
import Planning.Rewards

theorem verdict (K : Type) [Planning.OrderedField K] : Statement K := fun _ _ _ h => h.upb
