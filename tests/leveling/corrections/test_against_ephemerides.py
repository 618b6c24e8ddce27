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


def in_a_kilometre_mm(utc_s, lat, lon, azimuth):
    north = np.cos(np.radians(azimuth)) / 222.4
    east = np.sin(np.radians(azimuth)) / 222.4 / np.cos(np.radians(lat))
    return astronomic_mm(utc_s, lat - north, lon - east, lat + north, lon + east)


def test_sixty_tides_from_de421(reference):
    cases = list(csv.DictReader((reference / "astronomic.csv").read_text("utf-8").splitlines()))
    lat, lon, azimuth, expected_mm = (
        np.array([float(case[name]) for case in cases])
        for name in ("lat_deg", "lon_deg_east", "azimuth_deg_from_north", "correction_mm")
    )
    utc_s = np.array([datetime.datetime.fromisoformat(case["utc"]).timestamp() for case in cases])
    assert in_a_kilometre_mm(utc_s, lat, lon, azimuth) == pytest.approx(expected_mm, abs=0.003)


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


# UTC, latitude, longitude, the section's azimuth, and mm in a km from DE421's exact tidal pull.
TIDES = [
    ("1975-06-23T12:10", -25.7512, -27.8547, 100.5, 0.024466),
    ("1985-03-02T17:40", -20.4665, 91.2196, 219.2, -0.022897),
    ("1998-09-06T03:23", -5.9479, 136.7355, 349.4, 0.048286),
    ("2003-08-11T18:12", 43.7338, -129.9861, 95.2, 0.076782),
    ("2008-05-21T07:06", 2.1371, -83.1491, 71.6, -0.048811),
    ("2021-09-19T21:15", -56.2904, -159.2133, 164.1, -0.055916),
    ("2024-04-08T18:17", 52.5, -94.0, 180.0, 0.100133),
    ("2024-04-08T18:17", -52.5, 86.0, 0.0, 0.097378),
]


def test_eight_tides_from_de421():
    times, lat, lon, azimuth, expected_mm = map(np.array, zip(*TIDES, strict=True))
    utc_s = times.astype("datetime64[s]").astype(float)
    assert in_a_kilometre_mm(utc_s, lat, lon, azimuth) == pytest.approx(expected_mm, abs=0.003)


def test_equations_6_to_12_as_printed_hold_at_the_middle_of_a_long_section():
    utc_s = ECLIPSE.timestamp() + 4000.0 * np.arange(24)
    moon, sun = moon_and_sun(utc_s, np.zeros(24), np.full(24, 180.0))
    # GM and the Earth's radius in centimetres and seconds, as now known.
    r, slope = 6.371e8, 0
    for body, gm in ((moon, 4.9028e18), (sun, 1.32712e26)):
        d, zenith, azimuth = body.distance_cm, np.arccos(body.up), np.arctan2(body.east, body.north)
        gal = 3 * gm * r * np.sin(2 * zenith) / (2 * d**3)
        if body is moon:
            gal += 3 * gm * r**2 * (5 * np.cos(zenith) ** 2 - 1) * np.sin(zenith) / (2 * d**4)
        slope += np.tan(gal / 980.39) * np.cos(azimuth - np.pi / 2)
    # Two degrees of the equator, eastward over the date line, are 222.64 km.
    mm = astronomic_mm(utc_s, *(np.full(24, deg) for deg in (0.0, 179.0, 0.0, -179.0)))
    assert mm / 222.64 == pytest.approx(0.7 * slope * 1e6, abs=1e-4)


def test_the_tide_is_that_of_the_middle_time_or_of_the_only_time_given():
    marks = [{"name": "A", "lat_deg": 52.5045}, {"name": "B", "lat_deg": 52.4955}]
    day = {"date": datetime.date(2024, 4, 8), "utc_offset_h": -5}
    at_s = 13 * 3600 + 17 * 60
    times = [{"start_s": at_s - 9000, "end_s": at_s + 9000}, {"start_s": at_s}, {"end_s": at_s}]
    rows = [running("A", "B", 1, **day, **one) for one in times]
    survey = survey_of(rows, [mark | {"lon_deg": -94.0} for mark in marks])
    assert correct(survey).by_kind["astronomic"].mm == pytest.approx([0.100133] * 3, abs=0.003)
