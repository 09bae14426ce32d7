import Planning.Rules.Lowering

/-! What the model and a rule's definitions say about one node or one edge. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
variable {K : Type} [OrderedField K] {C : Context} (W : World K C)

/-- Of all nodes v and w, of each v with some w, or of each w with some v. -/
inductive Scope | all | exit | entry deriving DecidableEq

def Scope.Over (s : Nat) (p : Nat → Nat → Prop) : Scope → Prop
  | .all => ∀ i ≤ s, ∀ j ≤ s, p i j
  | .exit => ∀ i ≤ s, ∃ j ≤ s, p i j
  | .entry => ∀ j ≤ s, ∃ i ≤ s, p i j

theorem Scope.Over.mono {s p q} {x : Scope} (h : x.Over s p) (k : ∀ i j, p i j → q i j) : x.Over s q := by
  cases x
  · exact fun i hi j hj => k _ _ (h i hi j hj)
  all_goals exact fun i hi => (h i hi).imp fun _ h => ⟨h.1, k _ _ h.2⟩

def World.Valid (l : List (Scope × Fact)) : Prop := ∀ x ∈ l, x.1.Over W.S.G.s (x.2.Holds W)

@[simp] def edge : Fact := .plain (.isEdge v w)
@[simp] def isAt (x y : Node) : Fact := .plain (.same x y)
@[simp] def flag (g : Ghost) (x : Node) (y := t) : Fact := .flag (.ghost g x y)
@[simp] def zero : Term := .num (.nat 0)
def always (f : Fact) : Scope × Fact := (.all, f)
def eachEdge (f : Fact) : Scope × Fact := (.all, edge.imp f)
def someExit (when f : Fact) : Scope × Fact := (.exit, when.imp (edge.and f))
def someEntry (when f : Fact) : Scope × Fact := (.entry, when.imp (edge.and f))

attribute [local simp] Cond.eval Num.eval Op.eval
@[local simp] theorem eval_ofNat (S : Setting K) (V i j n) : (no_index (OfNat.ofNat n) : Num).eval S V i j = OfNat.ofNat n := rfl

namespace World
variable {W} {f g : Fact} {l : List (Scope × Fact)}

theorem Valid.nil : W.Valid [] := fun _ h => nomatch h
theorem Valid.all (h : ∀ i j, i ≤ W.S.G.s → j ≤ W.S.G.s → f.Holds W i j) (k : W.Valid l) : W.Valid (always f :: l) :=
  List.forall_mem_cons.mpr ⟨fun i hi j hj => h i j hi hj, k⟩

theorem Valid.each (h : ∀ i j, i ≤ W.S.G.s → j ≤ W.S.G.s → j ∈ W.S.G.next i → f.Holds W i j) (k : W.Valid l) :
    W.Valid (eachEdge f :: l) :=
  .all (fun i j hi hj => by simpa [← Decidable.imp_iff_not_or] using h i j hi hj) k

theorem Valid.exit (h : ∀ i, i ≤ W.S.G.s → g.Holds W i 0 → ∃ j, j ∈ W.S.G.next i ∧ (j ≤ W.S.G.s → f.Holds W i j))
    (k : W.Valid l) : W.Valid (someExit g f :: l) := by
  refine List.forall_mem_cons.mpr ⟨fun i hi => ?_, k⟩
  by_cases e : g.Holds W i 0
  · obtain ⟨j, e, h⟩ := h i hi e
    exact ⟨j, W.S.G.head_le e, .inr ⟨by simpa using e, h (W.S.G.head_le e)⟩⟩
  · exact ⟨0, Nat.zero_le _, .inl e⟩

theorem Valid.entry (h : ∀ j, j ≤ W.S.G.s → g.Holds W 0 j → ∃ i, j ∈ W.S.G.next i ∧ (i ≤ W.S.G.s → f.Holds W i j))
    (k : W.Valid l) : W.Valid (someEntry g f :: l) := by
  refine List.forall_mem_cons.mpr ⟨fun j hj => ?_, k⟩
  by_cases e : g.Holds W 0 j
  · obtain ⟨i, e, h⟩ := h j hj e
    exact ⟨i, W.S.G.tail_le e, .inr ⟨by simpa using e, h (W.S.G.tail_le e)⟩⟩
  · exact ⟨0, Nat.zero_le _, .inl e⟩
