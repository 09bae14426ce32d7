import Planning.Basics
import Planning.TowerPath

/-! The graph of a tower, and its price. Main node `i` is the node `2 i`, and its trap is `2 i - 1`.
Above the highest main node `u = 2 n` come `v = 2 n + 1` and `s = 2 n + 2`. -/
namespace Planning.Tower
open Lean.Grind
variable {K : Type} [OrderedField K]
open Graph

structure IsTower (G : Graph K) (a b R : K) (f : Nat → Node K) (n : Nat) : Prop where
  valid : Valid a b R f n
  source : G.s = 2 * n + 2
  s : G.next (2 * n + 2) = [0, 2 * n + 1] ∧ G.cost (2 * n + 2) 0 = b ∧ G.cost (2 * n + 2) (2 * n + 1) = a * (1 - b * R)
  v : G.next (2 * n + 1) = [0, 2 * n] ∧ G.cost (2 * n + 1) 0 = b * R ∧ G.cost (2 * n + 1) (2 * n) = a * (1 - (f n).x)
  main : ∀ i, i < n → G.next (2 * (i + 1)) = [2 * i, 2 * i + 1] ∧
    G.cost (2 * (i + 1)) (2 * i) = (f (i + 1)).cost ∧ G.cost (2 * (i + 1)) (2 * i + 1) = 0
  trap : ∀ i, i < n → G.next (2 * i + 1) = [2 * (f (i + 1)).ends] ∧
    G.cost (2 * i + 1) (2 * (f (i + 1)).ends) = (f (i + 1)).tail

variable {G : Graph K} {a b R r : K} {f : Nat → Node K} {n : Nat} {fee : Nat → Nat → K}

theorem exists_tower (valid : Valid a b R f n) (hn : 0 < n)
    (top : 0 ≤ b ∧ 0 ≤ a * (1 - b * R) ∧ 0 ≤ b * R ∧ 0 ≤ a * (1 - (f n).x)) : ∃ G, IsTower G a b R f n := by
  have node (i) (h : i < n) : (f (i + 1)).ends ≤ i ∧ 0 ≤ (f (i + 1)).cost ∧ 0 ≤ (f (i + 1)).tail :=
    have ⟨ends, fits⟩ := valid.2 i h; ⟨ends, fits.cost.1, fits.tail.1⟩
  let next (v : Nat) : List Nat :=
    if v = 0 ∨ 2 * n + 2 < v then [] else if 2 * n < v then [0, v - 1]
    else if v % 2 = 0 then [v - 2, v - 1] else [2 * (f ((v - 1) / 2 + 1)).ends]
  let cost (v w : Nat) : K :=
    if v = 2 * n + 2 then (if w = 0 then b else a * (1 - b * R))
    else if v = 2 * n + 1 then (if w = 0 then b * R else a * (1 - (f n).x))
    else if v % 2 = 1 then (f ((v - 1) / 2 + 1)).tail else if w % 2 = 0 then (f ((v - 1) / 2 + 1)).cost else 0
  have acyclic (v w) (e : w ∈ next v) : w < v ∧ v ≤ 2 * n + 2 := by
    have := fun h => (node ((v - 1) / 2) h).1
    simp only [next] at e; clear node top; grind
  refine ⟨⟨2 * n + 2, next, cost, by omega, acyclic, fun v w e => ?_, fun v _ _ => ?_, fun w _ => ?_⟩,
    valid, rfl, ?_, ?_, fun i hi => ?_, fun i hi => ?_⟩
  · have := acyclic v w e; have := node ((v - 1) / 2)
    simp only [cost]; clear node acyclic e; grind
  · exact List.exists_mem_of_ne_nil _ (by simp only [next]; clear node acyclic top; grind)
  · exact ⟨if w % 2 = 0 ∧ w < 2 * n then w + 2 else w + 1, by simp only [next]; clear node acyclic top; grind⟩
  all_goals simp only [next, cost]; clear node acyclic top
  · grind
  · grind
  · rw [show (2 * (i + 1) - 1) / 2 = i by omega]; grind
  · rw [show (2 * i + 1 - 1) / 2 = i by omega]; grind

