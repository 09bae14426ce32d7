import Planning.Order

/-! The curve φ of the tapered tolls, and the two inequalities that they rest on. No graph occurs here. -/
namespace Planning
open Lean.Grind
variable {K : Type} [OrderedField K]

/-- φ(d), where `A` is α/b. -/
def taper (A d : K) : K :=
  if 0 < d ∧ d ≤ A then 1907 / 1000 * d - 53 / 1000 * d * d / (1308 / 1000 * A - d) else 0

/-- φ for α/b = 1. -/
private def curve (x : K) : K := 1907 / 1000 * x - 53 / 1000 * x * x / (1308 / 1000 - x)

/-- The slope of the curve between `x` and `y`, less 1. -/
private def slope (x y : K) : K := 96 / 100 - 90675792 / 1000000000 / ((1308 / 1000 - x) * (1308 / 1000 - y))

private theorem curve_sub {x y : K} (hx : x ≤ 1) (hy : y ≤ 1) : curve y - curve x = (y - x) * (1 + slope x y) := by
  have : 1308 / 1000 - x ≠ 0 := by grind
  have : 1308 / 1000 - y ≠ 0 := by grind
  unfold curve slope; grind

private theorem slope_pos {x y : K} (hx : x ≤ 1) (hy : y ≤ 1) : 0 < slope x y := by
  have pos : 0 < (1308 / 1000 - x) * (1308 / 1000 - y) := mul_pos (by grind) (by grind)
  have := mul_gaps hx hy; have := mul_div_self pos (90675792 / 1000000000)
  refine lt_of_mul_lt pos ?_
  unfold slope; generalize 90675792 / 1000000000 / ((1308 / 1000 - x) * (1308 / 1000 - y)) = q at *; grind

/-- Two polynomials that are not negative on [0, 1]. The first all but vanishes at 0, near 0.8 and at 1. -/
private theorem polynomials {x : K} (h0 : 0 ≤ x) (h1 : x ≤ 1) {u room : K} (hu : u = 1308 / 1000 - x)
    (hroom : room = 1913 / 1000 * u - (1907 / 1000 * x * u - 53 / 1000 * x * x)) :
    u * u * (room - (6 / 1000 + 53 / 308) * u) ≤ (96 / 100 * u * u - 90675792 / 1000000000) * room ∧
      90675792 / 1000000000 * room ≤ 308 / 1000 * (u * u * u) := by
  have y0 : 0 ≤ 1 - x := by grind
  have := mul_nonneg (mul_nonneg h0 h0) h0; have := mul_nonneg (mul_nonneg h0 h0) y0
  have := mul_nonneg (mul_nonneg h0 y0) y0; have := mul_nonneg (mul_nonneg y0 y0) y0
  have := mul_nonneg (mul_nonneg (x := 100000 * x + 749) (y := 100615 - 100000 * x) (by grind) (by grind))
    (OrderedRing.sq_nonneg (a := 10000 * x - 7973))
  subst hu hroom; constructor <;> grind

private theorem steep {x y : K} (h0 : 0 ≤ x) (le : x ≤ y) (hy : y ≤ 1) :
    curve 1 - (y - x) - curve x ≤ slope x y * (1913 / 1000 - curve x) := by
  obtain ⟨u, hu⟩ : ∃ u, u = 1308 / 1000 - x := ⟨_, rfl⟩
  obtain ⟨v, hv⟩ : ∃ v, v = 1308 / 1000 - y := ⟨_, rfl⟩
  have u0 : 0 < u := by grind
  have v0 : 308 / 1000 ≤ v := by grind
  have v1 : 0 < v := by grind
  have gap : y - x = u - v := by grind
  have uv : v ≤ u := by grind
  have ⟨tangent, bend⟩ := polynomials h0 (Std.le_trans le hy) hu (room := u * (1913 / 1000 - curve x))
    (by have := mul_div_self u0 (53 / 1000 * x * x); rw [curve, ← hu]; generalize 53 / 1000 * x * x / u = q at *; grind)
  have top : curve (1 : K) = 1913 / 1000 - (6 / 1000 + 53 / 308) := by unfold curve; grind
  have quotient := mul_div_self (mul_pos u0 v1) (90675792 / 1000000000)
  rw [slope, ← hu, ← hv, gap, top]
  generalize 90675792 / 1000000000 / (u * v) = q at *; generalize curve x = p at *
  clear hu hv gap top h0 le hy
  have := mul_gaps tangent (Std.le_of_lt v1); have := mul_gaps bend uv
  have := mul_nonneg (mul_gaps v0 uv) (Std.le_of_lt (mul_pos (mul_pos u0 u0) u0))
  refine le_of_mul_le (mul_pos (mul_pos (mul_pos u0 u0) u0) v1) ?_
  rw [show u * u * u * v * ((96 / 100 - q) * (1913 / 1000 - p)) =
    u * u * (96 / 100 * u * v - u * v * q) * (1913 / 1000 - p) by clear quotient; grind, quotient]
  clear quotient; grind

