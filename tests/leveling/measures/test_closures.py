"""Misclosures by hand: the figure, its sign, its limit and its place."""

import attrs
import pytest

from ngsfmt.leveling.model import Job
from tests.helpers import Like, both_ways, findings, lacking, running, survey_of
from tests.leveling.measures.mirrors import either_way
from tests.leveling.measures.surveys import route

SIGNS = pytest.mark.parametrize("sign", [1, -1])


@SIGNS
def test_a_sections_misclosure_is_forward_plus_backward(sign):
    rows = [*route("AB"), *both_ways("B", "C", 5.0, 2.25, 7 * sign), running("C", "D", 1.0)]
    survey = survey_of(rows)
    words = f"between B and C misclose by {7 * sign:+.2f} mm in 2.250 km", "allows 4.5 mm"
    assert either_way("section-misclosure", survey, "1-I") == [
        Like(*words, value=7, limit=4.5, file="runnings.csv", line=4, marks="B C", sections=(1,))
    ]
    assert not lacking("section-misclosure", survey)


def test_a_section_is_held_to_the_best_class_of_its_runnings():
    rows = [running("A", "B", 0.005, order="3"), running("B", "A", 0.0, order="1-II")]
    assert either_way("section-misclosure", survey_of(rows)) == [Like(limit=4, sections=(0,))]


def test_runnings_without_a_class_of_their_own_have_the_jobs():
    rows = [*route("AB", misclosure_mm=9, order="1-I"), *route("BC", misclosure_mm=9)]
    survey = attrs.evolve(survey_of(rows), job=Job(order="2-I"))
    assert either_way("section-misclosure", survey) == [Like(limit=3), Like(limit=6)]


@SIGNS
def test_two_sections_that_each_pass_can_fail_as_a_line(sign):
    rows = [*route("XY"), *route("ABC", 2.0, misclosure_mm=4 * sign)]
    assert not findings("section-misclosure", survey_of(rows), "1-I")
    words = "2 sections of the line from A to C", f"{8 * sign:+.2f} mm in 4.000 km", "allows 6 mm"
    assert either_way("line-misclosure", survey_of(rows), "1-I") == [
        Like(*words, value=8, limit=6, line=4, marks="A B C", sections=(1, 2))
    ]


def test_misclosures_of_opposite_signs_cancel_along_a_line():
    rows = [*route("AB", misclosure_mm=9), *route("BC", misclosure_mm=-9)]
    assert not either_way("line-misclosure", survey_of(rows), "1-I")


def test_one_misclosure_is_not_reported_again_as_a_line():
    rows = [*route("AB", misclosure_mm=9), *route("BC", runs=1)]
    assert not either_way("line-misclosure", survey_of(rows), "1-I")


def test_a_single_run_adds_neither_misclosure_nor_length_to_its_line():
    rows = [*route("ABC", 2.0, misclosure_mm=4, line="L1"), *route("CD", runs=1, line="L1")]
    assert either_way("line-misclosure", survey_of(rows), "1-I") == [
        Like("of line L1 (A to D)", value=8, limit=6)
    ]


def square(names, mm, **columns):
    """Four single runs of 1 km that add up to so many mm."""
    pairs = zip(names, names[1:] + names[0], strict=True)
    return [running(a, b, mm / 4000, **columns) for a, b in pairs]


@SIGNS
def test_a_loops_misclosure_is_the_sum_round_it(sign):
    rows = [*square("WXYZ", 0), *square("ABCD", 9 * sign)]
    words = f"through A, B, C and D miscloses by {9 * sign:+.2f} mm in 4.000 km", "allows 8 mm"
    assert either_way("loop-misclosure", survey_of(rows), "1-I") == [
        Like(*words, value=9, limit=8, line=6, marks="A B C D", sections=(4, 5, 6, 7))
    ]


@SIGNS
def test_adjoining_loops_are_summed_round_their_outline(sign):
    rows = [
        *square("WXYZ", 0),
        running("W", "Y", 0),
        *square("ABCD", 9 * sign),
        running("A", "C", 0),
    ]
    (finding,) = either_way("loop-sum-misclosure", survey_of(rows), "1-I")
    assert finding == Like("outline of 4.000 km", "allows 8 mm", value=9, line=7, among="A B C D")
    assert finding in (Like("adjoin at A"), Like("adjoin at C"))


@pytest.mark.parametrize("lesser", [0, 3])
@pytest.mark.parametrize(
    ("rule", "more"), [("loop-misclosure", []), ("loop-sum-misclosure", ["AC", "WY"])]
)
def test_a_loop_is_held_to_the_least_class_of_its_sections(rule, more, lesser):
    rows = [*square("ABCD", 30, order="1-I"), *square("WXYZ", 20, order="1-I")]
    rows += [running(a, b, 0.0, order="1-I") for a, b in more]
    rows[lesser]["order"] = "2-I"
    assert either_way(rule, survey_of(rows)) == [Like(value=30, limit=12), Like(value=20, limit=8)]


@SIGNS
def test_the_running_farthest_from_the_mean_is_named(sign):
    rows = [
        *route("XY"),
        *route("AB", 4.0),
        running("B", "A", 0.009 * sign, 4.0),
        *route("AB", 4.0, 1),
    ]
    # For four runnings, 0.95^(1/4) gives z = 2.491: 3 / (1.96 root 2) x root(3/4) x z x root 4.
    (finding,) = either_way("running-outlier", survey_of(rows), "1-I")
    assert finding == Like(
        "6.75 mm from the mean of the 4", "4.67 mm", value=6.75, line=6, marks="B A"
    )
    assert finding.limit == pytest.approx(4.670, abs=0.001)
