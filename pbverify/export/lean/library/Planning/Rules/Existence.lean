import Planning.Rule
import Planning.Paths

/-! Definitions that can be worked out in some order have values: back from the target, then forward. -/
namespace Planning.Rules
variable {K : Type} [OrderedField K]

def Node.isLater : Node → Bool | .w | .head _ .v => true | .head _ x => x.isLater | _ => false
def Node.isEarlier : Node → Bool | .tail _ .v => true | .tail _ x => x.isEarlier | _ => false

section
variable (may : Name → Node → Bool)

def Node.reads : Node → Bool | .head n x | .tail n x => may n x && x.reads | _ => true

def Num.reads : Num → Bool
  | .cost x y | .order x y => x.reads may && y.reads may
  | .value n x => may n x && x.reads may | .op _ l r => l.reads && r.reads | _ => true

def Cond.reads : Cond → Bool
  | .le l r | .eq l r => l.reads may && r.reads may
  | .same x y | .isEdge x y | .inPath x y => x.reads may && y.reads may
  | .onPath x => x.reads may | .is n _ x => may n x && x.reads may
  | .not c => c.reads | .and c e | .or c e => c.reads && e.reads

def Outcome.reads : Outcome → Bool
  | .give _ n x => n.reads may && x.reads may | .ite c p q => c.reads may && p.reads && q.reads

variable {may} {S : Setting K} {V U : Values K} {i j : Nat}
  (h : ∀ n x, may n x → V n (x.eval S V i j) = U n (x.eval S V i j))
include h

theorem Node.congr (e : Node) (ok : e.reads may) : e.eval S V i j = e.eval S U i j := by
  induction e with
  | head n x ih | tail n x ih =>
    simp only [reads, Bool.and_eq_true] at ok; simp only [eval, ← ih ok.2, h n x ok.1]
  | _ => rfl

theorem Num.congr (e : Num) (ok : e.reads may) : e.eval S V i j = e.eval S U i j := by
  induction e <;> simp only [reads, Bool.and_eq_true] at ok <;> simp only [eval]
  case cost | order => rw [Node.congr h _ ok.1, Node.congr h _ ok.2]
  case value => rw [h _ _ ok.1, Node.congr h _ ok.2]
  case op a b => rw [a ok.1, b ok.2]

theorem Cond.congr (e : Cond) (ok : e.reads may) : e.eval S V i j = e.eval S U i j := by
  induction e <;> simp only [reads, Bool.and_eq_true] at ok <;> simp only [eval]
  case le | eq => rw [Num.congr h _ ok.1, Num.congr h _ ok.2]
  case same | isEdge | inPath => rw [Node.congr h _ ok.1, Node.congr h _ ok.2]
  case onPath => rw [Node.congr h _ ok]
  case is => rw [h _ _ ok.1, Node.congr h _ ok.2]
  case not a => rw [a ok]
  case and a b | or a b => rw [a ok.1, b ok.2]

theorem Outcome.congr (e : Outcome) (ok : e.reads may) : e.eval S V i j = e.eval S U i j := by
  induction e <;> simp only [reads, Bool.and_eq_true] at ok <;> simp only [eval]
  case give => rw [Num.congr h _ ok.1, Node.congr h _ ok.2]
  case ite a b => rw [Cond.congr h _ ok.1.1, a ok.1.2, b ok.2]
end

/-- What the definition `own` may read, if the names from `forward` up flow forward. `w` needs an edge. -/
def mayRead (forward own : Name) (onEdge : Bool) (n : Name) (x : Node) : Bool :=
  (x = v ∧ n < own) ∨ (n < forward ∧ (forward ≤ own ∨ x.isLater ∧ (onEdge ∨ x ≠ w))) ∨ (forward ≤ own ∧ x.isEarlier)

def Definition.inOrder (forward : Name) : Definition → Bool
  | .distance => true
  | .cases n body => body.reads (mayRead forward n false)
  | .best key among _ => (key :: among).all (·.body.reads (mayRead forward key.name true))
  | .choice n keys => keys.all (·.body.reads (mayRead forward n true))
  | .withFees n fee factor => n < forward && fee.reads (mayRead forward n true) && factor.reads fun _ _ => false
  | .arrival n _ => forward ≤ n

