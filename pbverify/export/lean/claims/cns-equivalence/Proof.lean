import Statement
import Planning.Recursion
import Planning.Rewards
open Planning Graph Lean.Grind
variable {K : Type} [OrderedField K] {G : Graph K} {B : BiasSet K} {b r : K}
  {W kept : Nat → Prop} {δ : Nat → K} {v w : Nat} {P : List (Nat × Nat)}

theorem inside_nil : (∀ u, OnPath [] u → W u) ↔ W 0 := by simp [OnPath]

theorem inside_cons : (∀ u, OnPath ((v, w) :: P) u → W u) ↔ W v ∧ ∀ u, OnPath P u → W u := by
  have each (u) : OnPath ((v, w) :: P) u ↔ u = v ∨ OnPath P u := by simp [OnPath, _root_.exists_or, or_left_comm]
  grind

theorem set_gives_fees (h : Critical G B.min r W) :
    G.IsFees (barriers r W) ∧ G.MotivatingVariable (G.costWith (barriers r W)) B.mem r := by
  obtain ⟨source, _, paths⟩ := h
  have r0 : 0 ≤ r := by
    obtain ⟨w, P, e, p, _, h⟩ := paths _ source (Nat.ne_of_gt G.s_pos)
    have := G.cost_nonneg _ _ e
    have := mul_nonneg (Std.le_of_lt B.min_pos) (Std.le_trans (G.d_nonneg G.cost_nonneg w p.le) (G.d_le_total _ p))
    exact le_of_mul_le B.min_pos (by clear paths; grind)
  have fees : G.IsFees (barriers r W) := fun v w _ => by unfold barriers; clear paths; grind
  have free {v w} (h : W w) : G.costWith (barriers r W) v w = G.cost v w := by
    unfold costWith barriers; clear paths; grind
  have plan {w P} (p : G.Path w P) : (∀ u, OnPath P u → W u) → total (G.costWith (barriers r W)) P = total G.cost P := by
    induction p with
    | nil => exact fun _ => rfl
    | cons _ p ih => exact fun h => have h := (inside_cons.mp h).2; by rw [total, total, ih h, free (h _ p.start)]
  refine ⟨fees, fun β m => motivating_of_invariant W source (fun v h0 _ hv => ?_) fun v w hv p bears => ?_⟩
  · obtain ⟨w, P, e, p, inside, h⟩ := paths v hv (by omega)
    have := bearable_mono B.min_pos (B.between _ (m v)).1 (G.cost_nonneg v w e) h
    have := mul_gaps (Std.le_of_lt (B.pos (m v))) (plan p inside ▸ G.d_le_total (G.costWith (barriers r W)) p)
    exact ⟨w, e, by rw [perceived, free (inside _ p.start)]; clear paths plan; grind⟩
  · have := fee_le_of_bearable fees p.1 (B.pos (m v)) (B.le_one (m v)) r0 bears
    unfold barriers at this; clear paths plan; grind

/-- The nodes that she visits are a critical set, since with the bias 1 she follows a cheapest path. -/
theorem fees_give_set (one : B.mem 1) : G.VPB B.mem r → ∃ W, Critical G B.min r W := by
  intro ⟨fee, fees, motivated⟩
  have goes := motivatingVariable_iff.mp motivated
  have cheapest : ∀ v, v ≤ G.s → G.Visits (G.costWith fee) B.mem r v → ∃ P, G.Path v P ∧
      (∀ u, OnPath P u → G.Visits (G.costWith fee) B.mem r u) ∧ total G.cost P ≤ G.d (G.costWith fee) v := by
    refine G.back (fun h => ⟨[], .nil, inside_nil.mpr h, by rw [d_target]; exact Std.le_refl _⟩) fun v h0 hv ih h => ?_
    obtain ⟨w, e, best⟩ := G.d_attained (G.costWith fee) h0 hv
    have p : G.Prefers (G.costWith fee) 1 v w :=
      ⟨e, fun u e => by have := G.d_le (G.costWith fee) e; unfold perceived; clear ih goes; grind⟩
    obtain ⟨P, path, inside, le⟩ := ih w e (h.step one (goes v h 1 one) p)
    have := G.cost_le_costWith fees v w e
    exact ⟨_, .cons e path, inside_cons.mpr ⟨h, inside⟩, by rw [total]; clear ih goes; grind⟩
  refine ⟨G.Visits (G.costWith fee) B.mem r, .start, ?_, fun v h h0 => ?_⟩
  · obtain ⟨P, _, inside, _⟩ := cheapest _ (Nat.le_refl _) .start
    exact inside 0 (.inl rfl)
  · obtain ⟨w, p⟩ := G.exists_prefers (G.costWith fee) B.min (Nat.pos_of_ne_zero h0) h.le
    have go := goes v h _ B.min_mem
    obtain ⟨P, path, inside, le⟩ := cheapest w (G.head_le p.1) (h.step B.min_mem go p)
    have bears := p.bearable go
    have := G.cost_le_costWith fees v w p.1; have := mul_gaps (Std.le_of_lt B.min_pos) le
    exact ⟨w, P, p.1, path, inside, by rw [perceived] at bears; clear cheapest goes; grind⟩

