"""Surveys that hold one chosen value, for trying a rule on either side of its limit."""

import datetime
import itertools
import math

import attrs

from ngsfmt.leveling.formats.field_lines import FieldLine, FieldSetup, Sight, survey_of_lines
from ngsfmt.leveling.model import Calibration, CollimationCheck, Equipment, Level, Rod
from tests.helpers import both_ways, running, survey_of

DAY = datetime.date(2024, 6, 20)
KM_PER_DEGREE = 110.574  # of latitude, at the equator


def section(marks=(), km=1.0, **columns):
    return survey_of(both_ways("A", "B", 1.0, km, **columns), marks)


def line(count, km=1.0, marks=(), runs=2, **columns):
    """Level sections from P0 to P`count`."""
    pairs = itertools.pairwise(f"P{n}" for n in range(count + 1))
    rows = [row for a, b in pairs for row in both_ways(a, b, 0.0, km, **columns)[:runs]]
    return survey_of(rows, marks)


def control(*numbers, order="1-I", **columns):
    return [{"name": f"P{n}", "height_m": 0.0, "order": order, **columns} for n in numbers]


def setup(back=(), fore=(), *, second_fore_m=None, delta_t_c=math.nan):
    sights = [
        Sight("back", "A", 1.5, 30.0, 7)._replace(**dict(back)),
        Sight("fore", "B", 1.5, 30.0, 8)._replace(**dict(fore)),
    ]
    if second_fore_m:
        sights += [sights[1]._replace(reading_m=second_fore_m), sights[0]]
    return FieldSetup(sights, delta_t_c)


def field(*setups, **columns):
    return survey_of_lines("day.gsi", [FieldLine(5, list(setups), columns)])


def equipped(survey=None, level=(), rod=(), calibration=(), check=None):
    """The survey, run with one level and a pair of like rods."""
    survey = survey or section()
    rods = tuple(
        Rod(name, calibrations=(Calibration(**dict(calibration)),), **dict(rod)) for name in "12"
    )
    checks = () if check is None else (CollimationCheck(level="L", **check),)
    return attrs.evolve(
        survey,
        runnings=survey.runnings.replace(level="L", rod_1="1", rod_2="2"),
        equipment=Equipment((Level("L", **dict(level)),), rods, checks),
    )


def loops_sharing_a_side(outline_mm):
    """Two loops of 1 km sides, whose outline is 4 km long."""
    rows = [running(a, b, outline_mm / 4000) for a, b in ("AB", "BC", "CD", "DA")]
    return survey_of([*rows, running("A", "C", 0.0)])


def beside_route(offset_km, along_km, length_km):
    """A line north along the meridian, tied at its ends, and control X to the east of it."""
    marks = [
        control(n)[0] | {"lat_deg": km / KM_PER_DEGREE, "lon_deg": 0.0}
        for n, km in ((0, 0), (1, length_km))
    ]
    place = {"lat_deg": along_km / KM_PER_DEGREE, "lon_deg": offset_km / 111.319}
    return line(1, length_km, [*marks, control(0)[0] | {"name": "X"} | place])
