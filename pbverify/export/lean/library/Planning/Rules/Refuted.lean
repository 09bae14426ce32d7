import Planning.Rule
import Planning.Concrete

/-! A rule on one graph, in forms that `decide +kernel` can evaluate. -/
namespace Planning.Rules

instance (g) (x y : Value Rat) : Decidable (x.AsGood g y) := by unfold Value.AsGood; infer_instance
instance (V : Values Rat) (n i j) : Decidable (Takes V n i j) := by unfold Takes; infer_instance
instance (S : Setting Rat) (V n c i) : Decidable (Met S V n c i) := by unfold Met; infer_instance

instance Best.decide (S : Setting Rat) (V i) : ∀ keys j, Decidable (Best S V i keys j)
  | [], _ => inferInstanceAs (Decidable (_ ∈ _))
  | _ :: among, _ => have := Best.decide S V i among; by unfold Best; infer_instance

/-- The source, and the nodes that walks come to from the first `n` nodes. -/
def reached (G : Graph Rat) (step : Nat → Nat → Prop) [∀ i j, Decidable (step i j)] : Nat → List Nat
  | 0 => [G.s]
  | n + 1 => if G.s - n ∈ reached G step n then (G.next (G.s - n)).filter (step (G.s - n) ·) ++ reached G step n
    else reached G step n

theorem walk_of_reached {G step} [∀ i j, Decidable (step i j)] {n j} (h : j ∈ reached G step n) : Walk G step j := by
  induction n generalizing j with
  | zero => obtain rfl := List.mem_singleton.mp h; exact .start
  | succ n ih =>
    rw [reached] at h; split at h
    · rcases List.mem_append.mp h with h | h
      · have h := List.mem_filter.mp h; exact (ih ‹_›).next h.1 (of_decide_eq_true h.2)
      · exact ih h
    · exact ih h

theorem reached_of_walk {G step} [∀ i j, Decidable (step i j)] {j} (h : Walk G step j) :
    ∀ n, G.s ≤ j + n → j ∈ reached G step n := by
  have keeps : ∀ {j} n, j ∈ reached G step n → j ∈ reached G step (n + 1) := by intro j n; rw [reached]; grind
  induction h with
  | start => intro n; induction n with
    | zero => simp [reached]
    | succ n ih => exact fun _ => keeps n (ih (by omega))
  | @next i j _ e s ih =>
    have := G.acyclic i j e
    suffices ∀ n, G.s < i + n → j ∈ reached G step n from fun n _ => this n (by omega)
    intro n; induction n with
    | zero => omega
    | succ n earlier =>
      intro _
      by_cases before : G.s < i + n
      · exact keeps n (earlier before)
      · rw [reached, show G.s - n = i by omega, if_pos (ih n (by omega))]; simp [e, s]

instance (G : Graph Rat) (step) [∀ i j, Decidable (step i j)] (j) : Decidable (Walk G step j) :=
  decidable_of_iff (j ∈ reached G step G.s) ⟨walk_of_reached, (reached_of_walk · _ (by omega))⟩

instance (S : Setting Rat) (V i x) : ∀ D : Definition, Decidable (D.Allows S V i x)
  | .distance => decidable_of_iff (x = ⟨.number, S.G.computeD S.G.cost i, 0⟩) (by rw [Definition.Allows, Graph.d_eq_computeD])
  | .cases .. | .best .. | .choice .. | .withFees .. | .arrival .. => by dsimp only [Definition.Allows]; infer_instance

instance (S : Setting Rat) (V l) : Decidable (Solves S V l) := by unfold Solves; infer_instance
instance (S : Setting Rat) (V c) : Decidable (AtEachNode c S V) := by unfold AtEachNode; infer_instance
instance (S : Setting Rat) (V n c) : Decidable (OnHerWalk n c S V) := by unfold OnHerWalk; infer_instance

/-- The path from `i` through these nodes. -/
def edgesThrough (i : Nat) : List Nat → List (Nat × Nat) | [] => [] | j :: l => (i, j) :: edgesThrough j l

def leads (G : Graph Rat) (i : Nat) : List Nat → Bool | [] => i = 0 | j :: l => j ∈ G.next i && leads G j l

theorem path_of_leads {G i l} (h : leads G i l) : G.Path i (edgesThrough i l) := by
  induction l generalizing i with
  | nil => obtain rfl : i = 0 := of_decide_eq_true h; exact .nil
  | cons j l ih => simp only [leads, Bool.and_eq_true, decide_eq_true_eq] at h; exact .cons h.1 (ih h.2)

/-! A graph's many numbers are written with these, as Lean is slow to find out what `3/4` means. -/
def edge (head above below : Nat) : Nat × Rat := (head, mkRat above below)
def plus (kind : Kind) (above below node : Nat) : Value Rat := ⟨kind, mkRat above below, node⟩
def minus (kind : Kind) (above below node : Nat) : Value Rat := ⟨kind, -mkRat above below, node⟩

