"""The tide in the level surface, from the Sun's and Moon's potentials.

The positions are the usual low-precision series, good to about 0.3 degrees for the Moon.
"""

import numpy as np

from ngsfmt.core.columns import Floats
from .physics import EARTH_RADIUS_M

_J2000_S = 946_728_000.0
_MOON_GM, _SUN_GM = 4.9028e12, 1.32712e20  # m3/s2
_GRAVITY_M_PER_S2 = 9.80
# The ground rises with the tide too: 1 + k - h, in Love's numbers.
_SEEN_FROM_THE_GROUND = 1 + 0.30 - 0.61


def rise_m(utc_s: Floats, lat_deg: Floats, lon_deg: Floats) -> Floats:
    """How far the tide lifts the level surface above the ground."""
    days = (utc_s - _J2000_S) / 86400
    lat, sidereal = np.radians(lat_deg), np.radians(280.46062 + 360.98564737 * days + lon_deg)
    # The zenith in the ecliptic's frame.
    x, y, z = np.cos(lat) * np.cos(sidereal), np.cos(lat) * np.sin(sidereal), np.sin(lat)
    obliquity = np.radians(23.439 - 4e-7 * days)
    y, z = (
        y * np.cos(obliquity) + z * np.sin(obliquity),
        z * np.cos(obliquity) - y * np.sin(obliquity),
    )
    potential = np.zeros_like(days)
    for gm, (longitude, latitude, distance_m) in ((_MOON_GM, _moon(days)), (_SUN_GM, _sun(days))):
        up = np.cos(latitude) * (x * np.cos(longitude) + y * np.sin(longitude))
        up += z * np.sin(latitude)
        ratio = EARTH_RADIUS_M / distance_m
        legendre = (3 * up**2 - 1) / 2 + ratio * (5 * up**2 - 3) * up / 2
        potential += gm / distance_m * ratio**2 * legendre
    return _SEEN_FROM_THE_GROUND * potential / _GRAVITY_M_PER_S2


def _sun_anomaly(days: Floats) -> Floats:
    return np.radians(357.528 + 0.9856003 * days)


def _sun(days: Floats) -> tuple[Floats, Floats, Floats]:
    anomaly = _sun_anomaly(days)
    longitude_deg = 280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly)
    distance_m = 1.495979e11 * (1.00014 - 0.01671 * np.cos(anomaly))
    return np.radians(longitude_deg), np.zeros_like(days), distance_m


def _moon(days: Floats) -> tuple[Floats, Floats, Floats]:
    anomaly = np.radians(134.963 + 13.064993 * days)
    twice_elongation = 2 * np.radians(297.850 + 12.190749 * days)
    from_node = np.radians(93.272 + 13.229350 * days)
    evection = twice_elongation - anomaly
    longitude_deg = 218.316 + 13.176396 * days - 0.186 * np.sin(_sun_anomaly(days))
    longitude_deg += 6.289 * np.sin(anomaly) + 1.274 * np.sin(evection)
    longitude_deg += 0.658 * np.sin(twice_elongation) + 0.214 * np.sin(2 * anomaly)
    latitude_deg = 5.128 * np.sin(from_node) + 0.281 * np.sin(anomaly + from_node)
    latitude_deg += 0.278 * np.sin(anomaly - from_node)
    distance_km = 385_001 - 20_905 * np.cos(anomaly) - 3699 * np.cos(evection)
    distance_km -= 2956 * np.cos(twice_elongation) + 570 * np.cos(2 * anomaly)
    return np.radians(longitude_deg), np.radians(latitude_deg), distance_km * 1000
