import Planning.Rules.WithFees

/-! A rule on one graph, in forms that `decide +kernel` can evaluate.
All values are given and only checked, node by node, so that a long graph costs little. -/
namespace Planning.Rules
open Lean (RArray)

/-! Lean's own ways to decide these two take the kernel quadratic time. -/
instance (priority := high) (n : Nat) (P : Nat → Prop) [DecidablePred P] : Decidable (∀ i, i < n → P i) :=
  decidable_of_iff ((List.range n).all (P ·)) (by simp)

instance (priority := high) (n : Nat) (P : Nat → Prop) [DecidablePred P] : Decidable (∀ i, i ≤ n → P i) :=
  decidable_of_iff (∀ i, i < n + 1 → P i) (by simp only [Nat.lt_succ_iff])

instance (g) (x y : Value Rat) : Decidable (x.AsGood g y) := by unfold Value.AsGood; infer_instance
instance (V : Values Rat) (n i j) : Decidable (Takes V n i j) := by unfold Takes; infer_instance
instance (S : Setting Rat) (V n c i) : Decidable (Met S V n c i) := by unfold Met; infer_instance

instance Best.decide (S : Setting Rat) (V i) : ∀ keys j, Decidable (Best S V i keys j)
  | [], _ => inferInstanceAs (Decidable (_ ∈ _))
  | _ :: among, _ => have := Best.decide S V i among; by unfold Best; infer_instance

/-- The `step`s from `i` through these nodes end at one that meets `goal`. -/
def leads (G : Graph Rat) (step : Nat → Nat → Bool) (goal : Nat → Bool) (i : Nat) : List Nat → Bool
  | [] => goal i
  | j :: l => j ∈ G.next i && step i j && leads G step goal j l

theorem of_leads {G step goal i l} (R : Nat → Prop) (h : leads G step goal i l) (start : R i)
    (keeps : ∀ i j, R i → j ∈ G.next i → step i j → R j) : ∃ j, R j ∧ goal j := by
  induction l generalizing i with
  | nil => exact ⟨i, start, h⟩
  | cons j l ih => simp only [leads, Bool.and_eq_true, decide_eq_true_eq] at h; exact ih h.2 (keeps i j start h.1.1 h.1.2)

/-- The path from `i` through these nodes. -/
def edgesThrough (i : Nat) : List Nat → List (Nat × Nat) | [] => [] | j :: l => (i, j) :: edgesThrough j l

theorem path_of_leads {G i l} (h : leads G (fun _ _ => true) (· = 0) i l) : G.Path i (edgesThrough i l) := by
  induction l generalizing i with
  | nil => obtain rfl : i = 0 := of_decide_eq_true h; exact .nil
  | cons j l ih => simp only [leads, Bool.and_eq_true, decide_eq_true_eq] at h; exact .cons h.1.1 (ih h.2)

/-- A set of numbers as the bits of one, which the kernel tests in one step. -/
def bits : List Nat → Nat | [] => 0 | i :: l => 2 ^ i ||| bits l

theorem bits_iff {l i} : (bits l).testBit i ↔ i ∈ l := by
  induction l <;> simp_all [bits, Nat.testBit_two_pow, eq_comm (b := i)]

theorem code_iff {n i j} {P : List (Nat × Nat)} (small : ∀ e ∈ P, e.2 < n) :
    j < n ∧ (bits (P.map fun e => n * e.1 + e.2)).testBit (n * i + j) ↔ (i, j) ∈ P := by
  simp only [bits_iff, List.mem_map]
  refine ⟨fun ⟨hj, e, m, code⟩ => ?_, fun m => ⟨small _ m, _, m, rfl⟩⟩
  obtain rfl : e.2 = j := by simpa [Nat.mod_eq_of_lt, hj, small e m] using congrArg (· % n) code
  obtain rfl : e.1 = i := Nat.eq_of_mul_eq_mul_left (by omega) (Nat.add_right_cancel code)
  exact m

/-- The entry at `i`. The match makes a numeral of `i`, so that the kernel looks each entry up once. -/
noncomputable def entry {α} (table : RArray α) : Nat → α | 0 => table.get 0 | i + 1 => table.get (i + 1)

/-- A node's edges in the order of its ties, a node before it, its distance and its least bottleneck. -/
structure Row where
  edges : List (Nat × Rat)
  before : Nat
  d : Rat
  minmax : Rat

