/-! Values that are chosen node by node, from the target back. -/
namespace Planning
variable {α : Type} [Inhabited α]

private def solution (step : (Nat → α) → Nat → α) (v : Nat) : α :=
  step (fun w => if _ : w < v then solution step w else default) v

/-- If each node has a value that fits the values before it, then all nodes have such values at once. -/
theorem exists_recursion (Fits : (Nat → α) → Nat → α → Prop) (some : ∀ f v, ∃ x, Fits f v x)
    (earlier : ∀ f g v x, (∀ w, w < v → f w = g w) → Fits f v x → Fits g v x) : ∃ f, ∀ v, Fits f v (f v) := by
  refine ⟨solution fun f v => (some f v).choose, fun v => ?_⟩
  rw [solution]
  exact earlier _ _ _ _ (fun w h => by simp [h]) (some _ v).choose_spec

end Planning
