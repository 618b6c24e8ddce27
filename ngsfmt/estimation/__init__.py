"""Sparse least squares and its statistics, for any kind of observation."""
