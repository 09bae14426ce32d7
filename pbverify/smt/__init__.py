"""Uses of the solvers that no proof relies on: searches, and the audit of queries."""
