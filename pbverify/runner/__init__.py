"""Running the cases of a check in workers, and remembering the finished ones."""
