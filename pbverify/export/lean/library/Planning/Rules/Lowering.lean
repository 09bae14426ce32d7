import Planning.Rules.Ratios
import Planning.Rules.WithFees

/-! From what is true of a node or an edge to a formula over polynomials that holds there. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
variable {K : Type} [OrderedField K]

/-! ## Moving an expression to another place -/

def Node.at (e x y : Node) : Node := match e with
  | .s => .s | .t => .t | .v => x | .w => y | .head n u => .head n (u.at x y) | .tail n u => .tail n (u.at x y)

def Num.at (x y : Node) : Num → Num
  | .cost p q => .cost (p.at x y) (q.at x y) | .order p q => .order (p.at x y) (q.at x y)
  | .value n p => .value n (p.at x y) | .op o l r => .op o (l.at x y) (r.at x y) | n => n

def Cond.at (x y : Node) : Cond → Cond
  | .le l r => .le (l.at x y) (r.at x y) | .eq l r => .eq (l.at x y) (r.at x y)
  | .same p q => .same (p.at x y) (q.at x y) | .isEdge p q => .isEdge (p.at x y) (q.at x y)
  | .inPath p q => .inPath (p.at x y) (q.at x y) | .onPath p => .onPath (p.at x y) | .is n k p => .is n k (p.at x y)
  | .not c => .not (c.at x y) | .and c e => .and (c.at x y) (e.at x y) | .or c e => .or (c.at x y) (e.at x y)

def Outcome.at (x y : Node) : Outcome → Outcome
  | .give k n p => .give k (n.at x y) (p.at x y) | .ite c p q => .ite (c.at x y) (p.at x y) (q.at x y)

section
variable (S : Setting K) (V : Values K) (i j : Nat) (x y : Node)

@[simp] theorem eval_s : Node.s.eval S V i j = S.G.s := (rfl)
@[simp] theorem eval_t : Node.t.eval S V i j = 0 := (rfl)
@[simp] theorem eval_v : Node.v.eval S V i j = i := (rfl)
@[simp] theorem eval_w : Node.w.eval S V i j = j := (rfl)

@[simp] theorem Node.eval_at (e : Node) : (e.at x y).eval S V i j = e.eval S V (x.eval S V i j) (y.eval S V i j) := by
  induction e <;> simp only [Node.at, Node.eval, *]
@[simp] theorem Num.eval_at (e : Num) : (e.at x y).eval S V i j = e.eval S V (x.eval S V i j) (y.eval S V i j) := by
  induction e <;> simp only [Num.at, Num.eval, Node.eval_at, *]
@[simp] theorem Cond.eval_at (e : Cond) : (e.at x y).eval S V i j = e.eval S V (x.eval S V i j) (y.eval S V i j) := by
  induction e <;> simp only [Cond.at, Cond.eval, Node.eval_at, Num.eval_at, decide_eq_decide, *]
@[simp] theorem Outcome.eval_at (e : Outcome) : (e.at x y).eval S V i j = e.eval S V (x.eval S V i j) (y.eval S V i j) := by
  induction e <;> simp only [Outcome.at, Outcome.eval, Node.eval_at, Num.eval_at, Cond.eval_at, *]

/-- The expressions at which an outcome ends. -/
def Outcome.ending : Outcome → Num × Node
  | .give _ n p => (n, p)
  | .ite c p q => if c.eval S V i j then p.ending else q.ending

@[simp] theorem Outcome.ending_number (e : Outcome) : (e.ending S V i j).1.eval S V i j = (e.eval S V i j).number := by
  induction e <;> simp only [ending, eval]; split <;> assumption
@[simp] theorem Outcome.ending_node (e : Outcome) : (e.ending S V i j).2.eval S V i j = (e.eval S V i j).node := by
  induction e <;> simp only [ending, eval]; split <;> assumption

def Outcome.within (kinds : List Kind) : Outcome → Bool
  | .give k .. => k ∈ kinds | .ite _ p q => p.within kinds && q.within kinds

theorem Outcome.kind_mem {kinds} {e : Outcome} (h : e.within kinds) : (e.eval S V i j).kind ∈ kinds := by
  induction e <;> grind [within, eval]

theorem head_eq {n} (e : j ∈ S.G.next i) (k) : (Node.head n .v).eval S V i k = j ↔ Takes V n i j := by
  have := S.G.head_le e; simp only [Node.eval, Takes]; grind
end

/-! ## The quantities of a proof -/

