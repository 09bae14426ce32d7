"""Rules about one node or one edge, and what proves them: the kernel, unrolling and the invariant search."""
