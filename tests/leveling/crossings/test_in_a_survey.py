"""Crossings declared in survey.toml or in a table, through the whole check. All data simulated."""

import math
import random
import re
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import ngsfmt
from ngsfmt import InputError
from ngsfmt.leveling.corrections.statuses import APPLIED, NOT_APPLICABLE
from tests.helpers import ROOT, both_ways, found, running, survey_of, write_table

(DOCUMENTED,) = re.findall(
    r"```toml\n(.*?)```", (ROOT / "docs" / "crossings.md").read_text(encoding="utf-8"), re.DOTALL
)
HEAD = "format_version = 1\n"


def project(folder, text):
    (folder / "survey.toml").write_text(HEAD + text, encoding="utf-8")
    return folder


def test_the_documented_crossings(tmp_path):
    survey = ngsfmt.read(project(tmp_path, DOCUMENTED))
    runnings, lines = survey.runnings, (HEAD + DOCUMENTED).splitlines()
    assert list(runnings.kind) == ["optical", "gnss", "gnss"]
    assert runnings.dh_m == approx([-1.2046, 0.731, 4.0192])
    assert runnings.length_km == approx([0.31, 0.28, 0.42])
    assert runnings.sigma_mm == approx([0.6, 2, math.sqrt(4 + 1.44 * 4.16 + 1.2 * 4)])
    assert [lines[number - 1] for number in runnings.file_line] == ["[[crossings]]"] * 3
    assert (runnings.start_s[0], runnings.end_s[0]) == (33000, 42000)
    (notice,) = survey.notices
    assert (notice.rule, notice.line) == ("crossing-base-used", runnings.file_line[2])
    assert "2% of that variance" in notice.message


@pytest.mark.parametrize(
    ("old", "new", "rule", "marks"),
    [
        ("azimuth_deg = 150", "azimuth_deg = 140", "crossing-off-isoline", ("S 412", "T 412")),
        ("azimuth_deg = 150", "", "crossing-not-checked", ("S 412", "T 412")),
        ("azimuth_deg = 75", "azimuth_deg = 70", "crossing-not-in-line", ("B", "C")),
        ("length_m = 350", "length_m = 150", "crossing-beyond-base", ("B", "C")),
        ("= 2.016", "= -2.016", "crossing-slope-doubtful", ("B", "C")),
    ],
)
def test_the_transfer_s_warnings_are_findings(tmp_path, old, new, rule, marks):
    (finding,) = found(ngsfmt.check(project(tmp_path, DOCUMENTED.replace(old, new, 1))), rule)
    assert (finding.severity, finding.marks) == ("warning", marks)
    assert finding.file.endswith("survey.toml") and finding.line


@pytest.mark.parametrize(
    ("old", "new", "message", "at"),
    [
        ("sigma_mm = 0.6", "sigma = 0.6", "Did you mean 'sigma_mm'", "sigma = 0.6"),
        ("sigma_mm = 0.6", "", "sigma_mm is missing", "[[crossings]]"),
        ("sigma_mm = 0.6", "sigma_mm = 0", "not between", "sigma_mm = 0"),
        ("dh_m = -1.2046", "dh_m = nan", "not a number that can be used", "dh_m = nan"),
        ("length_m = 310", "length_m = 0.31", "not between", "length_m = 0.31"),
        ('"optical"', '"optic"', "Did you mean 'optical'", 'kind = "optic"'),
        ('to = "R 412"', 'to = "Q 412"', "ends where it begins", 'to = "Q 412"'),
        ("dh_m = -1.2046", "gnss_dh_m = 1", "an optical crossing", "gnss_dh_m = 1"),
        ("gnss_dh_m = 0.731", "dh_m = 0.731", "cannot stand beside", "dh_m = 0.731"),
        ("gnss_sigma_mm = 2", "", "gnss_sigma_mm is missing", "[[crossings]]"),
        ("eta_arcsec = 12", "", "eta_arcsec is missing", "[[crossings]]"),
        ("tolerance_mm = 1", 'base = "A"', "Write [crossings.base]", 'base = "A"'),
        ("leveled_dh_m", "levelled_dh_m", "Did you mean 'leveled_dh_m'", "levelled_dh_m = 2.016"),
        ("leveled_sigma_mm = 0.4", "", "leveled_sigma_mm is missing", "[crossings.base]"),
        ('from = "A"', 'from = "C"', "mark of the crossing itself", 'from = "C"'),
        ("= 2.016", "= 9000", "the base's differences", "[crossings.base]"),
    ],
)
def test_faults_are_told_with_their_line(tmp_path, old, new, message, at):
    text = DOCUMENTED.replace(old, new, 1)
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        ngsfmt.read(project(tmp_path, text))
    assert (HEAD + text).splitlines()[caught.value.line - 1] == at