/-- The bias `a` alone takes the tower at the reward 1, if each trap has the toll `2 a`. -/
theorem IsTower.strong (T : IsTower G a b R f n) (a0 : 0 < a) : G.UPB (· = a) 1 := by
  let fee (_ w : Nat) : K := if w % 2 = 1 ∧ w < 2 * n then 2 * a else 0
  have fees : G.IsFees fee := fun _ _ _ => by simp only [fee]; split <;> grind only
  have free (v) {w} (h : ¬ (w % 2 = 1 ∧ w < 2 * n)) : G.costWith fee v w = G.cost v w := by
    simp only [costWith, fee, if_neg h, AddCommMonoid.add_zero]
  have near (i) : i ≤ n → G.d (G.costWith fee) (2 * i) ≤ (f i).x := by
    induction i using Nat.strongRecOn with
    | _ i ih =>
      intro hi
      obtain _ | i := i
      · simp [d_target, T.valid.1]
      obtain ⟨ends, fits⟩ := T.valid.2 i hi
      obtain ⟨next, c1, c2⟩ := T.main i hi
      have main := G.d_le (G.costWith fee) (v := 2 * (i + 1)) (w := 2 * i) (by simp [next])
      have enter := G.d_le (G.costWith fee) (v := 2 * (i + 1)) (w := 2 * i + 1) (by simp [next])
      have leave := G.d_le (G.costWith fee) (v := 2 * i + 1) (w := 2 * (f (i + 1)).ends) (by simp [T.trap i hi])
      rw [free _ (by omega)] at main leave
      rw [costWith, show fee (2 * (i + 1)) (2 * i + 1) = 2 * a from if_pos (by omega)] at enter
      have := ih i (by omega) (by omega); have := ih _ (Nat.lt_succ_of_le ends) (by omega)
      have := fits.x; have := (T.trap i hi).2; grind only
  refine ⟨fee, fees, fun _ same => same ▸ motivating_of_invariant (fun v => ¬ (v % 2 = 1 ∧ v < 2 * n))
    (by rw [T.source]; omega) (fun v h0 hv main => ?_) fun v w _ p bears trap => ?_⟩
  · have a0 := Std.le_of_lt a0
    obtain rfl | rfl | ⟨i, hi, rfl⟩ : v = 2 * n + 2 ∨ v = 2 * n + 1 ∨ ∃ i, i < n ∧ v = 2 * (i + 1) := by
      by_cases h : v ≤ 2 * n
      · exact .inr (.inr ⟨v / 2 - 1, by omega⟩)
      · have := T.source; omega
    · have lure := G.d_le (G.costWith fee) (v := 2 * n + 1) (w := 0) (by simp [T.v.1])
      rw [free _ (by omega), T.v.2.1, d_target] at lure; have := mul_gaps a0 lure
      exact ⟨2 * n + 1, by simp [T.s.1], by rw [perceived, free _ (by omega), T.s.2.2]; grind only⟩
    · have := mul_gaps a0 (near n (Nat.le_refl _))
      exact ⟨2 * n, by simp [T.v.1], by rw [perceived, free _ (by omega), T.v.2.2]; grind only⟩
    · have := mul_gaps a0 (near i (by omega)); have := (T.valid.2 i hi).2.cost.2
      exact ⟨2 * i, by simp [T.main i hi], by rw [perceived, free _ (by omega), (T.main i hi).2.1]; grind only⟩
  · rw [perceived, costWith, show fee v w = 2 * a from if_pos trap] at bears
    have := mul_nonneg (Std.le_of_lt a0) (G.d_nonneg (G.costWith_nonneg fees) w (G.head_le p.1))
    have := G.cost_nonneg v w p.1; grind only

