import Planning.Model

/-! For the biases a and 1 and any tail below 1, a long enough comb has a price of variability of at least
tail τ, where τ = 1/a. Node 0 is t, node 1 is the trap w, and the main path is s, s - 1, ..., 2, t. -/
open Planning
variable {K : Type} [OrderedField K]
attribute [local instance] Lean.Grind.Semiring.natCast

/-- The node after `v` on the main path. -/
def after (v : Nat) : Nat := if v = 2 then 0 else v - 1

/-- The length of the main path from a node to t. -/
def length (G : Graph K) : Nat → K
  | 0 | 1 => 0
  | v + 2 => G.cost (v + 2) (after (v + 2)) + length G (v + 1)

/-- Each main node has a free edge to w, and a main edge that the bias `a` bears under its own tolls. -/
structure IsComb (G : Graph K) (a tail : K) : Prop where
  trap : 2 ≤ G.s ∧ G.next 1 = [0] ∧ G.cost 1 0 = tail
  edges : ∀ v, 2 ≤ v → v ≤ G.s → G.next v = [after v, 1] ∧ G.cost v 1 = 0
  light : ∀ v, 2 ≤ v → v ≤ G.s → G.cost v (after v) ≤ a * (1 - min (length G (v - 1)) (a + (1 - a) * tail))

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ a tail : K, 0 < a → a < 1 → 0 < tail → tail < 1 →
    -- There are combs of any length: `n` main edges can give `n a (1 - a)(1 - tail)`.
    (∀ n : Nat, 0 < n → ∃ G : Graph K, IsComb G a tail ∧ length G G.s = n * (a * (1 - a) * (1 - tail))) ∧
    ∀ G : Graph K, IsComb G a tail →
      -- Each known bias can be motivated at every reward above 1.
      (∀ β ∈ [a, 1], ∀ r, 1 < r → G.UPB (· = β) r) ∧
      -- Once the main path has the length tail/a, a variable bias needs that reward.
      (tail / a ≤ length G G.s → ∀ r, G.VPB (· ∈ [a, 1]) r → tail / a ≤ r)
