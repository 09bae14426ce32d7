"""Proofs in forms that others can check without pbverify."""
