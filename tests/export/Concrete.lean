import Planning.Basics

/-! Concrete graphs: the model's definitions in forms that `decide +kernel` can evaluate. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

namespace Graph
variable (G : Graph K) {v : Nat}

/-- Row `v` lists the successors of `v` with the costs of their edges. -/
def IsTable (rows : List (List (Nat × K))) : Prop :=
  1 < rows.length ∧ ∀ v, v < rows.length →
    (∀ e ∈ rows.getD v [], e.1 < v ∧ 0 ≤ ((rows.getD v []).lookup e.1).getD 0) ∧
    (0 < v → rows.getD v [] ≠ []) ∧ (v + 1 < rows.length → ∃ row ∈ rows, ∃ e ∈ row, e.1 = v)

instance (rows : List (List (Nat × K))) : Decidable (IsTable rows) := by unfold IsTable; infer_instance

def ofTable (rows : List (List (Nat × K))) (h : IsTable rows := by decide +kernel) : Graph K where
  s := rows.length - 1
  next v := (rows.getD v []).map (·.1)
  cost v w := ((rows.getD v []).lookup w).getD 0
  s_pos := by have := h.1; omega
  acyclic v w e := by have := h.2 v; grind
  cost_nonneg v w e := by
    obtain ⟨x, m, rfl⟩ := List.mem_map.mp e
    exact ((h.2 v (by grind)).1 x m).2
  way_out v h0 hv := by
    obtain ⟨e, m⟩ := List.exists_mem_of_ne_nil _ ((h.2 v (by omega)).2.1 h0)
    exact ⟨e.1, List.mem_map.mpr ⟨e, m, rfl⟩⟩
  way_in w hw := by
    obtain ⟨row, m, e, m', rfl⟩ := (h.2 w (by omega)).2.2 (by omega)
    obtain ⟨v, hv, rfl⟩ := List.getElem_of_mem m
    exact ⟨v, List.mem_map.mpr ⟨e, by simpa [hv] using m', rfl⟩⟩

end Graph

/-- The values of a recurrence at the nodes below `n`, the last first. Each is worked out once. -/
def table {α : Type} (blank : α) (step : (Nat → α) → Nat → α) : Nat → List α
  | 0 => []
  | n + 1 => step (fun w => (table blank step n).getD (n - 1 - w) blank) n :: table blank step n

def tabulate {α : Type} (blank : α) (step : (Nat → α) → Nat → α) (v : Nat) : α :=
  (table blank step (v + 1)).headD blank

theorem table_getD {α : Type} (blank : α) (step : (Nat → α) → Nat → α) {w n : Nat} (h : w < n) :
    (table blank step n).getD (n - 1 - w) blank = tabulate blank step w := by
  induction n with
  | zero => omega
  | succ n ih =>
    by_cases e : w = n
    · subst e; simp [tabulate, table]
    · rw [show n + 1 - 1 - w = n - 1 - w + 1 by omega, table, List.getD_cons_succ, ih (by omega)]

/-- The table has the recurrence's values, if a step reads earlier nodes only. -/
theorem tabulate_eq {α : Type} (blank : α) (step : (Nat → α) → Nat → α) (v : Nat) :
    ∃ f, (∀ w, w < v → f w = tabulate blank step w) ∧ tabulate blank step v = step f v :=
  ⟨_, fun _ h => table_getD blank step h, rfl⟩

namespace Graph
variable (G : Graph K) (c : Nat → Nat → K)

/-- `d`, in a form that can be evaluated. -/
def computeD : Nat → K := tabulate 0 fun D v => G.minOver v fun w => c v w + D w

theorem d_eq_computeD : G.d c = G.computeD c := by
  funext v
  induction v using Nat.strongRecOn with
  | _ v ih =>
    obtain ⟨f, same, h⟩ := tabulate_eq 0 (fun D v => G.minOver v fun w => c v w + D w) v
    have same : ∀ w ∈ G.next v, f w = G.d c w := fun w e => (same w (G.head_lt e)).trans (ih w (G.head_lt e)).symm
    rw [computeD, h]
    by_cases hv : 0 < v ∧ v ≤ G.s
    · obtain ⟨w, e, h⟩ := G.d_attained c hv.1 hv.2
      exact (G.minOver_eq (fun w e => same w e ▸ G.d_le c e) ⟨w, e, same w e ▸ h⟩).symm
    · have : G.next v = [] := List.eq_nil_iff_forall_not_mem.mpr fun _ e => hv ⟨G.tail_pos e, G.tail_le e⟩
      have := G.d_target c; have := G.d_beyond c (v := v)
      simp only [minOver]; grind

