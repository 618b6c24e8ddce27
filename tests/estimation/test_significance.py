import numpy as np
import pytest

from ngsfmt.estimation.significance import ChiSquare, excess_scatter


@pytest.mark.parametrize(
    ("count", "dof", "statistic", "expected"),
    [
        (100, 400, 3 * 0.6745, 3 * (1 - 2 * 0.117)),
        (400, 100, 3 * 0.6745, 3 * (1 - 2 * 0.117)),
        (100, 100, 0.6745, 1),
        (100, 0, 9, 1),
        (0, 100, 9, 1),
    ],
)
def test_excess_scatter_is_the_median_less_two_standard_errors_and_at_least_one(
    count, dof, statistic, expected
):
    squares = np.r_[np.full(count, statistic**2), np.nan]
    assert excess_scatter(squares, dof) == pytest.approx(expected)


def test_a_large_surveys_scatter_is_sampled_from_forward_and_backward_runnings_alike():
    # Two in five of the statistics are small, all of them at even places.
    squares = np.tile([0, 9, 0, 9, 0, 9, 0, 9, 9, 9], 6000) * 0.6745**2
    assert excess_scatter(squares, 60_000) == pytest.approx(3, rel=0.02)


def test_chi_square_passes_between_its_bounds_and_on_them():
    assert [ChiSquare(x, 1, 2).passed for x in (0.9, 1, 2, 2.1)] == [False, True, True, False]