/-- What a proof speaks of beside the rule's own expressions. -/
inductive Ghost
  | kb | kmin | k | rate  -- the reciprocals of b, of max B, of her one bias, and of her bias at a node
  | reward | fee | minmax | needs | reached | flawed | taken | active (claim : Outcome)
  deriving DecidableEq

inductive Leaf
  | num (n : Num) | cond (c : Cond) | ghost (g : Ghost) (x y : Node)
  deriving DecidableEq

def Leaf.at (x y : Node) : Leaf → Leaf
  | .num n => .num (n.at x y) | .cond c => .cond (c.at x y) | .ghost g p q => .ghost g (p.at x y) (q.at x y)

/-- A rule, with the `fields` that a proof has variables for. In `variables`, the places 0, 1 and 2 are t, v and w. -/
structure Context where
  biases : Option Biases
  definitions : List Definition
  isClaim : Bool := true
  varies : Bool := false
  fee : Outcome := number 0
  factor : Outcome := number 1
  agent : Name := 0
  walks : List Outcome
  kinds : List (Name × List Kind)
  fields : List Leaf
  «variables» : List Var

def Definition.within (kinds : List Kind) : Definition → Bool
  | .distance => .number ∈ kinds
  | .cases _ body => body.within kinds
  | .best key _ atTarget => key.body.within kinds && atTarget ∈ kinds
  | _ => false

def Context.Sensible (C : Context) : Prop :=
  .distance ∈ C.definitions ∧ ∀ x ∈ C.kinds, ∃ D ∈ C.definitions, D.name = x.1 ∧ D.within x.2

def Context.field (C : Context) (i : Nat) : Leaf :=
  nth (.num .b) (.ghost .kb t t :: .ghost .kmin t t :: .ghost .k t t :: .cond (.isEdge v w) :: C.fields) i

structure World (K : Type) [OrderedField K] (C : Context) where
  S : Setting K
  V : Values K
  bias : Nat → K
  sensible : C.Sensible
  named : ∀ named ∈ C.biases, named.Are S.B
  solves : Solves S V C.definitions
  bias_mem : ∀ i, S.B.mem (bias i)
  bias_beta : C.isClaim → bias 0 = S.beta
  steady : C.varies = false → ∀ i, bias i = bias 0
  factor_met : (C.factor.eval S V 0 0).kind ≠ .unmet
  fee_met : ∀ i ≤ S.G.s, ∀ j ∈ S.G.next i, (C.fee.eval S V i j).kind ≠ .unmet

variable {C : Context} (W : World K C)

open Classical in
noncomputable def truth (p : Prop) : K := if p then 1 else 0
@[simp] theorem truth_pos (p : Prop) : (0 : K) < truth p ↔ p := by unfold truth; grind

def Value.Flawed (x : Value K) : Prop := if x.kind = .number then x.number < 0 else x.kind ≠ .unmet ∧ x.kind ≠ .top

namespace World
def paid := W.S.G.costWith (fees W.S W.V C.fee C.factor)
def felt (i j : Nat) : K := W.paid i j * (1 / W.bias i) + W.S.G.d W.paid j
def needs (i : Nat) : K := W.S.G.minOver i (W.felt i)
def Goes (claim : Outcome) (i j : Nat) : Prop := Met W.S W.V C.agent claim i ∧ Takes W.V C.agent i j
end World

@[simp] def Ghost.eval (i j : Nat) : Ghost → K
  | .kb => 1 / W.S.B.min | .kmin => 1 / W.S.B.max | .k => 1 / W.bias 0 | .rate => 1 / W.bias i
  | .reward => Rules.reward W.S W.V C.factor | .fee => fees W.S W.V C.fee C.factor i j
  | .minmax => W.S.G.minmax W.S.B.min i / W.S.B.min | .needs => W.needs i
  | .reached => truth (Walk W.S.G (fun i j => W.felt i j = W.needs i) i)
  | .flawed => truth (∃ j ∈ W.S.G.next i, (C.fee.eval W.S W.V i j).Flawed)
  | .taken => truth (∃ claim ∈ C.walks, Walk W.S.G (W.Goes claim) i ∧ W.Goes claim i j)
  | .active claim => truth (Walk W.S.G (W.Goes claim) i)

def Leaf.eval (i j : Nat) : Leaf → K
  | .num n => n.eval W.S W.V i j
  | .cond c => truth (c.eval W.S W.V i j)
  | .ghost g x y => g.eval W (x.eval W.S W.V i j) (y.eval W.S W.V i j)

