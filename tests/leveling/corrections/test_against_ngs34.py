"""The formulas and worked figures of NOAA Technical Memorandum NOS NGS 34."""

import datetime
import math

import numpy as np
import pytest

from ngsfmt.leveling.corrections import correct
from ngsfmt.leveling.corrections.rods import graduation_error_mm
from ngsfmt.leveling.corrections.statuses import APPLIED, BY_INSTRUMENT, NOT_APPLICABLE
from ngsfmt.leveling.formats.field_lines import FieldLine, FieldSetup, Sight, survey_of_lines
from ngsfmt.leveling.model import Calibration, Equipment, Rod, Survey
from ngsfmt.leveling.model.equipment_used import with_equipment_values
from tests.helpers import running, survey_of

NOMINAL_M = (0.2, 1.0, 2.0, 3.0)
ROD_1 = Calibration(nominal_m=NOMINAL_M, actual_m=(0.19990, 0.99982, 1.99985, 2.99982))


def corrected(kind, /, marks=(), **columns):
    return correct(survey_of([running("A", "B", 10.0) | columns], marks)).by_kind[kind]


@pytest.mark.parametrize(
    ("kind", "columns", "expected_mm"),
    [
        ("rod_scale", {"rod_excess_mm_per_m": -0.012}, -0.12),
        ("rod_scale", {"rod_excess_mm_per_m": 0.0}, 0.0),
        (
            "rod_temperature",
            {"rod_temp_c": 35, "rod_standard_temp_c": 25, "rod_expansion_per_c": 8e-7},
            0.08,
        ),
        (
            "rod_temperature",
            {"rod_temp_c": 0, "rod_standard_temp_c": 25, "rod_expansion_per_c": 8e-7},
            -0.2,
        ),
        ("collimation", {"collimation_mm_per_m": 0.03, "back_m": 502, "fore_m": 498}, -0.12),
        ("collimation", {"collimation_mm_per_m": 0.03, "back_m": 498, "fore_m": 502}, 0.12),
        ("refraction", {"setups": 10, "delta_t_c": -0.5}, 0.70),
        ("refraction", {"setups": 1, "length_km": 0.1, "delta_t_c": 0.5}, -0.70),
        ("refraction", {"setups": 10, "delta_t_c": -0.5, "sun": 2}, 0.70),
        ("refraction", {"setups": 20, "delta_t_c": -0.5}, 0.175),
        ("refraction", {"setups": 10, "predicted_delta_t_c": -0.5, "sun": 2}, 1.05),
        ("refraction", {"setups": 10, "predicted_delta_t_c": -0.5, "sun": 0}, 0.35),
        ("refraction", {"setups": 10, "delta_t_c": 0, "predicted_delta_t_c": -1, "sun": 1}, 0),
    ],
)
def test_equations_1_to_4(kind, columns, expected_mm):
    correction = corrected(kind, **columns)
    assert correction.mm[0] == pytest.approx(expected_mm, abs=1e-9)
    assert correction.status() == [APPLIED]


def test_the_papers_rod_1():
    excess, index = ROD_1.excess_and_index()
    assert excess == pytest.approx(-0.0213, abs=5e-5)
    assert index == pytest.approx(-0.119, abs=5e-4)


def test_a_running_takes_the_mean_excess_of_the_calibrations_in_force():
    day = datetime.date
    early, late = (
        Calibration(date=day(year, 1, 1), excess_mm_per_m=excess)
        for year, excess in ((2020, 0.01), (2022, 0.03))
    )
    rods = (
        Rod("1", calibrations=(late, early)),
        Rod("2", calibrations=(Calibration(excess_mm_per_m=-0.05),)),
    )
    dates = [day(2019, 6, 1), day(2021, 6, 1), day(2022, 1, 1), None]
    rows = [running("A", "B", 10, rod_1="1", rod_2="2", date=date) for date in dates]
    survey = with_equipment_values(survey_of(rows, equipment=Equipment(rods=rods)))
    mm = correct(survey).by_kind["rod_scale"].mm
    assert mm == pytest.approx([-0.2, -0.2, -0.1, math.nan], nan_ok=True)


def line_of(*setups, **columns):
    positions = [
        FieldSetup(
            [Sight("back", str(n), back, metres, 1), Sight("fore", str(n + 1), fore, metres, 2)],
            delta_t_c,
        )
        for n, (back, fore, metres, delta_t_c) in enumerate(setups)
    ]
    return survey_of_lines("book", [FieldLine(1, positions, columns)])


def test_equation_5_sums_the_setups():
    survey = line_of((2.0, 1.0, 50, -0.5), (0.6, 2.6, 25, -1.0))
    assert correct(survey).by_kind["refraction"].mm[0] == pytest.approx(0.07 - 0.07)
    survey = line_of((2.0, 1.0, 50, -0.5), (2.6, 0.6, 25, -1.0))
    assert correct(survey).by_kind["refraction"].mm[0] == pytest.approx(0.14)


