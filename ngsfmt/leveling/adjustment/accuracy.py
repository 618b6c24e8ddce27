"""Elevation difference accuracy b (FGCC 1984, section 2.2)."""

import numpy as np

from ngsfmt.core.columns import Floats
from ngsfmt.leveling.network import Sections
from .results import Adjustment


def accuracy_b(sd_mm: Floats, distance_km: Floats) -> Floats:
    """b = S / root d, in mm per root km."""
    return np.asarray(sd_mm / np.sqrt(distance_km))


def section_b(sections: Sections, adjustment: Adjustment) -> Floats:
    """Each section's b; NaN without a length or degrees of freedom, 0 if it joins no two marks.

    The variance of a difference obeys the triangle inequality along any route, so no pair of
    marks has a worse b than the worst section.
    """
    if adjustment.sigma0 is None:
        return np.full(len(sections), np.nan)
    reduction = adjustment.reduction
    redundancy = reduction.section_redundancy(adjustment.junctions)
    sd_mm = adjustment.sigma0 * np.sqrt(reduction.section_variance_mm2 * (1 - redundancy).clip(0))
    return accuracy_b(sd_mm, np.where(sections.length_km == 0, np.inf, sections.length_km))
