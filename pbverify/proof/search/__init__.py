"""Searches for the hints that a proof needs. They are untrusted: the kernel checks whatever they find."""
