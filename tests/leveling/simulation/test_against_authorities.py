"""The simulated physics against published figures, so that it can be trusted to test others."""

import csv
import datetime

import numpy as np
import pytest

from ngsfmt.leveling.simulation import physics, tides


def one(*values):
    return [np.array([value], dtype=float) for value in values]


def test_gravity_against_grs80():
    gravity = physics.gravity_m_per_s2(np.array([0.0, 45, 90]), np.zeros(3))
    assert gravity == pytest.approx([9.7803267715, 9.806199203, 9.8321863685], abs=1e-8)


def test_refraction_against_ngs34():
    # Eq. 5 gives +0.07 mm for 50 m sights, a gradient of -0.5 C and a rise of 1 m.
    back_m, fore_m = (physics.bending_m(*one(50, 1.5, reading, -0.5, 10, 0)) for reading in (2, 1))
    assert (fore_m - back_m) * 1000 == pytest.approx(0.07, rel=0.1)


def test_the_tide_against_de421(reference):
    with (reference / "astronomic.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    utc_s = np.array([datetime.datetime.fromisoformat(case["utc"]).timestamp() for case in cases])
    lat, lon, azimuth, expected_mm = (
        np.array([float(case[key]) for case in cases])
        for key in ("lat_deg", "lon_deg_east", "azimuth_deg_from_north", "correction_mm")
    )
    north = np.cos(np.radians(azimuth)) / 222.4
    east = np.sin(np.radians(azimuth)) / 222.4 / np.cos(np.radians(lat))
    tilt_m = tides.rise_m(utc_s, lat + north, lon + east) - tides.rise_m(
        utc_s, lat - north, lon - east
    )
    assert tilt_m * 1000 == pytest.approx(expected_mm, abs=0.003)