/-! A graph's many numbers are written with these, as Lean is slow to find out what `3/4` means. -/
def edge (head above below : Nat) (rest : List (Nat × Rat)) := (head, mkRat above below) :: rest
def plus (kind : Kind) (above below node : Nat) : RArray (Value Rat) := .leaf ⟨kind, mkRat above below, node⟩
def minus (kind : Kind) (above below node : Nat) : RArray (Value Rat) := .leaf ⟨kind, -mkRat above below, node⟩
def row (edges : List (Nat × Rat)) (before p q p' q' : Nat) : RArray Row := .leaf ⟨edges, before, mkRat p q, mkRat p' q'⟩

/-- A graph, with its biases and parameters and one way to break each tie. -/
structure Example where
  s : Nat
  rows : RArray Row
  biases : Biases
  beta : Rat
  parameters : List Rat
  path : List Nat
  values : RArray (RArray (Value Rat))

namespace Example
noncomputable section
variable (X : Example)

abbrev Mem (β : Rat) : Prop := ∃ ends ∈ X.biases.intervals, fraction ends.1 ≤ β ∧ β ≤ fraction ends.2
def least : Rat := fraction X.biases.min
def edges (i : Nat) : List (Nat × Rat) := if i ≤ X.s then (entry X.rows i).edges else []
def next (i : Nat) : List Nat := (X.edges i).map (·.1)
def cost (i j : Nat) : Rat := ((X.edges i).lookup j).getD 0
def d (i : Nat) : Rat := (entry X.rows i).d
def minmax (i : Nat) : Rat := (entry X.rows i).minmax
def strain (i j : Nat) : Rat := X.cost i j + X.least * X.d j
def rank (i j : Nat) : Rat := (X.next i).idxOf j
def V : Values Rat := fun n i => if i ≤ X.s then entry (entry X.values n) i else ⟨.edge, 0, X.s + 1⟩

/-- `x` is the least `via j` over the successors `j` of `i`. -/
abbrev IsLeast (i : Nat) (x : Rat) (via : Nat → Rat) : Prop := (∀ j ∈ X.next i, x ≤ via j) ∧ ∃ j ∈ X.next i, via j = x

structure IsGraph : Prop where
  ends : 0 < X.s ∧ X.d 0 = 0 ∧ X.minmax 0 = 0 := by decide +kernel
  edges : ∀ i ≤ X.s, ∀ j ∈ X.next i, j < i ∧ 0 ≤ X.cost i j := by decide +kernel
  before : ∀ j < X.s, j ∈ X.next (entry X.rows j).before := by decide +kernel
  d : ∀ i ≤ X.s, 0 < i → X.IsLeast i (X.d i) fun j => X.cost i j + X.d j := by decide +kernel
  minmax : ∀ i ≤ X.s, 0 < i → X.IsLeast i (X.minmax i) fun j => max (X.strain i j) (X.minmax j) := by decide +kernel

theorem tail_le {X : Example} {i j} (e : j ∈ X.next i) : i ≤ X.s := by unfold next edges at e; grind

def G (h : X.IsGraph) : Graph Rat where
  s := X.s
  next := X.next
  cost := X.cost
  s_pos := h.ends.1
  acyclic i j e := ⟨(h.edges i (tail_le e) j e).1, tail_le e⟩
  cost_nonneg i j e := (h.edges i (tail_le e) j e).2
  way_out i h0 hi := have ⟨j, e, _⟩ := (h.d i hi h0).2; ⟨j, e⟩
  way_in j hj := ⟨_, h.before j hj⟩

structure Fits : Prop where
  graph : X.IsGraph := by exact {}
  ends : X.Mem X.least ∧ X.Mem (fraction X.biases.max) ∧ 0 < X.least ∧ (fraction X.biases.max : Rat) ≤ 1 := by decide +kernel
  between : ∀ ends ∈ X.biases.intervals, X.least ≤ fraction ends.1 ∧ (fraction ends.2 : Rat) ≤ fraction X.biases.max := by
    decide +kernel
  parameters : X.Mem X.beta ∧ ∀ x ∈ X.parameters, 0 ≤ x := by decide +kernel
  path : leads (X.G graph) (fun _ _ => true) (· = 0) X.s X.path := by decide +kernel
  bearable : ∀ e ∈ edgesThrough X.s X.path, X.strain e.1 e.2 ≤ X.minmax X.s := by decide +kernel
  ranks : ∀ i ≤ X.s, ∀ j ∈ X.next i, ∀ u ∈ X.next i, X.rank i j = X.rank i u → j = u := by decide +kernel