theorem taper_zero (A : K) : taper A 0 = 0 := by unfold taper; grind

private theorem taper_eq {A x : K} (hA : 0 < A) (h0 : 0 ≤ x) (h1 : x ≤ 1) : taper A (A * x) = A * curve x := by
  by_cases zero : x = 0
  · subst zero; unfold taper curve; grind
  have := mul_pos hA (show 0 < x by grind); have := mul_gaps (Std.le_of_lt hA) h1
  have u0 : 0 < 1308 / 1000 - x := by grind
  rw [taper, if_pos (by grind), curve, show 1308 / 1000 * A - A * x = A * (1308 / 1000 - x) by grind]
  generalize 1308 / 1000 - x = u at *
  have : A ≠ 0 := by grind
  have : u ≠ 0 := by grind
  grind

theorem taper_top {A : K} (hA : 0 ≤ A) : taper A A ≤ 1913 / 1000 * A := by
  by_cases pos : 0 < A
  · have := taper_eq (x := 1) pos (by grind) (by grind)
    rw [Semiring.mul_one] at this; rw [this, curve]; grind
  · unfold taper; grind

/-- Along an edge of cost `c`, φ gains some `g ≥ 0` beyond `c`. If `g` was a bearable toll, the edge is bearable. -/
theorem taper_step {A d c : K} (hd : 0 ≤ d) (hc : 0 ≤ c) (near : c + d ≤ A) :
    c + taper A d ≤ taper A (c + d) ∧ ∀ β, 0 < β →
      taper A (c + d) - taper A d - c + β * (c + taper A d) ≤ β * taper A A →
      c + β * taper A d ≤ β * (1913 / 1000 * A) := by
  by_cases zero : c = 0
  · subst zero; rw [show 0 + d = d by grind]
    exact ⟨by grind, fun β hβ _ => by have := mul_gaps (Std.le_of_lt hβ) (taper_top (A := A) (by grind)); grind⟩
  have hA : 0 < A := by grind
  obtain ⟨x, rfl⟩ : ∃ x, A * x = d := ⟨_, mul_div_self hA d⟩
  obtain ⟨z, rfl⟩ : ∃ z, A * z = c := ⟨_, mul_div_self hA c⟩
  have x0 : 0 ≤ x := le_of_mul_le hA (by grind)
  have z0 : 0 < z := lt_of_mul_lt hA (by grind)
  have y1 : z + x ≤ 1 := le_of_mul_le hA (by grind)
  have x1 : x ≤ 1 := by grind
  have top := taper_eq (x := 1) hA (by grind) (by grind)
  rw [Semiring.mul_one] at top
  rw [← Semiring.left_distrib, taper_eq hA x0 x1, taper_eq hA (by grind) y1, top]
  have pos := slope_pos x1 y1
  have steep := steep x0 (by grind) y1
  rw [show curve (z + x) = curve x + z * (1 + slope x (z + x)) by have := curve_sub x1 y1; grind]
  generalize slope x (z + x) = h at *; generalize curve x = p at *; generalize curve (1 : K) = M at *
  clear top zero near hd hc
  refine ⟨by have := mul_pos hA (mul_pos z0 pos); grind, fun β hβ _ => le_of_mul_le pos ?_⟩
  have := mul_gaps (Std.le_of_lt (mul_pos hA hβ)) steep; grind

end Planning
