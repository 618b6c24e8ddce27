"""Geopotential numbers (NGS 34, eq. 15), and the heights that follow from them.

A geopotential number C is in gal metres here; 1,000 of them are one geopotential unit.
"""

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints

_HELMERT_GAL_PER_M = 4.24e-5  # half the Poincare-Prey gradient
_DYNAMIC_GAL = 980.6199  # normal gravity at 45 degrees


def geopotential_gal_m(height_m: Floats, gravity_gal: Floats) -> Floats:
    """C of a Helmert height: H (g + 4.24e-5 H)."""
    return height_m * (gravity_gal + _HELMERT_GAL_PER_M * height_m)


def helmert_height_m(number_gal_m: Floats, gravity_gal: Floats) -> Floats:
    """The height whose C this is: the quadratic's root, in the form that does not cancel."""
    root = np.sqrt(gravity_gal**2 + 4 * _HELMERT_GAL_PER_M * number_gal_m)
    return np.asarray(2 * number_gal_m / (gravity_gal + root))


def dynamic_height_m(number_gal_m: Floats) -> Floats:
    """C over normal gravity at 45 degrees."""
    return number_gal_m / _DYNAMIC_GAL


@attrs.frozen(eq=False)
class Gravity:
    """Surface gravity at every mark, which lets an adjustment of heights be one of C.

    Each mark's unknown is C / reference - offset, with an offset that is fixed beforehand. That
    is a change of variable only, and it makes the unknown all but the Helmert height.
    """

    gravity_gal: Floats
    reference_gal: float
    offset_m: Floats

    @classmethod
    def at(cls, gravity_mgal: Floats, elevation_m: Floats) -> "Gravity":
        """From gravity and rough elevations; the latter must be exact at held marks."""
        gravity_gal = gravity_mgal / 1000
        reference_gal = float(np.nanmean(gravity_gal))
        offset_m = geopotential_gal_m(elevation_m, gravity_gal) / reference_gal - elevation_m
        return cls(gravity_gal, reference_gal, offset_m)

    def correction_mm(self, dh_m: Floats, start: Ints, end: Ints) -> Floats:
        """The change that makes a leveled difference one of mean gravity times dh (eq. 15)."""
        mean_gal = (self.gravity_gal[start] + self.gravity_gal[end]) / 2
        scaled_m = dh_m * (mean_gal / self.reference_gal - 1)
        return (scaled_m - self.offset_m[end] + self.offset_m[start]) * 1000

    def numbers_gal_m(self, unknown_m: Floats) -> Floats:
        """C from the adjusted unknowns."""
        return (unknown_m + self.offset_m) * self.reference_gal
