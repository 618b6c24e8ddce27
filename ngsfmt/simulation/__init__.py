"""Simulated surveys with known true heights."""
