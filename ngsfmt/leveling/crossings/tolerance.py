"""How far the quasigeoid may rise along a crossing that takes it for level."""

import math

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.leveling.orders import ACCURACY_B, ORDER_NAMES, parse_order
from .bounds import ERROR_MM

DEFAULT_MM = 3.0  # the closer of the two agreements in the paper's figure 5


@attrs.frozen
class Tolerance:
    """Either so many millimetres, or a class's b times the root of the length."""

    fixed_mm: float | None = None
    order: str = ""
    origin: str = ""  # of a figure that the user did not give

    @classmethod
    def of(
        cls, order: str | None, tolerance_mm: float | None, sigma_mm: float | None = None
    ) -> "Tolerance":
        """The one that was asked for; else the crossing's sigma; else the paper's."""
        if order and tolerance_mm is not None:
            raise InputError("both an order and a tolerance are given", "Give one of them.")
        if order:
            return cls(order=parse_order(order))
        if tolerance_mm is not None:
            ERROR_MM.check("the tolerance", tolerance_mm)
            return cls(tolerance_mm)
        if sigma_mm is not None:
            return cls(sigma_mm, origin="the crossing's sigma")
        return cls(DEFAULT_MM, origin="the default")

    def mm(self, length_m: float) -> float:
        """The tolerance of a crossing of this length."""
        return self.fixed_mm or ACCURACY_B[self.order] * math.sqrt(length_m / 1000)

    def longest_m(self, slope_mm_per_km: float) -> float | None:
        """The length at which this slope uses it up. None if it never does."""
        if abs(slope_mm_per_km) < 1e-9:
            return None
        if self.fixed_mm:
            return 1000 * self.fixed_mm / abs(slope_mm_per_km)
        return 1000 * (ACCURACY_B[self.order] / slope_mm_per_km) ** 2

    def __str__(self) -> str:
        if self.order:
            return f"{ACCURACY_B[self.order]:.1f} mm per root km ({ORDER_NAMES[self.order]})"
        return f"{round(self.fixed_mm or 0, 3):g} mm" + (f" ({self.origin})" if self.origin else "")
