"""FGCC's appendix B.4 with existing observations, against its steps done densely."""

import numpy as np
import pytest

from ngsfmt.leveling.model import Notice
from tests.helpers import Like, as_json, both_ways, check_by, findings, lacking, running, survey_of
from tests.leveling.networks import dense, grid_pairs, observed

RULE = "variance-factor-ratio"


def ratio_by_steps(rows, old):
    def factor(solution):
        ours = slice(len(rows))
        squares = (solution.residual_mm / solution.sigma_mm)[ours] ** 2
        return squares.sum() / solution.redundancy[ours].sum()

    product = 1.0
    for _ in range(40):
        scaled = [row | {"sigma_mm": row["sigma_mm"] * product**0.5} for row in rows]
        product *= factor(dense(scaled + old))
    return product / factor(dense(rows))


@pytest.mark.parametrize(
    ("ties", "words"), [(3, "weak evidence with only 3 ties"), (4, "disagree; ")]
)
def test_the_ratio_with_old_lines_that_have_marks_and_junctions_of_their_own(ties, words):
    rows = observed(grid_pairs(2, 3, 1), np.random.default_rng(5), runs=0)
    solution = dense(rows)
    height_m = dict(zip(solution.marks, solution.height_m, strict=True))
    old = []
    for n, mark in enumerate(["J1.2", "J0.0", "M0.1-1.1-0", "J1.0"][:ties]):
        old += [running(mark, f"X{n}", 0.005 * n - height_m[mark], sigma_mm=0.4 + n / 10)]
        old += both_ways(f"X{n}", "hub", 0.0, sigma_mm=1.5)
    (finding,) = findings(RULE, survey_of(rows), network=survey_of(old))
    assert finding == Like(words)
    assert finding.value == pytest.approx(ratio_by_steps(rows, old), rel=1e-3)


@pytest.mark.parametrize(
    ("misclosure_mm", "old"),
    [(0, ["AC"]), (1, ["AX", "XY", "YA"]), (1, ["AX", "CY"])],
    ids=["no scatter", "one tie", "two ties that nothing joins"],
)
def test_there_is_no_ratio_without_scatter_and_a_loop_through_both(misclosure_mm, old):
    rows = [row for ends in ("AB", "BC", "CA") for row in both_ways(*ends, 0.0, 1.0, misclosure_mm)]
    assert lacking(RULE, survey_of(rows), network=survey_of(running(*ends, 0.1) for ends in old))


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_a_network_that_agrees_exactly_brings_the_ratio_below_one(ends):
    rows = [row for pair in ("AX", "XB", "BC") for row in both_ways(*pair, 0.0, 1.0, 2, sigma_mm=1)]
    rows += [running("C", "X", 0.0, sigma_mm=1), running("C", "D", 0.0, sigma_mm=1)]
    old = [running(*ends, 0.0, sigma_mm=0.3)]
    document = as_json(check_by(RULE, survey_of(rows), network=survey_of(old)))
    ratio = document["accuracy"]["variance_factor_ratio"]
    assert ratio == pytest.approx(ratio_by_steps(rows, old), rel=1e-4)
    assert (ratio < 1, document["findings"]) == (True, [])


def test_a_fault_in_the_networks_file_is_a_finding_of_the_check():
    old = survey_of([running("A", "B", 0.0)]).noting(
        Notice("malformed-record", "cut", "old.hgz", 3)
    )
    result = check_by(RULE, survey_of(both_ways("A", "B", 0.0)), network=old)
    assert list(result.findings) == [Like(file="old.hgz", line=3)]
