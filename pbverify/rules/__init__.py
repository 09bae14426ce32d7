"""Rules about one node or one edge, and how they run on a graph. `proof.tracing` reads the same functions."""
