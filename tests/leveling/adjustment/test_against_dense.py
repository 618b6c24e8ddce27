"""The sparse adjustment against the textbook's dense one, on random networks."""

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.stats import chi2

import ngsfmt
from ngsfmt import InputError
from ngsfmt.leveling.adjustment.conditions import condition_residuals_mm
from ngsfmt.leveling.network import Network, links_of
from tests.helpers import Like, both_ways, check_by, findings, running, survey_of
from tests.leveling.networks import dense, grid_pairs, observed, tangle


def assert_same(adjustment, expected):
    assert adjustment.height_m == pytest.approx(expected.height_m, abs=1e-8)
    assert adjustment.sd_apriori_mm**2 == pytest.approx(
        expected.covariance_mm2.diagonal(), abs=1e-8
    )
    assert adjustment.residual_mm == pytest.approx(expected.residual_mm, abs=1e-5)
    assert adjustment.redundancy == pytest.approx(expected.redundancy, abs=1e-8)
    assert adjustment.normalized_residual == pytest.approx(
        expected.normalized, abs=1e-4, nan_ok=True
    )
    assert adjustment.dof == round(expected.redundancy.sum())


@pytest.mark.parametrize("method", ["observations", "conditions"])
@pytest.mark.parametrize("datum", ["minimal", "fixed", "free"])
@pytest.mark.parametrize("seed", range(15))
def test_every_datum_and_method(seed, datum, method):
    rows = tangle(seed)
    loose = dense(rows)
    heights_m = {
        loose.marks[n]: loose.height_m[n] + 50 + n / 1000 for n in range(0, len(loose.marks), 4)
    }
    marks = [{"name": name, "height_m": m, "fixed": True} for name, m in heights_m.items()]
    if datum == "minimal":
        heights_m = {marks[0]["name"]: marks[0]["height_m"]}
    result = ngsfmt.adjust(survey_of(rows, marks), datum=datum, method=method)
    assert_same(result.adjustment, dense(rows, heights_m, free=datum == "free"))


@pytest.mark.parametrize("seed", range(3))
def test_the_conditions_alone_give_the_residuals(seed):
    # The solver that carries the heights would mend wrong ones unseen.
    rows = tangle(seed)
    loose, survey = dense(rows), survey_of(rows)
    held_m = np.where(np.arange(len(loose.marks)) % 4, np.nan, loose.height_m + 50)
    held_m += np.arange(len(held_m)) / 1000
    sections = Network.of(survey, survey.runnings.dh_m).sections
    links = links_of(sections, np.isfinite(held_m))
    mm = condition_residuals_mm(sections, links, loose.sigma_mm**2, held_m)
    expected = dense(rows, dict(zip(loose.marks[::4], held_m[::4], strict=True)))
    assert sections.sign * mm == pytest.approx(expected.residual_mm, abs=1e-6)


def test_a_mesh_with_wide_fronts():
    rows = observed(grid_pairs(14, 15), np.random.default_rng(1), runs=1)
    assert_same(ngsfmt.adjust(survey_of(rows)).adjustment, dense(rows))


@pytest.mark.parametrize("spoke_mm", [0.01, 0.1, 0.3])
def test_a_ring_so_tightly_held_that_its_factor_underflows(spoke_mm):
    count = 400
    rows = [running("Z", f"P{n}", 0.0, sigma_mm=spoke_mm) for n in range(count)]
    rows += [
        running(f"P{n}", f"P{(n + 1) % count}", 0.001 * (n % 3), sigma_mm=1) for n in range(count)
    ]
    assert_same(ngsfmt.adjust(survey_of(rows)).adjustment, dense(rows))


