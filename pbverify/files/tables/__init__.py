"""Tables: edge lists and adjacency matrices."""
