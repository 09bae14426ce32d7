/-!
# The model of Albers and Kraft, "The Price of Uncertainty in Present-Biased Planning"

Definitions only, to be read beside Sections 2 to 4. Every statement rests on this file alone.
-/
namespace Planning

open Lean.Grind Std in
/-- A linearly ordered field, such as the rationals or the reals. (Classically, any order is decidable.) -/
class OrderedField (K : Type) extends Field K, LE K, LT K, IsLinearOrder K, LawfulOrderLT K, OrderedRing K where
  [decLE : DecidableLE K]
  [decLT : DecidableLT K]
  [decEq : DecidableEq K]

attribute [instance_reducible, instance 50] OrderedField.decLE OrderedField.decLT OrderedField.decEq
instance : OrderedField Rat := {}

variable {K : Type} [OrderedField K]

instance (priority := 50) : Min K := ⟨fun x y => if x ≤ y then x else y⟩
instance (priority := 50) : Max K := ⟨fun x y => if x ≤ y then y else x⟩

/-- `x` is the least number with the property `S`. -/
def IsLeast (S : K → Prop) (x : K) : Prop := S x ∧ ∀ y, S y → x ≤ y

open Classical in
/-- The least number with the property `S`. It exists wherever this file asks for it. -/
noncomputable def least (S : K → Prop) : K := if h : ∃ x, IsLeast S x then h.choose else 0

/-! ## Task graphs (Section 2) -/

/-- A finite directed acyclic graph with non-negative costs. Its nodes are numbered in reverse topological
order, from the target `t = 0` up to the source `s`, and `next v` lists the successors of `v`. -/
structure Graph (K : Type) [OrderedField K] where
  s : Nat
  next : Nat → List Nat
  cost : Nat → Nat → K
  s_pos : 0 < s
  acyclic : ∀ v w, w ∈ next v → w < v ∧ v ≤ s
  cost_nonneg : ∀ v w, w ∈ next v → 0 ≤ cost v w
  /-- Each node but `t` has a way out and each but `s` a way in, so all lie on paths from `s` to `t`. -/
  way_out : ∀ v, 0 < v → v ≤ s → ∃ w, w ∈ next v
  way_in : ∀ w, w < s → ∃ v, w ∈ next v

/-- The sum of `c` over a list of edges. -/
def total (c : Nat → Nat → K) : List (Nat × Nat) → K
  | [] => 0
  | (v, w) :: P => c v w + total c P

/-- `v` is a node of the path `P`, which ends at `t`. -/
def OnPath (P : List (Nat × Nat)) (v : Nat) : Prop := v = 0 ∨ ∃ w, (v, w) ∈ P

namespace Graph

/-- `G.Path v P`: the edges `P` form a path from `v` to `t`. -/
inductive Path (G : Graph K) : Nat → List (Nat × Nat) → Prop
  | nil : Path G 0 []
  | cons {v w P} : w ∈ G.next v → Path G w P → Path G v ((v, w) :: P)

/-! Below, `c` is `G.cost`, or `G.costWith fee` where fees are charged. -/
variable (G : Graph K) (c : Nat → Nat → K)

/-- d(v): the cost of a cheapest path from `v` to `t`. -/
noncomputable def d (v : Nat) : K := least fun x => ∃ P, G.Path v P ∧ total c P = x

/-- d_β(v,w): the perceived cost of an edge. -/
noncomputable def perceived (β : K) (v w : Nat) : K := c v w + β * G.d c w

/-! ## The agent (Sections 2 and 4) -/

/-- No edge of `v` has a smaller perceived cost than `(v, w)`. Several edges may tie. -/
def Prefers (β : K) (v w : Nat) : Prop :=
  w ∈ G.next v ∧ ∀ u ∈ G.next v, G.perceived c β v w ≤ G.perceived c β v u

/-- She quits at `v ≠ t` if d_β(v), the least perceived cost of an edge, exceeds the perceived reward. -/
def Quits (β r : K) (v : Nat) : Prop := v ≠ 0 ∧ ∀ w ∈ G.next v, β * r < G.perceived c β v w

/-- The nodes of her walks, over all ways to break ties, if her bias at each node `v` is `β v`. -/
inductive Reaches (G : Graph K) (c : Nat → Nat → K) (β : Nat → K) (r : K) : Nat → Prop
  | start : Reaches G c β r G.s
  | step {v w} : Reaches G c β r v → ¬ G.Quits c (β v) r v → G.Prefers c (β v) v w → Reaches G c β r w

/-- She quits on none of her walks. -/
def Motivating (β : Nat → K) (r : K) : Prop := ∀ v, G.Reaches c β r v → ¬ G.Quits c (β v) r v

/-- Section 3: motivating for every fixed bias in `B`. -/
def MotivatingUncertain (B : K → Prop) (r : K) : Prop := ∀ β, B β → G.Motivating c (fun _ => β) r

/-- Section 4: motivating for every present bias configuration in B^V. -/
def MotivatingVariable (B : K → Prop) (r : K) : Prop := ∀ β : Nat → K, (∀ v, B (β v)) → G.Motivating c β r

/-! ## Fees (Section 2.2) -/

/-- A cost configuration: a non-negative extra cost on each edge. -/
def IsFees (fee : Nat → Nat → K) : Prop := ∀ v w, w ∈ G.next v → 0 ≤ fee v w

def costWith (fee : Nat → Nat → K) (v w : Nat) : K := G.cost v w + fee v w

/-- UPB (Definition 1) has a solution. The paper's r(G, B) is the infimum of these `r`. -/
def UPB (B : K → Prop) (r : K) : Prop := ∃ fee, G.IsFees fee ∧ G.MotivatingUncertain (G.costWith fee) B r

/-- VPB (Definition 4) has a solution. The paper's r(G, B^V) is the infimum of these `r`. -/
def VPB (B : K → Prop) (r : K) : Prop := ∃ fee, G.IsFees fee ∧ G.MotivatingVariable (G.costWith fee) B r

/-! ## The minmax path and the cheapest path tree (Section 3.3), both without fees -/

/-- The greatest perceived cost of an edge of `P`. -/
noncomputable def bottleneck (b : K) : List (Nat × Nat) → K
  | [] => 0
  | (v, w) :: P => max (G.perceived G.cost b v w) (bottleneck b P)

/-- α: the least bottleneck of a path from `s` to `t`. -/
noncomputable def alpha (b : K) : K := least fun x => ∃ P, G.Path G.s P ∧ G.bottleneck b P = x

def IsMinmaxPath (b : K) (P : List (Nat × Nat)) : Prop := G.Path G.s P ∧ G.bottleneck b P = G.alpha b

/-- `σ v` is the successor of `v` on a cheapest path to `t`, for each node `v ≠ t`. -/
def IsCheapestTree (σ : Nat → Nat) : Prop :=
  ∀ v, 0 < v → v ≤ G.s → σ v ∈ G.next v ∧ G.cost v (σ v) + G.d G.cost (σ v) = G.d G.cost v

end Graph

/-! ## Present bias sets (Section 3) -/

/-- A subset of (0, 1] with a least and a greatest member. The paper's unions of closed intervals are such. -/
structure BiasSet (K : Type) [OrderedField K] where
  mem : K → Prop
  min : K
  max : K
  min_mem : mem min
  max_mem : mem max
  between : ∀ β, mem β → min ≤ β ∧ β ≤ max
  min_pos : 0 < min
  max_le_one : max ≤ 1

/-- τ, the range of `B`. -/
def BiasSet.tau (B : BiasSet K) : K := B.max / B.min

end Planning
