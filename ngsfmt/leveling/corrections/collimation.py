"""Correction for a tilted line of sight (NGS 34, eq. 3)."""

from ngsfmt.core.columns import Floats


def collimation_mm(error_mm_per_m: Floats, back_m: Floats, fore_m: Floats) -> Floats:
    """What a tilt, positive upward, leaves uncancelled in unbalanced sights (eq. 3)."""
    return error_mm_per_m * (fore_m - back_m)
