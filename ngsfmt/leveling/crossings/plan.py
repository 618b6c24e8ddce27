"""Where to set the marks, so that a GNSS difference can stand for a leveled one."""

import math

import attrs

from ngsfmt.leveling.crossings.bounds import AZIMUTH_DEG, LENGTH_M
from ngsfmt.leveling.crossings.slope import Slope
from ngsfmt.leveling.crossings.tolerance import Tolerance


@attrs.frozen
class Plan:
    """What a slope allows. A longest crossing of None means that the slope sets no limit."""

    slope: Slope
    tolerance: Tolerance
    length_m: float | None = None
    azimuth_deg: float | None = None  # of the crossing that the user has in mind

    @property
    def steepest_azimuth_deg(self) -> float | None:
        """Uphill; None where there is no slope."""
        return self.slope.steepest_azimuth_deg

    @property
    def level_azimuth_deg(self) -> float | None:
        """Along the isoline, from 0 to 180; None where there is no slope."""
        return self.slope.level_azimuth_deg

    @property
    def tolerance_mm(self) -> float | None:
        """None for a class, until the length is known."""
        return self.tolerance.mm(self.length_m) if self.length_m else self.tolerance.fixed_mm

    @property
    def azimuth_tolerance_deg(self) -> float | None:
        """How far the crossing may turn from the level azimuth; at 90, any azimuth will do.

        This inverts eq. 2 exactly. The paper's eq. 4 is its form for small angles.
        """
        if not self.length_m:
            return None
        allowed_mm = self.tolerance.mm(self.length_m)
        steepest_mm = self.slope.steepest_mm_per_km * self.length_m / 1000
        return math.degrees(math.asin(allowed_mm / max(steepest_mm, allowed_mm)))

    @property
    def longest_at_any_azimuth_m(self) -> float | None:
        """The length within which the direction does not matter."""
        return self.tolerance.longest_m(self.slope.steepest_mm_per_km)

    @property
    def rise_mm(self) -> float | None:
        """The quasigeoid's rise along the intended crossing, if it has a length and an azimuth."""
        if self.length_m is None or self.azimuth_deg is None:
            return None
        return self.slope.rise_mm(self.length_m, self.azimuth_deg)

    def longest_m(self, azimuth_deg: float) -> float | None:
        """The longest crossing in one direction."""
        return self.tolerance.longest_m(self.slope.mm_per_km(azimuth_deg))


def plan_crossing(
    slope: Slope | tuple[float, float],
    *,
    length_m: float | None = None,
    azimuth_deg: float | None = None,
    order: str | None = None,
    tolerance_mm: float | None = None,
) -> Plan:
    """Find the level azimuth, how closely to keep it, and the longest crossings.

    `slope` is (xi, eta) in arcseconds, the quasigeoid's rise to the north and the east, or what
    `geoid_slope` returns. The tolerance is an order's, or `tolerance_mm`, or else 3 mm.
    """
    LENGTH_M.check("the crossing's length", length_m)
    AZIMUTH_DEG.check("the azimuth", azimuth_deg)
    azimuth_deg = None if azimuth_deg is None else azimuth_deg % 360
    return Plan(Slope.of(slope), Tolerance.of(order, tolerance_mm), length_m, azimuth_deg)
