import Planning.Model

/-! Proposition 4 and Corollary 4, with Definition 7 and Algorithm 2 as repaired. Throughout, `b` is min B. -/
open Planning Classical
variable {K : Type} [OrderedField K]

/-- `W` has s and t, and each of its other nodes has a path to t inside `W` whose first edge plus `b` times
the rest is at most `b r`. -/
def Critical (G : Graph K) (b r : K) (W : Nat → Prop) : Prop :=
  W G.s ∧ W 0 ∧ ∀ v, W v → v ≠ 0 → ∃ w P,
    w ∈ G.next v ∧ G.Path w P ∧ (∀ u, OnPath P u → W u) ∧ G.cost v w + b * total G.cost P ≤ b * r

/-- The fees of Proposition 4: `r + 1` on each edge that leaves `W`. -/
noncomputable def barriers (r : K) (W : Nat → Prop) (v w : Nat) : K := if W v ∧ ¬ W w then r + 1 else 0

/-- What DecideCriticalNodeSet computes. `kept v` means that δ(v) is finite, and it says yes if it keeps s. -/
structure Procedure (G : Graph K) (b r : K) (kept : Nat → Prop) (δ : Nat → K) : Prop where
  target : kept 0 ∧ δ 0 = 0
  test : ∀ v, v ≠ 0 → (kept v ↔ ∃ w ∈ G.next v, kept w ∧ G.cost v w + b * δ w ≤ b * r)
  value : ∀ v, v ≠ 0 → kept v → IsLeast (fun x => ∃ w ∈ G.next v, kept w ∧ G.cost v w + δ w = x) (δ v)

def Statement (K : Type) [OrderedField K] : Prop :=
  ∀ (G : Graph K) (B : BiasSet K) (r : K), B.mem 1 →
    -- Some fees motivate a variable bias exactly when a critical node set exists.
    (G.VPB B.mem r ↔ ∃ W, Critical G B.min r W) ∧
    -- The fees of any critical set are such fees.
    (∀ W, Critical G B.min r W →
      G.IsFees (barriers r W) ∧ G.MotivatingVariable (G.costWith (barriers r W)) B.mem r) ∧
    -- The procedure has a result.
    (∃ kept δ, Procedure G B.min r kept δ) ∧
    -- It says yes exactly when a critical set exists, and the nodes that it keeps are then the largest one.
    ∀ kept δ, Procedure G B.min r kept δ →
      (kept G.s ↔ ∃ W, Critical G B.min r W) ∧ (kept G.s → Critical G B.min r kept) ∧
      ∀ W, Critical G B.min r W → ∀ v, W v → kept v
