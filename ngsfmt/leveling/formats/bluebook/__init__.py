"""Leveling in NGS's Blue Book data sets."""