variable {X}

theorem d_eq (h : X.IsGraph) : ∀ i, i ≤ X.s → (X.G h).d X.cost i = X.d i := (X.G h).d_unique _ _ h.ends.2.1 h.d

theorem strain_eq (h : X.IsGraph) {i j} (e : j ∈ X.next i) : (X.G h).perceived (X.G h).cost X.least i j = X.strain i j :=
  congrArg (X.cost i j + X.least * ·) (d_eq h j ((X.G h).head_le e))

theorem alpha_eq (h : X.IsGraph) : (X.G h).alpha X.least = X.minmax X.s := by
  refine (X.G h).minmax_unique _ _ h.ends.2.2 (fun i hi h0 => ?_) _ (Nat.le_refl _)
  obtain ⟨low, j, e, same⟩ := h.minmax i hi h0
  exact ⟨fun j e => strain_eq h e ▸ low j e, j, e, strain_eq h e ▸ same⟩

theorem isMinmaxPath (h : X.Fits) : (X.G h.graph).IsMinmaxPath X.least (edgesThrough X.s X.path) := by
  have p := path_of_leads h.path
  refine ⟨p, Rat.le_antisymm ?_ (((X.G h.graph).minmax_isLeast _ (Nat.le_refl _)).2 _ ⟨_, p, rfl⟩)⟩
  have all : ∀ e ∈ edgesThrough X.s X.path, (X.G h.graph).perceived (X.G h.graph).cost X.least e.1 e.2 ≤ (X.G h.graph).alpha X.least :=
    fun e m => by rw [strain_eq _ (p.edge m).1, alpha_eq]; exact h.bearable e m
  generalize edgesThrough X.s X.path = P at all
  induction P with
  | nil => exact Graph.alpha_nonneg ..
  | cons e P ih => have := all e (by simp); have := ih fun e m => all e (by simp [m]); rw [Graph.bottleneck]; grind

def setting (h : X.Fits) : Setting Rat where
  G := X.G h.graph
  B := ⟨X.Mem, X.least, fraction X.biases.max, h.ends.1, h.ends.2.1,
    fun _ ⟨ends, m, low, high⟩ => ⟨Rat.le_trans (h.between ends m).1 low, Rat.le_trans high (h.between ends m).2⟩,
    h.ends.2.2.1, h.ends.2.2.2⟩
  beta := X.beta
  parameter i := X.parameters.getD i 0
  bound := X.minmax X.s / X.least
  P := edgesThrough X.s X.path
  order := X.rank
  beta_mem := h.parameters.1
  parameter_nonneg i := by
    rw [List.getD_eq_getElem?_getD]; cases e : X.parameters[i]?
    · exact Rat.le_refl
    · exact h.parameters.2 _ (List.mem_of_getElem? e)
  bound_eq := by rw [alpha_eq]
  path := isMinmaxPath h
  distinct i j e := h.ranks i (tail_le e) j e
  isOn i := decidable_of_iff ((bits (0 :: (edgesThrough X.s X.path).map (·.1))).testBit i) (by simp [bits_iff, OnPath])
  isIn _ _ := decidable_of_iff _ <| code_iff (n := X.s + 1) fun _ m =>
    Nat.lt_succ_of_le ((X.G h.graph).head_le ((path_of_leads h.path).edge m).1)

/-- What is checked of a definition at the node `i`. Off her walk, `arrival` must not be an edge. -/
def Checks (h : X.Fits) (i : Nat) : Definition → Prop
  | .distance => X.V 0 i = ⟨.number, X.d i, 0⟩
  | .arrival n agent => i = X.s ∨ (X.V n i).kind = .edge → (X.V agent i).kind = .edge → X.V n (X.V agent i).node = ⟨.edge, 0, i⟩
  | D => D.Allows (setting h) X.V i (X.V D.name i)

instance (h : X.Fits) (i D) : Decidable (Checks h i D) := by cases D <;> dsimp only [Checks, Definition.Allows] <;> infer_instance

variable {h : X.Fits} {biases : Option Biases} {definitions : List Definition} {claim : Outcome}

