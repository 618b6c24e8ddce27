"""Where the Moon and the Sun stand, by the series of Longman (1959), J. Geophys. Res. 64(12)."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from ngsfmt.core.columns import Floats

_EPOCH_S = -2209032000  # Greenwich mean noon of 31 December 1899, in seconds from 1970
_CENTURY_S = 36525 * 86400
_TURN = 1296000  # arcseconds

# Mean longitudes, as polynomials in Julian centuries with coefficients in arcseconds.
_MOON = (973574.72, 1336 * _TURN + 1108411.20, 9.09, 0.0068)
_MOON_PERIGEE = (1203580.87, 11 * _TURN + 392515.94, -37.24, -0.045)
_MOON_NODE = (933057.12, -5 * _TURN - 482912.63, 7.58, 0.008)
_SUN = (1006908.04, 129602768.13, 1.089)
_SUN_PERIGEE = (1012395.0, 6189.03, 1.63, 0.012)

_OBLIQUITY_DEG = (23.4522944, -0.0130125, -0.164e-5, 0.503e-6)  # NGS 34, eq. 8
_SUN_ECCENTRICITY = (0.01675104, -0.0000418, -0.000000126)
_MOON_ECCENTRICITY = 0.05490
_MOON_INCLINATION = np.radians(5.145)
_MOTION_RATIO = 0.074804  # the Sun's mean motion over the Moon's
_MOON_DISTANCE_CM = 3.84402e10
_SUN_DISTANCE_CM = 1.495e13


class Body(NamedTuple):
    """A body's direction from a place, as parts of a unit vector, and its distance."""

    up: Floats
    north: Floats
    east: Floats
    distance_cm: Floats


def moon_and_sun(utc_s: Floats, lat_deg: Floats, lon_deg: Floats) -> tuple[Body, Body]:
    """The two bodies at these times (seconds from 1970) and places (east positive)."""
    centuries = (utc_s - _EPOCH_S) / _CENTURY_S
    s, p, node, h, p1 = (
        np.radians(polyval(centuries, series) / 3600 % 360)
        for series in (_MOON, _MOON_PERIGEE, _MOON_NODE, _SUN, _SUN_PERIGEE)
    )
    e, m, e1 = _MOON_ECCENTRICITY, _MOTION_RATIO, polyval(centuries, _SUN_ECCENTRICITY)
    # The ellipse's two terms, the evection and the variation: in longitude, and in 1 / distance.
    terms = (
        (s - p, 2 * e, e),
        (2 * (s - p), 5 / 4 * e**2, e**2),
        (s - 2 * h + p, 15 / 4 * m * e, 15 / 8 * m * e),
        (2 * (s - h), 11 / 8 * m**2, m**2),
    )
    from_node = s - node + sum(size * np.sin(angle) for angle, size, _ in terms)
    nearness = 1 + np.sum([size * np.cos(angle) for angle, _, size in terms], axis=0) / (1 - e**2)
    across = np.sin(from_node)
    moon_x, moon_y = _turned(np.cos(from_node), across * np.cos(_MOON_INCLINATION), _at(node))
    sun_x, sun_y = _at(h + 2 * e1 * np.sin(h - p1))
    sun_nearness = 1 + e1 * np.cos(h - p1) / (1 - e1**2)

    obliquity = _at(np.radians(polyval(centuries, _OBLIQUITY_DEG)))
    # The mean Sun's hour angle plus its longitude is the meridian's right ascension.
    meridian = _at(-(h + np.radians(utc_s % 86400 / 240 - 180 + lon_deg)))
    latitude = _at(-np.radians(lat_deg))

    def seen(x: Floats, y: Floats, z: Floats, distance_cm: Floats) -> Body:
        y, z = _turned(y, z, obliquity)
        x, east = _turned(x, y, meridian)
        return Body(*_turned(x, z, latitude), east, distance_cm)

    return (
        seen(moon_x, moon_y, across * np.sin(_MOON_INCLINATION), _MOON_DISTANCE_CM / nearness),
        seen(sun_x, sun_y, np.zeros_like(sun_x), _SUN_DISTANCE_CM / sun_nearness),
    )


def _at(angle: Floats) -> tuple[Floats, Floats]:
    return np.cos(angle), np.sin(angle)


def _turned(x: Floats, y: Floats, angle: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    cos, sin = angle
    return x * cos - y * sin, x * sin + y * cos
