import Statement
import Planning.Rewards
open Planning Graph Lean.Grind
variable {K : Type} [OrderedField K]

theorem intervals_have_minima (intervals : List (K × K)) :
    HasMinima fun β => ∃ i ∈ intervals, i.1 ≤ β ∧ β ≤ i.2 := by
  intro low high
  induction intervals with
  | nil => simp
  | cons i rest ih =>
    simp only [IsLeast, List.mem_cons, exists_eq_or_imp] at *
    obtain ⟨S, same⟩ : ∃ S : K → Prop, ∀ β, (∃ i ∈ rest, i.1 ≤ β ∧ β ≤ i.2) ↔ S β := ⟨_, fun _ => Iff.rfl⟩
    simp only [same] at ih ⊢; clear same
    obtain ⟨m, hm⟩ : ∃ m, low ≤ m ∧ i.1 ≤ m ∧ (m = low ∨ m = i.1) := ⟨max low i.1, by clear ih; grind⟩
    intro ⟨β, h⟩
    by_cases meets : ∃ β, S β ∧ low ≤ β ∧ β ≤ high
    · obtain ⟨a, member, least⟩ := ih meets
      clear ih meets h
      by_cases h : m ≤ i.2 ∧ m ≤ a
      · exact ⟨m, by clear least; grind, fun y => by have := least y; clear least; grind⟩
      · exact ⟨a, ⟨.inr member.1, member.2⟩, fun y => by have := least y; clear least; grind⟩
    · have none := not_exists.mp meets
      clear ih meets
      exact ⟨m, by have := none β; clear none; grind, fun y => by have := none y; clear none; grind⟩

/-- If lines are at most 0 at `β`, then below `β` they all are so from some point on. -/
theorem exists_threshold (p q : Nat → K) {b β : K} : ∀ l : List Nat, (∀ u ∈ l, p u + β * q u ≤ 0) →
    ∃ low, ∀ γ, b ≤ γ → γ ≤ β → ((∀ u ∈ l, p u + γ * q u ≤ 0) ↔ low ≤ γ)
  | [], _ => ⟨b, by simp +contextual⟩
  | u :: l, h => by
    simp only [List.forall_mem_cons] at *
    obtain ⟨low, rest⟩ := exists_threshold p q (b := b) l h.2
    have h := h.1
    by_cases rising : 0 ≤ q u
    · refine ⟨low, fun γ hb hβ => ?_⟩
      rw [rest γ hb hβ]; have := mul_gaps hβ rising; clear rest; grind
    · have falling : 0 < -q u := by grind
      refine ⟨max low (p u / -q u), fun γ hb hβ => ?_⟩
      have := Field.IsOrdered.mul_le_mul_iff_of_pos_left (a := p u / -q u) (b := γ) falling
      rw [mul_div_self falling] at this
      rw [rest γ hb hβ]; generalize p u / -q u = z at *; clear rest; grind

/-- Below a bias `β` that prefers an edge, the edge's member of B' prefers it, and so do all biases between. -/
theorem exists_member {G : Graph K} {B : BiasSet K} {c : Nat → Nat → K} {β : K} {v w : Nat}
    (minima : HasMinima B.mem) (m : B.mem β) (p : G.Prefers c β v w) :
    ∃ a, BPrime G c B.mem a ∧ a ≤ β ∧ ∀ γ, B.mem γ → a ≤ γ → γ ≤ β → G.Prefers c γ v w := by
  have lines (γ) : G.Prefers c γ v w ↔ ∀ u ∈ G.next v, (c v w - c v u) + γ * (G.d c w - G.d c u) ≤ 0 := by
    simp only [Prefers, perceived, p.1, true_and]
    exact forall_congr' fun u => imp_congr_right fun _ => by grind
  obtain ⟨low, h⟩ := exists_threshold _ _ (b := B.min) _ ((lines β).mp p)
  have h (γ) (m : B.mem γ) (le : γ ≤ β) := (lines γ).trans (h γ (B.between γ m).1 le)
  obtain ⟨a, ⟨ma, above, below⟩, least⟩ := minima low β ⟨β, m, (h β m (Std.le_refl _)).mp p, Std.le_refl _⟩
  refine ⟨a, ⟨v, w, ⟨ma, (h a ma below).mpr above⟩, fun γ ⟨mγ, pγ⟩ => ?_⟩, below,
    fun γ mγ ge le => (h γ mγ le).mpr (Std.le_trans above ge)⟩
  by_cases le : γ ≤ β
  · exact least γ ⟨mγ, (h γ mγ le).mp pγ, le⟩
  · clear lines h least; grind

theorem verdict (K : Type) [OrderedField K] : Statement K := by
  refine ⟨intervals_have_minima, fun G B fee r minima fees motivated β m v reach => ?_⟩
  have inB {a} : BPrime G (G.costWith fee) B.mem a → B.mem a := fun ⟨_, _, h⟩ => h.1.1
  -- Each node that `β` reaches is reached by the members of B' from some `a` up to `β`.
  have ⟨a, member, le, reached⟩ : ∃ a, BPrime G (G.costWith fee) B.mem a ∧ a ≤ β ∧
      ∀ γ, BPrime G (G.costWith fee) B.mem γ → a ≤ γ → γ ≤ β → G.Reaches (G.costWith fee) (fun _ => γ) r v := by
    induction reach with
    | start =>
      obtain ⟨w, p⟩ := G.exists_prefers (G.costWith fee) β G.s_pos (Nat.le_refl _)
      obtain ⟨a, member, le, _⟩ := exists_member minima m p
      exact ⟨a, member, le, fun _ _ _ _ => .start⟩
    | step _ _ p ih =>
      obtain ⟨a, member, le, reached⟩ := ih
      obtain ⟨a', member', le', prefers⟩ := exists_member minima m p
      refine ⟨max a a', by rw [max_def]; split <;> assumption, by rw [max_def]; split <;> assumption,
        fun γ mγ ge le => ?_⟩
      have both : a ≤ γ ∧ a' ≤ γ := by clear reached prefers; grind
      have reach := reached γ mγ both.1 le
      exact reach.step (motivated γ mγ _ reach) (prefers γ (inB mγ) both.2 le)
  have goes := motivated a member v (reached a member (Std.le_refl _) le)
  exact not_quits_iff.mpr <| (not_quits_iff.mp goes).imp_right fun ⟨w, e, h⟩ =>
    ⟨w, e, bearable_mono (B.pos (inB member)) le (G.costWith_nonneg fees v w e) h⟩