theorem solves (checks : ∀ D ∈ definitions, ∀ i ≤ X.s, Checks h i D) : Solves (setting h) X.V definitions := fun D m i hi => by
  have all := checks D m
  cases D with
  | distance => exact (all i hi).trans (congrArg (Value.mk .number · 0) (d_eq h.graph i hi).symm)
  | arrival n agent =>
    have on {u} (walk : Walk (setting h).G (Takes X.V agent) u) : u = X.s ∨ (X.V n u).kind = .edge := by
      induction walk with
      | start => exact .inl rfl
      | next _ e takes ih => exact .inr (by rw [← takes.2, all _ (tail_le e) ih takes.1])
    exact fun u hu _ takes walk => takes.2 ▸ all u hu (on walk) takes.1
  | _ => exact all i hi

theorem refutes {claim} (named : biases = none ∨ biases = some X.biases) (solves : Solves (setting h) X.V definitions)
    (fails : ¬ claim (setting h) X.V) : ¬ Always Rat biases definitions claim :=
  fun always => fails ((always _ (by obtain rfl | rfl := named; nofun; rintro _ ⟨⟩; exact ⟨rfl, rfl, fun _ => .rfl⟩)).2 _ solves)

theorem failsAt (i) (fails : i ≤ X.s ∧ (claim.eval (setting h) X.V i 0).kind = .false) : ¬ AtEachNode claim (setting h) X.V :=
  fun all => by have := all i fails.1; simp [fails.2] at this

theorem failsAfter {agent} (walk) (fails : let S := setting h
    leads S.G (fun i j => Met S X.V agent claim i ∧ Takes X.V agent i j)
      (fun i => Met S X.V agent claim i ∧ (claim.eval S X.V i 0).kind = .false) X.s walk) :
    ¬ OnHerWalk agent claim (setting h) X.V := fun all => by
  obtain ⟨j, ⟨hj, on⟩, goal⟩ := of_leads (fun j => j ≤ X.s ∧ Walk (setting h).G (fun u w => Met (setting h) X.V agent claim u ∧ Takes X.V agent u w) j)
    fails ⟨Nat.le_refl _, .start⟩ fun i j on e step => ⟨(setting h).G.head_le e, on.2.next e (of_decide_eq_true step)⟩
  have goal := of_decide_eq_true goal
  have := (all j hj on goal.1).2; simp [goal.2] at this

/-- She quits after `walk`, if her bias at each node is as in `table`. `n` names the distance with the fees. -/
theorem quitsAfter {varies fee factor} (solves : Solves (setting h) X.V definitions) (n walk) (table : RArray Rat)
    (defined : .withFees n fee factor ∈ definitions)
    (met : (factor.eval (setting h) X.V 0 0).kind ≠ .unmet ∧ ∀ i ≤ X.s, X.Mem (entry table i) ∧ ∀ j ∈ X.next i, (fee.eval (setting h) X.V i j).kind ≠ .unmet)
    (quits : let S := setting h; let β i := entry table (if varies then min i X.s else X.s)
      let felt i j := X.cost i j + fees S X.V fee factor i j + β i * (X.V n j).number
      leads S.G (fun i j => ∀ u ∈ X.next i, felt i j ≤ felt i u)
        (fun i => i ≠ 0 ∧ ∀ u ∈ X.next i, β i * reward S X.V factor < felt i u) X.s walk) :
    ¬ Motivates varies fee factor (setting h) X.V := fun claim => by
  let S := setting h; let c := S.G.costWith (fees S X.V fee factor); let β i := entry table (if varies then min i X.s else X.s)
  have goes : S.G.Motivating c β (reward S X.V factor) := by
    have := (claim met.1 fun i hi => (met.2 i hi).2).2.2.2.2
    cases varies
    · exact this _ (met.2 _ (Nat.le_refl _)).1
    · exact this β fun i => (met.2 _ (Nat.min_le_right ..)).1
  have D := d_withFees solves defined
  have felt {i j} (e : j ∈ S.G.next i) : S.G.perceived c (β i) i j = c i j + β i * (X.V n j).number :=
    congrArg (c i j + β i * ·) (D j (S.G.head_le e))
  obtain ⟨j, reach, goal⟩ := of_leads (S.G.Reaches c β (reward S X.V factor)) quits .start fun i j reach e step =>
    reach.step (goes i reach) ⟨e, fun u e' => by rw [felt e, felt e']; exact of_decide_eq_true step u e'⟩
  have goal := of_decide_eq_true goal
  exact goes j reach ⟨goal.1, fun u e => by rw [felt e]; exact goal.2 u e⟩

end
end Example
end Planning.Rules
