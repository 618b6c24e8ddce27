"""Whether the marks stand as the two methods need them. A is behind B, and C is across."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import attrs

from ngsfmt.leveling.model import LevelingRule, Notice, NoticeRule
from .slope import MM_PER_KM_PER_ARCSEC, Slope
from .tolerance import Tolerance

OFF_ISOLINE = LevelingRule.CROSSING_OFF_ISOLINE
NOT_IN_LINE = LevelingRule.CROSSING_NOT_IN_LINE
BEYOND_BASE = LevelingRule.CROSSING_BEYOND_BASE
SLOPE_DOUBTFUL = LevelingRule.CROSSING_SLOPE_DOUBTFUL

# The paper sets no limits for these, so all four are assumed.
MOST_BEND_DEG = 1.0  # as closely as it keeps an azimuth on its steepest slope
MOST_REACH = 2.0  # crossing over base; its example has 1.2
MOST_SPAN_M = 1000.0  # it trusts one slope "within a radius of several hundred meters"
MOST_SLOPE_ARCSEC = 60.0  # its steepest is 24"
_ASSUMED = "(a limit that is assumed, not confirmed)"


class Unchecked(NamedTuple):
    """A rule that lacked its data."""

    rule: NoticeRule
    reason: str


Remarks = Iterator[Notice | Unchecked]


@attrs.frozen
class Siting:
    """The crossing B-C, and what is known of the ground."""

    length_m: float
    azimuth_deg: float | None
    slope: Slope | None
    tolerance: Tolerance

    def on_isoline(self) -> Remarks:
        """Method I is wrong by whatever the quasigeoid rises."""
        slope, azimuth_deg = self.slope, self.azimuth_deg
        if slope is None or azimuth_deg is None:
            lacking = _lacking({"the crossing's azimuth": azimuth_deg, "the slopes": slope})
            yield Unchecked(OFF_ISOLINE, f"whether the marks are on one isoline needs {lacking}")
            return
        rise_mm = slope.rise_mm(self.length_m, azimuth_deg)
        allowed_mm = self.tolerance.mm(self.length_m)
        if abs(rise_mm) > allowed_mm:
            message = (
                f"the crossing is {slope.off_level_deg(azimuth_deg):.1f} degrees off the level "
                f"azimuth of {slope.level_azimuth_deg:.1f}, which leaves its height difference "
                f"{_off_by(rise_mm)}; the tolerance is {self.tolerance}"
            )
            yield Notice(OFF_ISOLINE, message, value=abs(rise_mm), limit=allowed_mm)

    def in_line(self, base_azimuth_deg: float | None) -> Remarks:
        """Method II measures the slope in the base's direction only."""
        azimuth_deg = self.azimuth_deg
        if azimuth_deg is None or base_azimuth_deg is None:
            azimuths = {"the base's": base_azimuth_deg, "the crossing's": azimuth_deg}
            reason = f"whether the marks are in line needs {_lacking(azimuths)} azimuth"
            yield Unchecked(NOT_IN_LINE, reason)
            return
        bend_deg = round(abs((azimuth_deg - base_azimuth_deg + 180) % 360 - 180), 9)
        message = f"the crossing turns {bend_deg:.1f} degrees from the line of its base"
        error_mm, allowed_mm = 0.0, self.tolerance.mm(self.length_m)
        if self.slope:
            error_mm = self.slope.rise_mm(self.length_m, azimuth_deg)
            error_mm -= self.slope.rise_mm(self.length_m, base_azimuth_deg)
            message += f", which leaves its height difference {_off_by(error_mm)}"
        if abs(error_mm) > allowed_mm:
            message += f"; the tolerance is {self.tolerance}"
            yield Notice(NOT_IN_LINE, message, value=abs(error_mm), limit=allowed_mm)
        elif bend_deg > MOST_BEND_DEG:
            message += f"; keep within {MOST_BEND_DEG:g} degree {_ASSUMED}"
            yield Notice(NOT_IN_LINE, message, value=bend_deg, limit=MOST_BEND_DEG)

    def within_reach(self, base_length_m: float) -> Remarks:
        """The base's errors grow with the ratio of the lengths (eq. 6)."""
        reach = self.length_m / base_length_m
        if reach > MOST_REACH:
            message = (
                f"the crossing is {reach:.2f} times as long as its base, whose errors grow by as "
                f"much; keep within {MOST_REACH:g} times {_ASSUMED}"
            )
            yield Notice(BEYOND_BASE, message, value=reach, limit=MOST_REACH)

    def on_one_plane(self, base_length_m: float = 0.0) -> Remarks:
        """Both methods take the quasigeoid for a plane."""
        span_m = max(self.length_m, base_length_m)
        if span_m > MOST_SPAN_M:
            message = (
                f"the quasigeoid may not keep one slope over {span_m:,.0f} m; keep within "
                f"{MOST_SPAN_M:,.0f} m {_ASSUMED}"
            )
            yield Notice(SLOPE_DOUBTFUL, message, value=span_m, limit=MOST_SPAN_M)


def believable_slope(base_mm_per_km: float) -> Remarks:
    """A reversed sign or a wrong antenna height on the base shows as too steep a slope."""
    arcsec = abs(base_mm_per_km) / MM_PER_KM_PER_ARCSEC
    if arcsec > MOST_SLOPE_ARCSEC:
        message = (
            f"the base gives the quasigeoid a slope of {arcsec:,.0f} arcseconds, so check its "
            f"signs and antenna heights; few places pass {MOST_SLOPE_ARCSEC:g} {_ASSUMED}"
        )
        yield Notice(SLOPE_DOUBTFUL, message, value=arcsec, limit=MOST_SLOPE_ARCSEC)


def _lacking(needs: Mapping[str, object]) -> str:
    return " and ".join(what for what, value in needs.items() if value is None)


def _off_by(error_mm: float) -> str:
    return f"{abs(error_mm):.1f} mm too {'high' if error_mm > 0 else 'low'}"
