import Planning.Rules.Defined

/-! A proof as data: constraints that follow from the definitions, and lemmas with a certificate for each step. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
variable {K : Type} [OrderedField K] {C : Context} (W : World K C)

def World.Knows (x : Scope × Form) : Prop := x.1.Over W.S.G.s fun i j => x.2.Holds (W.values (pair 0 i j))

structure Constraint where
  sources : List Source
  scope : Scope
  form : Form

def Context.gives (C : Context) (x : Constraint) : Bool := x.sources.any fun
  | .product p q => x.scope = .all && (signs p q).implies x.form
  | source => (C.facts source).any fun y => y.1 = x.scope && (C.form y.2 true).implies x.form

theorem World.gives {x} (h : C.gives x) : W.Knows (x.scope, x.form) := by
  obtain ⟨source, _, h⟩ := List.any_eq_true.mp h
  split at h <;> simp only [List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq] at h
  · rw [h.1]; exact fun _ _ _ _ => Form.implies_sound h.2 (holds_signs ..)
  · obtain ⟨y, m, e, h⟩ := h
    exact e ▸ (W.facts _ y m).mono fun i j k => Form.implies_sound h (W.form _ (by simpa using k))

/-- With the places `a` and `b` for v and w. -/
def Form.at (f : Form) (a b : Nat) : Form := f.rename fun x => ⟨x.field, pair 0 a b x.a, pair 0 a b x.b⟩

theorem World.holds_at {node : Nat → Nat} (target : node 0 = 0) (f : Form) (a b) :
    (f.at a b).Holds (W.values node) ↔ f.Holds (W.values (pair 0 (node a) (node b))) := by
  have moved (n : Nat) : node (pair 0 a b n) = pair 0 (node a) (node b) n := by unfold pair; split <;> simp [target]
  simp only [Form.at, Form.holds_rename, values, moved]; rfl

inductive Hypothesis
  | known (i a b : Nat)      -- a constraint or an earlier lemma, at two places
  | promised (place : Nat)   -- what the constraint that names this place says of it
  | induction (place : Nat)
  | failure
  | same (field a b c : Nat) (carried : Var)  -- the edges from `a` to `b` and to `c` are one, by `field`

/-- A lemma about the place 1. Each of `places`, the last first, is promised by a constraint at an earlier place. -/
structure Step where
  form : Form
  forward : Bool
  places : List (Nat × Nat)
  hypotheses : List Hypothesis
  certificate : Certificate

abbrev Known := List (Scope × Form)

def promise (known : Known) : List (Nat × Nat) → Nat → Form
  | [], _ => .yes
  | (i, a) :: places, place => if place = places.length + 2 then
      if a < place then match nth (.all, .yes) known i with
        | (.exit, f) => f.at a place | (.entry, f) => f.at place a | _ => .yes
      else .yes
    else promise known places place

theorem World.exists_places {known : Known} (h : ∀ x ∈ known, W.Knows x) {i} (hi : i ≤ W.S.G.s) (places : List (Nat × Nat)) :
    ∃ node : Nat → Nat, (∀ a, node a ≤ W.S.G.s) ∧ ∀ other : Nat → Nat, (∀ a < places.length + 2, other a = node a) →
      other 0 = 0 ∧ other 1 = i ∧ ∀ place, (promise known places place).Holds (W.values other) := by
  induction places with
  | nil => exact ⟨fun a => if a = 0 then 0 else i, by grind, fun _ h => ⟨h 0 (by simp), h 1 (by simp), fun _ => trivial⟩⟩
  | cons x places ih =>
    obtain ⟨node, small, ok⟩ := ih
    have knows : W.Knows (nth (.all, .yes) known x.1) := nth_of (blank := (Scope.all, Form.yes)) (fun _ _ _ _ => trivial) h _
    obtain ⟨j, hj, new⟩ : ∃ j ≤ W.S.G.s, ∀ f, (nth (.all, .yes) known x.1 = (.exit, f) → f.Holds (W.values (pair 0 (node x.2) j))) ∧
        (nth (.all, .yes) known x.1 = (.entry, f) → f.Holds (W.values (pair 0 j (node x.2)))) := by
      generalize nth _ known x.1 = y at knows
      obtain ⟨_ | _ | _, f⟩ := y
      · exact ⟨0, by simp⟩
      all_goals have ⟨j, hj, h⟩ := knows _ (small x.2); exact ⟨j, hj, by simpa using h⟩
    refine ⟨fun a => if a = places.length + 2 then j else node a, fun a => by dsimp only; split; exact hj; exact small a, fun other same => ?_⟩
    have old (a) (h : a < places.length + 2) : other a = node a := (same a (by simp; omega)).trans (if_neg (by omega))
    have last : other (places.length + 2) = j := (same _ (by simp)).trans (if_pos rfl)
    have ⟨target, first, rest⟩ := ok other old
    refine ⟨target, first, fun place => ?_⟩
    rw [promise]; split
    next e =>
      subst e; split
      next lt =>
        split
        next f e => rw [W.holds_at target, last, old _ lt]; exact (new f).1 e
        next f e => rw [W.holds_at target, last, old _ lt]; exact (new f).2 e
        · trivial
      · trivial
    · exact rest place

