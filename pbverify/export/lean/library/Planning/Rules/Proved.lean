import Planning.Rules.Induction
import Planning.Rules.Existence

/-! From the last lemmas of a proof to the three kinds of claim. -/
noncomputable section
namespace Planning.Rules
open Lean.Grind
variable {C : Context} {known : Known} (shown : C.Shows known) (forward : Name)

def Context.Ready (C : Context) (forward : Name) : Prop := C.Sensible ∧ InOrder forward C.definitions
instance : Decidable (C.Ready forward) := by unfold Context.Ready Context.Sensible InOrder; infer_instance

abbrev Context.HasNoFees (C : Context) : Prop := C.fee = Rules.number 0 ∧ C.factor = Rules.number 1

def Context.world {K} [OrderedField K] (sensible : C.Sensible) (h : C.HasNoFees) (S : Setting K) (V)
    (named : ∀ named ∈ C.biases, named.Are S.B) (solves : Solves S V C.definitions) : World K C :=
  ⟨S, V, fun _ => S.beta, sensible, named, solves, fun _ => S.beta_mem, fun _ => rfl, fun _ _ => rfl,
    by rw [h.2]; nofun, by rw [h.1]; exact fun _ _ _ _ => nofun⟩

def Context.isTrue (C : Context) (claim : Outcome) : Fact := C.test (claim.at v t) fun k _ _ => .ofBool (k = .unmet ∨ k = .true)

theorem World.isTrue {K} [OrderedField K] (W : World K C) {claim i} (hi : i ≤ W.S.G.s) (h : (C.isTrue claim).Holds W i 0)
    (met : (claim.eval W.S W.V i 0).kind ≠ .unmet) : (claim.eval W.S W.V i 0).kind = .true := by
  simpa [Context.isTrue, hi, met] using h

include shown

theorem Context.Shows.atEachNode (claim) (ok : C.Ready forward ∧ C.HasNoFees ∧ C.reaches known 0 (C.isTrue claim))
    (K) [OrderedField K] : Always K C.biases C.definitions (AtEachNode claim) := fun S named =>
  ⟨ok.1.2.exists_values S, fun V solves _ hi =>
    let W := C.world ok.1.1 ok.2.1 S V named solves
    W.isTrue hi (W.goal shown ok.2.2 hi)⟩

theorem Context.Shows.onHerWalk (claim) (ok : C.Ready forward ∧ C.HasNoFees ∧ C.reaches known 0
      (((flag (.active claim) v).and (C.met claim)).imp ((C.condition (is C.agent .undefined v)).not.and (C.isTrue claim))))
    (K) [OrderedField K] : Always K C.biases C.definitions (OnHerWalk C.agent claim) := fun S named =>
  ⟨ok.1.2.exists_values S, fun V solves _ hi walk met =>
    let W := C.world ok.1.1 ok.2.1 S V named solves
    have ⟨defined, holds⟩ := (W.goal shown ok.2.2 hi).resolve_left fun h =>
      h ⟨(truth_pos _).mpr walk, (W.met hi (Nat.zero_le _) _).mpr met⟩
    ⟨fun e => defined ((W.condition hi (Nat.zero_le _) ..).mpr (decide_eq_true e)), W.isTrue hi holds met.2⟩⟩

omit shown in
theorem World.motivating {K} [OrderedField K] (W : World K C) {r}
    (h : ∀ i, 0 < i → i ≤ W.S.G.s → Walk W.S.G (fun i j => W.felt i j = W.needs i) i → W.needs i ≤ r) :
    W.S.G.Motivating W.paid W.bias r := by
  have pos (i) := W.S.B.pos (W.bias_mem i)
  have same (i j) : W.S.G.perceived W.paid (W.bias i) i j = W.bias i * W.felt i j := by
    have := pos i; clear h pos; simp only [Graph.perceived, felt]; grind
  refine Graph.motivating_of_invariant (Walk W.S.G fun i j => W.felt i j = W.needs i) .start (fun i h0 hi walk => ?_) fun i j walk p _ => walk.next p.1 ?_
  rotate_left
  · obtain ⟨u, e, best, low⟩ := W.needs_least (W.S.G.tail_pos p.1) (W.S.G.tail_le p.1)
    exact Std.le_antisymm (best ▸ le_of_mul_le (pos i) (same i j ▸ same i u ▸ p.2 u e)) (low j p.1)
  · obtain ⟨j, e, best, _⟩ := W.needs_least h0 hi
    have := mul_gaps (Std.le_of_lt (pos i)) (best ▸ h i h0 hi walk)
    exact ⟨j, e, by rw [same]; clear h same pos; grind⟩

theorem Context.Shows.motivates (ok : C.Ready forward ∧ C.isClaim = false ∧
      C.reaches known 1 ((flag .flawed v).not.and (C.test (C.factor.at t t) fun k n _ =>
        if k = .number then .le zero (.num n) else .ofBool (k = .unmet))) ∧
      C.reaches known 0 (((flag .reached v).and (isAt v t).not).imp (.le (.ghost .needs v t) (.ghost .reward t t))))
    (K) [OrderedField K] : Always K C.biases C.definitions (Motivates C.varies C.fee C.factor) := fun S named => by
  obtain ⟨ready, variant, sensible, goes⟩ := ok
  refine ⟨ready.2.exists_values S, fun V solves factor fee => ?_⟩
  let world (β : Nat → K) (m : ∀ i, S.B.mem (β i)) (steady : C.varies = false → ∀ i, β i = β 0) : World K C :=
    ⟨S, V, β, ready.1, named, solves, m, by simp [variant], steady, factor, fee⟩
  let W := world (fun _ => S.beta) (fun _ => S.beta_mem) fun _ _ => rfl
  have motivating (β m steady) : S.G.Motivating (S.G.costWith (fees S V C.fee C.factor)) β (reward S V C.factor) :=
    (world β m steady).motivating fun i h0 hi walk => ((world β m steady).goal shown goes hi).resolve_left fun h =>
      h ⟨(truth_pos _).mpr walk, by simpa [Cond.eval] using Nat.ne_of_gt h0⟩
  have fine {i j} (e : j ∈ S.G.next i) : ¬ (C.fee.eval S V i j).Flawed ∧ (C.fee.eval S V i j).kind ≠ .unmet :=
    ⟨fun h => (W.goal shown sensible (S.G.tail_le e)).1 ((truth_pos _).mpr ⟨j, e, h⟩), fee i (S.G.tail_le e) j e⟩
  have promise : (C.factor.eval W.S W.V 0 0).kind = .number ∧ 0 ≤ (C.factor.eval W.S W.V 0 0).number := by
    have := (W.test (Nat.zero_le _) (Nat.zero_le _) ..).mp (W.goal shown sensible (Nat.zero_le _)).2
    split at this
    next e => exact ⟨by simpa using e, by simpa [Num.eval] using this⟩
    · exact (W.factor_met (by simpa using this)).elim
  refine ⟨promise.1, promise.2, fun i j e => ?_, fun i j e => ?_, ?_⟩
  · have := fine e; unfold Value.Flawed at this; clear fine motivating sensible goes; grind
  · have h := fine e; have := reward_nonneg S V C.factor
    unfold Value.Flawed at h; unfold fees; clear fine motivating sensible goes; grind
  · split
    next e => exact fun β m => motivating β m (by simp [e])
    · exact fun β m => motivating _ (fun _ => m) fun _ _ => rfl

end Planning.Rules