def test_an_empty_base_is_not_taken_for_method_1(tmp_path):
    with pytest.raises(InputError, match="base: from is missing"):
        ngsfmt.read(project(tmp_path, DOCUMENTED.partition('from = "A"')[0]))


def test_any_values_end_in_a_result_or_a_clear_error(tmp_path):
    chance, checked = random.Random(8), 0
    values = ["0", "-1", "1", "9999", "1e300", "inf", '""', '"x"', "true", "[]", "{}", "12:00:00"]
    for _ in range(120):
        lines = DOCUMENTED.splitlines()
        row = chance.choice([n for n, line in enumerate(lines) if re.match(r"\w+ =", line)])
        lines[row] = f"{lines[row].split()[0]} = {chance.choice(values)}"
        with suppress(InputError):
            runnings = ngsfmt.check(project(tmp_path, "\n".join(lines))).survey.runnings
            assert np.isfinite(runnings.dh_m).all() and (runnings.sigma_mm > 0).all()
            checked += 1
    assert 10 < checked < 110


# A line runs from A and B up one bank, over a bridge and down to C, which faces B across the river.
TRUE_M = {
    "A": 100.0,
    "B": 102.016,
    "N1": 104.3,
    "N2": 109.9,
    "S2": 108.2,
    "S1": 103.1,
    "C": 106.035,
}
GEOID_SLOPE = -45e-6  # along A, B and C


def simulate_loop(folder, seed, with_base=True):
    noise = np.random.default_rng(seed)

    def leveled_m(a, b, km):
        return TRUE_M[b] - TRUE_M[a] + noise.normal(0, 0.0021 * math.sqrt(km))

    rows = [
        {"from": a, "to": b, "dh_m": leveled_m(a, b, 1.5), "length_km": 1.5}
        for pair in pairwise(TRUE_M)
        for a, b in (pair, pair[::-1])
    ]
    write_table(folder / "runnings.csv", rows)
    write_table(folder / "marks.csv", [{"mark": "A", "height_m": TRUE_M["A"], "fixed": "yes"}])
    a, b, c = (
        TRUE_M[mark] + 30 + GEOID_SLOPE * along_m + noise.normal(0, 0.001 / math.sqrt(2))
        for mark, along_m in (("A", 0), ("B", 350), ("C", 770))
    )
    base = f"""
        [crossings.base]
        from = "A"
        length_m = 350
        gnss_dh_m = {b - a}
        gnss_sigma_mm = 1
        leveled_dh_m = {leveled_m("A", "B", 0.35)}
        leveled_sigma_mm = {2.1 * math.sqrt(0.35)}"""
    text = f"""
        [job]
        order = "2-I"
        simulated = true
        [inputs]
        files = ["runnings.csv"]
        marks = ["marks.csv"]
        [[crossings]]
        kind = "gnss"
        from = "B"
        to = "C"
        length_m = 420
        gnss_dh_m = {c - b}
        gnss_sigma_mm = 1"""
    return project(folder, text + base * with_base)


def errors_in_sigmas(run, folder):
    heights = run("adjust", folder, "--format", "json").json["adjustment"]["heights"]
    assert heights.pop("A")["height_m"] == TRUE_M["A"]
    return {
        mark: (one["height_m"] - TRUE_M[mark]) * 1000 / one["sd_apriori_mm"]
        for mark, one in heights.items()
    }


