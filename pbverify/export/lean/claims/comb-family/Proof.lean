import Statement
import Planning.Basics
open Planning Graph Lean.Grind
variable {K : Type} [OrderedField K] {G : Graph K} {a tail r : K} {v w : Nat}
attribute [local instance] Semiring.natCast

theorem length_step (h : 2 ≤ v) :
    length G v = G.cost v (after v) + length G (after v) ∧ length G (v - 1) = length G (after v) := by
  match v with
  | 2 => exact ⟨rfl, rfl⟩
  | v + 3 => exact ⟨rfl, rfl⟩

theorem after_ne (h : 2 ≤ v) : after v ≠ 1 := by unfold after; grind

theorem IsComb.mem (comb : IsComb G a tail) (h : 2 ≤ v) (hv : v ≤ G.s) : w ∈ G.next v ↔ w = after v ∨ w = 1 := by
  simp [(comb.edges v h hv).1]

theorem IsComb.d_trap (comb : IsComb G a tail) (c : Nat → Nat → K) : G.d c 1 = c 1 0 := by
  obtain ⟨w, e, h⟩ := G.d_attained c (v := 1) (by omega) G.s_pos
  obtain rfl : w = 0 := by simpa [comb.trap.2.1] using e
  rw [d_target] at h; grind

def evenComb (n : Nat) (c tail : K) (hn : 0 < n) (hc : 0 ≤ c) (ht : 0 ≤ tail) : Graph K where
  s := n + 1
  next v := if v = 1 then [0] else if 2 ≤ v ∧ v ≤ n + 1 then [after v, 1] else []
  cost v w := if v = 1 then tail else if w = 1 then 0 else c
  s_pos := by omega
  acyclic := by unfold after; grind
  cost_nonneg := by grind
  way_out v _ _ := ⟨if v = 1 then 0 else 1, by grind⟩
  way_in w _ := ⟨w + 1, by unfold after; grind⟩

theorem exists_comb (a0 : 0 < a) (a1 : a < 1) (t0 : 0 < tail) (t1 : tail < 1) (n : Nat) (hn : 0 < n) :
    ∃ G : Graph K, IsComb G a tail ∧ length G G.s = n * (a * (1 - a) * (1 - tail)) := by
  have hc : 0 ≤ a * (1 - a) * (1 - tail) := mul_nonneg (mul_nonneg (by grind) (by grind)) (by grind)
  let G := evenComb n _ tail hn hc (Std.le_of_lt t0)
  have main {v} (h : 2 ≤ v) : G.cost v (after v) = a * (1 - a) * (1 - tail) :=
    (if_neg (by omega)).trans (if_neg (after_ne h))
  refine ⟨G, ⟨⟨Nat.succ_le_succ hn, rfl, rfl⟩, fun v h hv => ⟨(if_neg (by omega)).trans (if_pos ⟨h, hv⟩),
    if_neg (by omega)⟩, fun v h _ => ?_⟩, ?_⟩
  · have := mul_gaps (Std.le_of_lt a0) (show min (length G (v - 1)) (a + (1 - a) * tail) ≤ a + (1 - a) * tail by
      clear main; grind)
    rw [main h]; generalize min (length G _) _ = x at *; grind only
  · suffices ∀ k : Nat, length G (k + 1) = k * (a * (1 - a) * (1 - tail)) from this n
    intro k
    induction k with
    | zero => rw [length, Semiring.natCast_zero]; grind only
    | succ k ih => rw [length, ih, main (by omega), Semiring.natCast_succ]; grind only

/-- The bias 1 needs no fees, as she can always plan to go by w. -/
theorem unbiased (comb : IsComb G a tail) (h : tail ≤ r) : G.UPB (· = 1) r := by
  refine ⟨fun _ _ => 0, fun _ _ _ => Std.le_refl _, fun _ one => one ▸
    motivating_of_invariant (fun _ => True) trivial (fun v h0 hv _ => ?_) (by simp)⟩
  have := comb.trap.2.2
  by_cases trap : v = 1
  · exact ⟨0, by simp [trap, comb.trap.2.1], by rw [trap, perceived, d_target, costWith]; grind only⟩
  · have := (comb.edges v (by omega) hv).2
    exact ⟨1, (comb.mem (by omega) hv).mpr (.inr rfl), by rw [perceived, comb.d_trap, costWith, costWith]; grind only⟩