end World

/-! ## Least values and reachable nodes -/

def minimum (m via : Term) : List (Scope × Fact) :=
  [always ((isAt v t).imp (.eq m zero)), eachEdge (.le m via), someExit (isAt v t).not (.eq m via)]

theorem World.minimum {m via : Term} (M : Nat → K) (same : ∀ i j, i ≤ W.S.G.s → m.eval W i j = M i) (target : M 0 = 0)
    (best : ∀ i, 0 < i → i ≤ W.S.G.s →
      ∃ j, j ∈ W.S.G.next i ∧ M i = via.eval W i j ∧ ∀ u ∈ W.S.G.next i, M i ≤ via.eval W i u) :
    W.Valid (minimum m via) := by
  refine .all (fun i j hi _ => ?_) (.each (fun i j hi _ e => ?_) (.exit (fun i hi h => ?_) .nil))
  · simp [same i j hi]; clear best same; grind
  · obtain ⟨_, _, _, h⟩ := best i (W.S.G.tail_pos e) hi
    simpa [same i j hi] using h j e
  · obtain ⟨j, e, h, _⟩ := best i (Nat.pos_of_ne_zero (by simpa using h)) hi
    exact ⟨j, e, fun _ => (same i j hi).trans h⟩

def reachable (g : Ghost) (step : Fact) : List (Scope × Fact) :=
  [always ((isAt v s).imp (flag g v)), eachEdge (((flag g v).and step).imp (flag g w)),
    someEntry ((flag g w).and (isAt w s).not) ((flag g v).and step)]

theorem World.reachable {g : Ghost} {step : Fact} {p} (is : ∀ i, g.eval W i 0 = truth (Walk W.S.G p i))
    (same : ∀ i j, j ∈ W.S.G.next i → (step.Holds W i j ↔ p i j)) : W.Valid (reachable g step) := by
  refine .all (fun i j _ _ => ?_) (.each (fun i j _ _ e => ?_) (.entry (fun j _ h => ?_) .nil))
  · simp [-Ghost.eval, is, ← Decidable.imp_iff_not_or]; exact fun e => e ▸ .start
  · have := @Walk.next _ _ W.S.G p i j; simp [-Ghost.eval, is, same i j e]; clear is same; grind
  · simp [-Ghost.eval, is] at h ⊢
    obtain ⟨_ | ⟨a, e, b⟩, h⟩ := h
    · exact (h rfl).elim
    · exact ⟨_, e, fun _ => ⟨a, (same _ _ e).mpr b⟩⟩

/-! ## The graph, the biases and the minmax path -/

def graphFacts : List (Scope × Fact) :=
  [eachEdge (.le zero (.num (cost v w))), eachEdge ((isAt v t).not.and (isAt w s).not), always ((isAt v s).and (isAt v t)).not]

theorem World.graph : W.Valid graphFacts := by
  refine .each (fun i j _ _ e => W.S.G.cost_nonneg i j e) (.each (fun i j _ _ e => ?_) (.all (fun i j _ _ => ?_) .nil))
  · have := W.S.G.acyclic i j e; simp; omega
  · have := W.S.G.s_pos; simp; omega

def Context.member (C : Context) (above below : Term → Fact) : Fact :=
  let of (q : Nat × Nat) : Term := .op .div (.num (.nat q.1)) (.num (.nat q.2))
  match C.biases with
  | none => .and (above (.num b)) (below (.num maxB))
  | some named => .any named.intervals fun ends => .and (above (of ends.1)) (below (of ends.2))