/-- The value of each variable, where each place stands for a node. -/
def World.values (node : Nat → Nat) (x : Var) : K := (C.field x.field).eval W (node x.a) (node x.b)

@[simp] theorem Leaf.eval_at (i j x y) (e : Leaf) :
    (e.at x y).eval W i j = e.eval W (x.eval W.S W.V i j) (y.eval W.S W.V i j) := by
  cases e <;> simp only [Leaf.at, Leaf.eval, Node.eval_at, Num.eval_at, Cond.eval_at]

def pair {α} (zero i j : α) : Nat → α | 1 => i | 2 => j | _ => zero

theorem one_div_pos {x : K} (h : 0 < x) : 0 < 1 / x := lt_of_mul_lt h (by rw [mul_div_self h]; grind)

theorem World.positive (node) : Positive (W.values node)
  | ⟨0, _, _⟩, _ => one_div_pos W.S.B.min_pos
  | ⟨1, _, _⟩, _ => one_div_pos (W.S.B.pos W.S.B.max_mem)
  | ⟨2, _, _⟩, _ => one_div_pos (W.S.B.pos (W.bias_mem 0))

/-! Hashes spare the kernel most comparisons. -/

def mix (x y : Nat) : Nat := Nat.mod (Nat.add (Nat.mul x 65599) y) 1000000007
def Node.hash (x : Node) : Nat := x.rec 1 2 3 4 (fun n _ => mix (mix 5 n)) fun n _ => mix (mix 6 n)

def Num.hash (n : Num) : Nat := n.rec (mix 1) 2 3 4 5 (mix 6) (fun x y => mix (mix 7 x.hash) y.hash) (fun _ _ => 8)
  (fun n x => mix (mix 9 n) x.hash) fun _ _ _ l => mix (mix 10 l)

def Leaf.hash : Leaf → Nat
  | .num n => n.hash
  | .cond (.same x y) => mix (mix 11 x.hash) y.hash
  | .cond (.is n k x) => mix (mix (mix 12 n) (k.rank false)) x.hash
  | .cond c => mix 13 c.ctorIdx
  | .ghost g x _ => mix (mix 14 g.ctorIdx) x.hash

def Context.meaning (C : Context) (x : Var) : Leaf := (C.field x.field).at (pair t v w x.a) (pair t v w x.b)

def Context.find (C : Context) (l : Leaf) : Option Var :=
  (C.variables.rec [] fun x _ rest => ((C.meaning x).hash.beq l.hash).rec rest (x :: rest) : List Var).find? (C.meaning · = l)

theorem World.find {l x} (h : C.find l = some x) (i j) : W.values (pair 0 i j) x = l.eval W i j := by
  have same (n) : (pair t v w n).eval W.S W.V i j = pair 0 i j n := by
    unfold pair; split <;> rfl
  have := List.find?_some h
  rw [← _root_.of_decide_eq_true this, Context.meaning, Leaf.eval_at, same, same]; rfl

/-! ## Numbers -/

def exactly (r : Ratio) : Lowered := fun k => k r

def Context.leaf (C : Context) (l : Leaf) (otherwise : Lowered := fun _ => .yes) : Lowered :=
  match C.find l with | some x => exactly ⟨[(1, [x])], Ratio.one⟩ | none => otherwise

def ofFraction (q : Nat × Nat) : Lowered := Op.div.lower (exactly (.ofNat q.1)) (exactly (.ofNat q.2))
def reciprocal (field : Nat) : Lowered := exactly ⟨Ratio.one, [(1, [⟨field, 0, 0⟩])]⟩

/-- The one bias, if the rule names just one. -/
def Context.single (C : Context) : Option (Nat × Nat) := (C.biases.filter fun x => x.min = x.max).map (·.min)

theorem World.single {q β} (h : C.single = some q) (m : W.S.B.mem β) : β = fraction q := by
  simp only [Context.single, Option.map_eq_some_iff, Option.filter_eq_some_iff, decide_eq_true_eq] at h
  obtain ⟨x, ⟨h, e⟩, rfl⟩ := h
  have ⟨low, high, _⟩ := W.named x h
  have := W.S.B.between β m
  rw [low, high, ← e] at this
  exact Std.le_antisymm this.2 this.1

