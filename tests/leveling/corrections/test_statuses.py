"""Each correction is applied to a running, or the result says why not."""

import datetime

import pytest

import ngsfmt
from ngsfmt.leveling.corrections import correct
from tests.helpers import as_json, running, survey_of
from tests.leveling.measures.mirrors import walked_back

MARKS = [
    {"name": "A", "lat_deg": 40.0, "lon_deg": -105.0, "height_m": 1000.0},
    {"name": "B", "lat_deg": 40.009, "lon_deg": -105.001},
    {"name": "no longitude", "lat_deg": 40.009},
    {"name": "no latitude", "lon_deg": -105.0},
]
COMPLETE = running("A", "B", 10.0, setups=10, back_m=502, fore_m=498) | {
    "rod_excess_mm_per_m": -0.012,
    "rod_temp_c": 35,
    "rod_standard_temp_c": 25,
    "rod_expansion_per_c": 8e-7,
    "collimation_mm_per_m": 0.03,
    "predicted_delta_t_c": -0.5,
    "sun": 2,
    "date": datetime.date(2024, 4, 8),
    "start_s": 36000,
    "utc_offset_h": -6,
}
ALL_SIX = "rod_scale", "rod_temperature", "collimation", "refraction", "astronomic", "orthometric"
CROSSING = "does not apply to a crossing"
# A change to the complete running, and what the corrections that it stops must say.
CASES = [
    ({}, {}),
    ({"rod_excess_mm_per_m": None}, {"rod_scale": "lacks a rod calibration"}),
    ({"rod_temp_c": None}, {"rod_temperature": "lacks the rods' temperature"}),
    (
        {"rod_standard_temp_c": None, "rod_expansion_per_c": None},
        {"rod_temperature": "lacks their standard temperature, their expansion coefficient"},
    ),
    ({"collimation_mm_per_m": None}, {"collimation": "lacks the collimation error"}),
    ({"back_m": None}, {"collimation": "lacks the sums of sight lengths"}),
    ({"predicted_delta_t_c": None}, {"refraction": "lacks a temperature gradient"}),
    ({"sun": None}, {"refraction": "lacks the sun code"}),
    ({"setups": None}, {"refraction": "lacks the length or the number of setups"}),
    ({"setups": 0}, {"refraction": "lacks the length or the number of setups"}),
    ({"date": None, "utc_offset_h": None}, {"astronomic": "lacks the date, the time zone"}),
    ({"start_s": None}, {"astronomic": "lacks the time"}),
    ({"to_mark": "no longitude"}, {"astronomic": "lacks the marks' positions"}),
    (
        {"to_mark": "no latitude"},
        {"astronomic": "lacks the marks' positions", "orthometric": "lacks the marks' latitudes"},
    ),
    ({"digital": True}, {"collimation": "applied by the instrument"}),
    ({"kind": "optical"}, {"collimation": CROSSING, "refraction": CROSSING}),
    ({"kind": "gnss"}, dict.fromkeys(ALL_SIX, CROSSING)),
]
SURVEY = survey_of([COMPLETE | change for change, _ in CASES], MARKS)


def adjusted(survey):
    return as_json(ngsfmt.adjust(survey))


@pytest.mark.parametrize("survey", [SURVEY, walked_back(SURVEY)], ids=["out", "back"])
def test_what_one_running_lacks_stops_only_its_own_corrections_that_need_it(survey):
    for row, (change, stopped) in zip(adjusted(survey)["runnings"], CASES, strict=True):
        statuses = {
            k: v.removeprefix("not possible: ") for k, v in row["correction_status"].items()
        }
        assert statuses == dict.fromkeys(ALL_SIX, "applied") | stopped, change
        added_mm = {kind: mm for kind, mm in row["corrections_mm"].items() if mm is not None}
        assert set(added_mm) == set(ALL_SIX) - set(stopped), change
        assert row["corrected_dh_m"] - row["dh_m"] == pytest.approx(sum(added_mm.values()) / 1000)


def test_a_running_made_the_other_way_gets_the_opposite_of_every_correction():
    out, back = (correct(survey).by_kind for survey in (SURVEY, walked_back(SURVEY)))
    for kind in ALL_SIX:
        assert out[kind].mm[0] != 0
        assert back[kind].mm == pytest.approx(-out[kind].mm, nan_ok=True), kind


@pytest.mark.parametrize(
    ("known", "rejected", "system"),
    [
        ({}, False, "leveled, without an orthometric correction"),
        ({"lat_deg": 40.0}, False, "normal orthometric"),
        ({"gravity_mgal": 980000.0}, False, "leveled, without an orthometric correction"),
        ({"gravity_mgal": 980000.0}, True, "Helmert, from geopotential numbers"),
    ],
)
def test_the_height_system_follows_from_what_the_unrejected_runnings_have(known, rejected, system):
    rows = [running("A", "B", 1.0), running("B", "nothing known", 1.0, rejected=rejected)]
    marks = [{"name": "A", "height_m": 100.0} | known, {"name": "B"} | known]
    assert adjusted(survey_of(rows, marks))["adjustment"]["height_system"] == system
