"""What the measures look at: the adjusted survey, its ties, and the control it passed by."""
