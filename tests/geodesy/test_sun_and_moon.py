"""Longman's series against two ephemerides, to the accuracy that so short a series has."""

import datetime

import numpy as np
import pytest

from ngsfmt.geodesy.sun_and_moon import moon_and_sun

# UTC, latitude, longitude; then for the Moon and the Sun: azimuth, zenith distance, 1,000 km.
# The angles are from JPL's DE421 and the distances from PyEphem 4.2, all from the Earth's centre.
SKIES = [
    ("1975-06-23T12:10", -25.7512, -27.8547, (207.98, 128.10, 387.1), (29.18, 55.19, 152045)),
    ("1980-04-06T01:54", 5.2838, -20.7719, (114.87, 58.55, 392.4), (31.22, 166.28, 149722)),
    ("1985-03-02T17:40", -20.4665, 91.2196, (311.85, 68.10, 382.1), (194.40, 151.70, 148292)),
    ("1989-08-16T14:52", 59.0996, 103.2038, (152.31, 79.14, 369.4), (325.40, 101.98, 151462)),
    ("1994-08-01T14:29", 41.2078, 97.9316, (26.42, 114.86, 402.4), (313.97, 106.87, 151831)),
    ("1998-09-06T03:23", -5.9479, 136.7355, (141.42, 161.05, 364.9), (327.79, 14.74, 150797)),
    ("2000-01-01T00:00", 61.2, -149.9, (268.60, 99.51, 400.9), (206.82, 87.54, 147104)),
    ("2003-08-11T18:12", 43.7338, -129.9861, (296.94, 144.07, 378.9), (119.16, 43.22, 151610)),
    ("2008-05-21T07:06", 2.1371, -83.1491, (199.07, 31.03, 406.2), (45.46, 147.36, 151421)),
    ("2012-09-05T23:56", -73.9978, -80.4234, (134.40, 119.45, 403.3), (263.11, 98.59, 150788)),
    ("2017-11-14T05:00", -64.4862, -119.3239, (174.30, 117.38, 389.1), (218.03, 91.63, 148009)),
    ("2021-09-19T21:15", -56.2904, -159.2133, (188.98, 112.37, 386.0), (22.05, 59.43, 150250)),
    ("2024-04-08T18:17", 52.5, -94.0, (180.01, 44.60, 359.8), (179.77, 44.91, 149823)),
    ("2026-06-02T11:15", -62.3786, -153.5804, (14.52, 35.32, 405.8), (157.86, 138.45, 151709)),
]


@pytest.mark.parametrize(
    ("which", "within_deg", "within_share"),
    [(0, 0.6, 0.005), (1, 0.035, 0.0012)],
    ids=["Moon", "Sun"],
)
def test_directions_and_distances_over_fifty_years(which, within_deg, within_share):
    times, lat_deg, lon_deg, *bodies = zip(*SKIES, strict=True)
    utc_s = [datetime.datetime.fromisoformat(f"{time}Z").timestamp() for time in times]
    body = moon_and_sun(*map(np.array, (utc_s, lat_deg, lon_deg)))[which]
    azimuth, zenith = np.radians(np.array(bodies[which]).T[:2])
    true = np.cos(zenith), np.sin(zenith) * np.cos(azimuth), np.sin(zenith) * np.sin(azimuth)
    ours = np.array([body.up, body.north, body.east])
    assert np.linalg.norm(ours, axis=0) == pytest.approx(1)
    assert np.degrees(np.linalg.norm(ours - true, axis=0)).max() < within_deg
    assert body.distance_cm / 1e8 == pytest.approx(np.array(bodies[which]).T[2], rel=within_share)
