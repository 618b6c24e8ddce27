"""Sights and readings: a fault of either rod is found, at the setup that has it."""

import math

import attrs
import pytest

from tests.helpers import Like, check_by, findings, lacking
from tests.leveling.measures.mirrors import either_way
from tests.leveling.measures.surveys import (
    equipped,
    field,
    second_setup,
    section,
    setup,
    third_of_three,
)

AT_THE_SETUP = {"file": "day.gsi", "line": 21, "marks": "A B", "sections": (1,)}
AT_THE_RUNNING = {"file": "runnings.csv", "line": 4, "marks": "B C", "sections": (1,)}


@pytest.mark.parametrize("side", ["back", "fore"])
@pytest.mark.parametrize(
    ("rule", "column", "good", "bad", "value", "words"),
    [
        ("sight-too-long", "length_m", 60, 61, 61, ["{side}sight of 61.00 m", "allows 60 m"]),
        ("setup-imbalance", "length_m", 30, 36, 6, ["{side}sight 36.00 m", "allows 5 m"]),
        ("setup-imbalance", "length_m", 30, 24, 6, ["{side}sight 24.00 m", "differ by 6.00 m"]),
        ("ground-clearance", "reading_m", 0.5, 0.4, 0.4, ["0.400 m", "needs 0.5 m"]),
        ("three-wire-intervals", "wire_check_mm", 2, -3, 3, ["3.0 tenths", "allows 2 tenths"]),
        ("reading-scatter", "sd_mm", 0.1, 0.2, 0.2, ["0.20 mm", "allows 0.1 mm"]),
    ],
)
def test_one_bad_sight_is_found_at_its_setup(rule, column, good, bad, value, words, side):
    survey = second_setup(good={column: good}, **{side: {column: bad}}, digital=column == "sd_mm")
    words = [word.format(side=side) for word in words]
    assert findings(rule, survey, "2-I") == [Like(*words, value=value, **AT_THE_SETUP)]


def test_the_fewest_measurements_of_any_sight_count_for_its_running():
    survey = second_setup(fore={"measurements": 2}, good={"measurements": 5}, digital=True)
    assert either_way("too-few-measurements", survey) == [
        Like("only 2", "needs 3 measurements", value=2, line=10)
    ]


@pytest.mark.parametrize(
    ("rule", "columns", "value", "words"),
    [
        ("sight-too-long", {"longest_sight_m": 61, "setups": 20}, 61, "sight of 61.00 m"),
        ("sight-too-long", {"setups": 8}, 62.5, "sights average 62.50 m"),
        ("sight-too-long", {"setups": 1, "back_m": 61, "fore_m": 50}, 61, "61.00 m"),
        ("setup-imbalance", {"setups": 4, "back_m": 224, "fore_m": 200}, 6, "6.00 m a setup"),
        ("section-imbalance", {"back_m": 511, "fore_m": 500}, 11, "+11.00 m"),
        ("section-imbalance", {"back_m": 500, "fore_m": 511}, 11, "-11.00 m"),
    ],
)
def test_a_runnings_sums_can_prove_a_fault_without_its_setups(rule, columns, value, words):
    assert either_way(rule, third_of_three(**columns), "2-I") == [
        Like(
            words,
            f"allows {60 if value > 60 else 10 if value > 10 else 5} m",
            value=value,
            **AT_THE_RUNNING,
        )
    ]


@pytest.mark.parametrize(
    ("rule", "columns", "is_proved"),
    [
        ("sight-too-long", {"longest_sight_m": 40}, True),
        ("sight-too-long", {"setups": 20}, False),
        ("sight-too-long", {"setups": 0}, False),
        ("setup-imbalance", {"setups": 1, "back_m": 30, "fore_m": 30}, True),
        ("setup-imbalance", {"setups": 2, "back_m": 30, "fore_m": 30}, False),
    ],
)
def test_sums_prove_a_pass_only_where_they_give_the_worst_setup(rule, columns, is_proved):
    assert not findings(rule, section(**columns), "1-I")
    assert bool(lacking(rule, section(**columns), "1-I")) != is_proved


