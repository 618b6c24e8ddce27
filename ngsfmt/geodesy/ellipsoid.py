"""Distances and directions between marks, on the GRS 80 ellipsoid."""

import numpy as np

from ngsfmt.core.columns import Floats

SEMI_MAJOR_AXIS_M = 6378137.0
ECCENTRICITY_SQUARED = 0.00669438002290
METRES_PER_DEGREE = 111_700.0  # the most that a degree of latitude spans


def geocentric_m(lat_deg: Floats, lon_deg: Floats) -> Floats:
    """X, Y and Z of points on the ellipsoid, a row each."""
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    normal_m = SEMI_MAJOR_AXIS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    across_m = normal_m * np.cos(lat)
    up_m = normal_m * (1 - ECCENTRICITY_SQUARED) * np.sin(lat)
    return np.column_stack([across_m * np.cos(lon), across_m * np.sin(lon), up_m])


def east_of_deg(lon_deg: Floats, origin_lon_deg: Floats | float) -> Floats:
    """The difference of longitude the short way round, also across the date line."""
    return (lon_deg - origin_lon_deg + 180) % 360 - 180


def north_east_m(
    lat_a_deg: Floats, lon_a_deg: Floats, lat_b_deg: Floats, lon_b_deg: Floats
) -> tuple[Floats, Floats]:
    """How far b lies north and east of a, by the radii of curvature at the middle latitude."""
    lat = np.radians((lat_a_deg + lat_b_deg) / 2)
    w_squared = 1 - ECCENTRICITY_SQUARED * np.sin(lat) ** 2
    normal_m = SEMI_MAJOR_AXIS_M / np.sqrt(w_squared)
    meridian_m = normal_m * (1 - ECCENTRICITY_SQUARED) / w_squared
    north_m = meridian_m * np.radians(lat_b_deg - lat_a_deg)
    return north_m, normal_m * np.cos(lat) * np.radians(east_of_deg(lon_b_deg, lon_a_deg))
