import Statement
import Planning.Detours
import Planning.Recursion
import Planning.Taper
open Planning Graph Lean.Grind
variable {K : Type} [OrderedField K] {G : Graph K} {B : BiasSet K} {P : List (Nat × Nat)} {σ : Nat → Nat}

/-- A distance depends only on the costs of the edges that lie ahead. -/
theorem d_congr {c c' : Nat → Nat → K} : ∀ v, v ≤ G.s →
    (∀ u w, u ≤ v → w ∈ G.next u → c u w = c' u w) → G.d c v = G.d c' v := by
  refine G.back (by simp [d_target]) fun v h0 hv ih same => ?_
  have sums (w) (e : w ∈ G.next v) : c v w + G.d c w = c' v w + G.d c' w := by
    rw [same v w (Nat.le_refl _) e, ih w e fun u w _ => same u w (by have := G.head_lt e; omega)]
  obtain ⟨w, e, h⟩ := G.d_attained c h0 hv
  obtain ⟨w', e', h'⟩ := G.d_attained c' h0 hv
  exact Std.le_antisymm (h' ▸ sums w' e' ▸ G.d_le c e') (h ▸ sums w e ▸ G.d_le c' e)

open Classical in
theorem tapered_exists : ∃ fee, Tapered G B P σ fee := by
  have : Inhabited K := ⟨0⟩
  refine exists_recursion (fun fee v (x : Nat → K) => ∀ w, w ∈ G.next v → x w =
    if (v, w) ∈ P then 0 else if w ≠ σ v then reward G B + 1
    else if OnPath P v ∧ ¬ OnPath P w then phi G B (G.d G.cost w) - G.d (G.costWith fee) w else 0)
    (fun _ _ => ⟨_, fun _ _ => rfl⟩) fun f g v x same h w e => ?_
  rw [h w e, d_congr (c := G.costWith f) (c' := G.costWith g) w (G.head_le e) fun u _ _ _ => by
    rw [costWith, costWith, same u (by have := G.head_lt e; omega)]]

/-- The argument, with `A` for α/b and `D` for the distances with fees. -/
theorem tolls_motivate {A : K} {toll D : Nat → K} (path : G.IsMinmaxPath B.min P) (tree : G.IsCheapestTree σ)
    (hA : G.alpha B.min / B.min = A) (hD : G.d (G.costWith (detourFees P σ (1913 / 1000 * A) toll)) = D)
    (tolls : ∀ v, σ v ∈ G.next v → toll v = taper A (G.d G.cost (σ v)) - D (σ v)) :
    G.IsFees (detourFees P σ (1913 / 1000 * A) toll) ∧
      G.MotivatingUncertain (G.costWith (detourFees P σ (1913 / 1000 * A) toll)) B.mem (1913 / 1000 * A) := by
  have A0 : 0 ≤ A := hA ▸ div_nonneg (G.alpha_nonneg _) B.min_pos
  have r0 : 0 ≤ 1913 / 1000 * A := by clear tolls hA; grind
  have top := taper_top A0
  have d0 {v w} (e : w ∈ G.next v) := G.d_nonneg G.cost_nonneg w (G.head_le e)
  have near {v w} (m : (v, w) ∈ P) : G.cost v w + G.d G.cost w ≤ A := by
    simpa only [hA, Semiring.one_mul] using path.bearable B.min_pos (B.le_one B.min_mem) m
  have near_on {v} (h0 : 0 < v) (on : OnPath P v) : G.d G.cost v ≤ A :=
    have ⟨w, m⟩ := on.resolve_left (by omega)
    Std.le_trans (G.d_le _ (path.1.edge m).1) (near m)
  have ahead {v} (h0 : 0 < v) (hv : v ≤ G.s) (h : G.d G.cost v ≤ A) : G.d G.cost (σ v) ≤ A := by
    have ⟨e, best⟩ := tree v h0 hv
    have hc := G.cost_nonneg _ _ e; grind only
  have affordable : ∀ v, v ≤ G.s → G.d G.cost v ≤ A → D v ≤ taper A (G.d G.cost v) := by
    refine G.back (by simp [← hD, d_target, taper_zero]) fun v h0 hv ih h => ?_
    have ⟨e, best⟩ := tree v h0 hv
    have step := G.d_le (G.costWith (detourFees P σ (1913 / 1000 * A) toll)) e
    have next := ih _ e (ahead h0 hv h)
    have gain := (taper_step (d0 e) (G.cost_nonneg _ _ e) (best ▸ h)).1
    rw [best] at gain; rw [hD] at step
    by_cases leaves : OnPath P v ∧ ¬ OnPath P (σ v)
    · rw [costWith_toll path.1 leaves.1 leaves.2, tolls v e] at step; grind only
    · rw [costWith_free (by grind only)] at step; grind only
  have fees : G.IsFees (detourFees P σ (1913 / 1000 * A) toll) := detourFees_nonneg r0 fun v h0 hv on _ => by
    have e := (tree v h0 hv).1
    have := affordable _ (G.head_le e) (ahead h0 hv (near_on h0 on)); rw [tolls v e]; grind only
  refine ⟨fees, fun β m => ?_⟩
  have pos := B.pos m; have β0 := Std.le_of_lt pos; have β1 := B.le_one m; have below := mul_gaps β0 top
  have on_path {v} (h0 : 0 < v) (on : OnPath P v) : ∃ w, w ∈ G.next v ∧
      G.perceived (G.costWith (detourFees P σ (1913 / 1000 * A) toll)) β v w ≤ β * taper A A := by
    have ⟨w, mem⟩ := on.resolve_left (by omega)
    have e := (path.1.edge mem).1
    have close : G.d G.cost w ≤ A := by have := near mem; have := G.cost_nonneg _ _ e; grind only
    have gain := (taper_step (A := A) (c := A - G.d G.cost w) (d0 e) (by grind only) (by grind only)).1
    rw [show A - G.d G.cost w + G.d G.cost w = A by grind only] at gain
    have := mul_gaps β0 gain; have := mul_gaps β0 (affordable w (G.head_le e) close)
    have := hA ▸ path.bearable B.min_pos (B.between β m).1 mem
    exact ⟨w, e, by rw [perceived, costWith_path mem, hD]; grind only⟩
  -- Off the path, she could still bear the toll that would lead to her node.
  let I v := G.d G.cost v ≤ A ∧ taper A (G.d G.cost v) - D v + β * D v ≤ β * taper A A
  have off_path {v} (h0 : 0 < v) (hv : v ≤ G.s) (off : ¬ OnPath P v) (inv : I v) :
      I (σ v) ∧ G.cost v (σ v) + β * D (σ v) ≤ β * (1913 / 1000 * A) := by
    have ⟨e, best⟩ := tree v h0 hv
    obtain ⟨close, inv⟩ := inv
    have here := affordable v hv close; have next := affordable _ (G.head_le e) (ahead h0 hv close)
    have along := d_off_path fees hv off (le_of_mul_le pos (by rw [hD]; grind only))
    have ⟨gain, bears⟩ := taper_step (d0 e) (G.cost_nonneg _ _ e) (best ▸ close)
    rw [best] at gain bears; rw [hD] at along; rw [along] at inv
    have := mul_gaps β1 next; have := mul_gaps β0 next; have := mul_nonneg β0 (G.cost_nonneg _ _ e)
    have := bears β pos (by grind only)
    exact ⟨⟨ahead h0 hv close, by grind only⟩, by grind only⟩
  refine motivating_of_invariant (fun v => ¬ OnPath P v → I v) (fun off => (off path.1.start).elim)
    (fun v h0 hv inv => ?_) fun v w inv p bears off => ?_
  · by_cases on : OnPath P v
    · have ⟨w, e, h⟩ := on_path h0 on
      exact ⟨w, e, Std.le_trans h (by grind only)⟩
    · exact ⟨_, (tree v h0 hv).1, by rw [perceived, costWith_free (.inl on), hD]; exact (off_path h0 hv on (inv on)).2⟩
  · obtain rfl := tree_of_bearable path.1 fees p.1 pos β1 r0 off bears
    have h0 := G.tail_pos p.1; have hv := G.tail_le p.1
    by_cases on : OnPath P v
    · have ⟨w, e, h⟩ := on_path h0 on
      have h := Std.le_trans (p.2 w e) h
      rw [perceived, costWith_toll path.1 on off, hD, tolls v p.1] at h
      exact ⟨ahead h0 hv (near_on h0 on), by have := G.cost_nonneg _ _ p.1; grind only⟩
    · exact (off_path h0 hv on (inv on)).1

theorem tapered_motivates {fee : Nat → Nat → K} (path : G.IsMinmaxPath B.min P) (tree : G.IsCheapestTree σ)
    (h : Tapered G B P σ fee) : G.IsFees fee ∧ G.MotivatingUncertain (G.costWith fee) B.mem (reward G B) := by
  let toll v := phi G B (G.d G.cost (σ v)) - G.d (G.costWith fee) (σ v)
  have same (v w) (e : w ∈ G.next v) : fee v w = detourFees P σ (reward G B) toll v w := by
    rw [h v w e, detourFees]; by_cases t : w = σ v <;> simp [t, toll]
  have distance {v w} (e : w ∈ G.next v) :
      G.d (G.costWith fee) w = G.d (G.costWith (detourFees P σ (reward G B) toll)) w :=
    d_congr w (G.head_le e) fun u w _ e => by rw [costWith, costWith, same u w e]
  have sees {v w} (β) (e : w ∈ G.next v) :
      G.perceived (G.costWith fee) β v w = G.perceived (G.costWith (detourFees P σ (reward G B) toll)) β v w := by
    rw [perceived, perceived, distance e, costWith, costWith, same v w e]
  have ⟨fees, motivated⟩ := tolls_motivate (A := bound G B) (toll := toll) path tree rfl rfl
    fun v e => by simp only [toll, distance e, phi, taper, reward]; congr
  refine ⟨fun v w e => same v w e ▸ fees v w e, fun β m => motivating_of_invariant
    (G.Reaches (G.costWith (detourFees P σ (reward G B) toll)) (fun _ => β) (reward G B)) .start
    (fun v h0 _ reach => ?_) fun v w reach p _ => reach.step (motivated β m v reach)
      ⟨p.1, fun u e => sees β p.1 ▸ sees β e ▸ p.2 u e⟩⟩
  have ⟨w, e, h⟩ := (not_quits_iff.mp (motivated β m v reach)).resolve_left (by omega)
  exact ⟨w, e, sees β e ▸ h⟩

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  intro G B
  obtain ⟨P, path⟩ := G.exists_minmaxPath B.min
  obtain ⟨σ, tree⟩ := G.exists_cheapestTree
  obtain ⟨fee, h⟩ := tapered_exists (G := G) (B := B) (P := P) (σ := σ)
  exact ⟨⟨P, σ, path, tree⟩, fun _ _ path tree => ⟨tapered_exists, fun _ => tapered_motivates path tree⟩,
    fun _ h => h.lower_bound B.min_mem B.min_pos,
    fun _ => UPB.price ⟨fee, tapered_motivates path tree h⟩ (by grind only)⟩
