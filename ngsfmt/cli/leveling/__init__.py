"""The commands that only leveling has."""
