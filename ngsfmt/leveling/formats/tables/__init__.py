"""The tables of runnings and of marks."""