/-- A toll that she just cannot bear keeps the bias `a` from w, and still caps her distances. -/
theorem biased (comb : IsComb G a tail) (a0 : 0 < a) (a1 : a < 1) (t1 : tail < 1) (r1 : 1 < r) :
    G.UPB (· = a) r := by
  let fee (_ w : Nat) : K := if w = 1 then a * (1 - tail) + (r - 1) else 0
  have toll {v} (h : 2 ≤ v) (hv : v ≤ G.s) : G.costWith fee v 1 = a * (1 - tail) + (r - 1) := by
    rw [costWith, (comb.edges v h hv).2]; exact AddCommMonoid.zero_add _
  have free (v) {w} (h : w ≠ 1) : G.costWith fee v w = G.cost v w := by
    simp only [costWith, fee, if_neg h, AddCommMonoid.add_zero]
  have trap : G.d (G.costWith fee) 1 = tail := by rw [comb.d_trap, free 1 (by omega), comb.trap.2.2]
  have t0 : 0 ≤ tail := comb.trap.2.2 ▸ G.cost_nonneg 1 0 (by simp [comb.trap.2.1])
  have slack := mul_gaps_pos a0 t1
  have distance : ∀ v, v ≤ G.s → v ≠ 1 →
      G.d (G.costWith fee) v ≤ length G v ∧ G.d (G.costWith fee) v ≤ a + (1 - a) * tail + (r - 1) := by
    refine G.back (fun _ => by rw [d_target, length]; grind only) fun v h0 hv ih ne => ?_
    have h : 2 ≤ v := by omega
    have e := (comb.mem h hv).mpr (.inl rfl)
    have main := G.d_le (G.costWith fee) e; have side := G.d_le (G.costWith fee) ((comb.mem h hv).mpr (.inr rfl))
    have := (ih _ e (after_ne h)).1
    rw [free v (after_ne h)] at main; rw [toll h hv, trap] at side; rw [(length_step h).1]; grind only
  refine ⟨fee, fun _ _ _ => by simp only [fee]; split <;> grind only, fun _ same => same ▸ motivating_of_invariant (· ≠ 1)
    (by have := comb.trap.1; omega) (fun v h0 hv ne => ?_) fun v w ne p bears trapped => ?_⟩
  · have h : 2 ≤ v := by omega
    have e := (comb.mem h hv).mpr (.inl rfl)
    have light := comb.light v h hv
    rw [(length_step h).2] at light
    have := mul_gaps (Std.le_of_lt a0)
      (show G.d (G.costWith fee) (after v) ≤ min (length G (after v)) (a + (1 - a) * tail) + (r - 1) by
        have := distance _ (G.head_le e) (after_ne h); rw [min_def]; split <;> grind only)
    exact ⟨_, e, by rw [perceived, free v (after_ne h)]; generalize min (length G _) _ = x at *; grind only⟩
  · have := G.tail_pos p.1
    rw [trapped, perceived, toll (by omega) (G.tail_le p.1), trap] at bears
    have := mul_gaps_pos a1 r1; grind only

/-- Below tail/a she must never come to w. With the bias 1 she then plans to take the whole main path. -/
theorem varying (comb : IsComb G a tail) (a0 : 0 < a) (long : tail / a ≤ length G G.s) :
    G.VPB (· ∈ [a, 1]) r → tail / a ≤ r := by
  intro ⟨fee, fees, motivated⟩
  have goes := motivatingVariable_iff.mp motivated
  by_cases trapped : G.Visits (G.costWith fee) (· ∈ [a, 1]) r 1
  · obtain ⟨w, e, h⟩ := (not_quits_iff.mp (goes 1 trapped a (by simp))).resolve_left (by omega)
    obtain rfl : w = 0 := by simpa [comb.trap.2.1] using e
    have := comb.trap.2.2 ▸ G.cost_le_costWith fees 1 0 e
    rw [perceived, d_target] at h
    exact le_of_mul_le a0 (by rw [mul_div_self a0]; clear long; grind only)
  have far : ∀ v, v ≤ G.s → G.Visits (G.costWith fee) (· ∈ [a, 1]) r v → length G v ≤ G.d (G.costWith fee) v := by
    refine G.back (fun _ => by rw [d_target]; exact Std.le_refl _) fun v h0 hv ih visit => ?_
    have h : 2 ≤ v := by have : v ≠ 1 := fun h => trapped (h ▸ visit); omega
    obtain ⟨w, e, best⟩ := G.d_attained (G.costWith fee) h0 hv
    have next := visit.step (γ := 1) (w := w) (by simp) (goes v visit 1 (by simp))
      ⟨e, fun u e => by simpa only [perceived, Semiring.one_mul, best] using G.d_le _ e⟩
    obtain rfl := ((comb.mem h hv).mp e).resolve_right fun h => trapped (h ▸ next)
    have := ih _ e next; have := G.cost_le_costWith fees v _ e
    rw [(length_step h).1]; clear long; grind only
  obtain ⟨w, e, h⟩ := (not_quits_iff.mp (goes _ .start 1 (by simp))).resolve_left (Nat.ne_of_gt G.s_pos)
  simp only [perceived, Semiring.one_mul] at h
  exact Std.le_trans long (Std.le_trans (far _ (Nat.le_refl _) .start) (Std.le_trans (G.d_le _ e) h))

theorem verdict (K : Type) [OrderedField K] : Statement K := fun a tail a0 a1 t0 t1 =>
  ⟨exists_comb a0 a1 t0 t1, fun G comb => ⟨fun β m r r1 => by
    obtain rfl | rfl : β = a ∨ β = 1 := by simpa using m
    · exact biased comb a0 a1 t1 r1
    · exact unbiased comb (by grind only), fun long _ => varying comb a0 long⟩⟩