def test_a_loop_closed_by_a_crossing_adjusts_to_the_true_heights(run, tmp_path):
    trials = [errors_in_sigmas(run, simulate_loop(tmp_path, seed)) for seed in range(60)]
    errors = np.array([list(trial.values()) for trial in trials])
    assert abs(errors).max() < 4
    assert np.sqrt(np.mean(errors**2)) == approx(1, abs=0.15)
    assert abs(np.mean([trial["C"] for trial in trials])) < 0.4


def test_the_crossing_is_what_closes_that_loop(tmp_path):
    result = ngsfmt.check(simulate_loop(tmp_path, 1))
    assert len(result.evidence.network.loops) == 1
    assert len(result.survey.runnings) == 13  # the base is not one more
    (finding,) = found(result, "crossing-needs-agreement")
    assert finding.marks == ("B", "C") and "no loop" not in finding.message


def test_the_same_loop_is_wrong_if_the_geoid_is_ignored(run, tmp_path):
    assert errors_in_sigmas(run, simulate_loop(tmp_path, 1, with_base=False))["C"] < -5


def test_a_gnss_crossing_in_a_table_needs_agreement_too(tmp_path):
    rows = [
        {"from": "A", "to": "B", "dh_m": 1, "length_km": 0.4, "kind": "GNSS", "sigma_mm": 2},
        {"from": "B", "to": "C", "dh_m": 1, "length_km": 0.4, "kind": "optical"},
        {"from": "C", "to": "D", "dh_m": 1, "length_km": 0.4, "kind": "gnss", "rejected": "yes"},
        {"from": "C", "to": "E", "dh_m": 1, "length_km": 0.4},
    ]
    result = ngsfmt.check(write_table(tmp_path / "runnings.csv", rows))
    (gnss,) = found(result, "crossing-needs-agreement")
    assert (gnss.severity, gnss.line) == ("warning", 2) and "no loop checks it" in gnss.message
    (unweighted,) = found(result, "crossing-without-sigma")
    assert (unweighted.severity, unweighted.line) == ("warning", 3)


# What would break every field rule, and give every correction something to do.
FIELD = {
    **{"setups": 1, "back_m": 20, "fore_m": 380, "longest_sight_m": 380, "sigma_mm": 0.3},
    **{"collimation_mm_per_m": 0.2, "delta_t_c": -0.5, "rod_excess_mm_per_m": 0.01},
    **{"rod_temp_c": 30, "rod_standard_temp_c": 20, "rod_expansion_per_c": 8e-7},
    **{"date": "2025-06-30", "start_s": 36000, "end_s": 40000, "utc_offset_h": -6},
}
MARKS = [
    {"name": name, "lat_deg": 40 + n * 0.003, "lon_deg": -100, "height_m": 500 + 4 * n}
    for n, name in enumerate("ABC")
]


def check_with(kind):
    rows = [*both_ways("A", "B", 4, 0.4), running("B", "C", 4, 0.4, kind=kind, **FIELD)]
    return ngsfmt.check(survey_of(rows, MARKS), order="1-I")


@pytest.mark.parametrize("kind", ["optical", "gnss"])
def test_field_rules_do_not_bind_a_crossing(kind):
    def errors(result):
        return {one.rule for one in result.findings if one.severity == "error"}

    assert errors(check_with("")) >= {
        *("sight-too-long", "setup-imbalance", "section-imbalance"),
        *("odd-setups", "single-run", "collimation-too-large"),
    }
    assert not errors(check_with(kind))


@pytest.mark.parametrize(
    ("kind", "applied"),
    [("optical", {"rod_scale", "rod_temperature", "astronomic", "orthometric"}), ("gnss", set())],
)
def test_only_the_corrections_that_apply_are_made(kind, applied):
    for name, correction in check_with(kind).evidence.corrections.by_kind.items():
        assert correction.status()[2] == (APPLIED if name in applied else NOT_APPLICABLE)
