"""The crew at work: every setup placed on the ground, and every rod read."""

from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints
from . import physics, tides
from .physics import TrueRod
from .plan import Plan
from .planned_runnings import TOLERANCE_MM, Outing
from .random_numbers import Chance
from .schedule import SETUP_S, Diary
from .terrain import Country

_SIGMA_PER_TOLERANCE = 0.15
_READING_SD_MM = 0.025
_TRIPOD_M = 1.55
_LEAST_CLEARANCE_M = 0.6
_BALANCE_M = 0.8  # the crew keeps the sums of back and fore sights this close
BFFB = np.array([0, 1, 1, 0])  # 0 is back


@attrs.frozen(eq=False)
class Readings:
    """A row for each setup; columns are back, fore, fore, back."""

    running: Ints
    place: Ints  # in its running, from 0
    reading_m: Floats
    length_m: Floats
    sd_mm: Floats


def observe(
    plan: Plan,
    country: Country,
    outings: Sequence[Outing],
    diary: Diary,
    rods: tuple[TrueRod, TrueRod],
    tilt_mm_per_m: Floats,
    chance: Chance,
) -> Readings:
    """Level every running. `tilt_mm_per_m` is what each day's line of sight rises."""
    start, end, setups = np.array([(one.start, one.end, one.setups) for one in outings]).T
    route_m, slip_m, lopsided_m = np.array(
        [(one.length_m, one.slip_m, one.imbalance_m) for one in outings]
    ).T
    running = np.repeat(np.arange(len(outings)), setups)
    count, first = len(running), np.cumsum(setups) - setups
    place = np.arange(count) - first[running]
    is_first, is_last = place == 0, place == setups[running] - 1

    def with_before(at_fore: Floats, at_start: Floats | float) -> Floats:
        """Back and fore: a setup's back rod stands where the last one's fore rod stood."""
        return np.stack([np.where(is_first, at_start, np.roll(at_fore, 1)), at_fore])

    steps = place + 1 + np.where(is_last, 0, chance.uniform(-0.06, 0.06, count))
    way = with_before(steps / setups[running], 0)
    a, b = start[running], end[running]
    lat_deg, lon_deg = (at[a] + way * (at[b] - at[a]) for at in (country.lat_deg, country.lon_deg))
    pin_m = country.terrain.height_m(lat_deg[1], lon_deg[1]) + chance.uniform(-0.04, 0.04, count)
    foot_m = with_before(np.where(is_last, country.height_m[b], pin_m), country.height_m[a])
    foot_m[0] -= slip_m[running] * (place == 1)
    # The crew's pacing, as the running sum of back minus fore lengths.
    lead_m = chance.uniform(-_BALANCE_M, _BALANCE_M, count) + lopsided_m[running] * is_first
    imbalance_m = np.diff(with_before(lead_m, 0), axis=0)
    sight_m = ((way[1] - way[0]) * route_m[running] + np.array([[1], [-1]]) * imbalance_m) / 2

    day, clock_s = diary.day[running], diary.start_s[running] + (place + 0.5) * SETUP_S
    utc_s = diary.date[day].astype(np.int64) * 86400 + clock_s - diary.utc_offset_h[day] * 3600
    ground_m = foot_m.mean(axis=0)
    level_m = ground_m + _TRIPOD_M + chance.uniform(-0.05, 0.05, count)
    level_m = np.maximum(level_m, foot_m.max(axis=0) + _LEAST_CLEARANCE_M)
    temp_c, delta_t_c = diary.temp_c(day, clock_s), diary.delta_t_c(day, clock_s)

    above_foot_m = _level_surface_m(lat_deg, lon_deg, foot_m, level_m, utc_s)
    above_foot_m += sight_m**2 / (2 * physics.EARTH_RADIUS_M) + tilt_mm_per_m[day] / 1000 * sight_m
    for side in (0, 1):
        air = delta_t_c, temp_c, level_m
        ray_m = sight_m[side], level_m - ground_m, level_m - foot_m[side]
        above_foot_m[side] += physics.bending_m(*ray_m, *air)
    # The rods leapfrog.
    on_rod_1 = np.stack([place % 2 == 0, place % 2 == 1])
    exact_m = np.where(on_rod_1, *(rod.reading_m(above_foot_m, temp_c) for rod in rods))

    # Some of a setup's random error is in each reading; the rest is in how the rod stands.
    sigma_km_mm = plan.sigma_km_mm
    if sigma_km_mm is None:
        sigma_km_mm = _SIGMA_PER_TOLERANCE * TOLERANCE_MM[plan.order]
    setup_mm = sigma_km_mm * np.sqrt(sight_m.sum(axis=0) / 1000)
    reading_mm = np.minimum(setup_mm, _READING_SD_MM)
    exact_m[1] += np.sqrt(setup_mm**2 - reading_mm**2) * chance.normal(count) / 1000
    scatter_m = reading_mm[:, None] * chance.normal(4 * count).reshape(-1, 4) / 1000
    return Readings(
        running=running,
        place=place,
        reading_m=(exact_m[BFFB].T + scatter_m).round(5),
        length_m=sight_m[BFFB].T.round(3),
        sd_mm=chance.uniform(0.01, 0.06, 4 * count).reshape(-1, 4).round(2),
    )


def _level_surface_m(
    lat_deg: Floats, lon_deg: Floats, foot_m: Floats, level_m: Floats, utc_s: Floats
) -> Floats:
    """How far above each rod's foot the level surface through the instrument passes."""
    rise = physics.potential_m2_per_s2(lat_deg.mean(axis=0), level_m)
    rise = rise - physics.potential_m2_per_s2(lat_deg, foot_m)
    tide_m = np.stack([tides.rise_m(utc_s, *at) for at in zip(lat_deg, lon_deg, strict=True)])
    gravity = physics.gravity_m_per_s2(lat_deg, (foot_m + level_m) / 2)
    return np.asarray(rise / gravity + tide_m - tide_m.mean(axis=0))
