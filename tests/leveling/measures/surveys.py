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
    return survey_of(route([f"P{n}" for n in range(count + 1)], km, runs, **columns), marks)


def third_of_three(good=(), marks=(), **columns):
    """A to B and back, then B to C on line 4 of the table, which alone has these columns."""
    rows = [*both_ways("A", "B", 1.0, **dict(good)), running("B", "C", 1.0) | dict(good) | columns]
    return survey_of(rows, marks)


def route(names, km=1.0, runs=2, **columns):
    """The runnings of level sections through these marks."""
    pairs = itertools.pairwise(names)
    return [row for a, b in pairs for row in both_ways(a, b, 0.0, km, **columns)[:runs]]


def listed(*marks):
    """Marks, numbered like the lines of a table with a heading."""
    return [{"file": "marks.csv", "file_line": n} | mark for n, mark in enumerate(marks, 2)]


def ties(names, order="1-I", **columns):
    return [{"name": name, "height_m": 0.0, "order": order, **columns} for name in names]


def control(*numbers, **columns):
    return ties([f"P{n}" for n in numbers], **columns)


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


def second_setup(back=(), fore=(), good=(), second_fore_m=None, **columns):
    """A good running from Z to A, and one from A to B whose second setup begins on line 21."""

    def at(line, start, end, back=(), fore=(), **more):
        ends = ({"point": start, "file_line": line}, {"point": end, "file_line": line + 1})
        return setup(
            *(dict(good) | a | dict(b) for a, b in zip(ends, (back, fore), strict=True)), **more
        )

    plain = {"second_fore_m": second_fore_m and 1.5}
    first = [at(3, "Z", "1", **plain), at(5, "1", "A", **plain)]
    second = [at(11, "A", "2", **plain), at(21, "2", "B", back, fore, second_fore_m=second_fore_m)]
    return survey_of_lines(
        "day.gsi", [FieldLine(2, first, columns), FieldLine(10, second, columns)]
    )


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