theorem World.member {i j β} {above below : Term → Fact} (m : W.S.B.mem β) (a : ∀ x, x.eval W i j ≤ β → (above x).Holds W i j)
    (b : ∀ x, β ≤ x.eval W i j → (below x).Holds W i j) : (C.member above below).Holds W i j := by
  simp only [Context.member]; split
  · exact ⟨a _ (W.S.B.between β m).1, b _ (W.S.B.between β m).2⟩
  next named e =>
    obtain ⟨ends, m, low, high⟩ := ((W.named named e).2.2 β).mp m
    exact (Fact.holds_any ..).mpr ⟨ends, m, a _ low, b _ high⟩

def Context.rateFact (C : Context) (k : Term) : Scope × Fact :=
  always (C.member (fun x => .le (.op .mul x k) (.num 1)) fun x => .le (.num 1) (.op .mul x k))

def Context.biasFacts (C : Context) : List (Scope × Fact) :=
  [always (.and (.le (.num 1) (.ghost .kmin t t)) (.le (.ghost .kmin t t) (.ghost .kb t t))),
    C.rateFact (.ghost .k t t), C.rateFact (.ghost .rate v t), always (C.member (.le · (.num beta)) (.le (.num beta)))]

theorem one_div_le {x y : K} (pos : 0 < x) (h : x ≤ y) : 1 / y ≤ 1 / x := by
  have py : 0 < y := by grind
  have := mul_gaps h (Std.le_of_lt (one_div_pos py)); have e := mul_div_self py 1
  refine le_of_mul_le pos ?_
  rw [mul_div_self pos]; generalize 1 / y = z at *; grind

theorem World.biases : W.Valid C.biasFacts := by
  have rate {i j} {k : Term} (u) (e : k.eval W i j = 1 / W.bias u) : (C.rateFact k).2.Holds W i j := by
    have pos := W.S.B.pos (W.bias_mem u); have one := mul_div_self pos 1
    simp only [Context.rateFact, always]
    refine W.member (W.bias_mem u) ?_ ?_ <;> intro x h <;> have := mul_gaps h (Std.le_of_lt (one_div_pos pos)) <;>
      simp [e] <;> generalize 1 / W.bias u = z at * <;> grind
  refine .all (fun _ _ _ _ => ⟨?_, one_div_le W.S.B.min_pos (W.S.B.between _ W.S.B.max_mem).1⟩)
    (.all (fun _ _ _ _ => rate 0 rfl) (.all (fun i _ _ _ => rate i rfl)
      (.all (fun _ _ _ _ => W.member W.S.beta_mem (fun _ => id) fun _ => id) .nil)))
  exact Std.le_trans (show (1 : K) ≤ 1 / 1 by clear rate; grind) (one_div_le (W.S.B.pos W.S.B.max_mem) W.S.B.max_le_one)

theorem World.distance {i} (hi : i ≤ W.S.G.s) : W.V 0 i = ⟨.number, W.S.G.d W.S.G.cost i, 0⟩ := W.solves _ W.sensible.1 i hi

def strain : Term := .op .add (.op .div (.num (cost v w)) (.num b)) (.num (d w))

theorem World.strain {i j} (e : j ∈ W.S.G.next i) :
    strain.eval W i j = W.S.G.perceived W.S.G.cost W.S.B.min i j / W.S.B.min := by
  have := W.S.B.min_pos; simp [Rules.strain, d, W.distance (W.S.G.head_le e), Graph.perceived]; grind

theorem div_le_div {x y z : K} (pos : 0 < z) (h : x ≤ y) : x / z ≤ y / z :=
  le_of_mul_le pos (by rwa [mul_div_self pos, mul_div_self pos])

def minmaxFacts : List (Scope × Fact) :=
  always ((isAt v s).imp (.eq (.num bound) (.ghost .minmax v t))) :: minimum (.ghost .minmax v t) (.op .max strain (.ghost .minmax w t))

