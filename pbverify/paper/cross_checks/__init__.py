"""What ties the proofs to the code that users call, and tests the kernel and the tracer."""
