import Planning.Model

/-!
# What a rule says

Definitions only. A rule is written with the expressions below, which speak of a node `v` and of an edge from
`v` to `w`. This file says what they mean on a task graph, and what is claimed with them.
-/
namespace Planning.Rules

/-! ## Expressions -/

/-- Each quantity that a rule defines has a number as its name. -/
abbrev Name := Nat

inductive Node
  | s | t | v | w
  | head (choice : Name) (x : Node)   -- where the edge leads that `choice` gives at `x`
  | tail (arrival : Name) (x : Node)  -- where her walk was before `x`
  deriving DecidableEq

inductive Op | add | sub | mul | div | min | max | dist deriving DecidableEq

inductive Num
  | nat (n : Nat) | b | maxB | beta | bound | parameter (i : Nat)
  | cost (x y : Node) | order (x y : Node) | value (name : Name) (x : Node)
  | op (o : Op) (l r : Num)
  deriving DecidableEq

/-- What a function gives. Where Python would fail it is `undefined`, and where an `assume` fails, `unmet`. -/
inductive Kind | undefined | unmet | none | bottom | top | true | false | edge | number deriving DecidableEq

inductive Cond
  | le (l r : Num) | eq (l r : Num) | same (x y : Node) | isEdge (x y : Node)
  | onPath (x : Node) | inPath (x y : Node) | is (name : Name) (kind : Kind) (x : Node)
  | not (c : Cond) | and (c d : Cond) | or (c d : Cond)
  deriving DecidableEq

inductive Outcome
  | give (kind : Kind) (number : Num) (node : Node)
  | ite (c : Cond) (yes no : Outcome)
  deriving DecidableEq

instance : OfNat Num n := ⟨.nat n⟩
instance : Add Num := ⟨.op .add⟩
instance : Sub Num := ⟨.op .sub⟩
instance : Mul Num := ⟨.op .mul⟩
instance : Div Num := ⟨.op .div⟩
scoped infix:50 " ≤' " => Cond.le
scoped infix:50 " =' " => Cond.eq
scoped prefix:40 "NOT " => Cond.not
scoped infixl:35 " AND " => Cond.and
scoped infixl:30 " OR " => Cond.or
scoped notation:20 "IF " c " THEN " yes " ELSE " no:20 => Outcome.ite c yes no
export Node (s t v w head tail)
export Num (b maxB beta bound cost order value)
export Cond (same onPath inPath is)

def number (n : Num) : Outcome := .give .number n t
def edgeTo (x : Node) : Outcome := .give .edge 0 x
def just (kind : Kind) : Outcome := .give kind 0 t
def whether (c : Cond) : Outcome := IF c THEN just .true ELSE just .false

/-- What edges are compared by, under `min`, `argmin` and `all`, or under `max`, `argmax` and `any`. -/
structure Key where
  name : Name
  greatest : Bool
  body : Outcome
  deriving DecidableEq

inductive Definition
  | distance                                               -- the model's d, under the name 0
  | cases (name : Name) (body : Outcome)                   -- a recurrence, or an agent
  | best (key : Key) (among : List Key) (atTarget : Kind)  -- the best value of `key` on an edge
  | choice (name : Name) (keys : List Key)                 -- any one best edge; the last key counts first
  | withFees (name : Name) (fee factor : Outcome)          -- the distance with the fees
  | arrival (name agent : Name)                            -- the node before, on the walk of `agent`
  deriving DecidableEq

def d (x : Node) : Num := value 0 x
def shortest : Key := ⟨0, false, number (cost v w + d w)⟩

/-! ## Their meaning -/

/-- All that a claim ranges over: `P` is any minmax path, and `order` any order of each node's edges. -/
structure Setting (K : Type) [OrderedField K] where
  G : Graph K
  B : BiasSet K
  beta : K
  parameter : Nat → K
  bound : K
  P : List (Nat × Nat)
  order : Nat → Nat → K
  beta_mem : B.mem beta
  parameter_nonneg : ∀ i, 0 ≤ parameter i
  bound_eq : bound = G.alpha B.min / B.min
  path : G.IsMinmaxPath B.min P
  distinct : ∀ v, ∀ w ∈ G.next v, ∀ u ∈ G.next v, order v w = order v u → w = u
  -- All ways to decide these two agree. A long counterexample brings quick ones.
  isOn : ∀ v, Decidable (OnPath P v)
  isIn : ∀ v w, Decidable ((v, w) ∈ P)

structure Value (K : Type) where
  kind : Kind
  number : K
  node : Nat
  deriving DecidableEq

