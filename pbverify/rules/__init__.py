"""Rules on a graph: `run` calls the user's Python, and `evaluate` reads her tree. `text` prints it."""
