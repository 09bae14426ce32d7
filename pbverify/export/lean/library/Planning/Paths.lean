import Planning.Order

/-! From the definitions that speak of paths to rules about one node. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

namespace Graph
variable (G : Graph K) (c : Nat → Nat → K) {u v w : Nat} {P : List (Nat × Nat)}

/-! ## Nodes, edges and paths -/

theorem head_lt (e : w ∈ G.next v) : w < v := (G.acyclic v w e).1
theorem tail_le (e : w ∈ G.next v) : v ≤ G.s := (G.acyclic v w e).2
theorem tail_pos (e : w ∈ G.next v) : 0 < v := by have := G.head_lt e; omega
theorem head_le (e : w ∈ G.next v) : w ≤ G.s := by have := G.acyclic v w e; omega

theorem next_target : G.next 0 = [] :=
  List.eq_nil_iff_forall_not_mem.mpr fun _ e => Nat.not_lt_zero _ (G.head_lt e)

/-- Induction from the target back. -/
theorem back {p : Nat → Prop} (target : p 0)
    (step : ∀ v, 0 < v → v ≤ G.s → (∀ w ∈ G.next v, p w) → p v) : ∀ v, v ≤ G.s → p v := by
  intro v
  induction v using Nat.strongRecOn with
  | _ v ih =>
    intro hv
    by_cases h : v = 0
    · exact h ▸ target
    · exact step v (by omega) hv fun w e => ih w (G.head_lt e) (G.head_le e)

/-- Induction from the source on. -/
theorem forward {p : Nat → Prop} (source : p G.s)
    (step : ∀ w, w < G.s → (∀ v, w ∈ G.next v → p v) → p w) (w : Nat) (hw : w ≤ G.s) : p w :=
  if h : w = G.s then h ▸ source
  else step w (by omega) fun v e => have := G.acyclic v w e; forward source step v this.2
termination_by G.s - w

theorem exists_argmin (f : Nat → K) (h0 : 0 < v) (hv : v ≤ G.s) :
    ∃ w, w ∈ G.next v ∧ ∀ u ∈ G.next v, f w ≤ f u := ⟨_, argmin_spec f (G.way_out v h0 hv)⟩

section
variable {G}

theorem Path.le (h : G.Path v P) : v ≤ G.s := by
  cases h with
  | nil => omega
  | cons e _ => exact G.tail_le e

theorem Path.edge (h : G.Path u P) (m : (v, w) ∈ P) : w ∈ G.next v ∧ v ≤ u := by
  induction h with
  | nil => simp at m
  | cons e _ ih => have := G.head_lt e; grind

theorem Path.start (h : G.Path v P) : OnPath P v := by
  cases h with
  | nil => exact .inl rfl
  | cons => exact .inr ⟨_, List.mem_cons_self⟩

theorem Path.head_on (h : G.Path u P) (m : (v, w) ∈ P) : OnPath P w := by
  induction h with
  | nil => simp at m
  | cons e p ih => have := p.start; unfold OnPath at *; grind

