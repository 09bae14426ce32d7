"""What ties the proofs of Propositions 1, 3 and 4 to the code that users call, and tests the kernel."""