def Context.number (C : Context) : Num → Lowered
  | .nat n => exactly (.ofNat n)
  | .b => match C.biases with | some x => ofFraction x.min | none => reciprocal 0
  | .maxB => match C.biases with | some x => ofFraction x.max | none => reciprocal 1
  | .beta => match C.single with | some q => ofFraction q | none => if C.isClaim then reciprocal 2 else C.leaf (.num .beta)
  | .op o l r => C.leaf (.num (.op o l r)) (o.lower (C.number l) (C.number r))
  | n => C.leaf (.num n)

theorem World.leaf {i j L} (l : Leaf) (h : Lowers (W.values (pair 0 i j)) L (l.eval W i j)) :
    Lowers (W.values (pair 0 i j)) (C.leaf l L) (l.eval W i j) := by
  unfold Context.leaf; split
  next x e => exact fun k ok => ok _ (by simp only [Ratio.Is, Ratio.eval_one, Poly.eval_var, W.find e]; clear h ok; grind)
  · exact h

theorem World.number (i j) (n : Num) : Lowers (W.values (pair 0 i j)) (C.number n) (n.eval W.S W.V i j) := by
  have P := W.positive (pair 0 i j)
  have nat (n) : Lowers (W.values (pair 0 i j)) (exactly (.ofNat n)) (OfNat.ofNat n) := fun _ ok => ok _ (Ratio.is_ofNat n)
  have frac (q) : Lowers (W.values (pair 0 i j)) (ofFraction q) (fraction q) := Op.div.lowers P (nat _) (nat _)
  have inverse {f} {x : K} (pos : 0 < x) (e : W.values (pair 0 i j) ⟨f, 0, 0⟩ = 1 / x) :
      Lowers (W.values (pair 0 i j)) (reciprocal f) x := fun _ ok => ok _ (by
    simp only [Ratio.Is, Ratio.eval_one, Poly.eval_var, e]; exact ⟨one_div_pos pos, (mul_div_self pos 1).symm⟩)
  induction n with
  | nat n => exact nat n
  | b =>
    simp only [Context.number, Num.eval]; split
    next x e => exact (W.named x e).1 ▸ frac _
    · exact inverse W.S.B.min_pos rfl
  | maxB =>
    simp only [Context.number, Num.eval]; split
    next x e => exact (W.named x e).2.1 ▸ frac _
    · exact inverse (W.S.B.pos W.S.B.max_mem) rfl
  | beta =>
    simp only [Context.number, Num.eval]; split
    next q e => exact W.single e W.S.beta_mem ▸ frac _
    split
    next e => exact W.bias_beta e ▸ inverse (W.S.B.pos (W.bias_mem 0)) rfl
    · exact W.leaf (.num .beta) fun _ _ => trivial
  | op o l r a b => exact W.leaf (.num (.op o l r)) (o.lowers P a b)
  | _ => exact W.leaf (.num _) fun _ _ => trivial

/-! ## Facts -/

inductive Term | num (n : Num) | ghost (g : Ghost) (x y : Node) | op (o : Op) (l r : Term)

inductive Fact
  | yes | flag (l : Leaf) | le (l r : Term) | eq (l r : Term)
  | not (f : Fact) | and (f g : Fact) | or (f g : Fact) | ite (c f g : Fact)

@[simp] noncomputable def Term.eval (i j : Nat) : Term → K
  | .num n => n.eval W.S W.V i j
  | .ghost g x y => g.eval W (x.eval W.S W.V i j) (y.eval W.S W.V i j)
  | .op o l r => o.eval (l.eval i j) (r.eval i j)

@[simp] def Fact.Holds (i j : Nat) : Fact → Prop
  | .yes => True | .flag l => 0 < l.eval W i j
  | .le l r => l.eval W i j ≤ r.eval W i j | .eq l r => l.eval W i j = r.eval W i j
  | .not f => ¬ f.Holds i j | .and f g => f.Holds i j ∧ g.Holds i j | .or f g => f.Holds i j ∨ g.Holds i j
  | .ite c f g => (c.Holds i j → f.Holds i j) ∧ (¬ c.Holds i j → g.Holds i j)

def Context.term (C : Context) : Term → Lowered
  | .num n => C.number n | .ghost g x y => C.leaf (.ghost g x y) | .op o l r => o.lower (C.term l) (C.term r)

def Form.signed (f : Form) : Bool → Form | true => f | false => f.not

