"""The blunder test's statistics and threshold, against dense adjustments and by hand."""

import numpy as np
import pytest
from scipy.stats import norm

from ngsfmt.leveling.adjustment import snooping
from tests.helpers import Like, as_json, both_ways, check_by, findings, lacking, running, survey_of
from tests.leveling.networks import dense, grid_pairs

RULE = "blunder-suspected"


def sidak(tests):
    return norm.isf((1 - 0.993 ** (1 / tests)) / 2)


def uneven_grid(seed):
    """Four runnings of each section, of unequal weights and random directions."""
    rng, rows = np.random.default_rng(seed), []
    for pair in grid_pairs(3, 3, 1):
        for sigma_mm in rng.uniform(0.5, 2, 4):
            dh_m = rng.normal(0, 0.3 * sigma_mm) / 1000
            rows.append(running(*rng.permutation(pair).tolist(), dh_m, sigma_mm=sigma_mm))
    return rows


@pytest.mark.parametrize("seed", range(3))
def test_blunders_in_one_section_and_one_link_are_each_tested_as_if_the_larger_were_gone(seed):
    rows, spoiled = uneven_grid(seed), {16: 5.0, 18: -0.9, 21: 0.2, 30: -0.04}
    for row, size_m in spoiled.items():
        rows[row]["dh_m"] += size_m
    got = findings(RULE, survey_of(rows))
    assert [one.line - 2 for one in got] == [*spoiled]
    for step, finding in enumerate(got):
        rest = [row for n, row in enumerate(rows) if n not in [*spoiled][:step]]
        assert finding.value == pytest.approx(abs(dense(rest).normalized).max())


def test_a_link_that_is_wrong_as_a_whole_is_left_out_before_the_next_test():
    rows = uneven_grid(0)
    for row in rows[48:52]:
        row["dh_m"] += 0.7 if row["from_mark"] == rows[48]["from_mark"] else -0.7
    rows[30]["dh_m"] += 0.04
    whole, single = findings(RULE, survey_of(rows))
    assert 12 in whole.sections
    assert single == Like(line=32, value=np.nanmax(abs(dense(rows[:48] + rows[52:]).normalized)))


def test_the_threshold_counts_each_running_and_link_that_can_be_tested():
    rows = [row for a, b in ("AB", "BC", "CA", "AD", "DE") for row in both_ways(a, b, 0.0)]
    rows += [running("E", "F", 0), running("A", "D", 0.1)]
    # Six runnings on the loop and the loop; three from A to D; one test between D and E.
    assert findings(RULE, survey_of(rows)) == [Like(limit=sidak(6 + 1 + 3 + 1))]


def misclosing(*statistics):
    """Sections on no loop, whose runnings have these normalized residuals."""
    return survey_of(
        row
        for n, w in enumerate(statistics)
        for row in both_ways(f"P{n}", f"P{n + 1}", 0.0, misclosure_mm=w * 2**0.5, sigma_mm=1.0)
    )


def test_noise_throughout_raises_the_threshold_by_a_low_estimate_of_it():
    raised = sidak(37) * 3 / 0.6745 * (1 - 2 * 1.17 / 36**0.5)
    assert findings(RULE, misclosing(*[3] * 36, 1.01 * raised)) == [
        Like(limit=raised, among="P36 P37")
    ]
    below = as_json(check_by(RULE, misclosing(*[3] * 36, 0.99 * raised)))
    assert (below["findings"], below["blunders"], below["not_checked"]) == ([], [], [])


def test_equal_blunders_in_two_sections_are_each_located():
    found = findings(RULE, misclosing(4, 0, 0, 0, 4))
    assert sorted(one.sections for one in found) == [(0,), (4,)]


@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_blunder_left_when_the_test_stops_is_never_passed_over(monkeypatch, share):
    monkeypatch.setattr(snooping, "MOST_SUSPECTS", 1)
    assert bool(lacking(RULE, misclosing(9, 0, 0, 0, share * sidak(5)))) == (share > 1)


def test_the_last_two_runnings_of_a_section_are_still_compared():
    rows = [running("A", "B", m, sigma_mm=1.0) for m in (0.0, 0.02, 0.9)]
    assert findings(RULE, survey_of(rows)) == [Like(line=4), Like(value=20 / 2**0.5)]


def test_several_blunders_do_not_hide_one_another():
    found = findings(RULE, misclosing(*[0.1] * 5, *range(50, 57)))
    assert [one.value for one in found] == pytest.approx(range(56, 49, -1))


@pytest.mark.parametrize(("loop_sigma_mm", "lines"), [(1.0, 1), (4.0, 2)])
def test_a_loop_tells_two_runnings_apart_only_at_odds_of_fifty(loop_sigma_mm, lines):
    rows = [running("A", "B", 0.01, sigma_mm=1.0), running("B", "A", 0.0, sigma_mm=1.0)]
    rows += [row for ends in ("BC", "CA") for row in both_ways(*ends, 0.0, sigma_mm=loop_sigma_mm)]
    wrong, right = dense(rows).normalized[:2] ** 2
    assert (wrong - right > 2 * np.log(50)) == (lines == 1)
    (finding,) = findings(RULE, survey_of(rows))
    assert finding.line == 2
    assert ("runnings.csv:2 and runnings.csv:3" in finding.message) == (lines == 2)


@pytest.mark.parametrize(
    ("columns", "options", "best"),
    [({}, {}, "2-II"), ({"sigma_mm": 1.1}, {}, None), ({}, {"sigma_km_mm": 1.1}, None)],
)
def test_a_lower_class_forgives_a_blunder_only_under_default_weights(columns, options, best):
    # 10 mm is 2.70 root 2 times a sigma of 2.62 mm, which lies between 2.1 and 2.8.
    survey = survey_of(both_ways("A", "B", 0.0, misclosure_mm=10, **columns))
    assert check_by(RULE, survey, "1-I", **options).best_met == best
