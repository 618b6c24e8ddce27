"""The a priori sigma of each running."""

import numpy as np
import pytest

import ngsfmt
from tests.helpers import running, survey_of

# FGCC's section tolerances of 3, 4, 6, 8 and 12 mm over 2 root 2, to a tenth of a millimetre.
DEFAULTS_MM = {"1-I": 1.1, "1-II": 1.4, "2-I": 2.1, "2-II": 2.8, "3": 4.2}


def weights(*columns, **options):
    rows = [running("A", "B", 1) | one for one in columns]
    return ngsfmt.adjust(survey_of(rows), **options).adjustment.weights


@pytest.mark.parametrize(("order", "sigma_mm"), DEFAULTS_MM.items())
def test_the_default_sigma_of_each_class(order, sigma_mm):
    got = weights({"length_km": 4.0}, order=order)
    assert got.sigma_mm == pytest.approx([2 * sigma_mm])
    assert (got.sigma_km_mm, got.is_default) == (sigma_mm, True)


def test_each_running_of_a_mixed_survey_has_the_sigma_of_its_own_class():
    got = weights(*({"order": order} for order in DEFAULTS_MM), {})
    assert got.sigma_mm == pytest.approx([*DEFAULTS_MM.values(), 4.2])


def test_a_runnings_own_sigma_comes_before_the_users_and_that_before_the_default():
    got = weights({"sigma_mm": 0.5, "length_km": None}, {"order": "1-I"}, sigma_km_mm=0.3)
    assert got.sigma_mm == pytest.approx([0.5, 0.3])
    assert (got.sigma_km_mm, got.is_default, got.length_assumed.any()) == (0.3, False, False)


@pytest.mark.parametrize(
    ("columns", "km"),
    [
        ({"length_km": 0.0}, 0.001),
        ({"back_m": 100, "fore_m": 200}, 0.3),
        ({"setups": 1}, 0.1),
        ({"setups": 0}, 1),
        ({}, 1),
    ],
)
def test_the_length_that_weights_a_lone_running_without_a_usable_one(columns, km):
    assert weights({"length_km": None} | columns, sigma_km_mm=1).sigma_mm ** 2 == pytest.approx(
        [km]
    )


@pytest.mark.parametrize(
    ("options", "sigma_mm"), [({}, 4.2), ({"order": "1-I"}, 1.1), ({"sigma_km_mm": 0.3}, 0.3)]
)
def test_a_spurs_sigmas_grow_with_the_root_of_its_length(options, sigma_mm):
    rows = [running(a, b, 1) for a, b in ("AB", "BC", "CD")]
    adjustment = ngsfmt.adjust(survey_of(rows), **options).adjustment
    assert adjustment.sd_apriori_mm == pytest.approx(sigma_mm * np.sqrt([0, 1, 2, 3]))


def test_without_a_length_a_running_is_weighted_by_its_setups_or_like_the_others():
    rows = [running("A", "B", 1, 2.0, setups=10), running("B", "C", 1, None, setups=40)]
    survey = survey_of([*rows, running("C", "D", 1, None)])
    weights = ngsfmt.adjust(survey, sigma_km_mm=1).adjustment.weights
    assert weights.sigma_mm**2 == pytest.approx([2, 8, 5])
    assert weights.length_assumed.tolist() == [False, True, True]
