import Planning.Rules.Facts

/-! What a rule's recurrences, extremes and choices say about one node or one edge. -/
noncomputable section
namespace Planning.Rules
variable {K : Type} [OrderedField K] {C : Context} (W : World K C)
attribute [local simp] Cond.eval Num.eval

def allKinds : List Kind := [.undefined, .unmet, .none, .bottom, .top, .true, .false, .edge, .number]
@[simp] theorem mem_allKinds (k : Kind) : k ∈ allKinds := by cases k <;> decide

def Definition.plain : Definition → Definition | .distance => .best shortest [] .number | D => D

theorem World.allows {D i} (m : D ∈ C.definitions.map Definition.plain) (hi : i ≤ W.S.G.s) :
    D.Allows W.S W.V i (W.V D.name i) := by
  obtain ⟨D, own, rfl⟩ := List.mem_map.mp m
  cases D <;> try exact W.solves _ own i hi
  have via {j} (e : j ∈ W.S.G.next i) :
      shortest.body.eval W.S W.V i j = ⟨.number, W.S.G.cost i j + W.S.G.d W.S.G.cost j, 0⟩ := by
    show Value.mk _ (_ + (W.V 0 j).number) _ = _
    rw [W.distance (W.S.G.head_le e)]; rfl
  show Definition.Allows _ _ _ (W.V 0 i) (.best ..)
  rw [Definition.Allows, W.distance hi]; split
  next e => rw [e, Graph.d_target]
  next e =>
    obtain ⟨j, e, h⟩ := W.S.G.d_attained W.S.G.cost (Nat.pos_of_ne_zero e) hi
    refine ⟨j, e, ⟨e, fun u k _ => ?_⟩, by rw [via e, h]⟩
    rw [via e, via k, h]; exact .inr ⟨rfl, fun _ => W.S.G.d_le _ k⟩

/-- The best value of each key has a name. -/
def Context.names (C : Context) : List Key → Bool
  | [] => true
  | key :: among => C.names among && (C.definitions.map Definition.plain).any fun
    | .best k ks _ => k = key ∧ ks = among | _ => false

def Context.attains (C : Context) : List Key → Fact
  | [] => .yes
  | key :: among => .and (C.attains among) (C.test key.body fun k n _ =>
    .and (C.condition (is key.name k v)) (.when (k = .number) (.eq (.num (value key.name v)) (.num n))))

theorem World.attains {keys i j} (h : C.names keys) (e : j ∈ W.S.G.next i) :
    (C.attains keys).Holds W i j ↔ Best W.S W.V i keys j := by
  have hi := W.S.G.tail_le e; have hj := W.S.G.head_le e
  induction keys with
  | nil => simp [Context.attains, Best, e]
  | cons key among ih =>
    simp only [Context.names, Bool.and_eq_true, List.any_eq_true] at h
    obtain ⟨names, D, m, same⟩ := h
    cases D <;> simp only [Bool.false_eq_true, decide_eq_true_eq] at same
    obtain ⟨rfl, rfl⟩ := same
    have := W.allows m hi
    rw [Definition.Allows, if_neg (Nat.ne_of_gt (W.S.G.tail_pos e)), Definition.name] at this
    obtain ⟨u, k, ⟨among, best⟩, value⟩ := this
    simp only [Context.attains, Fact.Holds, ih names, Best, W.test hi hj, W.condition hi hj, Fact.holds_when, Cond.eval,
      Term.eval, Num.eval, eval_v, Outcome.ending_number, decide_eq_true_eq, value]
    clear ih names m value
    refine and_congr_right fun own => ⟨fun h x a b => ?_, fun h => ?_⟩
    · have := best x a b; clear best; unfold Value.AsGood at *; grind
    · have := h u k among; have := best j e own; clear best h; unfold Value.AsGood at *; grind

def Context.defining (C : Context) : Definition → List (Scope × Fact)
  | .cases name body => [always (C.test (body.at v t) fun k n _ =>
    .and (Fact.any allKinds fun l => bif l = k then (Fact.plain (is name l v)).not else .plain (is name l v)).not
      (.when (k = .number) (.eq (.num (value name v)) (.num n))))]
  | .choice name keys => bif C.names keys then
    [someExit (isAt v t).not (isAt (head name v) w), eachEdge ((isAt (head name v) w).imp (C.attains keys))] else []
  | .best key among atTarget => bif C.names (key :: among) then
    let own := Term.num (value key.name v)
    [always ((isAt v t).imp (.and (.eq own zero) (C.condition (is key.name atTarget v)))),
      eachEdge ((C.attains among).imp (C.test key.body fun k n _ =>
        .or (.any (allKinds.filter (·.rank key.greatest < k.rank key.greatest)) fun l => C.condition (is key.name l v))
          (.and (C.condition (is key.name k v)) (.when (k = .number) (bif key.greatest then .le (.num n) own else .le own (.num n)))))),
      someExit (isAt v t).not (C.attains (key :: among))] else []
  | _ => []

