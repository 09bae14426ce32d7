"""Figure 1: the numbers that the text gives for the two runners."""