/-- The bias `b` alone takes the edge from s to t at the reward 1, if the other has the fee 2. -/
theorem IsTower.weak (T : IsTower G a b R f n) (b0 : 0 < b) (b1 : b ≤ 1) : G.UPB (· = b) 1 := by
  let fee (_ w : Nat) : K := if w = 0 then 0 else 2
  have fees : G.IsFees fee := fun _ _ _ => by simp only [fee]; split <;> grind only
  refine ⟨fee, fees, fun _ same => same ▸ motivating_of_invariant (fun v => v = 0 ∨ v = 2 * n + 2) (.inr T.source)
    (fun v h0 _ h => ?_) fun v w _ p bears => .inl (Classical.byContradiction fun ne => ?_)⟩
  · obtain rfl := h.resolve_left (by omega)
    exact ⟨0, by simp [T.s.1], by simp only [perceived, costWith, fee, d_target, T.s.2.1]; grind only⟩
  · rw [perceived, costWith, show fee v w = 2 from if_neg ne] at bears
    have := mul_nonneg (Std.le_of_lt b0) (G.d_nonneg (G.costWith_nonneg fees) w (G.head_le p.1))
    have := G.cost_nonneg v w p.1; grind only

/-- A motivated agent has a next step, and with fees it looks no cheaper than without. -/
theorem next_step {β : K} {v : Nat} (fees : G.IsFees fee) (h : G.Motivating (G.costWith fee) (fun _ => β) r)
    (reach : G.Reaches (G.costWith fee) (fun _ => β) r v) (h0 : 0 < v) :
    ∃ w, G.Prefers (G.costWith fee) β v w ∧ G.Reaches (G.costWith fee) (fun _ => β) r w ∧
      G.cost v w ≤ G.costWith fee v w ∧ G.costWith fee v w + β * G.d (G.costWith fee) w ≤ β * r :=
  have ⟨w, p⟩ := G.exists_prefers (G.costWith fee) β h0 reach.le
  ⟨w, p, reach.step (h v reach) p, G.cost_le_costWith fees v w p.1, p.bearable (h v reach)⟩

/-- Under any fees that take the bias `b` from a main node to t below `R`, that node and all after it have
distances of at least their `y`. -/
theorem IsTower.far (T : IsTower G a b R f n) (b0 : 0 < b) (b1 : b ≤ 1) (hr : r < R) (fees : G.IsFees fee)
    (h : G.Motivating (G.costWith fee) (fun _ => b) r) (i : Nat) :
    i ≤ n → G.Reaches (G.costWith fee) (fun _ => b) r (2 * i) → ∀ j, j ≤ i → (f j).y ≤ G.d (G.costWith fee) (2 * j) := by
  induction i using Nat.strongRecOn with
  | _ i ih =>
    intro hi reach j hj
    obtain _ | i := i
    · simp [Nat.le_zero.mp hj, d_target, T.valid.1]
    obtain ⟨ends, fits⟩ := T.valid.2 i hi
    obtain ⟨next, c1, _⟩ := T.main i hi
    obtain ⟨out, c3⟩ := T.trap i hi
    obtain ⟨w, p, reach, dearer, _⟩ := next_step fees h reach (by omega)
    obtain rfl | rfl : w = 2 * i ∨ w = 2 * i + 1 := by simpa [next] using p.1
    · have ahead := ih i (by omega) (by omega) reach
      obtain hj | rfl : j ≤ i ∨ j = i + 1 := by omega
      · exact ahead j hj
      obtain ⟨u, e, trap⟩ := G.d_attained (G.costWith fee) (v := 2 * i + 1) (by omega) (by rw [T.source]; omega)
      obtain rfl : u = 2 * (f (i + 1)).ends := by simpa [out] using e
      have long : (f (i + 1)).tail + (f (f (i + 1)).ends).y ≤ G.d (G.costWith fee) (2 * i + 1) := by
        have := ahead _ ends; have := G.cost_le_costWith fees _ _ e; grind only
      have shuns := p.2 (2 * i + 1) (by simp [next])
      have onward := ahead i (Nat.le_refl _)
      have := mul_gaps b1 long; have := mul_gaps (Std.le_of_lt b0) onward; have := fits.y
      obtain ⟨u, e, best⟩ := G.d_attained (G.costWith fee) (G.tail_pos p.1) (G.tail_le p.1)
      unfold perceived at shuns; clear ih ahead
      obtain rfl | rfl : u = 2 * i ∨ u = 2 * i + 1 := by simpa [next] using e
      all_goals grind only
    · obtain ⟨u, p, reach, _, _⟩ := next_step fees h reach (by omega)
      obtain rfl : u = 2 * (f (i + 1)).ends := by simpa [out] using p.1
      have := mul_gaps (Std.le_of_lt b0) (ih _ (Nat.lt_succ_of_le ends) (by omega) reach _ (Nat.le_refl _))
      have := mul_gaps_pos b0 hr; have := fits.tail.2
      exfalso; clear ih; grind only