/-- What follows if the fact has this truth value. -/
def Context.form (C : Context) : Fact → Bool → Form
  | .yes, truth => Form.yes.signed truth
  | .flag l, truth => match C.find l with | some x => (Form.on x).signed truth | none => .yes
  | .le l r, truth => C.term (.op .sub l r) fun x => (Form.atom .le x.above).signed truth
  | .eq l r, truth => C.term (.op .sub l r) fun x => (Form.atom .eq x.above).signed truth
  | .not f, truth => C.form f (!truth)
  | .and f g, truth => (bif truth then Form.and else Form.or) (C.form f truth) (C.form g truth)
  | .or f g, truth => (bif truth then Form.or else Form.and) (C.form f truth) (C.form g truth)
  | .ite c f g, truth => .or (.and (C.form c true) (C.form f truth)) (.and (C.form c false) (C.form g truth))

theorem World.term (i j) (e : Term) : Lowers (W.values (pair 0 i j)) (C.term e) (e.eval W i j) := by
  induction e with
  | num n => exact W.number i j n
  | ghost g x y => exact W.leaf (.ghost g x y) fun _ _ => trivial
  | op o l r a b => exact o.lowers (W.positive _) a b

theorem World.form {i j} (f : Fact) {truth : Bool} (h : f.Holds W i j ↔ truth) :
    (C.form f truth).Holds (W.values (pair 0 i j)) := by
  have signed {f : Form} {truth : Bool} (h : f.Holds (W.values (pair 0 i j)) ↔ truth) :
      (f.signed truth).Holds (W.values (pair 0 i j)) := by cases truth <;> simp_all [Form.signed, Form.holds_not]
  induction f generalizing truth with
  | yes => exact signed h
  | flag l =>
    simp only [Context.form]; split
    next x e => exact signed (by rwa [Form.holds_on, W.find e])
    · trivial
  | le l r | eq l r =>
    refine W.term i j (.op .sub l r) _ fun x is => signed ?_
    rw [is.holds, ← h]; simp only [Rel.Holds, Term.eval, Op.eval, Fact.Holds]; clear signed is h; grind
  | not f a => exact a (by clear a signed; cases truth <;> simp_all)
  | and f g a b | or f g a b =>
    have a := @a truth; have b := @b truth; clear signed
    cases truth <;> simp only [Context.form, cond_true, cond_false, Form.Holds, Fact.Holds] at * <;> grind
  | ite c f g k a b =>
    by_cases e : c.Holds W i j
    · exact .inl ⟨k (by simpa using e), a (by simpa [e] using h)⟩
    · exact .inr ⟨k (by simpa using e), b (by simpa [e] using h)⟩

/-! ## Conditions, in the flags that a proof has -/

namespace Fact
@[simp] def plain (c : Cond) : Fact := .flag (.cond c)
@[simp] def imp (f g : Fact) : Fact := .or f.not g
@[simp] def iff (f g : Fact) : Fact := .ite f g g.not
def when (b : Bool) (f : Fact) : Fact := bif b then f else .yes
@[simp] def ofBool (b : Bool) : Fact := when (!b) Fact.yes.not
def any {α} (l : List α) (f : α → Fact) : Fact := l.foldr (fun x => .or (f x)) Fact.yes.not

variable (i j : Nat)
@[simp] theorem holds_when (b f) : (when b f).Holds W i j ↔ (b → f.Holds W i j) := by cases b <;> simp [when]
@[simp] theorem holds_any {α} (l : List α) (f) : (any l f).Holds W i j ↔ ∃ x ∈ l, (f x).Holds W i j := by
  induction l <;> simp_all [any]
end Fact

@[simp] theorem cond_pos (i j c) : 0 < (Leaf.cond c).eval W i j ↔ c.eval W.S W.V i j := truth_pos _
@[simp] theorem ghost_eval (i j g x y) :
    (Leaf.ghost g x y).eval W i j = g.eval W (x.eval W.S W.V i j) (y.eval W.S W.V i j) := rfl

def Outcome.test (cond : Cond → Fact) (f : Kind → Num → Node → Fact) : Outcome → Fact
  | .give k n x => f k n x
  | .ite c p q => .ite (cond c) (p.test cond f) (q.test cond f)

theorem Outcome.holds_test {i j cond} (h : ∀ c, (cond c).Holds W i j ↔ c.eval W.S W.V i j) (f) (e : Outcome) :
    (e.test cond f).Holds W i j ↔
      (f (e.eval W.S W.V i j).kind (e.ending W.S W.V i j).1 (e.ending W.S W.V i j).2).Holds W i j := by
  induction e with
  | give => rfl
  | ite c p q a b => by_cases e : c.eval W.S W.V i j <;> simp [test, eval, ending, h, e, a, b]