@pytest.mark.parametrize(("back_m", "fore_m"), [(40, 60), (60, 40)])
def test_equation_5_takes_the_mean_of_unequal_sights(back_m, fore_m):
    sights = [Sight("back", "A", 2.0, back_m, 1), Sight("fore", "B", 1.0, fore_m, 2)]
    survey = survey_of_lines("book", [FieldLine(1, [FieldSetup(sights, -0.5)])])
    assert correct(survey).by_kind["refraction"].mm == pytest.approx([0.07])


def test_a_detailed_calibration_looks_up_each_reading_on_its_own_rod():
    nominal = np.arange(0, 3.001, 0.01)

    def rod(name, errors_mm):
        error = np.zeros(len(nominal))
        for at_m, mm in errors_mm.items():
            error[round(at_m * 100)] = mm
        points = {"nominal_m": tuple(nominal), "actual_m": tuple(nominal + error / 1000)}
        return Rod(name, calibrations=(Calibration(detailed=True, **points),))

    rods = rod("a", {2.0: 0.1, 0.5: 0.02}), rod("b", {1.0: 0.04, 1.5: 0.008})
    read = line_of((2.004, 1.009, 30, math.nan), (1.5, 0.5, 30, math.nan), rod_1="a", rod_2="b")
    survey = Survey(
        read.runnings, setups=read.setups, sights=read.sights, equipment=Equipment(rods=rods)
    )
    mm = correct(with_equipment_values(survey)).by_kind["rod_scale"].mm[0]
    assert mm == pytest.approx(0.1 - 0.04 + 0.008 - 0.02)


def test_an_inverted_rod_reverses_its_error_and_a_reading_off_the_table_has_none():
    nominal = np.array([1.0, 1.1, 1.2])
    mm = graduation_error_mm(np.array([-1.15, 2.0]), nominal, nominal + 1e-4)
    assert mm == pytest.approx([-0.1, math.nan], nan_ok=True)


def test_a_reading_takes_the_graduation_at_or_below_it_up_to_one_step_beyond_the_table():
    nominal, error_mm = np.array([1.5, 1.0, 1.125, 1.25]), np.array([0.4, 0.1, 0.2, 0.3])
    cases = {0.74: math.nan, 0.75: 0.1, 1.124: 0.1, 1.125: 0.2, 1.75: 0.4, 1.76: math.nan}
    mm = graduation_error_mm(np.array([*cases]), nominal, nominal + error_mm / 1000)
    assert mm == pytest.approx([*cases.values()], nan_ok=True)


def test_elevations_are_carried_through_the_first_mark_as_through_any_other():
    marks = [{"name": "A", "lat_deg": 40.0}, {"name": "B", "lat_deg": 40.009}]
    rows = [running("Y", "A", 300.0), running("A", "B", 10.0), running("Z", "Y", 200.0)]
    survey = survey_of(rows, [*marks, {"name": "Z", "field_height_m": 500.0}])
    assert correct(survey).by_kind["orthometric"].mm[1] == pytest.approx(-0.822, abs=5e-4)


def test_equation_13_uses_the_elevation_carried_from_a_known_height():
    marks = [{"name": "A", "lat_deg": 40.0}, {"name": "B", "lat_deg": 40.009}]
    marks.append({"name": "Z", "height_m": 700.0})
    rows = [running("B", "A", -10.0), running("Y", "A", 100.0), running("Y", "Z", -200.0)]
    correction = correct(survey_of(rows, marks)).by_kind["orthometric"]
    assert correction.mm[0] == pytest.approx(0.822, abs=5e-4)
    assert correction.status()[1] == "not possible: lacks the marks' latitudes"


def test_a_crews_starting_height_is_no_elevation():
    marks = [{"name": "A", "lat_deg": 40.0}, {"name": "B", "lat_deg": 40.009}]
    correction = corrected("orthometric", marks, start_height_m=100.0)
    assert correction.status() == ["not possible: lacks the height of a connected mark"]


def test_what_was_not_applied_has_no_value_and_a_reason():
    sights = {"collimation_mm_per_m": 0.03, "back_m": 502, "fore_m": 498}
    for correction, status in (
        (corrected("collimation", digital=True, **sights), BY_INSTRUMENT),
        (corrected("collimation", kind="optical", **sights), NOT_APPLICABLE),
        (corrected("rod_scale", kind="gnss", rod_excess_mm_per_m=1), NOT_APPLICABLE),
        (
            corrected("refraction", setups=10, predicted_delta_t_c=-1),
            "not possible: lacks the sun code",
        ),
        (corrected("rod_scale"), "not possible: lacks a rod calibration"),
    ):
        assert np.isnan(correction.mm[0])
        assert correction.counts() == {status: 1}


def test_the_corrections_are_added_to_the_observed_difference():
    row = running("A", "B", 10.0, rod_excess_mm_per_m=-0.012, setups=10, delta_t_c=-0.5)
    assert correct(survey_of([row])).corrected_dh_m[0] == pytest.approx(10.00058, abs=1e-12)