/-- A value for each name at each node. -/
abbrev Values (K : Type) := Name → Nat → Value K

variable {K : Type} [OrderedField K] (S : Setting K) (V : Values K)

/-- Where there is no such edge, `head` and `tail` give `s + 1`, which is no node. -/
def Node.eval (v w : Nat) : Node → Nat
  | .s => S.G.s | .t => 0 | .v => v | .w => w
  | .head name x => let u := x.eval v w
    if (V name u).kind = .edge ∧ (V name u).node ∈ S.G.next u then (V name u).node else S.G.s + 1
  | .tail name x => let u := x.eval v w
    if (V name u).kind = .edge ∧ u ∈ S.G.next (V name u).node then (V name u).node else S.G.s + 1

def Op.eval (x y : K) : Op → K
  | .add => x + y | .sub => x - y | .mul => x * y | .div => x / y
  | .min => Min.min x y | .max => Max.max x y | .dist => Max.max (x - y) (y - x)

def Num.eval (v w : Nat) : Num → K
  | .nat n => OfNat.ofNat n | .b => S.B.min | .maxB => S.B.max | .beta => S.beta | .bound => S.bound
  | .parameter i => S.parameter i
  | .cost x y => S.G.cost (x.eval S V v w) (y.eval S V v w)
  | .order x y => S.order (x.eval S V v w) (y.eval S V v w)
  | .value name x => (V name (x.eval S V v w)).number
  | .op o l r => o.eval (l.eval v w) (r.eval v w)

def Cond.eval (v w : Nat) : Cond → Bool
  | .le l r => l.eval S V v w ≤ r.eval S V v w
  | .eq l r => l.eval S V v w = r.eval S V v w
  | .same x y => x.eval S V v w = y.eval S V v w
  | .isEdge x y => y.eval S V v w ∈ S.G.next (x.eval S V v w)
  | .onPath x => (S.isOn (x.eval S V v w)).decide
  | .inPath x y => (S.isIn (x.eval S V v w) (y.eval S V v w)).decide
  | .is name kind x => (V name (x.eval S V v w)).kind = kind
  | .not c => !c.eval v w
  | .and c d => c.eval v w && d.eval v w
  | .or c d => c.eval v w || d.eval v w

def Outcome.eval (v w : Nat) : Outcome → Value K
  | .give kind n x => ⟨kind, n.eval S V v w, x.eval S V v w⟩
  | .ite c yes no => if c.eval S V v w then yes.eval v w else no.eval v w

/-- The lower, the better. A failure comes first, so that a `min` fails if one of its terms does. -/
def Kind.rank (greatest : Bool) : Kind → Nat
  | .undefined => 0 | .unmet => 1 | .none => 2 | .edge => 3 | .number => 6
  | .bottom => if greatest then 8 else 4 | .top => if greatest then 4 else 8
  | .false => if greatest then 7 else 5 | .true => if greatest then 5 else 7

def Value.AsGood (greatest : Bool) (x y : Value K) : Prop :=
  x.kind.rank greatest < y.kind.rank greatest ∨
    x.kind = y.kind ∧ (x.kind = .number → if greatest then y.number ≤ x.number else x.number ≤ y.number)

/-- The edge from `v` to `w` is best by the first key, of those that are best by the others. -/
def Best (v : Nat) : List Key → Nat → Prop
  | [] => fun w => w ∈ S.G.next v
  | key :: among => fun w => Best v among w ∧
    ∀ u ∈ S.G.next v, Best v among u → (key.body.eval S V v w).AsGood key.greatest (key.body.eval S V v u)

/-- The nodes that `step`s lead to from the source. -/
inductive Walk (G : Graph K) (step : Nat → Nat → Prop) : Nat → Prop
  | start : Walk G step G.s
  | next {v w} : Walk G step v → w ∈ G.next v → step v w → Walk G step w

def Takes (agent : Name) (v w : Nat) : Prop := (V agent v).kind = .edge ∧ (V agent v).node = w

/-- The factor times α/b. (That the factor is not negative is part of the claim.) -/
def reward (factor : Outcome) : K := max 0 (factor.eval S V 0 0).number * S.bound

/-- An infinite fee stands for the reward plus 1, which she never pays. -/
def fees (fee factor : Outcome) (v w : Nat) : K :=
  if (fee.eval S V v w).kind = .top then reward S V factor + 1 else (fee.eval S V v w).number

def Definition.name : Definition → Name
  | .distance => 0 | .best key .. => key.name
  | .cases name _ | .choice name _ | .withFees name .. | .arrival name _ => name

