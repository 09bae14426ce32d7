import Planning.Order

/-! The main path of a tower, as a list of numbers, and the ways to extend it. No graph occurs here. -/
namespace Planning.Tower
open Lean.Grind
variable {K : Type} [OrderedField K]

/-- A main node: the cost of its main edge, its trap's tail and the main node where that ends, and the
bounds `x` and `y` on its distance. Main nodes are counted from t. -/
structure Node (K : Type) where
  (cost tail x y : K)
  ends : Nat

/-- What a node's bounds follow from. With the bias `a` alone, each trap gets the toll `2 a`. -/
structure Fits (a b R : K) (here ahead ends : Node K) : Prop where
  cost : 0 ≤ here.cost ∧ here.cost ≤ a * (1 - ahead.x)
  tail : 0 ≤ here.tail ∧ b * (R - ends.y) ≤ here.tail
  x : here.cost + ahead.x ≤ here.x ∨ 2 * a + here.tail + ends.x ≤ here.x
  y : here.y ≤ here.cost + ahead.y ∧ here.y ≤ here.cost + b * ahead.y + (1 - b) * (here.tail + ends.y)

/-- `f 0` is t, and the nodes up to `f n` have the bounds that they say. -/
def Valid (a b R : K) (f : Nat → Node K) (n : Nat) : Prop :=
  ((f 0).x = 0 ∧ (f 0).y = 0) ∧ ∀ i, i < n → (f (i + 1)).ends ≤ i ∧ Fits a b R (f (i + 1)) (f i) (f (f (i + 1)).ends)

def Node.Has (v : Node K) (p : K × K) : Prop := v.x ≤ p.1 ∧ p.2 ≤ v.y

/-- Any main path whose highest node has the bounds `p` can be extended to one with the bounds `q`.
That it is any path is what lets a level's bounds be reused for each of its copies. -/
def Grows (a b R : K) (p q : K × K) : Prop := ∀ f n, Valid a b R f n → (f n).Has p →
  ∃ g m, n ≤ m ∧ (∀ i, i ≤ n → g i = f i) ∧ Valid a b R g m ∧ (g m).Has q

variable {a b R : K} {p q r : K × K}

theorem Grows.weaken (hx : p.1 ≤ q.1) (hy : q.2 ≤ p.2) : Grows a b R p q := fun f n valid h =>
  ⟨f, n, Nat.le_refl _, fun _ _ => rfl, valid, Std.le_trans h.1 hx, Std.le_trans hy h.2⟩

theorem Grows.trans (h : Grows a b R p q) (k : Grows a b R q r) : Grows a b R p r := fun f n valid has =>
  have ⟨g, m, le, same, valid, has⟩ := h f n valid has
  have ⟨g', m', le', same', rest⟩ := k g m valid has
  ⟨g', m', by omega, fun i hi => (same' i (by omega)).trans (same i hi), rest⟩

theorem Valid.push {f : Nat → Node K} {n : Nat} (valid : Valid a b R f n) (v : Node K) (ends : v.ends ≤ n)
    (fits : Fits a b R v (f n) (f v.ends)) :
    ∃ g, (∀ i, i ≤ n → g i = f i) ∧ Valid a b R g (n + 1) ∧ g (n + 1) = v := by
  refine ⟨fun i => if i ≤ n then f i else v, fun _ h => if_pos h, ⟨by simpa using valid.1, fun i hi => ?_⟩,
    if_neg (by omega)⟩
  by_cases last : i = n
  · simpa [last, ends, Nat.not_succ_le_self] using fits
  · have h := valid.2 i (by omega)
    simpa [show i + 1 ≤ n by omega, show i ≤ n by omega, show (f (i + 1)).ends ≤ n by omega] using h

/-- A main edge adds its cost to both bounds. Its node's trap is too dear to matter. -/
theorem Grows.edge {x y c : K} (ha : 0 ≤ a) (hb : b ≤ 1) (c0 : 0 ≤ c) (light : c ≤ a * (1 - x)) :
    Grows a b R (x, y) (x + c, y + c) := by
  intro f n valid ⟨hx, hy⟩
  obtain ⟨tail, t0, t1, t2⟩ : ∃ tail, 0 ≤ tail ∧ b * R ≤ tail ∧ (f n).y ≤ tail :=
    ⟨max 0 (max (b * R) (f n).y), by grind⟩
  have := mul_gaps ha hx; have := mul_gaps hb t2
  obtain ⟨g, same, valid, top⟩ := valid.push ⟨c, tail, x + c, y + c, 0⟩ (Nat.zero_le _)
    (by dsimp only at hx hy; constructor <;> simp only [valid.1.2] <;> grind)
  exact ⟨g, n + 1, by omega, same, valid, top ▸ ⟨Std.le_refl _, Std.le_refl _⟩⟩

/-- A copy, from bounds `p` to `ahead`, and on it a node whose trap ends at t or bypasses the copy. -/
theorem Grows.trap {ahead ends : K × K} {tail y : K} (copy : Grows a b R p ahead) (ha : 0 ≤ a) (b0 : 0 ≤ b) (b1 : b ≤ 1)
    (to : ends = (0, 0) ∨ ends = p) (x1 : ahead.1 ≤ 1) (t0 : 0 ≤ tail) (dear : b * (R - ends.2) ≤ tail)
    (y1 : y ≤ ahead.2) (y2 : y ≤ b * ahead.2 + (1 - b) * (tail + ends.2)) :
    Grows a b R p (2 * a + tail + ends.1, y) := by
  intro f n valid has
  obtain ⟨g, m, le, same, valid, hx, hy⟩ := copy f n valid has
  obtain ⟨e, he, ex, ey⟩ : ∃ e, e ≤ m ∧ (g e).Has ends := by
    obtain rfl | rfl := to
    · exact ⟨0, Nat.zero_le _, by simp [Node.Has, valid.1]⟩
    · exact ⟨n, le, same n (Nat.le_refl _) ▸ has⟩
  have := mul_gaps ha (Std.le_trans hx x1); have := mul_gaps b0 hy; have := mul_gaps b0 ey; have := mul_gaps b1 ey
  obtain ⟨g', same', valid, top⟩ := valid.push ⟨0, tail, 2 * a + tail + ends.1, y, e⟩ he
    (by clear same to; constructor <;> dsimp only <;> grind)
  exact ⟨g', m + 1, by omega, fun i hi => (same' i (by omega)).trans (same i hi), valid,
    top ▸ ⟨Std.le_refl _, Std.le_refl _⟩⟩

end Planning.Tower
