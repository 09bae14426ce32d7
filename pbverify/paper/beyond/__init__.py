"""Results that the paper does not state."""
