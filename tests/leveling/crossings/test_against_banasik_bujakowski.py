"""The figures of "The use of quasigeoid in leveling through terrain obstacles" (2017)."""

import pytest
from pytest import approx

from ngsfmt.leveling.crossings import plan_crossing, transfer_height

KRASNYSTAW, MALBORK, KRAKOW = (7, 12), (0, 2), (2.8, 8.6)


def test_table_1():
    transfer = transfer_height((420, 4.000), (350, 2.000, 2.016))
    assert transfer.rise_m == approx(-0.020, abs=0.001)
    assert transfer.dh_m == approx(4.020, abs=0.001)
    assert transfer.dh_m == approx(4 + 0.016 * 420 / 350, abs=1e-9)
    assert not transfer.warnings


@pytest.mark.parametrize(
    ("slope", "steepest_deg", "level_deg"),
    [(KRASNYSTAW, 60, 150), (MALBORK, 90, 0), ((5, 5), 45, 135), ((12, 12), 45, 135)],
)
def test_steepest_and_level_azimuths(slope, steepest_deg, level_deg):
    plan = plan_crossing(slope)
    assert plan.steepest_azimuth_deg == approx(steepest_deg, abs=0.5)
    assert plan.level_azimuth_deg == approx(level_deg, abs=0.5)


def within_deg(slope, mm_per_km):
    return plan_crossing(slope, length_m=1000, tolerance_mm=mm_per_km).azimuth_tolerance_deg


@pytest.mark.parametrize(("mm_per_km", "printed_deg"), [(1.5, 1.0), (4, 2.7)])
def test_equation_5(mm_per_km, printed_deg):
    found_deg = within_deg((12, 12), mm_per_km)
    # The paper cuts its figures off rather than rounding them.
    assert printed_deg <= found_deg < printed_deg + 0.1
    assert found_deg == approx(206265 * mm_per_km * 1e-6 / (12 * 2**0.5) * 57.2958, abs=0.002)


def test_krakow_needs_the_azimuth_nearly_half_as_closely():
    assert 1.8 < within_deg(KRAKOW, 1.5) / within_deg((12, 12), 1.5) < 2


@pytest.mark.parametrize(
    ("slope", "tolerance_mm", "printed_m", "exact_m"),
    [
        (KRASNYSTAW, 3, 50, 45),
        (KRASNYSTAW, 10, 150, 148),
        (MALBORK, 3, 300, 309),
        (MALBORK, 10, 1000, 1031),
    ],
)
def test_figure_5(slope, tolerance_mm, printed_m, exact_m):
    longest_m = plan_crossing(slope, tolerance_mm=tolerance_mm).longest_at_any_azimuth_m
    assert longest_m == approx(printed_m, rel=0.11)
    assert longest_m == approx(exact_m, abs=0.5)


def test_figure_5_off_the_steepest_azimuth():
    plan = plan_crossing(KRASNYSTAW, tolerance_mm=10)
    assert plan.longest_m(120) == approx(300, abs=1.5)
    assert plan.longest_m(150) > 10_000
