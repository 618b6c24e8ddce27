"""The spacing of marks, and how a survey hangs together."""

import pytest

from tests.helpers import Like, findings, running, survey_of
from tests.leveling.measures.mirrors import either_way
from tests.leveling.measures.surveys import listed, route, third_of_three


def test_marks_too_far_apart_are_named():
    assert either_way("mark-spacing", third_of_three(length_km=3.5)) == [
        Like("3.500 km", "allows 3 km", value=3.5, line=4, marks="B C")
    ]


def test_the_mean_spacing_is_taken_part_by_part_and_leaves_crossings_out():
    rows = [*route("WX", 0.5), *route("AB", 2.0), *route("BC", 0.1, kind="optical")]
    rows += route("YZ", 9.0, kind="optical")
    assert either_way("mean-mark-spacing", survey_of(rows), "1-I") == [
        Like(
            "2.00 km apart on average in 1 section that include A and B",
            "allows 1.6 km",
            value=2,
            line=4,
        )
    ]


@pytest.mark.parametrize(
    ("short", "long", "words"),
    [
        ({"line": "L1"}, {"line": "L2"}, "of line L2 (C to E)"),
        ({}, {"line": "L2"}, "of line L2"),
        ({"order": "1-II"}, {"order": "1-I"}, "include C and D"),
    ],
)
def test_a_named_line_and_a_class_have_their_own_mean_spacing(short, long, words):
    rows = [*route("ABC", 1.0, **short), *route("CDE", 3.0, **long), *route("XYZ", 1.0, **short)]
    survey = survey_of({"order": "1-I"} | row for row in rows)
    assert Like(words, value=3, line=6) in findings("mean-mark-spacing", survey)


@pytest.mark.parametrize(
    ("heights", "expected"),
    [
        (
            "",
            Like("joins X and Y to", "X is held there at an assumed 0.000 m", line=3, marks="X Y"),
        ),
        ("Y", Like("A is held there at an assumed", line=2, marks="A B C", sections=(0, 2))),
        ("YB", Like("Y is held there at its listed 7.000 m", marks="X Y", sections=(1,))),
    ],
)
def test_the_main_part_is_the_largest_with_a_known_height(heights, expected):
    rows = [running(*ends, 1.0) for ends in ("AB", "XY", "BC")]
    marks = [{"name": name, "height_m": 7.0} for name in heights]
    assert findings("disconnected", survey_of(rows, marks)) == [expected]


def test_an_unobserved_mark_is_told_why_at_its_place_in_the_list():
    rows = [running("R", "A", 1, rejected=True), running("A", "B", 1)]
    survey = survey_of(rows, listed(*({"name": name} for name in "ANR")))
    assert findings("unobserved-mark", survey) == [
        Like("no running starts or ends", file="marks.csv", line=3, marks="N"),
        Like("all its runnings are rejected", line=4, marks="R"),
    ]