def noEdge (a b : Nat) : Form := .off ⟨3, a, b⟩

theorem World.noEdge {node a b} (h : ¬ node b ∈ W.S.G.next (node a)) : (noEdge a b).Holds (W.values node) :=
  (Form.holds_off _).mpr fun k => h (by simpa [Cond.eval] using (cond_pos W _ _ (.isEdge v w)).mp k)

def Context.differ (C : Context) (field a b c : Nat) : Form := match C.field field with
  | .cond (.same (.head _ .v) .w) | .cond (.inPath .v .w) => .or (.off ⟨field, a, b⟩) (.off ⟨field, a, c⟩)
  | .num (.order .v .w) => (Form.atom .eq [(1, [⟨field, a, b⟩]), (-1, [⟨field, a, c⟩])]).not
  | _ => .yes

theorem World.differ {node : Nat → Nat} {field a b c} (e : node b ∈ W.S.G.next (node a)) (f : node c ∈ W.S.G.next (node a))
    (ne : node b ≠ node c) : (C.differ field a b c).Holds (W.values node) := by
  unfold Context.differ; split
  next h => simp [Form.Holds, Form.holds_off, values, h, Cond.eval, Node.eval]; grind
  next h =>
    have := @Graph.Path.unique _ _ _ _ (node a) (node b) _ (node c) W.S.path.1
    simp [Form.Holds, Form.holds_off, values, h, Cond.eval]; grind
  next h =>
    have := W.S.distinct _ _ e _ f
    simp only [Form.holds_not, Form.Holds, Rel.Holds, Poly.eval, product, values, h, Leaf.eval, Num.eval, eval_v, eval_w,
      Ring.intCast_neg, Ring.intCast_one]; grind
  · trivial

def Step.says (step : Step) (C : Context) (known : Known) : Hypothesis → Form
  | .known i a c => match nth (.all, .yes) known i with | (.all, f) => f.at a c | _ => .yes
  | .promised place => promise known step.places place
  | .induction a => .or (bif step.forward then noEdge a 1 else noEdge 1 a) (step.form.at a 0)
  | .failure => (step.form.at 1 0).not
  | .same field a p q x =>
    .or (noEdge a p) (.or (noEdge a q) (.or (C.differ field a p q) (.or ((Form.on x).at a p).not ((Form.on x).at a q))))

def Step.follows (step : Step) (C : Context) (known : Known) : Bool :=
  step.certificate.refutes (step.hypotheses.map (step.says C known)) [] [.yes]