def InOrder (forward : Name) (definitions : List Definition) : Prop :=
  (definitions.map (·.name)).Nodup ∧ ∀ D ∈ definitions, D.inOrder forward

variable (S : Setting K)

/-- The value of `x` is worked out before that of `y`. -/
def Before (forward : Nat) (x y : Nat × Nat) : Prop := y.2 ≤ S.G.s ∧ (S.G.s < x.2 ∨ x.2 = y.2 ∧ x.1 < y.1 ∨
  x.1 < forward ∧ (forward ≤ y.1 ∨ x.2 < y.2) ∨ forward ≤ y.1 ∧ y.2 < x.2)

theorem before_wf (forward) : WellFounded (Before S forward) := by
  let rank (x : Nat × Nat) : Nat × Nat × Nat :=
    (if S.G.s < x.2 then 0 else if x.1 < forward then 1 else 2, if x.1 < forward then x.2 else S.G.s - x.2, x.1)
  refine Subrelation.wf (r := InvImage (Prod.Lex (· < ·) (Prod.Lex (· < ·) (· < ·))) rank) (fun {x y} h => ?_)
    (InvImage.wf _ (Prod.lex Nat.lt_wfRel (Prod.lex Nat.lt_wfRel Nat.lt_wfRel)).wf)
  simp only [InvImage, Prod.lex_def, rank, Before] at h ⊢; grind

variable {S} {V U : Values K}

theorem Node.later {i j} {x : Node} (h : x.isLater) (e : j < i ∨ j = 0 ∧ x ≠ Node.w) : x.eval S V i j < i ∨ S.G.s < x.eval S V i j := by
  have next := S.G.acyclic; have none := S.G.next_target
  induction x with
  | w => simp only [eval]; grind
  | head n x ih =>
    have : x.eval S V i j ≤ i ∨ S.G.s < x.eval S V i j := by
      cases x <;> simp only [isLater, Bool.false_eq_true] at h ih
      · exact .inl (Nat.le_refl _)
      · simp only [eval]; omega
      · have := ih h (by grind); omega
    clear ih; simp only [eval]; grind
  | _ => contradiction

theorem Node.earlier {i j} {x : Node} (h : x.isEarlier) : i < x.eval S V i j ∨ S.G.s < x.eval S V i j := by
  have next := S.G.acyclic
  induction x with
  | tail n x ih =>
    have : i ≤ x.eval S V i j ∨ S.G.s < x.eval S V i j := by
      cases x <;> simp only [isEarlier, Bool.false_eq_true] at h ih
      · exact .inl (Nat.le_refl _)
      · have := ih h; omega
    clear ih; simp only [eval]; grind
  | _ => contradiction

theorem exists_best (i) (h : ∃ j, j ∈ S.G.next i) (keys) : ∃ j, j ∈ S.G.next i ∧ Best S V i keys j := by
  induction keys with
  | nil => exact h.imp fun _ e => ⟨e, e⟩
  | cons key among ih =>
    let R (j u) := (key.body.eval S V i j).AsGood key.greatest (key.body.eval S V i u)
    have same : ∀ g (k l : Kind), k.rank g = l.rank g → k = l := by intro g k l; cases g <;> cases k <;> cases l <;> decide
    have total (j u) : R j u ∨ R u j := by
      have := same key.greatest (key.body.eval S V i j).kind (key.body.eval S V i u).kind
      clear same ih; simp only [R, Value.AsGood]; grind
    have trans (j u x) : R j u → R u x → R j x := by clear same total ih; simp only [R, Value.AsGood]; grind
    suffices ∀ l : List Nat, ∃ j, j ∈ S.G.next i ∧ Best S V i among j ∧ ∀ u ∈ l, u ∈ S.G.next i → Best S V i among u → R j u from
      (this (S.G.next i)).imp fun _ ⟨e, best, low⟩ => ⟨e, best, fun u e => low u e e⟩
    intro l
    induction l with
    | nil => exact ih.imp fun _ h => ⟨h.1, h.2, by simp⟩
    | cons x l ih =>
      obtain ⟨j, e, b, low⟩ := ih
      by_cases k : x ∈ S.G.next i ∧ Best S V i among x ∧ R x j
      · exact ⟨x, k.1, k.2.1, List.forall_mem_cons.mpr ⟨fun _ _ => (total x x).elim id id, fun u m e b => trans _ _ _ k.2.2 (low u m e b)⟩⟩
      · exact ⟨j, e, b, List.forall_mem_cons.mpr ⟨fun e b => (total j x).resolve_right fun h => k ⟨e, b, h⟩, low⟩⟩