theorem World.defining {D} (m : D ∈ C.definitions.map Definition.plain) : W.Valid (C.defining D) := by
  have allows {i} (hi) := W.allows (i := i) m hi
  cases D <;> simp only [Context.defining, Definition.Allows, Definition.name] at allows ⊢ <;> try exact .nil
  case cases name body =>
    refine .all (fun i j hi hj => ?_) .nil
    simp only [W.test hi hj, Fact.Holds, Fact.holds_any]
    refine ⟨fun ⟨l, _, h⟩ => ?_, by simp [allows hi]⟩
    by_cases e : l = (body.eval W.S W.V i 0).kind <;> simp [e, allows hi] at h
    exact e h.symm
  case choice name keys =>
    cases names : C.names keys
    · exact .nil
    refine .exit (fun i hi h => ?_) (.each (fun i j hi _ e => ?_) .nil)
    · obtain ⟨j, e, _, h⟩ := if_neg (show i ≠ 0 by simpa using h) ▸ allows hi
      exact ⟨j, e, fun _ => by simp [Node.eval, h, e]⟩
    · obtain ⟨u, _, best, h⟩ := if_neg (Nat.ne_of_gt (W.S.G.tail_pos e)) ▸ allows hi
      simp [head_eq _ _ _ _ e, Takes, h, W.attains names e, ← Decidable.imp_iff_not_or]
      exact fun e => e ▸ best
  case best key among atTarget =>
    cases names : C.names (key :: among)
    · exact .nil
    refine .all (fun i j hi hj => ?_) (.each (fun i j hi hj e => ?_) (.exit (fun i hi h => ?_) .nil))
    · by_cases e : i = 0
      · have := if_pos e ▸ allows hi; exact .inr (by simp [hi, hj, this])
      · exact .inl (by simpa using e)
    · obtain ⟨u, _, best, h⟩ := if_neg (Nat.ne_of_gt (W.S.G.tail_pos e)) ▸ allows hi
      refine Classical.or_iff_not_imp_left.mpr fun own => ?_
      have := h ▸ best.2 j e ((W.attains (Bool.and_eq_true _ _ ▸ names).1 e).mp (Classical.not_not.mp own))
      rw [W.test hi hj]
      obtain less | ⟨same, le⟩ := this
      · exact .inl ((Fact.holds_any ..).mpr ⟨(W.V key.name i).kind, by simpa using less, by simp [hi, hj]⟩)
      · refine .inr ⟨by simp [hi, hj, same], ?_⟩
        rw [same] at le; cases g : key.greatest <;> simpa [g] using le
    · obtain ⟨j, e, best, _⟩ := if_neg (show i ≠ 0 by simpa using h) ▸ allows hi
      exact ⟨j, e, fun _ => (W.attains names e).mpr best⟩

/-- Where a constraint of a proof comes from. -/
inductive Source
  | graph | biases | parameter (i : Nat) | minmax | path | fees | agent (withFees : Name) | walk
  | definition (name : Name) | beyond (choice : Name) (near : Leaf) | before (arrival : Name) (near : Leaf)
  | workedOut (o : Op) (l r : Num) | product (p q : Poly)

def Context.facts (C : Context) : Source → List (Scope × Fact)
  | .graph => graphFacts | .biases => C.biasFacts | .minmax => minmaxFacts | .path => pathFacts
  | .fees => C.feeFacts | .walk => C.walkFacts | .product .. => []
  | .parameter i => [always (.le zero (.num (.parameter i)))]
  | .agent n => if .withFees n C.fee C.factor ∈ C.definitions then C.agentFacts n else []
  | .definition n => match (C.definitions.map Definition.plain).find? (·.name = n) with | some D => C.defining D | none => []
  | .beyond n near => [eachEdge ((C.condition (same (head n v) w)).imp (C.copy (near.at v (head n v)) near))]
  | .before n near => if .arrival n C.agent ∈ C.definitions then
    [eachEdge ((flag .taken v w).imp (C.copy (near.at (tail n w) w) near))] else []
  | .workedOut o l r => [always (.eq (.num (.op o l r)) (.op o (.num l) (.num r)))]

theorem World.facts : ∀ source, W.Valid (C.facts source)
  | .graph => W.graph | .biases => W.biases | .minmax => W.minmax | .path => W.path
  | .fees => W.fees | .walk => W.walk | .product .. => .nil
  | .parameter i => .all (fun _ _ _ _ => W.S.parameter_nonneg i) .nil
  | .workedOut .. => .all (fun _ _ _ _ => rfl) .nil
  | .agent n => by
    rw [Context.facts]; split
    · exact W.agent ‹_›
    · exact .nil
  | .definition n => by
    rw [Context.facts]; split
    · exact W.defining (List.mem_of_find?_eq_some ‹_›)
    · exact .nil
  | .beyond n near => .each (fun i j hi hj _ => Classical.or_iff_not_imp_left.mpr fun h => W.copy hi hj (by
    have : (head n v).eval W.S W.V i j = j := by simpa [hi, hj] using h
    simp [this])) .nil
  | .before n near => by
    rw [Context.facts]; split
    next m => exact .each (fun i j hi hj e => Classical.or_iff_not_imp_left.mpr fun h => W.copy hi hj (by
      simp [W.arrival m e (Classical.not_not.mp h)])) .nil
    · exact .nil

end Planning.Rules