theorem procedure_exists : ∃ kept δ, Procedure G b r kept δ := by
  have : Inhabited K := ⟨0⟩
  classical
  have ⟨f, h⟩ := exists_recursion (α := Prop × K)
    (fun f v x => (v = 0 → x.1 ∧ x.2 = 0) ∧ (v ≠ 0 →
      (x.1 ↔ ∃ w ∈ G.next v, (f w).1 ∧ G.cost v w + b * (f w).2 ≤ b * r) ∧
      (x.1 → IsLeast (fun y => ∃ w ∈ G.next v, (f w).1 ∧ G.cost v w + (f w).2 = y) x.2)))
    (fun f v => by
      by_cases h0 : v = 0
      · exact ⟨(True, 0), by simp [h0]⟩
      let sum w := G.cost v w + (f w).2
      refine ⟨(_, sum (argmin sum ((G.next v).filter fun w => (f w).1))), (absurd · h0),
        fun _ => ⟨Iff.rfl, fun ⟨w, e, k, _⟩ => ?_⟩⟩
      have ⟨m, low⟩ := argmin_spec sum (l := (G.next v).filter fun w => (f w).1) ⟨w, by simp [e, k]⟩
      simp only [List.mem_filter, decide_eq_true_eq] at m low
      exact ⟨⟨_, m.1, m.2, rfl⟩, fun _ ⟨u, e, k, h⟩ => h ▸ low u ⟨e, k⟩⟩)
    (fun f g v x same h => by
      have (p : Nat → Prop × K → Prop) : (∃ w ∈ G.next v, p w (f w)) ↔ ∃ w ∈ G.next v, p w (g w) :=
        exists_congr fun w => and_congr_right fun e => by rw [same w (G.head_lt e)]
      simpa only [this fun w z => z.1 ∧ G.cost v w + b * z.2 ≤ b * r,
        fun y => this fun w z => z.1 ∧ G.cost v w + z.2 = y] using h)
  exact ⟨fun v => (f v).1, fun v => (f v).2, (h 0).1 rfl, fun v h0 => ((h v).2 h0).1, fun v h0 => ((h v).2 h0).2⟩

/-- It keeps each node of a critical set, with a δ that no path inside the set beats. -/
theorem procedure_finds_set (hb : 0 < b) (run : Procedure G b r kept δ) (h : Critical G b r W) (v : Nat) (hv : W v) :
    kept v ∧ ∀ P, G.Path v P → (∀ u, OnPath P u → W u) → δ v ≤ total G.cost P := by
  induction v using Nat.strongRecOn with
  | _ v ih =>
    have keeps : kept v := by
      by_cases h0 : v = 0
      · exact h0 ▸ run.target.1
      obtain ⟨w, P, e, p, inside, bears⟩ := h.2.2 v hv h0
      have ⟨k, low⟩ := ih w (G.head_lt e) (inside _ p.start)
      have := mul_gaps (Std.le_of_lt hb) (low P p inside)
      exact (run.test v h0).mpr ⟨w, e, k, by clear ih low; grind⟩
    refine ⟨keeps, fun P p inside => ?_⟩
    cases p with
    | nil => rw [run.target.2]; exact Std.le_refl _
    | cons e p =>
      have inside := (inside_cons.mp inside).2
      have ⟨k, low⟩ := ih _ (G.head_lt e) (inside _ p.start)
      have := low _ p inside; have := (run.value v (Nat.ne_of_gt (G.tail_pos e)) keeps).2 _ ⟨_, e, k, rfl⟩
      rw [total]; clear ih low; grind

/-- Each δ is the cost of a path through kept nodes. -/
theorem answer_is_set (run : Procedure G b r kept δ) (yes : kept G.s) : Critical G b r kept := by
  have path : ∀ v, v ≤ G.s → kept v → ∃ P, G.Path v P ∧ (∀ u, OnPath P u → kept u) ∧ total G.cost P = δ v := by
    refine G.back (fun k => ⟨[], .nil, inside_nil.mpr k, run.target.2.symm⟩) fun v h0 _ ih k => ?_
    obtain ⟨w, e, kw, h⟩ := (run.value v (by omega) k).1
    obtain ⟨P, p, inside, sum⟩ := ih w e kw
    exact ⟨_, .cons e p, inside_cons.mpr ⟨k, inside⟩, by rw [total, sum, h]⟩
  refine ⟨yes, run.target.1, fun v k h0 => ?_⟩
  obtain ⟨w, e, kw, h⟩ := (run.test v h0).mp k
  obtain ⟨P, p, inside, sum⟩ := path w (G.head_le e) kw
  exact ⟨w, P, e, p, inside, sum ▸ h⟩

theorem verdict (K : Type) [OrderedField K] : Statement K := fun _ B _ one =>
  ⟨⟨fees_give_set one, fun ⟨_, h⟩ => ⟨_, set_gives_fees h⟩⟩, fun _ => set_gives_fees, procedure_exists, fun _ _ run =>
    have largest W h v hv := (procedure_finds_set (W := W) B.min_pos run h v hv).1
    ⟨⟨fun yes => ⟨_, answer_is_set run yes⟩, fun ⟨W, h⟩ => largest W h _ h.1⟩, answer_is_set run, largest⟩⟩