/-- `x` is a value that the definition allows at `v`. There are several only at a tie, and for `arrival` off her walk. -/
def Definition.Allows (v : Nat) (x : Value K) : Definition → Prop
  | .distance => x = ⟨.number, S.G.d S.G.cost v, 0⟩
  | .cases _ body => x = body.eval S V v 0
  | .best key among atTarget => if v = 0 then x = ⟨atTarget, 0, 0⟩ else
    ∃ w ∈ S.G.next v, Best S V v (key :: among) w ∧ x = key.body.eval S V v w
  | .choice _ keys => if v = 0 then x = ⟨.none, 0, 0⟩ else ∃ w ∈ S.G.next v, Best S V v keys w ∧ x = ⟨.edge, 0, w⟩
  | .withFees name fee factor => let via w := S.G.cost v w + fees S V fee factor v w + (V name w).number
    if v = 0 then x = ⟨.number, 0, 0⟩ else ∃ w ∈ S.G.next v, (∀ u ∈ S.G.next v, via w ≤ via u) ∧ x = ⟨.number, via w, 0⟩
  | .arrival _ agent => ∀ u ≤ S.G.s, v ∈ S.G.next u → Takes V agent u v → Walk S.G (Takes V agent) u → x = ⟨.edge, 0, u⟩

def Solves (definitions : List Definition) : Prop :=
  ∀ D ∈ definitions, ∀ v ≤ S.G.s, D.Allows S V v (V D.name v)

/-! ## Claims -/

/-- A bias set that a rule names. Each number is a numerator and a denominator. -/
structure Biases where
  min : Nat × Nat
  max : Nat × Nat
  intervals : List ((Nat × Nat) × (Nat × Nat))

def fraction (q : Nat × Nat) : K := OfNat.ofNat q.1 / OfNat.ofNat q.2

def Biases.Are (named : Biases) (B : BiasSet K) : Prop :=
  B.min = fraction named.min ∧ B.max = fraction named.max ∧
    ∀ β, B.mem β ↔ ∃ ends ∈ named.intervals, fraction ends.1 ≤ β ∧ β ≤ fraction ends.2

/-- In every setting (with the `biases`, if some are named) the definitions have values,
and the `claim` is true of all values that they allow, that is, however the ties are broken. -/
def Always (K : Type) [OrderedField K] (biases : Option Biases) (definitions : List Definition)
    (claim : Setting K → Values K → Prop) : Prop :=
  ∀ S : Setting K, (∀ named ∈ biases, named.Are S.B) →
    (∃ V, Solves S V definitions) ∧ ∀ V, Solves S V definitions → claim S V

def AtEachNode (claim : Outcome) (S : Setting K) (V : Values K) : Prop :=
  ∀ v ≤ S.G.s, (claim.eval S V v 0).kind ≠ .unmet → (claim.eval S V v 0).kind = .true

def Met (agent : Name) (claim : Outcome) (v : Nat) : Prop :=
  (V agent v).kind ≠ .unmet ∧ (claim.eval S V v 0).kind ≠ .unmet

/-- At each node of her walk, until an `assume` fails, she is defined and the claim is true. -/
def OnHerWalk (agent : Name) (claim : Outcome) (S : Setting K) (V : Values K) : Prop :=
  ∀ v ≤ S.G.s, Walk S.G (fun u w => Met S V agent claim u ∧ Takes V agent u w) v → Met S V agent claim v →
    (V agent v).kind ≠ .undefined ∧ (claim.eval S V v 0).kind = .true

/-- Unless an `assume` fails, the factor and the fees are defined and not negative, and they motivate. -/
def Motivates (varies : Bool) (fee factor : Outcome) (S : Setting K) (V : Values K) : Prop :=
  (factor.eval S V 0 0).kind ≠ .unmet → (∀ v ≤ S.G.s, ∀ w ∈ S.G.next v, (fee.eval S V v w).kind ≠ .unmet) →
    (factor.eval S V 0 0).kind = .number ∧ 0 ≤ (factor.eval S V 0 0).number ∧
    (∀ v, ∀ w ∈ S.G.next v, (fee.eval S V v w).kind = .number ∨ (fee.eval S V v w).kind = .top) ∧
    S.G.IsFees (fees S V fee factor) ∧
    if varies then S.G.MotivatingVariable (S.G.costWith (fees S V fee factor)) S.B.mem (reward S V factor)
    else S.G.MotivatingUncertain (S.G.costWith (fees S V fee factor)) S.B.mem (reward S V factor)

end Planning.Rules