theorem World.minmax : W.Valid minmaxFacts := by
  have pos := W.S.B.min_pos
  have via {i j} (e : j ∈ W.S.G.next i) : (Term.op .max Rules.strain (.ghost .minmax w t)).eval W i j =
      max (W.S.G.perceived W.S.G.cost W.S.B.min i j) (W.S.G.minmax W.S.B.min j) / W.S.B.min := by
    simp [W.strain e]
    generalize W.S.G.perceived _ _ i j = x; generalize W.S.G.minmax _ j = y
    obtain h | h := Std.le_total (a := x) (b := y) <;> have := div_le_div pos h <;> simp only [max_def] <;> grind
  refine .all (fun i j _ _ => ?_) (W.minimum (W.S.G.minmax W.S.B.min · / W.S.B.min) (fun _ _ _ => rfl) ?_ fun i h0 hi => ?_)
  · simp [← Decidable.imp_iff_not_or]; exact fun e => e ▸ W.S.bound_eq
  · simp only [Graph.minmax_target]; clear via; grind
  · obtain ⟨j, e, h⟩ := W.S.G.minmax_attained W.S.B.min h0 hi
    exact ⟨j, e, by rw [via e, h], fun u e => via e ▸ div_le_div pos (W.S.G.minmax_le _ e)⟩

def pathFacts : List (Scope × Fact) :=
  let on (x) := Fact.plain (onPath x); let step := Fact.plain (inPath v w)
  [always (((isAt v s).or (isAt v t)).imp (on v)), eachEdge (step.imp (.and (on v) (.and (on w) (.le strain (.num bound))))),
    someEntry ((on w).and (isAt w s).not) ((on v).and step), someExit ((on v).and (isAt v t).not) step]

theorem World.path : W.Valid pathFacts := by
  have p := W.S.path.1
  have on (i j x) : (Fact.plain (onPath x)).Holds W i j ↔ OnPath W.S.P (x.eval W.S W.V i j) := by simp
  refine .all (fun i j _ _ => ?_) (.each (fun i j _ _ e => ?_) (.entry (fun j _ h => ?_) (.exit (fun i _ h => ?_) .nil)))
  · refine Classical.or_iff_not_imp_left.mpr fun h => (on ..).mpr ?_
    obtain rfl | rfl : i = W.S.G.s ∨ i = 0 := by simp at h; omega
    · exact p.start
    · exact .inl rfl
  · refine Classical.or_iff_not_imp_left.mpr fun h => ?_
    have m : (i, j) ∈ W.S.P := by simpa using h
    refine ⟨(on ..).mpr (.inr ⟨j, m⟩), (on ..).mpr (p.head_on m), ?_⟩
    show _ ≤ W.S.bound
    exact W.strain e ▸ W.S.bound_eq ▸ div_le_div W.S.B.min_pos (W.S.path.le_alpha m)
  · obtain ⟨i, m⟩ := (p.entered ((on ..).mp h.1)).resolve_left (by simpa using h.2)
    exact ⟨i, (p.edge m).1, fun _ => ⟨(on ..).mpr (.inr ⟨j, m⟩), by simpa using m⟩⟩
  · obtain ⟨j, m⟩ := ((on ..).mp h.1).resolve_left (by simpa using h.2)
    exact ⟨j, (p.edge m).1, fun _ => by simpa using m⟩

/-! ## Fees, and the agent whom they must motivate -/

def Context.isFlawed (C : Context) : Fact := C.test C.fee fun k n _ =>
  if k = .number then (Fact.le zero (.num n)).not else .ofBool (k ≠ .unmet ∧ k ≠ .top)

theorem World.isFlawed {i j} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s) :
    C.isFlawed.Holds W i j ↔ (C.fee.eval W.S W.V i j).Flawed := by
  simp only [Context.isFlawed, W.test hi hj, Value.Flawed]; split <;> simp <;> grind

theorem reward_nonneg (S : Setting K) (V factor) : 0 ≤ reward S V factor :=
  mul_nonneg (by grind) (S.bound_eq ▸ div_nonneg (S.G.alpha_nonneg _) S.B.min_pos)