/-- The last of a name's kinds has no flag. -/
def byFlags (n : Name) (k : Kind) (x : Node) : List Kind → Fact
  | [] => Fact.yes.not
  | [l] => .ofBool (k = l)
  | l :: rest => if k = l then .plain (.is n k x) else .and (Fact.plain (.is n l x)).not (byFlags n k x rest)

def Context.body (C : Context) (n : Name) : Option Outcome :=
  C.definitions.findSome? fun | .cases m body => if m = n then some body else none | _ => none

/-- Which edge a recurrence gives is said by its body, whose conditions go to `inner`. -/
def Context.spelled (C : Context) (inner : Cond → Fact) : Cond → Fact
  | .le l r => .le (.num (.op .sub l r)) (.num (.nat 0))
  | .eq l r => .eq (.num (.op .sub l r)) (.num (.nat 0))
  | .not c => .not (C.spelled inner c)
  | .and c e => .and (C.spelled inner c) (C.spelled inner e)
  | .or c e => .or (C.spelled inner c) (C.spelled inner e)
  | .is n k x => match C.kinds.find? (·.1 = n) with
    | some y => if x = v ∨ x = w then byFlags n k x y.2 else .plain (.is n k x)
    | none => .plain (.is n k x)
  | .same (.head n .v) .w => match C.body n with
    | some body => .and (.plain (.isEdge v w))
      ((body.at v t).test inner fun k _ x => if k = .edge then inner (.same x w) else Fact.yes.not)
    | none => .plain (.same (.head n v) w)
  | c => .plain c

def Context.condition (C : Context) (c : Cond) (depth : Nat := 12) : Fact :=
  match depth with | 0 => .plain c | n + 1 => C.spelled (C.condition · n) c

theorem World.kind_mem {y i} (m : y ∈ C.kinds) (hi : i ≤ W.S.G.s) : (W.V y.1 i).kind ∈ y.2 := by
  obtain ⟨D, m, e, h⟩ := W.sensible.2 y m
  have allows := W.solves D m i hi
  rw [e] at allows
  cases D <;> simp only [Definition.within, Definition.Allows, Bool.and_eq_true, Bool.false_eq_true] at h allows
  · simpa [allows] using h
  · exact allows ▸ Outcome.kind_mem _ _ _ _ h
  · split at allows
    · simpa [allows] using h.2
    · obtain ⟨_, _, _, e⟩ := allows; exact e ▸ Outcome.kind_mem _ _ _ _ h.1

theorem World.spelled {i j inner} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s)
    (h : ∀ c, (inner c).Holds W i j ↔ c.eval W.S W.V i j) (c) : (C.spelled inner c).Holds W i j ↔ c.eval W.S W.V i j := by
  fun_induction Context.spelled C inner c
  case case1 | case2 => simp [Cond.eval, Num.eval, Op.eval]; clear h; grind
  case case3 | case4 | case5 => simp [Cond.eval, *]
  case case6 n k x y e near =>
    obtain rfl : y.1 = n := by simpa using List.find?_some e
    have := W.kind_mem (i := x.eval W.S W.V i j) (List.mem_of_find?_eq_some e) (by obtain rfl | rfl := near <;> assumption)
    revert this; generalize y.2 = l; clear h e near
    fun_induction byFlags y.1 k x l <;> simp [Cond.eval] at * <;> grind
  case case9 n body e =>
    obtain ⟨D, m, e⟩ := List.exists_of_findSome?_eq_some e
    obtain rfl : D = .cases n body := by split at e <;> simp_all
    have : W.V n i = body.eval W.S W.V i 0 := W.solves _ m i hi
    simp only [Fact.Holds, Outcome.holds_test W h]
    split <;> simp_all [Cond.eval, Node.eval] <;> clear h <;> grind
  all_goals simp

@[simp] theorem World.condition {i j} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s) (c depth) :
    (C.condition c depth).Holds W i j ↔ c.eval W.S W.V i j := by
  induction depth generalizing c with
  | zero => exact cond_pos ..
  | succ n ih => exact W.spelled hi hj ih c

def Context.test (C : Context) (e : Outcome) (f : Kind → Num → Node → Fact) : Fact := e.test (C.condition ·) f

@[simp] theorem World.test {i j} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s) (e f) : (C.test e f).Holds W i j ↔
    (f (e.eval W.S W.V i j).kind (e.ending W.S W.V i j).1 (e.ending W.S W.V i j).2).Holds W i j :=
  Outcome.holds_test W (W.condition hi hj · _) f e

end Planning.Rules
