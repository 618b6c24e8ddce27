"""The astronomic correction against JPL's DE421, and Longman's series against an eclipse."""

import csv
import datetime

import numpy as np
import pytest

from ngsfmt.geodesy.sun_and_moon import moon_and_sun
from ngsfmt.leveling.corrections import correct
from ngsfmt.leveling.corrections.astronomic import astronomic_mm
from tests.helpers import running, survey_of

# NASA's greatest eclipse of 21 August 2017: the Sun stood 63.9 degrees high, at azimuth 198.
ECLIPSE = datetime.datetime(2017, 8, 21, 18, 25, 32, tzinfo=datetime.UTC)
LAT_DEG, LON_DEG = 36.967, -87.672


def test_sixty_tides_from_de421(reference):
    cases = list(csv.DictReader((reference / "astronomic.csv").read_text("utf-8").splitlines()))
    lat, lon, azimuth, expected_mm = (
        np.array([float(case[name]) for case in cases])
        for name in ("lat_deg", "lon_deg_east", "azimuth_deg_from_north", "correction_mm")
    )
    utc_s = np.array([datetime.datetime.fromisoformat(case["utc"]).timestamp() for case in cases])
    north = np.cos(np.radians(azimuth)) / 222.4
    east = np.sin(np.radians(azimuth)) / 222.4 / np.cos(np.radians(lat))
    mm = astronomic_mm(utc_s, lat - north, lon - east, lat + north, lon + east)
    assert mm == pytest.approx(expected_mm, abs=0.003)


def test_moon_and_sun_meet_at_an_eclipse():
    moon, sun = moon_and_sun(*(np.array([x]) for x in (ECLIPSE.timestamp(), LAT_DEG, LON_DEG)))
    assert np.degrees(np.arcsin(sun.up[0])) == pytest.approx(63.9, abs=0.1)
    assert np.degrees(np.arctan2(sun.east[0], sun.north[0])) % 360 == pytest.approx(198, abs=0.5)
    # Seen from the Earth's centre, parallax leaves them under a degree apart.
    assert np.ravel(moon[:3]) @ np.ravel(sun[:3]) > np.cos(np.radians(0.8))


def test_the_tide_at_the_eclipse_by_the_local_clock():
    marks = [
        {"name": "A", "lat_deg": LAT_DEG + 0.0045, "lon_deg": LON_DEG},
        {"name": "B", "lat_deg": LAT_DEG - 0.0045, "lon_deg": LON_DEG},
    ]
    times = {"date": ECLIPSE.date(), "start_s": 12.9 * 3600, "end_s": 13.95 * 3600}
    rows = [running("A", "B", 1, utc_offset_h=-5, **times), running("A", "B", 1, **times)]
    correction = correct(survey_of(rows, marks)).by_kind["astronomic"]
    # 1.5 GM r / d³ g is 0.093 mm/km for the Moon that day and 0.037 for the Sun.
    expected_mm = 0.7 * (0.093 + 0.037) * np.sin(np.radians(2 * 26.1)) * np.cos(np.radians(18))
    assert correction.mm[0] == pytest.approx(expected_mm, abs=0.003)
    assert correction.status()[1] == "not possible: lacks the time zone"
