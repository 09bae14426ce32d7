import Planning.Paths

/-! From the definitions that speak of walks to rules about one node. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

namespace Graph
variable (G : Graph K) (c : Nat → Nat → K) {u v w : Nat} {P : List (Nat × Nat)}

/-- The least `f w` over the successors of `v`, or 0 if it has none. -/
def minOver (v : Nat) (f : Nat → K) : K := ((G.next v).map f).min?.getD 0

theorem minOver_eq {f : Nat → K} {x : K} (low : ∀ w ∈ G.next v, x ≤ f w) (h : ∃ w, w ∈ G.next v ∧ f w = x) :
    G.minOver v f = x := by
  have : Std.LawfulOrderMin K := { min_eq_or := by grind, le_min_iff := by grind }
  rw [minOver, (List.min?_eq_some_iff (a := x)).mpr (by grind)]; rfl

theorem exists_prefers (β : K) (h0 : 0 < v) (hv : v ≤ G.s) : ∃ w, G.Prefers c β v w :=
  G.exists_argmin _ h0 hv

section
variable {G c} {β : Nat → K} {γ r : K} {B : K → Prop}

theorem not_quits_iff : ¬ G.Quits c γ r v ↔ v = 0 ∨ ∃ w, w ∈ G.next v ∧ G.perceived c γ v w ≤ γ * r := by
  unfold Quits; grind

/-- If she does not quit, she bears each edge that she prefers. -/
theorem Prefers.bearable (p : G.Prefers c γ v w) (h : ¬ G.Quits c γ r v) : G.perceived c γ v w ≤ γ * r := by
  have := G.tail_pos p.1
  obtain _ | ⟨u, e, h⟩ := not_quits_iff.mp h
  · omega
  · exact Std.le_trans (p.2 u e) h

theorem Reaches.le (h : G.Reaches c β r v) : v ≤ G.s := by
  cases h with
  | start => omega
  | step _ _ p => exact G.head_le p.1

/-- Induction along her walks: an invariant that holds at the source, survives each step, and lets her go on. -/
theorem motivating_of_invariant (I : Nat → Prop) (source : I G.s)
    (goes : ∀ v, 0 < v → v ≤ G.s → I v → ∃ w, w ∈ G.next v ∧ G.perceived c (β v) v w ≤ β v * r)
    (step : ∀ v w, I v → G.Prefers c (β v) v w → G.perceived c (β v) v w ≤ β v * r → I w) :
    G.Motivating c β r := by
  intro v h
  have : I v := by
    induction h with
    | start => exact source
    | step _ go p ih => exact step _ _ ih p (p.bearable go)
  exact not_quits_iff.mpr (if h0 : v = 0 then .inl h0 else .inr (goes v (by omega) h.le this))

/-- Whether she reaches `v` depends only on her biases before it. -/
theorem Reaches.congr {β' : Nat → K} (h : G.Reaches c β r v) (same : ∀ u, v < u → β' u = β u) :
    G.Reaches c β' r v := by
  induction h with
  | start => exact .start
  | step _ go p ih =>
    have lt := G.head_lt p.1
    exact .step (ih fun u _ => same u (by omega)) (same _ lt ▸ go) (same _ lt ▸ p)

/-- The nodes that she may reach if her bias varies in `B`. -/
inductive Visits (G : Graph K) (c : Nat → Nat → K) (B : K → Prop) (r : K) : Nat → Prop
  | start : Visits G c B r G.s
  | step {v w : Nat} {γ : K} : Visits G c B r v → B γ → ¬ G.Quits c γ r v → G.Prefers c γ v w → Visits G c B r w

theorem Visits.le (h : G.Visits c B r v) : v ≤ G.s := by
  cases h with
  | start => omega
  | step _ _ _ p => exact G.head_le p.1

theorem Visits.reaches (h : G.Visits c B r v) (m : B γ) :
    ∃ β : Nat → K, (∀ u, B (β u)) ∧ β v = γ ∧ G.Reaches c β r v := by
  induction h generalizing γ with
  | start => exact ⟨fun _ => γ, fun _ => m, rfl, .start⟩
  | @step v w _ _ m' go p ih =>
    obtain ⟨β, all, rfl, h⟩ := ih m'
    exact ⟨fun u => if u = w then γ else β u, by grind, by simp, (h.step go p).congr (by grind)⟩

theorem motivatingVariable_iff :
    G.MotivatingVariable c B r ↔ ∀ v, G.Visits c B r v → ∀ γ, B γ → ¬ G.Quits c γ r v := by
  refine ⟨fun h v visit γ m => ?_, fun h β all v reach => h v ?_ _ (all v)⟩
  · obtain ⟨β, all, rfl, reach⟩ := visit.reaches m
    exact h β all v reach
  · induction reach with
    | start => exact .start
    | step _ go p ih => exact ih.step (all _) go p

theorem MotivatingVariable.uncertain (h : G.MotivatingVariable c B r) : G.MotivatingUncertain c B r :=
  fun _ m => h _ fun _ => m
end

end Graph
end Planning