def Context.feeFacts (C : Context) : List (Scope × Fact) :=
  let r := Term.ghost .reward t t; let fee := Term.ghost .fee v w
  [eachEdge (C.test C.fee fun k n _ => .and (.when (k = .top) (.eq fee (.op .add r (.num 1)))) (.when (k = .number) (.eq fee (.num n)))),
    always (.and (.le zero r) (C.test (C.factor.at t t) fun k n _ =>
      .when (k = .number) ((Fact.le zero (.num n)).imp (.eq r (.op .mul (.num bound) (.num n)))))),
    always (C.test (C.factor.at t t) fun k _ _ => .ofBool (k ≠ .unmet)), eachEdge (C.test C.fee fun k _ _ => .ofBool (k ≠ .unmet)),
    eachEdge (C.isFlawed.imp (flag .flawed v)), someExit (flag .flawed v) C.isFlawed]

theorem World.fees : W.Valid C.feeFacts := by
  refine .each (fun i j hi hj _ => ?_) (.all (fun i j hi hj => ⟨reward_nonneg .., ?_⟩) (.all (fun i j hi hj => ?_)
    (.each (fun i j hi hj e => ?_) (.each (fun i j hi hj e => ?_) (.exit (fun i hi h => ?_) .nil)))))
  · simp +contextual [hi, hj, Rules.fees]
  · simp [hi, hj, reward]; grind
  · simpa [hi, hj] using W.factor_met
  · simpa [hi, hj] using W.fee_met i hi j e
  · simp [W.isFlawed hi hj]; grind
  · obtain ⟨j, e, h⟩ := (truth_pos _).mp h
    exact ⟨j, e, fun hj => (W.isFlawed hi hj).mpr h⟩

def paid : Term := .op .add (.num (cost v w)) (.ghost .fee v w)

theorem World.withFees {n} (m : .withFees n C.fee C.factor ∈ C.definitions) :
    ∀ i, i ≤ W.S.G.s → W.S.G.d W.paid i = (W.V n i).number := d_withFees W.solves m

def Context.felt (C : Context) (n : Name) : Term :=
  .op .add (.op .mul paid (if C.single.isSome then .op .div (.num 1) (.num b) else if C.varies then .ghost .rate v t else .ghost .k t t))
    (.num (value n w))

def Context.agentFacts (C : Context) (n : Name) : List (Scope × Fact) :=
  minimum (.num (value n v)) (.op .add paid (.num (value n w))) ++
    (minimum (.ghost .needs v t) (C.felt n) ++ reachable .reached (.eq (C.felt n) (.ghost .needs v t)))

theorem World.needs_least {i} (h0 : 0 < i) (hi : i ≤ W.S.G.s) :
    ∃ j, j ∈ W.S.G.next i ∧ W.needs i = W.felt i j ∧ ∀ u ∈ W.S.G.next i, W.needs i ≤ W.felt i u := by
  obtain ⟨j, e, low⟩ := W.S.G.exists_argmin (W.felt i) h0 hi
  have : W.needs i = _ := W.S.G.minOver_eq low ⟨j, e, rfl⟩
  exact ⟨j, e, this, this ▸ low⟩

theorem World.agent {n} (m : .withFees n C.fee C.factor ∈ C.definitions) : W.Valid (C.agentFacts n) := by
  have D {i j} (e : j ∈ W.S.G.next i) := (W.withFees m j (W.S.G.head_le e)).symm
  have felt {i j} (e : j ∈ W.S.G.next i) : (C.felt n).eval W i j = W.felt i j := by
    simp only [Context.felt, World.felt, Term.eval, Op.eval, Num.eval, eval_w, D e]
    congr 2; split
    next h =>
      obtain ⟨q, h⟩ := Option.isSome_iff_exists.mp h
      rw [W.single h (W.bias_mem i), ← W.single h W.S.B.min_mem]; rfl
    split
    · rfl
    next h => rw [W.steady (by simpa using h) i]; rfl
  refine List.forall_mem_append.mpr ⟨?_, List.forall_mem_append.mpr ⟨?_, ?_⟩⟩
  · refine W.minimum (W.S.G.d W.paid) (fun i _ hi => (W.withFees m i hi).symm) (W.S.G.d_target _) fun i h0 hi => ?_
    have via {j} (e : j ∈ W.S.G.next i) : (Term.op .add Rules.paid (.num (value n w))).eval W i j = W.paid i j + W.S.G.d W.paid j :=
      D e ▸ rfl
    obtain ⟨j, e, h⟩ := W.S.G.d_attained W.paid h0 hi
    exact ⟨j, e, by rw [via e, h], fun u e => via e ▸ W.S.G.d_le _ e⟩
  · refine W.minimum W.needs (fun _ _ _ => rfl) (by simp [needs, Graph.minOver, Graph.next_target]) fun i h0 hi => ?_
    obtain ⟨j, e, h, low⟩ := W.needs_least h0 hi
    exact ⟨j, e, felt e ▸ h, fun u e => felt e ▸ low u e⟩
  · exact W.reachable (fun _ => rfl) fun i j e => by simp [felt e]

