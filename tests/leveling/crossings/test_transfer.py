import math

import numpy as np
import pytest
from pytest import approx

from ngsfmt import InputError
from ngsfmt.leveling.crossings import transfer_height

BC, AB = (420, 4.0), (350, 2.0, 2.016)


def rules(remarks):
    return [one.rule for one in remarks]


def test_method_1_is_the_gnss_difference():
    transfer = transfer_height(BC, sigma_bc_mm=2)
    assert (transfer.method, transfer.dh_m, transfer.sigma_mm) == ("I", 4.0, 2)


@pytest.mark.parametrize("sigmas", [{}, {"sigma_bc_mm": 2}, {"sigma_ab_mm": (2, 0.4)}])
def test_the_sigma_is_missing_unless_every_observation_has_one(sigmas):
    transfer = transfer_height(BC, AB, **sigmas)
    assert transfer.sigma_mm is transfer.correlation is None


@pytest.mark.parametrize(("one_session", "correlation"), [(True, None), (False, 0)])
def test_the_sigma_is_the_scatter_of_simulated_crossings(one_session, correlation):
    # Each mark's ellipsoidal height is off by 1.5 mm, and the leveled base by 1 mm.
    a, b, b_again, c, leveled = np.random.default_rng(8).normal(size=(5, 4000)) / 1000
    ab_m, bc_m = 1.5 * (b - a), 1.5 * (c - (b if one_session else b_again))
    results_m = [
        transfer_height((420, bc), (350, ab, level)).dh_m
        for ab, bc, level in zip(ab_m, bc_m, leveled, strict=True)
    ]
    sigma_mm = 1.5 * math.sqrt(2)
    transfer = transfer_height(
        BC, AB, sigma_bc_mm=sigma_mm, sigma_ab_mm=(sigma_mm, 1), correlation=correlation
    )
    assert transfer.sigma_mm == approx(np.std(results_m) * 1000, rel=0.03)
    assert "correlation" in transfer.assumptions[-1]


# At xi 0 and eta 10", 420 m rises 3 mm at 8.47 degrees from north.
@pytest.mark.parametrize(("azimuth_deg", "warned"), [(8.4, 0), (8.5, 1), (188.4, 0), (-8.5, 1)])
def test_off_the_isoline(azimuth_deg, warned):
    transfer = transfer_height(BC, azimuth_bc_deg=azimuth_deg, slope=(0, 10))
    assert rules(transfer.warnings) == ["crossing-off-isoline"] * warned
    assert not transfer.not_checked
    assert transfer.dh_m == 4.0


def test_the_warning_says_which_way_the_result_is_off():
    # Eastwards the quasigeoid rises 20.4 mm, which GNSS adds to the true difference.
    (warning,) = transfer_height(BC, azimuth_bc_deg=90, slope=(0, 10)).warnings
    assert "90.0 degrees off" in warning.message and "20.4 mm too high" in warning.message


@pytest.mark.parametrize(
    ("given", "limit_mm"),
    [({}, 3), ({"sigma_bc_mm": 2}, 2), ({"sigma_bc_mm": 2, "order": "3"}, 2 * 0.42**0.5)],
)
def test_the_tolerance_is_the_stated_one_or_the_sigma_or_3_mm(given, limit_mm):
    (warning,) = transfer_height(BC, azimuth_bc_deg=90, slope=(0, 10), **given).warnings
    assert warning.limit == approx(limit_mm)


@pytest.mark.parametrize(
    ("ab_deg", "bc_deg", "warned"), [(0, 1, 0), (0, 1.1, 1), (359.7, 0.3, 0), (10, 190, 1)]
)
def test_marks_not_in_line(ab_deg, bc_deg, warned):
    transfer = transfer_height(BC, AB, azimuth_ab_deg=ab_deg, azimuth_bc_deg=bc_deg)
    assert rules(transfer.warnings) == ["crossing-not-in-line"] * warned
    assert all("assumed" in one.message for one in transfer.warnings)


def test_a_small_bend_on_a_steep_slope_is_judged_by_its_error():
    layout = {"azimuth_ab_deg": 0, "azimuth_bc_deg": 0.9, "slope": (0, 40), "order": "1-I"}
    (warning,) = transfer_height(BC, AB, **layout).warnings
    assert warning.value == approx(420 * math.sin(math.radians(0.9)) * 40 / 206.265, rel=1e-4)


@pytest.mark.parametrize(
    ("bc", "ab", "warned"),
    [
        ((700, 4), AB, []),
        ((701, 4), AB, ["crossing-beyond-base"]),
        ((1000, 4), None, []),
        ((1001, 4), None, ["crossing-slope-doubtful"]),
        (BC, (350, 2.0, 2.101), []),
        (BC, (350, 2.0, 2.103), ["crossing-slope-doubtful"]),
        (BC, (350, 2.0, -2.016), ["crossing-slope-doubtful"]),
    ],
)
def test_limits_of_our_own_are_marked_assumed(bc, ab, warned):
    warnings = transfer_height(bc, ab).warnings
    assert rules(warnings) == warned
    assert all("assumed" in one.message for one in warnings)


@pytest.mark.parametrize(
    ("ab", "given", "rule", "lacking"),
    [
        (None, {}, "crossing-off-isoline", "needs the crossing's azimuth and the slopes"),
        (None, {"azimuth_bc_deg": 0}, "crossing-off-isoline", "needs the slopes"),
        (AB, {"azimuth_bc_deg": 0}, "crossing-not-in-line", "needs the base's azimuth"),
    ],
)
def test_what_could_not_be_checked_is_said(ab, given, rule, lacking):
    (unchecked,) = transfer_height(BC, ab, **given).not_checked
    assert unchecked.rule == rule and unchecked.reason.endswith(lacking)


@pytest.mark.parametrize(
    ("bc", "ab", "more", "cause"),
    [
        (BC, (0, 2, 2), {}, "base's length cannot be 0"),
        ((-420, 4), AB, {}, "crossing's length cannot be -420"),
        ((420, math.inf), None, {}, "cannot be inf"),
        (BC, AB, {"sigma_ab_mm": (2, 0)}, "sigma cannot be 0"),
        (BC, AB, {"correlation": 2}, "correlation cannot be 2"),
        (BC, None, {"sigma_ab_mm": (2, 1)}, "but no base"),
    ],
)
def test_bad_figures_are_refused(bc, ab, more, cause):
    with pytest.raises(InputError, match=cause):
        transfer_height(bc, ab, **more)