/-- Below `R`, the bias `a` must go by v and up the tower. No fees that she bears let `b` finish as well. -/
theorem IsTower.both (T : IsTower G a b R f n) (a0 : 0 < a) (ab : a ≤ b) (b1 : b ≤ 1) (R0 : 0 ≤ R)
    (gap : R ≤ 1 + (f n).y - (f n).x) (shortcut : a * R ≤ b) (lure : a * R + (b - a) * (R - 1 + b * R) < b) :
    G.UPB (· ∈ [a, b]) r → R ≤ r := by
  intro ⟨fee, fees, h⟩
  refine Classical.byContradiction fun hr => ?_
  have hr : r < R := by grind only
  have b0 : 0 < b := by grind only
  have ar := mul_gaps_pos a0 hr; have br := mul_gaps_pos b0 hr; have := mul_gaps ab R0
  obtain ⟨s, st, sv⟩ := T.s; obtain ⟨v, vt, vu⟩ := T.v
  have start {β} : G.Reaches (G.costWith fee) (fun _ => β) r (2 * n + 2) := T.source ▸ .start
  obtain ⟨w, p, reach, enters, bears⟩ := next_step fees (h a (by simp)) start (by omega)
  obtain rfl | rfl : w = 0 ∨ w = 2 * n + 1 := by simpa [s] using p.1
  · rw [d_target] at bears; grind only
  obtain ⟨w, q, _, climbs, bears'⟩ := next_step fees (h a (by simp)) reach (by omega)
  obtain rfl | rfl : w = 0 ∨ w = 2 * n := by simpa [v] using q.1
  · rw [d_target] at bears'; grind only
  have short : G.d (G.costWith fee) (2 * n) < R - 1 + (f n).x := lt_of_mul_lt a0 (by grind only)
  have := mul_gaps ab (le_of_mul_le (x := G.d (G.costWith fee) (2 * n + 1)) (y := R - 1 + b * R) a0 (by grind only))
  obtain ⟨w, p', reach, _, _⟩ := next_step fees (h b (by simp)) start (by omega)
  obtain rfl | rfl : w = 0 ∨ w = 2 * n + 1 := by simpa [s] using p'.1
  · have skips := p'.2 _ p.1; rw [perceived, perceived, d_target] at skips; grind only
  obtain ⟨w, q', reach, _, dear⟩ := next_step fees (h b (by simp)) reach (by omega)
  obtain rfl | rfl : w = 0 ∨ w = 2 * n := by simpa [v] using q'.1
  · rw [d_target] at dear; grind only
  have := T.far b0 b1 hr fees (h b (by simp)) n (Nat.le_refl _) reach n (Nat.le_refl _)
  grind only

end Planning.Tower
