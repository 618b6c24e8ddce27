"""Corrections for the rods' length (NGS 34, eq. 1 and 2)."""

import numpy as np

from ngsfmt.core.columns import Floats


def rod_scale_mm(dh_m: Floats, excess_mm_per_m: Floats) -> Floats:
    """What the pair's mean length excess adds to a difference (eq. 1)."""
    return excess_mm_per_m * dh_m


def rod_temperature_mm(
    dh_m: Floats, temp_c: Floats, standard_temp_c: Floats, expansion_per_c: Floats
) -> Floats:
    """What the strips' growth since calibration adds (eq. 2)."""
    return (temp_c - standard_temp_c) * expansion_per_c * dh_m * 1000


def graduation_error_mm(reading_m: Floats, nominal_m: Floats, actual_m: Floats) -> Floats:
    """Actual minus nominal at each reading's graduation, from a detailed calibration.

    NGS 34 enters the table without the micrometer's part, so the graduation is the one at or
    below the reading. NaN for a reading more than one step beyond the table.
    """
    order = np.argsort(nominal_m)
    nominal_m, actual_m = nominal_m[order], actual_m[order]
    along_m = abs(reading_m)
    row = (np.searchsorted(nominal_m, along_m + 1e-9) - 1).clip(min=0)
    step_m = np.diff(nominal_m).max(initial=0)
    inside = (along_m >= nominal_m[0] - step_m) & (along_m <= nominal_m[-1] + step_m)
    return np.where(inside, np.sign(reading_m) * (actual_m - nominal_m)[row] * 1000, np.nan)