theorem Best.congr {i} {keys : List Key} (h : ∀ key ∈ keys, ∀ j ∈ S.G.next i, key.body.eval S V i j = key.body.eval S U i j) :
    ∀ j ∈ S.G.next i, Best S V i keys j ↔ Best S U i keys j := by
  induction keys with
  | nil => exact fun _ _ => .rfl
  | cons key among ih =>
    have ⟨own, rest⟩ := List.forall_mem_cons.mp h
    exact fun j e => and_congr (ih rest j e) (forall_congr' fun u => forall_congr' fun k => by rw [ih rest u k, own j e, own u k])

/-- A walk does not pass by a node of its own. -/
theorem Walk.passes {agent i u} (h : Walk S.G (Takes V agent) i) (k : Walk S.G (Takes V agent) u) (lt : u < i) :
    u ≤ (V agent i).node := by
  have top : i ≤ S.G.s := by
    cases h with
    | start => omega
    | next _ e => exact S.G.head_le e
  cases k with
  | start => omega
  | @next x _ walk e step =>
    have := S.G.acyclic _ _ e; have := step.2
    obtain less | rfl | more := Nat.lt_trichotomy x i
    · have := h.passes walk less; omega
    · omega
    · have := walk.passes h more; omega
termination_by (S.G.s - i) + (S.G.s - u)
decreasing_by all_goals omega

theorem Walk.congr {agent i} (h : Walk S.G (Takes V agent) i) (same : ∀ u, i < u → V agent u = U agent u) :
    Walk S.G (Takes U agent) i := by
  induction h with
  | start => exact .start
  | next _ e step ih =>
    have := S.G.head_lt e
    exact (ih fun u _ => same u (by omega)).next e (by rwa [Takes, ← same _ this])

theorem Definition.exists_allowed (V : Values K) {i} (hi : i ≤ S.G.s) (D : Definition) : ∃ x, D.Allows S V i x := by
  have out (h : i ≠ 0) := S.G.way_out i (by omega) hi
  cases D <;> simp only [Allows]
  case distance | cases => exact ⟨_, rfl⟩
  case arrival agent =>
    by_cases h : ∃ u, i ∈ S.G.next u ∧ Takes V agent u i ∧ Walk S.G (Takes V agent) u
    · obtain ⟨u, e, step, walk⟩ := h
      refine ⟨⟨.edge, 0, u⟩, fun x _ f other k => ?_⟩
      have := walk.passes k; have := k.passes walk; have := S.G.head_lt e; have := S.G.head_lt f
      have := step.2; have := other.2
      congr 1; omega
    · exact ⟨⟨.none, 0, 0⟩, fun u _ e step walk => (h ⟨u, e, step, walk⟩).elim⟩
  all_goals by_cases h : i = 0 <;> simp only [h, if_true, if_false] <;> try exact ⟨_, rfl⟩
  next key among _ => obtain ⟨j, e, best⟩ := exists_best (V := V) i (out h) (key :: among); exact ⟨_, j, e, best, rfl⟩
  next keys => obtain ⟨j, e, best⟩ := exists_best (V := V) i (out h) keys; exact ⟨_, j, e, best, rfl⟩
  next n fee factor =>
    obtain ⟨j, e, b⟩ := S.G.exists_argmin (fun j => S.G.cost i j + fees S V fee factor i j + (V n j).number) (by omega) hi
    exact ⟨_, j, e, b, rfl⟩