def test_runnings_with_and_without_setups_are_judged_side_by_side():
    survey = second_setup(fore={"length_m": 70})
    stated = third_of_three({"longest_sight_m": 40}, longest_sight_m=65).runnings
    survey = attrs.evolve(survey, runnings=stated.concatenate([survey.runnings, stated]))
    result = check_by("sight-too-long", survey, "2-I")
    assert list(result.findings) == [Like(value=70, line=21), Like(value=65, line=4, marks="B C")]
    assert not result.not_checked
    assert [one.marks for one in result.releveling] == [("A", "B"), ("B", "C")]


def test_a_struck_out_reading_breaks_no_rule():
    position = setup()
    position.sights.append(position.sights[0]._replace(reading_m=0.1, superseded=True))
    assert not either_way("ground-clearance", field(position))


@pytest.mark.parametrize(("unit", "mm"), [("cm", 10), ("half-cm", 5), ("centifoot", 3.048)])
def test_wire_intervals_are_in_tenths_of_the_rods_own_unit(unit, mm):
    survey = equipped(field(setup({"wire_check_mm": 0.4 * mm})), rod={"unit": unit})
    assert findings("three-wire-intervals", survey, "3") == [Like(value=4)]


def test_three_wires_are_asked_only_of_a_three_wire_level():
    def asked(method):
        return lacking("three-wire-intervals", equipped(field(setup()), {"method": method}), "3")

    assert ("three wires" in asked("three-wire"), asked("micrometer")) == (True, "")


TWO_DIFFERENCES = (
    "low-high-reversible low-high-half-centimetre low-high-centimetre setup-discrepancy"
)


@pytest.mark.parametrize(
    ("level", "unit", "digital", "rule", "severity"),
    [
        ({"reversible": True}, "half-cm", False, "low-high-reversible", "error"),
        ({"reversible": True}, "cm", False, "low-high-reversible", "error"),
        ({}, "half-cm", False, "low-high-half-centimetre", "error"),
        ({}, "cm", False, "low-high-centimetre", "error"),
        (None, "", False, "low-high-centimetre", "warning"),
        ({}, "cm", True, "setup-discrepancy", "warning"),
    ],
)
def test_two_differences_are_judged_by_the_one_rule_of_their_equipment(
    level, unit, digital, rule, severity
):
    survey = second_setup(second_fore_m=1.4995, digital=digital)
    survey = survey if level is None else equipped(survey, level, {"unit": unit})
    assert list(check_by(TWO_DIFFERENCES, survey, "1-I").findings) == [
        Like("by 0.50 mm", "allows 0.", rule=rule, severity=severity, value=0.5, **AT_THE_SETUP)
    ]


def test_rules_for_digital_levels_and_for_two_differences_ask_nothing_of_other_work():
    rules = f"{TWO_DIFFERENCES} reading-scatter too-few-measurements"
    assert not lacking(rules, field(setup()), "1-I")


@pytest.mark.parametrize("columns", [{"rejected": True}, {"kind": "optical"}])
def test_the_setups_of_a_crossing_or_of_a_rejected_running_are_exempt(columns):
    survey = second_setup(fore={"length_m": 400})
    changed = {name: [type(one)(), one] for name, one in columns.items()}
    survey = attrs.evolve(survey, runnings=survey.runnings.replace(**changed))
    result = check_by("sight-too-long setup-imbalance section-imbalance", survey)
    assert (result.findings, result.not_checked) == ((), ())


def test_a_setup_without_a_length_is_counted_as_not_checked():
    survey = second_setup(back={"length_m": math.nan})
    assert lacking("sight-too-long", survey).endswith("(for 1 of 4 setups)")
    assert lacking("sight-too-long", third_of_three(longest_sight_m=9)).endswith("2 of 3 runnings)")