/-! ## A rule's own agent -/

def Context.met (C : Context) (claim : Outcome) : Fact :=
  .and (C.condition (is C.agent .unmet v)).not (C.test (claim.at v t) fun k _ _ => .ofBool (k ≠ .unmet))

def Context.goes (C : Context) (claim : Outcome) : Fact := .and (C.met claim) (C.condition (same (head C.agent v) w))

theorem World.met {i j} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s) (claim) :
    (C.met claim).Holds W i j ↔ Met W.S W.V C.agent claim i := by simp [Context.met, Met, hi, hj]

theorem World.goes {i j} (e : j ∈ W.S.G.next i) (claim) : (C.goes claim).Holds W i j ↔ W.Goes claim i j := by
  have hi := W.S.G.tail_le e; have hj := W.S.G.head_le e
  simp [Context.goes, Goes, W.met hi hj, hi, hj, head_eq _ _ _ _ e]

def Context.walkFacts (C : Context) : List (Scope × Fact) :=
  eachEdge ((flag .taken v w).iff (.any C.walks fun claim => (flag (.active claim) v).and (C.goes claim))) ::
    C.walks.flatMap fun claim => reachable (.active claim) (C.goes claim)

theorem World.walk : W.Valid C.walkFacts := by
  refine .each (fun i j _ _ e => ?_) fun x m => ?_
  · simp only [Fact.iff, flag, Fact.Holds, Fact.holds_any, W.goes e, ghost_eval, Ghost.eval, truth_pos, eval_v, eval_w]
    exact ⟨id, id⟩
  · obtain ⟨claim, _, m⟩ := List.mem_flatMap.mp m
    exact W.reachable (fun _ => rfl) (fun _ _ e => W.goes e claim) x m

/-- `far` is `near` with an end of the edge named in another way. -/
def Context.copy (C : Context) (far : Leaf) : Leaf → Fact
  | .cond c => (Fact.flag far).iff (C.condition c)
  | .num n => match far with | .num m => .eq (.num m) (.num n) | _ => .yes
  | _ => .yes

theorem World.copy {i j far near} (hi : i ≤ W.S.G.s) (hj : j ≤ W.S.G.s) (h : far.eval W i j = near.eval W i j) :
    (C.copy far near).Holds W i j := by
  unfold Context.copy; split
  · simp [h, hi, hj]
  · split
    · exact h
    · trivial
  · trivial

theorem Walk.mono {G : Graph K} {p q : Nat → Nat → Prop} {i} (h : Walk G p i) (k : ∀ i j, p i j → q i j) : Walk G q i := by
  induction h with
  | start => exact .start
  | next _ e s ih => exact ih.next e (k _ _ s)

theorem World.arrival {n i j} (m : .arrival n C.agent ∈ C.definitions) (e : j ∈ W.S.G.next i)
    (h : (flag .taken v w).Holds W i j) : (tail n w).eval W.S W.V i j = i := by
  obtain ⟨_, _, walk, goes⟩ := (truth_pos _).mp h
  have : W.V n j = _ := W.solves _ m j (W.S.G.head_le e) i (W.S.G.tail_le e) e goes.2 (walk.mono fun _ _ h => h.2)
  simp [Node.eval, this, e]

end Planning.Rules
