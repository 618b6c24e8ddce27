"""What stands between a true height and a rod reading: gravity, air and the rod itself."""

import attrs
import numpy as np

from ngsfmt.core.columns import Floats

EARTH_RADIUS_M = 6_371_000.0
_FREE_AIR_PER_S2 = 3.086e-6
# The air's temperature goes as height to this power (Kukkamaki 1939), and its gradient is
# stated between these two heights.
_PROFILE_POWER = -1 / 3
_PROBES_M = 0.5, 2.5
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def gravity_m_per_s2(lat_deg: Floats, height_m: Floats) -> Floats:
    """Normal gravity of GRS 80 by Somigliana's formula, less the free-air gradient."""
    sine2 = np.sin(np.radians(lat_deg)) ** 2
    on_ellipsoid = 9.7803267715 * (1 + 0.001931851353 * sine2) / np.sqrt(1 - 0.00669438002 * sine2)
    return np.asarray(on_ellipsoid - _FREE_AIR_PER_S2 * height_m)


def potential_m2_per_s2(lat_deg: Floats, height_m: Floats) -> Floats:
    """The work of rising from the geoid. A level surface is one of equal potential, not height."""
    return height_m * gravity_m_per_s2(lat_deg, height_m / 2)


def bending_m(
    sight_m: Floats,
    level_above_ground_m: Floats,
    reading_m: Floats,
    delta_t_c: Floats,
    temp_c: Floats,
    height_m: Floats,
) -> Floats:
    """How far the air lifts a level ray by the time it meets the rod, over an even slope.

    A ray curves by the vertical gradient of the refractive index, so the lift is the integral
    of that gradient times the distance still to go.
    """
    kelvin = temp_c + 273.15
    # The refractivity of light in air, in proportion to the air's density.
    refractivity = 2.93e-4 * (1 - 2.2558e-5 * height_m) ** 5.256 * 273.15 / kelvin
    lower_m, upper_m = _PROBES_M
    strength = delta_t_c / (upper_m**_PROFILE_POWER - lower_m**_PROFILE_POWER)
    along = (_NODES[:, None] + 1) / 2
    above_ground_m = level_above_ground_m + along * (reading_m - level_above_ground_m)
    c_per_m = strength * _PROFILE_POWER * above_ground_m ** (_PROFILE_POWER - 1)
    curvature_per_m = -refractivity / kelvin * c_per_m
    return np.asarray(sight_m**2 * (_WEIGHTS / 2 @ ((1 - along) * curvature_per_m)))


@attrs.frozen
class TrueRod:
    """An invar strip as it really is."""

    excess_mm_per_m: float
    index_mm: float
    expansion_per_c: float = 8e-7
    standard_temp_c: float = 20.0

    def length_m(self, nominal_m: Floats) -> Floats:
        """From the foot to a graduation, at the standard temperature."""
        return nominal_m * (1 + self.excess_mm_per_m / 1000) + self.index_mm / 1000

    def reading_m(self, above_foot_m: Floats, temp_c: Floats) -> Floats:
        """The graduation that stands that far above the foot."""
        grown = 1 + self.expansion_per_c * (temp_c - self.standard_temp_c)
        return (above_foot_m - self.index_mm / 1000) / (1 + self.excess_mm_per_m / 1000) / grown
