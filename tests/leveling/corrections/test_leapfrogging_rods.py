"""A detailed calibration must look each reading up on the rod that was read."""

import itertools

import attrs
import numpy as np
import pytest

from ngsfmt.leveling.corrections import correct
from ngsfmt.leveling.formats.field_lines import FieldLine, FieldSetup, Sight, survey_of_lines
from ngsfmt.leveling.model import Calibration, Equipment, Rod
from ngsfmt.leveling.model.turning_points import split_at_marks
from tests.leveling.measures.mirrors import walked_back

RNG = np.random.default_rng(34)
NOMINAL_M = np.arange(30) / 10
ERROR_MM = {name: RNG.normal(0, 0.05, 30) for name in "ab"}
RODS = tuple(
    Rod(
        name,
        calibrations=(
            Calibration(
                nominal_m=tuple(NOMINAL_M), actual_m=tuple(NOMINAL_M + mm / 1000), detailed=True
            ),
        ),
    )
    for name, mm in ERROR_MM.items()
)


def leveled(*lines, pattern="BF"):
    """A survey of lines (its points, its rods), and each line's corrections, setup by setup."""
    rng, walked, corrections_mm = np.random.default_rng(1), [], []
    for points, rods in lines:
        rod_on = dict(zip(points, itertools.cycle(rods)))
        setups, each_mm = [], []
        for ends in itertools.pairwise(points):
            sights, mm = [], 0
            for letter in pattern:
                kind, point, sign = ("back", ends[0], 1) if letter == "B" else ("fore", ends[1], -1)
                step = rng.integers(30)
                sights.append(Sight(kind, point, step / 10 + 0.04, 30, 1))
                mm += sign * ERROR_MM[rod_on[point]][step] / pattern.count(letter)
            setups.append(FieldSetup(sights))
            each_mm.append(mm)
        walked.append(FieldLine(1, setups, dict(zip(("rod_1", "rod_2"), rods, strict=False))))
        corrections_mm.append(each_mm)
    survey = attrs.evolve(survey_of_lines("book", walked), equipment=Equipment(rods=RODS))
    return survey, corrections_mm


def rod_scale_mm(survey):
    return correct(survey).by_kind["rod_scale"].mm


@pytest.mark.parametrize("pattern", ["BF", "BFFB", "FBB"])
def test_each_running_starts_on_its_own_first_rod_whatever_came_before(pattern):
    lines = ("A12B", "ab"), ("B345C", "ab"), ("CD", "ba"), ("D6789E", "ab"), ("E0F", "b")
    survey, each_mm = leveled(*lines, pattern=pattern)
    expected_mm = np.array([sum(one) for one in each_mm])
    assert rod_scale_mm(survey) == pytest.approx(expected_mm)
    assert rod_scale_mm(walked_back(survey)) == pytest.approx(-expected_mm)


def test_a_piece_cut_from_a_line_starts_on_the_rod_that_stood_on_its_first_mark():
    survey, (first, second, third) = leveled(("AB1C", "ab"), ("D2EF3G", "ab"), ("H45IJ", "b"))
    pieces = split_at_marks(survey, "BEFI")
    assert "".join(pieces.runnings.from_mark) == "ABDEFHI"
    assert "".join(pieces.runnings.rod_1) == "abaabbb"
    assert "".join(pieces.runnings.rod_2) == "babba"
    parts = first[:1], first[1:], second[:2], second[2:3], second[3:], third[:3], third[3:]
    assert rod_scale_mm(pieces) == pytest.approx([sum(part) for part in parts])


def test_a_detailed_calibration_without_its_table_falls_back_on_the_excess():
    survey, _ = leveled(("A1B", "ab"))
    rods = RODS[0], Rod("b", calibrations=(Calibration(detailed=True),))
    runnings = survey.runnings.replace(rod_excess_mm_per_m=0.02)
    survey = attrs.evolve(survey, runnings=runnings, equipment=Equipment(rods=rods))
    assert rod_scale_mm(survey) == pytest.approx(0.02 * runnings.dh_m)
