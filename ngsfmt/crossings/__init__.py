"""Carrying a level line across an obstacle by GNSS."""