theorem World.step {known : Known} {step : Step} (h : ∀ x ∈ known, W.Knows x) (ok : step.follows C known) :
    W.Knows (.all, step.form.at 1 0) := by
  let p (i) := step.form.Holds (W.values (pair 0 i 0))
  have one (i) (hi : i ≤ W.S.G.s) (ih : ∀ j, (bif step.forward then i ∈ W.S.G.next j else j ∈ W.S.G.next i) → p j) : p i := by
    refine Classical.byContradiction fun fails => ?_
    obtain ⟨node, small, k⟩ := W.exists_places h hi step.places
    obtain ⟨target, rfl, promised⟩ := k node fun _ _ => rfl
    refine step.certificate.sound (ρ := W.values node) ok (List.forall_mem_map.mpr fun x _ => ?_) (by simp) (by simp [Form.Holds])
    cases x with
    | known i a b =>
      have knows : W.Knows (nth (.all, .yes) known i) := nth_of (blank := (Scope.all, Form.yes)) (fun _ _ _ _ => trivial) h _
      simp only [Step.says]; split
      next f e => rw [e] at knows; exact (W.holds_at target ..).mpr (knows _ (small a) _ (small b))
      · trivial
    | promised place => exact promised place
    | induction a =>
      refine Classical.or_iff_not_imp_right.mpr fun k => ?_
      rw [W.holds_at target, target] at k
      have := mt (ih _) k
      cases e : step.forward <;> rw [e] at this <;> exact W.noEdge this
    | failure => rw [Step.says, Form.holds_not, W.holds_at target, target]; exact fails
    | same field a b c x =>
      by_cases e : node b ∈ W.S.G.next (node a)
      case neg => exact .inl (W.noEdge e)
      by_cases f : node c ∈ W.S.G.next (node a)
      case neg => exact .inr (.inl (W.noEdge f))
      by_cases same : node b = node c
      case neg => exact .inr (.inr (.inl (W.differ e f same)))
      refine .inr (.inr (.inr ?_))
      rw [Form.Holds, Form.holds_not, W.holds_at target, W.holds_at target, same]; exact (Classical.em _).symm
  suffices ∀ i, i ≤ W.S.G.s → p i from fun i hi j _ => (W.holds_at rfl ..).mpr (this i hi)
  cases e : step.forward <;> simp only [e, cond_true, cond_false] at one
  · exact W.S.G.back (one 0 (Nat.zero_le _) (by simp [Graph.next_target])) fun i _ => one i
  · exact W.S.G.forward (one _ (Nat.le_refl _) fun j e => by have := W.S.G.acyclic _ _ e; omega) fun i h => one i (by omega)

/-- Whatever has values and meets the premises makes all that is `known` true. -/
def Context.Shows (C : Context) (known : Known) : Prop :=
  ∀ (K : Type) [OrderedField K] (W : World K C), ∀ x ∈ known, W.Knows x

theorem Context.start {l : List Constraint} (h : l.all C.gives) : C.Shows (l.map fun x => (x.scope, x.form)) :=
  fun _ _ W => List.forall_mem_map.mpr fun x m => W.gives (List.all_eq_true.mp h x m)

theorem Context.Shows.step {known} (h : C.Shows known) (step : Step) (ok : step.follows C known) :
    C.Shows ((.all, step.form.at 1 0) :: known) :=
  fun K _ W => List.forall_mem_cons.mpr ⟨W.step (h K W) ok, h K W⟩

/-- Whether a lemma that was shown lately says that `goal` holds. -/
def Context.reaches (C : Context) (known : Known) (i : Nat) (goal : Fact) : Bool :=
  match nth (.all, .yes) known i with | (.all, f) => (C.form goal false).implies f.not | _ => false

theorem World.goal {known n goal} (h : C.Shows known) (ok : C.reaches known n goal) {i} (hi : i ≤ W.S.G.s) :
    goal.Holds W i 0 := Classical.byContradiction fun fails => by
  have knows : W.Knows (nth (.all, .yes) known n) := nth_of (blank := (Scope.all, Form.yes)) (fun _ _ _ _ => trivial) (h K W) _
  unfold Context.reaches at ok; split at ok
  next f e =>
    rw [e] at knows
    exact (Form.holds_not _).mp (Form.implies_sound ok (W.form _ (by simpa using fails))) (knows i hi 0 (Nat.zero_le _))
  · contradiction

end Planning.Rules
