import numpy as np
import pytest
from scipy.sparse import csc_array

from ngsfmt import InputError
from ngsfmt.estimation.factorization import Factor
from ngsfmt.estimation.selected_inverse import selected_inverse

SINGULAR = InputError("singular", "")


@pytest.mark.parametrize(("size", "density"), [(1, 1), (6, 0), (7, 1), (40, 0.03), (60, 0.06)])
def test_the_entries_equal_those_of_the_dense_inverse(size, density):
    rng = np.random.default_rng(size)
    root = rng.normal(size=(size, size)) * (rng.random((size, size)) < density)
    matrix = root @ root.T + np.diag(rng.uniform(0.01, 1, size))
    rows, columns = np.nonzero(matrix)
    diagonal, entries = selected_inverse(Factor(csc_array(matrix), SINGULAR).lu, rows, columns)
    inverse = np.linalg.inv(matrix)
    assert diagonal == pytest.approx(inverse.diagonal())
    assert entries == pytest.approx(inverse[rows, columns])


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_they_still_do_where_the_fill_between_tightly_held_unknowns_underflows(seed):
    rng = np.random.default_rng(seed)
    joined = np.triu(rng.random((40, 40)) < 0.1, 1)
    joined = joined | joined.T
    matrix = np.diag(joined.sum(axis=1) + np.where(rng.random(40) < 0.5, 1e120, 1)) - joined
    rows, columns = np.nonzero(matrix)
    _, entries = selected_inverse(Factor(csc_array(matrix), SINGULAR).lu, rows, columns)
    assert entries == pytest.approx(np.linalg.inv(matrix)[rows, columns], rel=1e-6, abs=1e-200)


def test_a_singular_matrix_raises_the_callers_error():
    with pytest.raises(InputError, match="singular"):
        Factor(csc_array(np.ones((2, 2))), SINGULAR)
