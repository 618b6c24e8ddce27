"""Geopotential numbers, against heights that NGS publishes."""

import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.corrections.statuses import HELMERT, NORMAL_ORTHOMETRIC
from tests.helpers import running, survey_of

GRAVITY_GAL = {"A": 979.7222, "B": 979.60, "C": 979.1390}
MARKS = [
    {"name": name, "gravity_mgal": gal * 1000, "lat_deg": 35 + n / 10}
    for n, (name, gal) in enumerate(GRAVITY_GAL.items())
]
MARKS[0] |= {"height_m": 1420.065, "fixed": True}


@pytest.mark.parametrize(
    ("height_m", "gravity_gal", "dynamic_m"),
    [(1420.065, 979.7222, 1418.852), (2136.194, 979.1390, 2133.166)],
)
def test_dynamic_heights(height_m, gravity_gal, dynamic_m):
    marks = [{"name": name, "gravity_mgal": gravity_gal * 1000} for name in "AB"]
    marks[0]["height_m"] = height_m
    adjustment = ngsfmt.adjust(survey_of([running("A", "B", 0.0)], marks)).adjustment
    assert adjustment.dynamic_height_m == pytest.approx([dynamic_m] * 2, abs=0.0015)
    assert adjustment.height_m == pytest.approx([height_m] * 2, abs=1e-9)


def test_a_loop_is_adjusted_in_mean_gravity_times_dh():
    legs = [("A", "B", 300.0), ("B", "C", 416.0), ("C", "A", -715.9)]
    result = ngsfmt.adjust(survey_of([running(*leg) for leg in legs], MARKS))
    steps = np.array([dh * (GRAVITY_GAL[a] + GRAVITY_GAL[b]) / 2 for a, b, dh in legs])
    numbers = 1420.065 * (979.7222 + 4.24e-5 * 1420.065) + np.cumsum(
        [0, *(steps - steps.mean())[:2]]
    )
    assert result.corrections.height_system == HELMERT
    assert result.adjustment.geopotential_gpu == pytest.approx(numbers / 1000, abs=1e-8)
    height_m = result.adjustment.height_m
    helmert = height_m * (np.array(list(GRAVITY_GAL.values())) + 4.24e-5 * height_m)
    assert helmert == pytest.approx(numbers, abs=1e-5)


def test_gravity_at_only_some_marks_falls_back_on_normal_gravity_for_all():
    marks = [*MARKS[:2], MARKS[2] | {"gravity_mgal": None}]
    result = ngsfmt.adjust(survey_of([running("A", "B", 300), running("B", "C", 416)], marks))
    assert result.corrections.height_system == NORMAL_ORTHOMETRIC
    assert result.adjustment.geopotential_gpu is None
