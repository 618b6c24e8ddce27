"""Where to set the marks, so that a GNSS difference can stand for a leveled one."""

import math

import attrs

from .bounds import AZIMUTH_DEG, LENGTH_M
from .slope import Slope
from .tolerance import Tolerance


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
    """Find where to set two marks so that their GNSS difference can stand for a leveled one.

    Over a length S at azimuth A the quasigeoid rises S (xi cos A + eta sin A) (Banasik and
    Bujakowski 2017, eq. 2). The plan says in which direction it does not rise, how closely to keep
    that direction, and how long a crossing may be in any other.

    .. caution::
        Deflections of the vertical have the opposite sign to these slopes. The slopes are taken
        as exact, and an error of one arcsecond in them is 4.8 mm a km.

    Parameters
    ----------
    slope : (float, float) or Slope
        The quasigeoid's rise to the north (xi) and to the east (eta), in arcseconds; or what
        `geoid_slope` returns.
    length_m : float, optional
        The crossing's length in metres. Needed to say how closely the azimuth must be kept.
    azimuth_deg : float, optional
        A direction that you have in mind, in degrees clockwise from true north.
    order : str, optional
        A class such as "2-I". The tolerance is then its accuracy b times the root of the km.
    tolerance_mm : float, optional
        Instead of `order`, the rise that you accept, in millimetres. Without either it is 3 mm.

    Returns
    -------
    Plan
        `level_azimuth_deg` (0 to 180), `steepest_azimuth_deg` (uphill), `azimuth_tolerance_deg`,
        `tolerance_mm`, `longest_at_any_azimuth_m`, `longest_m(azimuth_deg)`, and `rise_mm` along
        the intended crossing. Each is None if its data are lacking or the slope sets no limit.

    Raises
    ------
    InputError
        If a figure is out of range, or both an order and a tolerance are given.

    Examples
    --------
    At Krasnystaw the paper finds the level azimuth at 150 degrees, and about 150 m in any direction
    for 10 mm (figure 5). The steepest slope is 13.89 arcseconds, or 67.35 mm a km, so 420 m may
    turn from the level azimuth by asin(10 / 28.29).

    >>> import ngsfmt
    >>> plan = ngsfmt.plan_crossing((7, 12), length_m=420, tolerance_mm=10)
    >>> round(plan.level_azimuth_deg), round(plan.longest_at_any_azimuth_m)
    (150, 148)
    >>> round(plan.azimuth_tolerance_deg, 1)
    20.7
    """
    LENGTH_M.check("the crossing's length", length_m)
    AZIMUTH_DEG.check("the azimuth", azimuth_deg)
    azimuth_deg = None if azimuth_deg is None else azimuth_deg % 360
    return Plan(Slope.of(slope), Tolerance.of(order, tolerance_mm), length_m, azimuth_deg)
