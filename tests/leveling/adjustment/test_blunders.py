import itertools

import numpy as np
import pytest
from scipy.stats import norm

import ngsfmt
from ngsfmt.leveling.adjustment import snooping
from tests.helpers import both_ways, check_by, findings, found, lacking, running, survey_of
from tests.leveling.networks import dense, grid_pairs, observed

RULE = "blunder-suspected"


def grid(seed=0, side=4, inner=2):
    return observed(grid_pairs(side, side, inner), np.random.default_rng(seed))


def blunders(rows, **options):
    return check_by(RULE, survey_of(rows), **options).evidence.blunders.found


def test_one_of_six_sections_between_four_marks_is_named_alone():
    rows = [running(a, b, 0.0) for a, b in itertools.combinations("ABCD", 2)]
    rows[3]["dh_m"] += 0.020
    (finding,) = findings(RULE, survey_of(rows))
    assert (finding.marks, finding.line) == (("B", "C"), 5)
    assert "off by about +20.0 mm" in finding.message


@pytest.mark.parametrize("seed", range(5))
def test_each_step_equals_adjusting_again_without_the_earlier_suspects(seed):
    rows = grid(seed)
    spoiled = np.random.default_rng(seed).choice(len(rows) // 6, 3, replace=False) * 6
    for row, size_m in zip(spoiled, (0.9, -0.2, 0.05), strict=True):
        rows[row]["dh_m"] += size_m
    got = blunders(rows)
    assert [one.runnings.tolist() for one in got] == [[row] for row in spoiled]
    assert [one.size_mm for one in got] == pytest.approx([900, -200, 50], abs=3)
    for step, blunder in enumerate(got):
        rest = [row for n, row in enumerate(rows) if n not in spoiled[:step]]
        assert blunder.statistic == pytest.approx(np.nanmax(abs(dense(rest).normalized)))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda dh: -dh, "a reversed sign"),
        (lambda dh: dh / 0.3048, "feet taken for metres"),
        (lambda dh: dh + 1, "a whole metre misread"),
        (lambda dh: dh + 0.0371, ""),
    ],
)
def test_the_cause_is_named_where_the_data_show_it(spoil, cause):
    rows = grid()
    rows[31]["dh_m"] = spoil(rows[31]["dh_m"])
    (blunder,) = blunders(rows)
    assert (blunder.runnings.tolist(), blunder.cause) == ([31], cause)


def test_a_wrong_name_is_given_the_mark_that_would_fit():
    rows = grid()
    right, rows[2]["from_mark"] = rows[2]["from_mark"], rows[0]["from_mark"]
    (blunder,) = blunders(rows)
    assert (blunder.runnings.tolist(), blunder.fitting_mark) == ([2], right)


def test_two_runnings_on_no_loop_cannot_be_told_apart():
    rows = [*both_ways("A", "B", 1), *both_ways("B", "C", 1, misclosure_mm=80)]
    (finding,) = findings(RULE, survey_of(rows))
    assert finding.marks in [("B", "C"), ("C", "B")]
    assert "cannot be located" in finding.message
    assert "runnings.csv:4" in finding.message
    assert "runnings.csv:5" in finding.message


def test_a_third_running_tells_them_apart():
    (blunder,) = blunders([*both_ways("A", "B", 1), running("B", "A", -1.08)])
    assert (blunder.runnings.tolist(), blunder.size_mm) == ([2], pytest.approx(-80))


def test_a_lone_loop_names_all_its_sections():
    rows = [running(a, b, dh) for a, b, dh in (("A", "B", 1.3), ("B", "C", 2.1), ("C", "A", -3.3))]
    (finding,) = findings(RULE, survey_of(rows))
    assert set(finding.marks) == set("ABC")
    assert "about 100.0 mm cannot be located" in finding.message


def test_an_error_in_both_runnings_is_placed_on_its_link():
    rows = grid(inner=1)
    at = next(n for n, row in enumerate(rows) if row["to_mark"] == "M1.1-1.2-0")
    rows[at]["dh_m"] += 0.06
    rows[at + 1]["dh_m"] -= 0.06
    (finding,) = findings(RULE, survey_of(rows))
    assert set(finding.marks) == {"J1.1", "M1.1-1.2-0", "J1.2"}


def test_links_that_only_ever_occur_together_are_both_named():
    def block(p):
        return [running(p + a, p + b, 0.0) for a, b in itertools.combinations("ABCD", 2)]

    rows = [*block("x"), *block("y"), running("xA", "yA", 0.5), running("xB", "yB", 0.0)]
    (blunder,) = blunders(rows)
    assert sorted(blunder.runnings) == [12, 13]


def test_a_survey_that_is_noisy_throughout_is_no_heap_of_blunders():
    rows = [row | {"sigma_mm": row["sigma_mm"] / 3} for row in grid(side=8)]
    result = check_by(f"{RULE} weights-too-optimistic", survey_of(rows))
    assert len(found(result, RULE)) <= 2
    assert found(result, "weights-too-optimistic")


def test_the_threshold_grows_with_the_survey():
    for tests in (1, 100, 1_000_000):
        passes_all = (1 - 2 * norm.sf(snooping.threshold_for(tests))) ** tests
        assert passes_all == pytest.approx(0.993)


def test_the_smallest_detectable_blunder():
    rows = [*both_ways("A", "B", 1, sigma_mm=0.5), running("B", "C", 1, sigma_mm=0.5)]
    detectable_mm = check_by(RULE, survey_of(rows)).evidence.blunders.detectable_mm
    expected_mm = (norm.isf(0.0035) + norm.isf(0.01)) * 0.5 * 2**0.5
    assert detectable_mm == pytest.approx([expected_mm, np.nan], abs=0.01, nan_ok=True)


def test_stopping_early_is_reported(monkeypatch):
    monkeypatch.setattr(snooping, "MOST_SUSPECTS", 2)
    rows = grid()
    for row in (0, 40, 80):
        rows[row]["dh_m"] += 0.1
    result = check_by(RULE, survey_of(rows))
    assert len(found(result, RULE)) == 2
    assert "worst blunders mended" in lacking(RULE, survey_of(rows))
    monkeypatch.setattr(snooping, "MOST_SUSPECTS", 3)
    assert not lacking(RULE, survey_of(rows))


def test_a_runnings_blunder_is_sized_apart_from_its_loops():
    rows = [*both_ways("A", "B", 1), running("A", "B", 1.02), *both_ways("B", "C", 1)]
    loop, own = blunders([*rows, *both_ways("C", "A", -1.5)], order="1-I")
    assert (loop.size_mm, own.size_mm) == pytest.approx((500, 20), abs=0.01)


def test_a_huge_blunder_among_tight_weights_does_not_stop_the_check():
    rows = [row | {"sigma_mm": 1e-3} for row in [*both_ways("A", "B", 1), *both_ways("B", "C", 1)]]
    rows[0]["dh_m"] += 3000
    old = survey_of([running("B", "X", 1, sigma_mm=1e-3), running("X", "C", 0, sigma_mm=1e-3)])
    result = ngsfmt.check(survey_of(rows), network=old)
    assert [abs(one.size_mm) for one in result.evidence.blunders.found] == [pytest.approx(3e6)]
    assert np.isfinite(result.evidence.network_check.ratio)
