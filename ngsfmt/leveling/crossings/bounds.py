"""The values that a crossing's figures can take."""

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.core.validation import Within


@attrs.frozen
class Bounds(Within):
    """The least and the most of one kind of figure."""

    unit: str

    def check(self, what: str, value: float | None) -> None:
        """Raise unless the value is within them, or was not given. NaN is never within."""
        if value is not None and not self.least <= value <= self.most:
            span = f"{self.least:,g} to {self.most:,g} {self.unit}".rstrip()
            raise InputError(f"{what} cannot be {value}", f"Give a number from {span}.")


# Under a metre, a length was most likely given in kilometres.
LENGTH_M = Bounds(1, 100_000, "m")
DIFFERENCE_M = Bounds(-10_000, 10_000, "m")
ERROR_MM = Bounds(0.001, 10_000, "mm")
AZIMUTH_DEG = Bounds(-360, 360, "degrees")
SLOPE_ARCSEC = Bounds(-300, 300, "arcseconds")
CORRELATION = Bounds(-0.99, 0.99, "")
LATITUDE_DEG = Bounds(-89.9, 89.9, "degrees")  # a pole has no azimuths
LONGITUDE_DEG = Bounds(-360, 360, "degrees")
