"""A rule that lacks its data says so, and says what it needs: it never just passes."""

import pytest

import ngsfmt
from tests.helpers import running, survey_of
from tests.leveling.measures.surveys import control, equipped, field, line, setup

NEEDS = {
    "one bare running": (
        lambda: survey_of([running("A", "B", 1.0, None)]),
        {
            "positions": "section-shorter-than-chord",
            "no degrees of freedom": "blunder-suspected accuracy-too-low weights-too-optimistic",
            "existing observations": "variance-factor-ratio",
            "sight lengths": "sight-too-long setup-imbalance section-imbalance",
            "readings": "ground-clearance",
            "number of setups": "odd-setups",
            "times": "single-run-direction conditions-unrecorded",
            "gradients": "temperature-gradient",
            "length_km": "mark-spacing mean-mark-spacing",
            "control marks with height_m and order": "too-few-ties check-connection control-moved "
            "ties-too-close line-too-long spur-too-long untied-control parallel-ties-too-far",
            "the level's method": "observing-method",
            "repeatability_arcsec": "level-repeatability",
            "least_count_mm": "least-count",
            "material": "rod-material",
            "scale": "rod-single-scale",
            "collimation checks": "collimation-too-large collimation-check-overdue",
            "calibration": "rod-calibration-standard rod-calibration-overdue",
        },
    ),
    "a tied network without lengths": (
        lambda: survey_of(
            [
                running(f"P{a}", f"P{b}", 0.0, None)
                for a, b in ("01", "10", "01", "12", "21", "23", "34", "45", "52", "24", "46")
            ],
            control(0, 3, 99),
        ),
        {
            "length_km": "section-misclosure line-misclosure loop-misclosure loop-sum-misclosure "
            "running-outlier accuracy-too-low check-connection ties-too-close line-too-long "
            "spur-too-long",
            "positions": "untied-control parallel-ties-too-far",
        },
    ),
    "one tie": (lambda: line(2, marks=control(0)), {"two connected": "check-connection"}),
    "ties without scatter": (
        lambda: line(2, marks=control(0, 2)),
        {"scatter of its own": "variance-factor-ratio"},
    ),
    "a digital level's bare readings": (
        lambda: field(setup(), digital=True),
        {"count of measurements": "too-few-measurements", "deviation": "reading-scatter"},
    ),
    "equipment that is only named": (
        lambda: equipped(line(1, double_simultaneous=True), {"reversible": True}, check={}),
        {
            "reversal_angle_arcsec": "reversal-angle",
            "readings": "low-high-reversible",
            "gradient": "collimation-in-inversion",
            "method": "observing-method",
            "rods'": "rod-material rod-single-scale",
            "calibration": "rod-calibration-standard rod-calibration-overdue",
        },
    ),
}


@pytest.mark.parametrize("case", NEEDS)
def test_each_rule_names_what_it_lacks(case):
    survey, needs = NEEDS[case]
    reasons = {one.rule: one.reason for one in ngsfmt.check(survey(), order="1-I").not_checked}
    for words, rules in needs.items():
        assert [rule for rule in rules.split() if words not in reasons.get(rule, "")] == []
