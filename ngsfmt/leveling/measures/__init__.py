"""Measures: each gives a value and a place for every item of a kind, or says what it lacks."""
