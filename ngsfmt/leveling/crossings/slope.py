"""The quasigeoid as a plane that is tilted against the ellipsoid."""

import math

import attrs
import numpy as np

from ngsfmt.core.columns import Floats
from ngsfmt.geodesy.ellipsoid import east_of_deg
from .bounds import SLOPE_ARCSEC

MM_PER_KM_PER_ARCSEC = math.radians(1 / 3600) * 1e6


@attrs.frozen
class Slope:
    """The quasigeoid's rise to the north (xi) and to the east (eta).

    To use deflections of the vertical as these slopes, reverse their signs.
    """

    xi_arcsec: float
    eta_arcsec: float
    # Where it was read, if it came from a grid.
    grid: str = ""
    lat_deg: float | None = None
    lon_deg: float | None = None
    cell_km: float | None = None  # the longer side of the grid's cells

    def __attrs_post_init__(self) -> None:
        SLOPE_ARCSEC.check("the slope xi", self.xi_arcsec)
        SLOPE_ARCSEC.check("the slope eta", self.eta_arcsec)

    @classmethod
    def of(cls, slope: "Slope | tuple[float, float]") -> "Slope":
        """A slope as it is, or from (xi, eta)."""
        return slope if isinstance(slope, Slope) else cls(*slope)

    @property
    def steepest_arcsec(self) -> float:
        """The slope in the direction where it is greatest."""
        return math.hypot(self.xi_arcsec, self.eta_arcsec)

    @property
    def steepest_mm_per_km(self) -> float:
        """The same as a rise."""
        return self.steepest_arcsec * MM_PER_KM_PER_ARCSEC

    @property
    def steepest_azimuth_deg(self) -> float | None:
        """Uphill, from 0 to 360. None where there is no slope."""
        if not self.steepest_arcsec:
            return None
        return (math.degrees(math.atan2(self.eta_arcsec, self.xi_arcsec)) + 360) % 360

    @property
    def level_azimuth_deg(self) -> float | None:
        """Along the isoline (eq. 3), from 0 to 180; its reverse is level too."""
        uphill_deg = self.steepest_azimuth_deg
        return None if uphill_deg is None else (uphill_deg + 90) % 180

    def mm_per_km(self, azimuth_deg: float) -> float:
        """The rise in one direction: xi cos A + eta sin A (eq. 2)."""
        azimuth = math.radians(azimuth_deg)
        arcsec = self.xi_arcsec * math.cos(azimuth) + self.eta_arcsec * math.sin(azimuth)
        # Rounding lets the level azimuth be exactly level.
        return round(arcsec * MM_PER_KM_PER_ARCSEC, 9) + 0.0

    def rise_mm(self, length_m: float, azimuth_deg: float) -> float:
        """The change of the height anomaly along a line (eq. 2)."""
        return self.mm_per_km(azimuth_deg) * length_m / 1000

    def off_level_deg(self, azimuth_deg: float) -> float:
        """The angle between a line and the isoline, from 0 to 90."""
        level_deg = self.level_azimuth_deg
        return 0.0 if level_deg is None else abs((azimuth_deg - level_deg + 90) % 180 - 90)


@attrs.frozen(eq=False, repr=False)
class SlopeMap:
    """Slopes over an area, a row for each latitude. NaN where the grid has nothing."""

    grid: str
    cell_km: float
    lat_deg: Floats
    lon_deg: Floats  # rising, so past 180 in an area that spans the date line
    xi_arcsec: Floats
    eta_arcsec: Floats

    @property
    def steepest_mm_per_km(self) -> Floats:
        """The greatest slope at each place."""
        return np.asarray(np.hypot(self.xi_arcsec, self.eta_arcsec) * MM_PER_KM_PER_ARCSEC)

    @property
    def middle_deg(self) -> tuple[float, float]:
        """The latitude and longitude of the area's middle."""
        lon_deg = east_of_deg(self.lon_deg[[0, -1]].mean(), 0)
        return float(self.lat_deg[[0, -1]].mean()), float(lon_deg)

    def __repr__(self) -> str:
        lat, lon = (f"{deg[0]:g} to {deg[-1]:g}" for deg in (self.lat_deg, self.lon_deg))
        return f"<SlopeMap of {self.grid}: latitudes {lat}, longitudes {lon}>"
