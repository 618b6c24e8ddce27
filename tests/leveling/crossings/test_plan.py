import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from ngsfmt import InputError, load_rule_book
from ngsfmt.leveling.crossings import plan_crossing
from ngsfmt.leveling.orders import ACCURACY_B

slopes = st.tuples(st.floats(-60, 60), st.floats(-60, 60))


def rise_mm(slope, length_m, azimuth_deg):
    north_m, east_m = (length_m * f(math.radians(azimuth_deg)) for f in (math.cos, math.sin))
    return (slope[0] * north_m + slope[1] * east_m) / 206.264806


@pytest.mark.parametrize(
    ("slope", "uphill_deg", "level_deg"),
    [((5, 0), 0, 90), ((-5, 0), 180, 90), ((0, -5), 270, 0), ((-5, -5), 225, 135)],
)
def test_the_steepest_azimuth_points_uphill(slope, uphill_deg, level_deg):
    plan = plan_crossing(slope)
    assert (plan.steepest_azimuth_deg, plan.level_azimuth_deg) == approx((uphill_deg, level_deg))
    assert plan.longest_m(level_deg) is None


@given(slopes, st.floats(10, 3000), st.sampled_from(list(ACCURACY_B)))
def test_each_limit_uses_up_the_tolerance(slope, length_m, order):
    assume(math.hypot(*slope) > 0.01)
    plan = plan_crossing(slope, length_m=length_m, order=order)
    assert 0 <= plan.level_azimuth_deg < 180 and 0 <= plan.steepest_azimuth_deg < 360
    assert rise_mm(slope, length_m, plan.level_azimuth_deg) == approx(0, abs=1e-6)
    allowed_mm = ACCURACY_B[order] * math.sqrt(length_m / 1000)
    steepest_mm = rise_mm(slope, length_m, plan.steepest_azimuth_deg)
    turned_mm = rise_mm(slope, length_m, plan.level_azimuth_deg + plan.azimuth_tolerance_deg)
    assert abs(turned_mm) == approx(min(allowed_mm, steepest_mm))
    longest_m = plan.longest_at_any_azimuth_m
    at_longest_mm = rise_mm(slope, longest_m, plan.steepest_azimuth_deg)
    assert at_longest_mm == approx(ACCURACY_B[order] * math.sqrt(longest_m / 1000))


def test_without_a_slope_no_azimuth_is_special():
    plan = plan_crossing((0, 0), length_m=500)
    assert plan.steepest_azimuth_deg is plan.level_azimuth_deg is None
    assert plan.longest_at_any_azimuth_m is None
    assert plan.azimuth_tolerance_deg == 90


def test_what_needs_a_length_is_missing_without_one():
    plan = plan_crossing((7, 12), order="2-I", azimuth_deg=10)
    assert plan.tolerance_mm is plan.azimuth_tolerance_deg is plan.rise_mm is None


def test_the_classes_accuracies_are_the_rule_book_s():
    assert load_rule_book("fgcc-1984").rules["accuracy-too-low"].limits == ACCURACY_B


@pytest.mark.parametrize(
    ("slope", "more", "cause"),
    [
        ((math.nan, 1), {}, "xi cannot be nan"),
        ((1, 1e300), {}, "eta cannot be"),
        ((1, 1), {"length_m": 0.42}, "length cannot be 0.42"),
        ((1, 1), {"tolerance_mm": 0}, "tolerance cannot be 0"),
        ((1, 1), {"azimuth_deg": 400}, "azimuth cannot be 400"),
        ((1, 1), {"order": "4"}, "not an order"),
        ((1, 1), {"order": "3", "tolerance_mm": 1}, "both an order and a tolerance"),
    ],
)
def test_bad_figures_are_refused(slope, more, cause):
    with pytest.raises(InputError, match=cause):
        plan_crossing(slope, **more)
