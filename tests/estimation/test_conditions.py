import numpy as np
import pytest

import ngsfmt


@pytest.mark.parametrize(
    ("weights", "residuals", "sigma0"),
    [(None, [-2, -2, -2], 12**0.5), ([1, 0.25, 1], [-1, -4, -1], 6**0.5)],
)
def test_a_misclosure_is_shared_out_against_the_weights(weights, residuals, sigma0):
    result = ngsfmt.adjust_by_conditions([60, 60, 66], [1, 1, 1], weights, targets=180)
    assert result.residuals == pytest.approx(residuals)
    assert result.adjusted == pytest.approx(np.add([60, 60, 66], residuals))
    assert (result.misclosures.tolist(), result.dof, result.sigma0) == (
        [6],
        1,
        pytest.approx(sigma0),
    )


@pytest.mark.parametrize(
    ("observed", "conditions", "weights", "message"),
    [
        ([1, np.nan], [1, 1], None, "unusable"),
        ([1, 2], [1, 1], [1, np.inf], "unusable"),
        ([1, 2], [1, 1], [1, 1, 1], "do not fit"),
        ([1, 2], np.zeros((0, 2)), None, "do not fit"),
        (
            [1, 2, 3],
            [[0.1, 0.7, 0], [0, 0.3, 0.9], [0.1, 1.0, 0.9]],
            [3e-9, 7e-9, 11e-9],
            "not independent",
        ),
    ],
)
def test_what_cannot_be_adjusted_is_refused(observed, conditions, weights, message):
    with pytest.raises(ngsfmt.InputError, match=message):
        ngsfmt.adjust_by_conditions(observed, conditions, weights)