theorem Definition.Allows.congr {forward i x} {D : Definition} (hi : i ≤ S.G.s) (ok : D.inOrder forward)
    (same : ∀ n u, Before S forward (n, u) (D.name, i) → V n u = U n u) (h : D.Allows S V i x) : D.Allows S U i x := by
  have outcome {e : Outcome} {onEdge j} (ok : e.reads (mayRead forward D.name onEdge)) (k : j < i ∨ j = 0 ∧ onEdge = false) :
      e.eval S V i j = e.eval S U i j := by
    refine Outcome.congr (fun n y may => same _ _ ⟨hi, ?_⟩) e ok
    have later := @Node.later K _ S V i j y; have earlier := @Node.earlier K _ S V i j y
    have here : y = v → y.eval S V i j = i := fun e => e ▸ rfl
    simp only [mayRead, decide_eq_true_eq] at may
    clear same h ok; grind
  have keys {l : List Key} (ok : l.all (·.body.reads (mayRead forward D.name true))) (key) (m : key ∈ l) (j) (e : j ∈ S.G.next i) :=
    outcome (List.all_eq_true.mp ok key m) (.inl (S.G.head_lt e))
  cases D <;> simp only [Allows] at h ⊢
  case distance => exact h
  case cases => exact h.trans (outcome ok (.inr ⟨rfl, rfl⟩))
  case arrival =>
    have same (u) (lt : i < u) (n) := (same n u ⟨hi, .inr (.inr (.inr ⟨of_decide_eq_true ok, lt⟩))⟩).symm
    intro u hu e step walk
    have lt := S.G.head_lt e
    exact h u hu e (by rwa [Takes, ← same u lt]) (walk.congr fun _ _ => same _ (by omega) _)
  all_goals by_cases e : i = 0 <;> first | (rw [if_pos e] at h ⊢; exact h) | (rw [if_neg e] at h ⊢; obtain ⟨j, e, best, h⟩ := h)
  · exact ⟨j, e, (Best.congr (keys ok) j e).mp best, h.trans (keys ok _ List.mem_cons_self j e)⟩
  · exact ⟨j, e, (Best.congr (keys ok) j e).mp best, h⟩
  next n fee factor _ =>
    simp only [inOrder, Bool.and_eq_true, decide_eq_true_eq] at ok
    have via (j) (e : j ∈ S.G.next i) : S.G.cost i j + fees S U fee factor i j + (U n j).number =
        S.G.cost i j + fees S V fee factor i j + (V n j).number := by
      have lt := S.G.head_lt e
      simp only [fees, reward, outcome ok.1.2 (.inl lt), same n j ⟨hi, .inr (.inr (.inl ⟨ok.1.1, .inr lt⟩))⟩,
        Outcome.congr (S := S) (V := V) (U := U) (i := 0) (j := 0) (by simp) factor ok.2]
    exact ⟨j, e, fun u k => by rw [via j e, via u k]; exact best u k, by rwa [via j e]⟩

open Classical in
theorem InOrder.exists_values {forward definitions} (h : InOrder forward definitions) (S : Setting K) :
    ∃ V, Solves S V definitions := by
  have some (V : Values K) (y : Nat × Nat) : ∃ x, ∀ D ∈ definitions, D.name = y.1 → y.2 ≤ S.G.s → D.Allows S V y.2 x := by
    have nodup := h.1; clear h
    induction definitions with
    | nil => exact ⟨⟨.none, 0, 0⟩, by simp⟩
    | cons D rest ih =>
      rw [List.map_cons, List.nodup_cons] at nodup
      by_cases e : D.name = y.1 ∧ y.2 ≤ S.G.s
      · exact (D.exists_allowed V e.2).imp fun _ h => List.forall_mem_cons.mpr
          ⟨fun _ _ => h, fun E m k => (nodup.1 (List.mem_map.mpr ⟨E, m, k.trans e.1.symm⟩)).elim⟩
      · exact (ih nodup.2).imp fun _ h => List.forall_mem_cons.mpr ⟨fun a b => (e ⟨a, b⟩).elim, h⟩
  let f := (before_wf S forward).fix (C := fun _ => Value K) fun y known =>
    (some (fun n u => if k : Before S forward (n, u) y then known _ k else ⟨.none, 0, 0⟩) y).choose
  refine ⟨fun n u => f (n, u), fun D m i hi => ?_⟩
  have e : f (D.name, i) = _ := WellFounded.fix_eq ..
  dsimp only; rw [e]
  exact ((some _ (D.name, i)).choose_spec D m rfl hi).congr hi (h.2 D m) fun n u k => dif_pos k

end Planning.Rules
