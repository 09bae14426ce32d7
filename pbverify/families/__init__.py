"""Every named graph: the paper's figures, the families with a high price, and hard instances."""
