import Planning.Model

/-! Proposition 1: fees that motivate every bias in the finite set B' motivate every bias in B. -/
open Planning
variable {K : Type} [OrderedField K]

/-- What Section 3 asks of B: where it meets a closed interval, the common part has a least member. -/
def HasMinima (B : K → Prop) : Prop :=
  ∀ low high, (∃ β, B β ∧ low ≤ β ∧ β ≤ high) → ∃ a, IsLeast (fun β => B β ∧ low ≤ β ∧ β ≤ high) a

/-- B': for each edge, the least bias of B that prefers it. So there is at most one member for each edge. -/
def BPrime (G : Graph K) (c : Nat → Nat → K) (B : K → Prop) (a : K) : Prop :=
  ∃ v w, IsLeast (fun β => B β ∧ G.Prefers c β v w) a

def Statement (K : Type) [OrderedField K] : Prop :=
  -- Every finite union of closed intervals, single biases included, has those minima.
  (∀ intervals : List (K × K), HasMinima fun β => ∃ i ∈ intervals, i.1 ≤ β ∧ β ≤ i.2) ∧
  ∀ (G : Graph K) (B : BiasSet K) (fee : Nat → Nat → K) (r : K), HasMinima B.mem → G.IsFees fee →
    G.MotivatingUncertain (G.costWith fee) (BPrime G (G.costWith fee) B.mem) r →
    G.MotivatingUncertain (G.costWith fee) B.mem r