/-- A graph, with its biases and parameters and one way to break each tie. -/
structure Example where
  G : Graph Rat
  biases : Biases
  beta : Rat
  parameters : List Rat
  path : List Nat
  order : List (List Nat)
  values : List (List (Value Rat))

namespace Example
variable (X : Example)

abbrev Mem (β : Rat) : Prop := ∃ ends ∈ X.biases.intervals, fraction ends.1 ≤ β ∧ β ≤ fraction ends.2
def rank (i j : Nat) : Rat := (X.order.getD i []).idxOf j
def V : Values Rat := fun n i => (X.values.getD n []).getD i ⟨.edge, 0, X.G.s + 1⟩
def least : Rat := fraction X.biases.min

def Fits : Prop :=
  (X.Mem X.least ∧ X.Mem (fraction X.biases.max) ∧ 0 < X.least ∧ (fraction X.biases.max : Rat) ≤ 1) ∧
  (∀ ends ∈ X.biases.intervals, X.least ≤ fraction ends.1 ∧ (fraction ends.2 : Rat) ≤ fraction X.biases.max) ∧
  X.Mem X.beta ∧ (∀ x ∈ X.parameters, 0 ≤ x) ∧ leads X.G X.G.s X.path ∧
  (edgesThrough X.G.s X.path).foldr (fun e => max (X.G.cost e.1 e.2 + X.least * X.G.computeD X.G.cost e.2)) 0 =
    X.G.computeMinmax X.least X.G.s ∧
  ∀ i ≤ X.G.s, ∀ j ∈ X.G.next i, ∀ u ∈ X.G.next i, X.rank i j = X.rank i u → j = u

set_option synthInstance.maxSize 2000 in
instance : Decidable X.Fits := by unfold Fits; infer_instance

def setting (h : X.Fits := by decide +kernel) : Setting Rat where
  G := X.G
  B := ⟨X.Mem, X.least, fraction X.biases.max, h.1.1, h.1.2.1,
    fun _ ⟨ends, m, low, high⟩ => ⟨Rat.le_trans (h.2.1 ends m).1 low, Rat.le_trans high (h.2.1 ends m).2⟩, h.1.2.2.1, h.1.2.2.2⟩
  beta := X.beta
  parameter i := X.parameters.getD i 0
  bound := X.G.computeMinmax X.least X.G.s / X.least
  P := edgesThrough X.G.s X.path
  order := X.rank
  beta_mem := h.2.2.1
  parameter_nonneg i := by
    rw [List.getD_eq_getElem?_getD]; cases e : X.parameters[i]?
    · exact Rat.le_refl
    · exact h.2.2.2.1 _ (List.mem_of_getElem? e)
  bound_eq := by rw [Graph.alpha_eq_compute]
  path := ⟨path_of_leads h.2.2.2.2.1, by
    rw [Graph.alpha_eq_compute]; refine Eq.trans ?_ h.2.2.2.2.2.1
    show X.G.bottleneck X.least _ = _
    induction edgesThrough X.G.s X.path with
    | nil => rfl
    | cons e P ih => rw [Graph.bottleneck, ih, Graph.perceived, Graph.d_eq_computeD]; rfl⟩
  distinct i j e := h.2.2.2.2.2.2 i (X.G.tail_le e) j e

variable {X} {biases : Option Biases} {definitions : List Definition}

theorem refutes {claim} (h : X.Fits) (named : biases = none ∨ biases = some X.biases)
    (solves : Solves (X.setting h) X.V definitions) (fails : ¬ claim (X.setting h) X.V) : ¬ Always Rat biases definitions claim :=
  fun always => fails ((always _ (by obtain rfl | rfl := named; nofun; rintro _ ⟨⟩; exact ⟨rfl, rfl, fun _ => .rfl⟩)).2 _ solves)

/-- She quits with biases among `some`. -/
abbrev Quits (h : X.Fits) (some : List Rat) (varies : Bool) (fee factor : Outcome) : Prop :=
  let S := X.setting h; let c := X.G.costWith (fees S X.V fee factor)
  (∀ β ∈ some, X.Mem β) ∧ (factor.eval S X.V 0 0).kind ≠ .unmet ∧ (∀ i ≤ X.G.s, ∀ j ∈ X.G.next i, (fee.eval S X.V i j).kind ≠ .unmet) ∧
    ¬ if varies then X.G.MotivatingVariable c (· ∈ some) (reward S X.V factor)
      else X.G.MotivatingUncertain c (· ∈ some) (reward S X.V factor)

theorem unmotivated {h : X.Fits} {varies fee factor} (some) (quits : X.Quits h some varies fee factor) :
    ¬ Motivates varies fee factor (X.setting h) X.V := fun claim => quits.2.2.2 <| by
  have := (claim quits.2.1 quits.2.2.1).2.2.2.2
  cases varies
  · exact fun β m => this β (quits.1 β m)
  · exact fun β m => this β fun i => quits.1 _ (m i)

end Example
end Planning.Rules