theorem Path.unique {w' : Nat} (h : G.Path u P) (m : (v, w) ∈ P) (m' : (v, w') ∈ P) : w = w' := by
  induction h with
  | nil => simp at m
  | cons e p ih => have := G.head_lt e; have := p.edge (v := v) (w := w); have := p.edge (v := v) (w := w'); grind

/-- A node of a path is its start, or the head of one of its edges. -/
theorem Path.entered (h : G.Path u P) (on : OnPath P w) : w = u ∨ ∃ v, (v, w) ∈ P := by
  induction h with
  | nil => simpa [OnPath] using on
  | cons e p ih => unfold OnPath at *; grind
end

/-- A measure of paths that respects extension has a least value from each node. -/
theorem exists_best (f : List (Nat × Nat) → K) (mono : ∀ e P Q, f P ≤ f Q → f (e :: P) ≤ f (e :: Q)) :
    ∀ v, v ≤ G.s → IsLeast (fun x => ∃ P, G.Path v P ∧ f P = x) (least fun x => ∃ P, G.Path v P ∧ f P = x) := by
  suffices h : ∀ v, v ≤ G.s → ∃ P, G.Path v P ∧ ∀ Q, G.Path v Q → f P ≤ f Q by
    intro v hv
    obtain ⟨P, p, best⟩ := h v hv
    have l : IsLeast (fun x => ∃ P, G.Path v P ∧ f P = x) (f P) := ⟨⟨P, p, rfl⟩, by grind⟩
    rwa [least_eq l]
  refine G.back ⟨[], .nil, fun Q q => ?_⟩ fun v h0 hv ih => ?_
  · cases q with
    | nil => grind
    | cons e => simp [G.next_target] at e
  · have ⟨best, h⟩ : ∃ best : Nat → List (Nat × Nat),
        ∀ w ∈ G.next v, G.Path w (best w) ∧ ∀ Q, G.Path w Q → f (best w) ≤ f Q :=
      ⟨fun w => if e : w ∈ G.next v then (ih w e).choose else [], fun w e => by
        simpa [e] using (ih w e).choose_spec⟩
    obtain ⟨w, e, low⟩ := G.exists_argmin (fun w => f ((v, w) :: best w)) h0 hv
    refine ⟨_, .cons e (h w e).1, fun Q q => ?_⟩
    cases q with
    | nil => omega
    | cons e' q => exact Std.le_trans (low _ e') (mono _ _ _ ((h _ e').2 _ q))

/-! ## Distances, under any costs -/

/-- `d` is what the model says: the least cost of a path. -/
theorem d_isLeast (hv : v ≤ G.s) : IsLeast (fun x => ∃ P, G.Path v P ∧ total c P = x) (G.d c v) :=
  G.exists_best (total c) (by intro e P Q; simp only [total]; grind) v hv

theorem d_le_total (p : G.Path v P) : G.d c v ≤ total c P := (G.d_isLeast c p.le).2 _ ⟨P, p, rfl⟩

theorem d_target : G.d c 0 = 0 := by
  obtain ⟨P, p, h⟩ := (G.d_isLeast c (Nat.zero_le _)).1
  cases p with
  | nil => exact h.symm
  | cons e => simp [G.next_target] at e

theorem d_le (e : w ∈ G.next v) : G.d c v ≤ c v w + G.d c w := by
  obtain ⟨P, p, h⟩ := (G.d_isLeast c (G.head_le e)).1
  exact h ▸ G.d_le_total c (.cons e p)

theorem d_attained (h0 : 0 < v) (hv : v ≤ G.s) : ∃ w, w ∈ G.next v ∧ c v w + G.d c w = G.d c v := by
  obtain ⟨P, p, h⟩ := (G.d_isLeast c hv).1
  cases p with
  | nil => omega
  | cons e p =>
    have := G.d_le_total c p; have := G.d_le c e
    exact ⟨_, e, by simp only [total] at h; grind⟩

/-- A number that is no node has no path. -/
theorem d_beyond (h : G.s < v) : G.d c v = 0 :=
  dif_neg fun ⟨_, ⟨_, p, _⟩, _⟩ => by have := p.le; omega

/-- Bellman's equations have one solution. On a concrete graph the premises can be decided. -/
theorem d_unique (D : Nat → K) (target : D 0 = 0)
    (step : ∀ v, v ≤ G.s → 0 < v → (∀ w ∈ G.next v, D v ≤ c v w + D w) ∧ ∃ w ∈ G.next v, c v w + D w = D v) :
    ∀ v, v ≤ G.s → G.d c v = D v := by
  refine G.back (by rw [G.d_target, target]) fun v h0 hv ih => ?_
  obtain ⟨low, w, e, _⟩ := step v hv h0
  obtain ⟨u, e', _⟩ := G.d_attained c h0 hv
  have := G.d_le c e; have := low u e'; have := ih w e; have := ih u e'
  grind

theorem d_mono {c c' : Nat → Nat → K} (h : ∀ v w, w ∈ G.next v → c v w ≤ c' v w) :
    ∀ v, v ≤ G.s → G.d c v ≤ G.d c' v := by
  refine G.back (by simp [G.d_target]) fun v h0 hv ih => ?_
  obtain ⟨w, e, _⟩ := G.d_attained c' h0 hv
  have := G.d_le c e; have := ih w e; have := h v w e
  grind

theorem d_nonneg {c : Nat → Nat → K} (h : ∀ v w, w ∈ G.next v → 0 ≤ c v w) : ∀ v, v ≤ G.s → 0 ≤ G.d c v := by
  refine G.back (by simp [G.d_target]) fun v h0 hv ih => ?_
  obtain ⟨w, e, _⟩ := G.d_attained c h0 hv
  have := ih w e; have := h v w e
  grind

theorem cost_le_costWith {fee : Nat → Nat → K} (h : G.IsFees fee) (v w : Nat) (e : w ∈ G.next v) :
    G.cost v w ≤ G.costWith fee v w := by
  have := h v w e; unfold costWith; grind

theorem costWith_nonneg {fee : Nat → Nat → K} (h : G.IsFees fee) (v w : Nat) (e : w ∈ G.next v) :
    0 ≤ G.costWith fee v w := Std.le_trans (G.cost_nonneg v w e) (G.cost_le_costWith h v w e)

theorem exists_cheapestTree : ∃ σ, G.IsCheapestTree σ :=
  ⟨fun v => if h : 0 < v ∧ v ≤ G.s then (G.d_attained G.cost h.1 h.2).choose else 0, fun v h0 hv => by
    simpa [h0, hv] using (G.d_attained G.cost h0 hv).choose_spec⟩

/-! ## The minmax path -/

/-- The least bottleneck of a path from `v`. At the source it is α. -/
noncomputable def minmax (b : K) (v : Nat) : K := least fun x => ∃ P, G.Path v P ∧ G.bottleneck b P = x

theorem alpha_eq (b : K) : G.alpha b = G.minmax b G.s := rfl

theorem minmax_isLeast (b : K) (hv : v ≤ G.s) :
    IsLeast (fun x => ∃ P, G.Path v P ∧ G.bottleneck b P = x) (G.minmax b v) :=
  G.exists_best (G.bottleneck b) (by intro e P Q; simp only [bottleneck]; grind) v hv

theorem exists_minmaxPath (b : K) : ∃ P, G.IsMinmaxPath b P := (G.minmax_isLeast b (Nat.le_refl _)).1

theorem minmax_target (b : K) : G.minmax b 0 = 0 := by
  obtain ⟨P, p, h⟩ := (G.minmax_isLeast b (Nat.zero_le _)).1
  cases p with
  | nil => exact h.symm
  | cons e => simp [G.next_target] at e

theorem minmax_le (b : K) (e : w ∈ G.next v) :
    G.minmax b v ≤ max (G.perceived G.cost b v w) (G.minmax b w) := by
  obtain ⟨P, p, h⟩ := (G.minmax_isLeast b (G.head_le e)).1
  exact h ▸ (G.minmax_isLeast b (G.tail_le e)).2 _ ⟨_, .cons e p, rfl⟩

theorem minmax_attained (b : K) (h0 : 0 < v) (hv : v ≤ G.s) :
    ∃ w, w ∈ G.next v ∧ max (G.perceived G.cost b v w) (G.minmax b w) = G.minmax b v := by
  obtain ⟨P, p, h⟩ := (G.minmax_isLeast b hv).1
  cases p with
  | nil => omega
  | cons e p =>
    have := (G.minmax_isLeast b p.le).2 _ ⟨_, p, rfl⟩; have := G.minmax_le b e
    exact ⟨_, e, by simp only [bottleneck] at h; grind⟩

theorem minmax_unique (b : K) (M : Nat → K) (target : M 0 = 0)
    (step : ∀ v, v ≤ G.s → 0 < v → (∀ w ∈ G.next v, M v ≤ max (G.perceived G.cost b v w) (M w)) ∧
      ∃ w ∈ G.next v, max (G.perceived G.cost b v w) (M w) = M v) : ∀ v, v ≤ G.s → G.minmax b v = M v := by
  refine G.back (by rw [G.minmax_target, target]) fun v h0 hv ih => ?_
  obtain ⟨low, w, e, h⟩ := step v hv h0
  obtain ⟨u, e', h'⟩ := G.minmax_attained b h0 hv
  exact Std.le_antisymm (h ▸ ih w e ▸ G.minmax_le b e) (h' ▸ ih u e' ▸ low u e')

theorem bottleneck_nonneg (b : K) (P : List (Nat × Nat)) : 0 ≤ G.bottleneck b P := by
  induction P <;> simp only [bottleneck] <;> grind

theorem alpha_nonneg (b : K) : 0 ≤ G.alpha b :=
  have ⟨P, _, h⟩ := G.exists_minmaxPath b
  h ▸ G.bottleneck_nonneg b P

theorem le_bottleneck (b : K) (m : (v, w) ∈ P) : G.perceived G.cost b v w ≤ G.bottleneck b P := by
  induction P with
  | nil => simp at m
  | cons e P ih => simp only [bottleneck]; grind

theorem IsMinmaxPath.le_alpha {G : Graph K} {b : K} (h : G.IsMinmaxPath b P) (m : (v, w) ∈ P) :
    G.cost v w + b * G.d G.cost w ≤ G.alpha b := h.2 ▸ G.le_bottleneck b m

end Graph
end Planning
