"""Values that are allowed but hard to believe, and what was assumed or left out."""

import math

import pytest

from ngsfmt.leveling.model import Equipment, Rod
from tests.helpers import Like, check_by, findings, running, survey_of
from tests.leveling.measures.mirrors import either_way
from tests.leveling.measures.surveys import listed, third_of_three

CHORD = "section-shorter-than-chord"
# Metres in a degree of latitude and of longitude at 60 degrees, on GRS 80.
NORTH_M, EAST_M = 111_412, 55_800


def positioned(b, c, km, a=None, **more):
    marks = [
        {"name": name, "lat_deg": at[0], "lon_deg": at[1], **more}
        for name, at in (("A", a or b), ("B", b), ("C", c))
    ]
    return third_of_three({"length_km": 500.0}, marks, length_km=km)


@pytest.mark.parametrize(
    ("step_deg", "north", "east"),
    [(1e-2, 3, 3), (1e-3, -3, 3), (1 / 3600, 7, -7), (1e-4, 3, 0), (1e-5, 0, 13)],
)
def test_a_chord_is_shortened_by_what_its_positions_were_rounded_to(step_deg, north, east):
    b = 60 - step_deg, 10 + step_deg
    c = b[0] + north * step_deg, b[1] + east * step_deg
    # Written as decimals, whole seconds are rounded once more.
    survey = positioned(
        *([round(deg, 7) for deg in at] for at in (b, c)), km=0.0 if step_deg < 1e-3 else 0.1
    )
    least_m = step_deg * math.hypot(
        max(abs(north) - 1, 0) * NORTH_M, max(abs(east) - 1, 0) * EAST_M
    )
    ratio = least_m / (5 if step_deg < 1e-3 else 105)
    values = [one.value for one in findings(CHORD, survey)]
    assert values == pytest.approx([ratio] if ratio > 1.02 else [], rel=0.003)


def test_a_stated_rounding_counts_and_a_round_position_among_fine_ones_is_chance():
    b, c = (60.0, 10.0), (60.03, 10.0)
    (stated,) = either_way(CHORD, positioned(b, c, 1.0, position_step_deg=0.02))
    assert stated == Like("3342 m apart by their positions, 1000 m as leveled", line=4, marks="B C")
    assert stated.value == pytest.approx(0.01 * NORTH_M / 1005, rel=0.01)
    (by_chance,) = findings(CHORD, positioned(b, c, 1.0, a=(60.0123456, 10.0)))
    assert by_chance.value == pytest.approx(0.029 * NORTH_M / 1005, rel=0.001)


def test_one_mark_without_a_position_does_not_stop_the_others_from_being_checked():
    marks = [
        {"name": "B", "lat_deg": 60.0, "lon_deg": 10.0},
        {"name": "C", "lat_deg": 61.0, "lon_deg": 10.0},
    ]
    rows = [running("A", "B", 0), running("B", "C", 0), running("A", "A", 0)]
    result = check_by(CHORD, survey_of(rows, marks))
    assert list(result.findings) == [Like(marks="B C")]
    assert result.not_checked[0].reason.endswith("(for 1 of 2 sections)")


def test_each_distinct_expansion_is_judged_by_what_its_rods_are_made_of():
    given = [
        ("i", 8e-7),
        ("i", 9e-6),
        ("", 9e-6),
        ("i", -5e-6),
        ("m", 2.3e-5),
        ("m", 4e-5),
        ("", None),
    ]
    rows = [
        running("A", "B", 0, rod_1="i", rod_2=rod, rod_expansion_per_c=one) for rod, one in given
    ]
    rods = Rod("i", material="invar"), Rod("m", material="metal"), Rod("u")
    rows[2]["rod_1"] = "u"
    survey = survey_of(rows, equipment=Equipment(rods=rods))
    result = check_by("implausible-expansion implausible-rod-expansion", survey)
    assert list(result.findings) == [
        Like("as 9 ppm", "2 runnings", "invar's", line=3),
        Like("as -5 ppm", "1 running,", line=5),
        Like("as 40 ppm", "aluminium's", line=7),
    ]
    assert not result.not_checked


@pytest.mark.parametrize(("km", "sights_m"), [(1.0, 800), (0.8, 1000)])
def test_a_length_and_its_sights_may_differ_by_ten_metres_and_a_tenth_of_the_longer(km, sights_m):
    survey = third_of_three(length_km=km, back_m=sights_m - 300, fore_m=300)
    result = check_by("length-mismatch", survey)
    words = f"is {km * 1000:.0f} m long", f"add up to {sights_m} m"
    assert (list(result.findings), result.not_checked) == ([Like(*words, value=0.19, line=4)], ())


def test_names_alike_are_shown_where_the_last_of_them_first_appears():
    rows = [
        running(a, b, 0)
        for a, b in (("RP 10", "X"), ("X", "rp10"), ("X", "RP1O"), ("RP1O", "RP 10"))
    ]
    rows += [running("Y", "X", 0), running("y", "X", 0), running("X", "y", 0)]
    survey = survey_of(rows, listed({"name": "RP 10"}, {"name": "x"}, {"name": "Z"}))
    assert findings("similar-names", survey) == [
        Like("'RP 10', 'rp10' and 'RP1O' look alike", value=2, line=4, marks="RP 10 rp10 RP1O"),
        Like(value=1, file="marks.csv", line=3, marks="X x"),
        Like(value=1, file="runnings.csv", line=7, marks="Y y"),
    ]


def test_runnings_with_assumed_weights_are_counted():
    survey = third_of_three({"length_km": None}, length_km=1.0)
    assert findings("weight-assumed", survey) == [Like("for 2 runnings", line=2)]


@pytest.mark.parametrize(
    ("reason", "words"), [("rod slipped", "out: rod slipped"), ("", "no reason")]
)
def test_a_rejected_running_is_listed_with_its_reason_and_belongs_to_no_section(reason, words):
    survey = third_of_three(rejected=True, rejection_reason=reason)
    assert findings("rejected-running", survey) == [Like(words, line=4, marks="B C", sections=())]


def test_only_unrejected_runnings_are_counted_as_uncorrected():
    assert Like("for 2 runnings the rod scale correction is not possible", value=2) in findings(
        "correction-not-possible", third_of_three(rejected=True)
    )
