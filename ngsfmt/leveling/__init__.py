"""Geodetic leveling: FGCC 1984, sections 2.2 and 3.5."""