instance (γ : K) (v w : Nat) : Decidable (G.Prefers c γ v w) :=
  decidable_of_iff (w ∈ G.next v ∧ ∀ u ∈ G.next v, c v w + γ * G.computeD c w ≤ c v u + γ * G.computeD c u)
    (by simp only [Prefers, perceived, d_eq_computeD])

instance (γ r : K) (v : Nat) : Decidable (G.Quits c γ r v) :=
  decidable_of_iff (v ≠ 0 ∧ ∀ w ∈ G.next v, γ * r < c v w + γ * G.computeD c w)
    (by simp only [Quits, perceived, d_eq_computeD])

/-- She quits on no walk from `v`, if her bias at each node `u` is any member of `biases u`. -/
def safe (biases : Nat → List K) (r : K) : Nat → Bool :=
  tabulate true fun S v => (biases v).all fun γ =>
    !decide (G.Quits c γ r v) && (G.next v).all fun w => !decide (G.Prefers c γ v w) || S w

theorem safe_iff (biases : Nat → List K) (r : K) (v : Nat) : G.safe c biases r v ↔
    ∀ γ ∈ biases v, ¬ G.Quits c γ r v ∧ ∀ w, G.Prefers c γ v w → G.safe c biases r w := by
  obtain ⟨f, same, h⟩ : ∃ f : Nat → Bool, (∀ w, w < v → f w = G.safe c biases r w) ∧ G.safe c biases r v =
      (biases v).all fun γ => !decide (G.Quits c γ r v) && (G.next v).all fun w => !decide (G.Prefers c γ v w) || f w :=
    tabulate_eq true _ v
  have : ∀ γ w, G.Prefers c γ v w → w ∈ G.next v ∧ f w = G.safe c biases r w :=
    fun _ w p => ⟨p.1, same w (G.head_lt p.1)⟩
  rw [h]; simp; grind

/-- `safe` is right about any set of nodes that has the source and is closed under her steps. -/
theorem safe_source {biases : Nat → List K} {r : K} (R : Nat → Prop) (source : R G.s)
    (goes : ∀ v, R v → ∀ γ ∈ biases v, ¬ G.Quits c γ r v ∧ ∀ w, G.Prefers c γ v w → R w) :
    G.safe c biases r G.s := by
  suffices ∀ v, R v → G.safe c biases r v from this _ source
  intro v
  induction v using Nat.strongRecOn with
  | _ v ih => exact fun h => (G.safe_iff ..).mpr fun γ m =>
    ⟨(goes v h γ m).1, fun w p => ih w (G.head_lt p.1) ((goes v h γ m).2 w p)⟩

theorem motivating_of_safe {biases : Nat → List K} {β : Nat → K} {r : K} (h : G.safe c biases r G.s)
    (m : ∀ v, β v ∈ biases v) : G.Motivating c β r := by
  suffices ∀ v, G.Reaches c β r v → G.safe c biases r v from
    fun v reach => ((G.safe_iff ..).mp (this v reach) _ (m v)).1
  intro v reach
  induction reach with
  | start => exact h
  | step _ _ p ih => exact ((G.safe_iff ..).mp ih _ (m _)).2 _ p

instance (β : Nat → K) (r : K) : Decidable (G.Motivating c β r) :=
  decidable_of_iff (G.safe c (fun v => [β v]) r G.s) ⟨fun h => G.motivating_of_safe c h (by simp), fun h =>
    G.safe_source c (G.Reaches c β r) .start fun v reach _ m =>
      List.mem_singleton.mp m ▸ ⟨h v reach, fun _ => reach.step (h v reach)⟩⟩

instance (B : List K) (r : K) : Decidable (G.MotivatingUncertain c (· ∈ B) r) :=
  inferInstanceAs (Decidable (∀ β ∈ B, G.Motivating c (fun _ => β) r))

instance (B : List K) (r : K) : Decidable (G.MotivatingVariable c (· ∈ B) r) :=
  decidable_of_iff (G.safe c (fun _ => B) r G.s) ⟨fun h _ => G.motivating_of_safe c h, fun h =>
    G.safe_source c (G.Visits c (· ∈ B) r) .start fun v visit γ m =>
      have go := motivatingVariable_iff.mp h v visit γ m
      ⟨go, fun _ => visit.step m go⟩⟩

end Graph
end Planning