@pytest.mark.parametrize("seed", range(10))
def test_section_means_give_the_same_heights_with_fewer_degrees_of_freedom(seed):
    rng = np.random.default_rng(seed)
    rows = observed(grid_pairs(3, 3, 1), rng)
    means = [
        f | {"dh_m": (f["dh_m"] - b["dh_m"]) / 2, "sigma_mm": f["sigma_mm"] / 2**0.5}
        for f, b in zip(rows[::2], rows[1::2], strict=True)
    ]
    got, expected = ngsfmt.adjust(survey_of(rows), section_means=True).adjustment, dense(means)
    assert got.height_m == pytest.approx(dense(rows).height_m, abs=1e-9)
    assert got.dof == 4 == pytest.approx(got.redundancy.sum())
    assert got.sigma0**2 * 4 == pytest.approx(
        ((expected.residual_mm / expected.sigma_mm) ** 2).sum()
    )
    assert got.normalized_residual[::2] == pytest.approx(expected.normalized, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_the_worst_section_has_the_worst_b_of_all_pairs(seed):
    rows = tangle(seed + 100)
    expected = dense(rows)
    km = np.full((len(expected.marks),) * 2, np.inf)
    for row in rows:
        at = expected.marks.index(row["from_mark"]), expected.marks.index(row["to_mark"])
        km[at] = min(km[at], row["length_km"])
    routes_km = shortest_path(km, directed=False) + np.eye(len(km))
    q = expected.covariance_mm2
    factor = ((expected.residual_mm / expected.sigma_mm) ** 2).sum() / expected.redundancy.sum()
    worst = np.sqrt(factor * ((q.diagonal()[:, None] + q.diagonal() - 2 * q) / routes_km).max())
    assert check_by("accuracy-too-low", survey_of(rows)).accuracy.worst_b == pytest.approx(worst)


def test_each_class_of_a_mixed_survey_answers_for_its_own_worst_b():
    rows = [
        row
        for ends, order, sigma_mm in (("AB", "3", 1.0), ("BC", "1-I", 0.2), ("CD", "1-I", 0.8))
        for row in both_ways(
            *ends, 0.0, misclosure_mm=20 * sigma_mm, sigma_mm=sigma_mm, order=order
        )
    ]
    # The mean of two runnings that misclose by m has a standard deviation of m / 2.
    assert findings("accuracy-too-low", survey_of(rows)) == [
        Like("mm per root km", value=8, line=6, marks="C D"),
        Like(value=10, line=2, marks="A B"),
    ]


def test_one_section_gives_a_height_and_no_variance_factor():
    survey = survey_of([running("A", "B", 0.0)], [{"name": "A", "height_m": 0.0, "fixed": True}])
    adjustment = ngsfmt.adjust(survey).adjustment
    assert adjustment.heights == {"A": 0, "B": 0}
    assert (adjustment.dof, adjustment.sigma0, adjustment.chi_square) == (0, None, None)
    assert np.isnan(adjustment.sd_mm).all()
    assert not adjustment.datum.is_assumed.any()


def test_the_chi_square_test():
    rows = [row for a, b in ("AB", "BC", "CD") for row in both_ways(a, b, 1, misclosure_mm=4)]
    test = ngsfmt.adjust(survey_of(rows), sigma_km_mm=1).adjustment.chi_square
    assert (test.statistic, test.lower, test.upper) == pytest.approx((24, *chi2.interval(0.95, 3)))
    assert not test.passed
    tests = (ngsfmt.adjust(survey_of(rows), sigma_km_mm=s).adjustment.chi_square for s in (3, 30))
    assert [one.passed for one in tests] == [True, False]


def test_a_rejected_running_keeps_its_place_and_has_no_statistics():
    rows = [running("A", "X", 9, rejected=True), *both_ways("A", "B", 1, misclosure_mm=2)]
    adjustment = ngsfmt.adjust(survey_of(rows)).adjustment
    assert adjustment.residual_mm == pytest.approx([np.nan, -1, -1], nan_ok=True)
    assert list(adjustment.heights) == ["A", "B"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hold": "Z"}, "no running touches the mark 'Z'"),
        ({"hold": ["A", "B"]}, "A is to be held, but has no height"),
        ({"hold": "A", "datum": "free"}, "a free datum holds no mark"),
        ({"datum": "fixd"}, "Did you mean 'fixed'"),
        ({"method": "guess"}, "not a method"),
        ({"sigma_km_mm": 0}, "above zero"),
        ({"order": "4"}, "not an order and class"),
    ],
)
def test_impossible_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        ngsfmt.adjust(survey_of([running("A", "B", 1)]), **options)
