"""A simulated survey in memory, as it would be read from its files."""

import datetime
from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, group_sum
from ngsfmt.core.words import counted
from ngsfmt.leveling.model import (
    Calibration,
    CollimationCheck,
    Equipment,
    Job,
    Level,
    LineHeading,
    Marks,
    Rod,
    Runnings,
    Setups,
    Sights,
    Survey,
)
from ngsfmt.leveling.model.equipment_used import with_derived_values
from ngsfmt.leveling.model.tables import BACK, FORE
from ngsfmt.leveling.model.turning_points import sum_setups
from ngsfmt.leveling.orders import ORDER_NAMES
from .observing import BFFB, Readings, observe
from .physics import TrueRod
from .plan import Plan
from .planned_runnings import Fault, Outing, plan_outings
from .random_numbers import Chance
from .schedule import CHECK_S, SETUP_S, Diary
from .terrain import Country, lay_out

_LEVEL, _RODS, _OBSERVER = "level-1", ("rod-1", "rod-2"), "SIM"
_MADE_UP = {"code": "999", "maker": "Simulated", "model": "Simulated", "owner": "Simulated"}
_CALIBRATED_AT_M = np.array([0.2, 1.0, 2.0, 2.9])


@attrs.frozen(eq=False, repr=False)
class Simulation:
    """A survey, the truth about it, and the faults that were put in."""

    survey: Survey
    true_height_m: dict[str, float]
    faults: tuple[Fault, ...]
    files: tuple[str, ...] = ()  # where it was written

    def __repr__(self) -> str:
        size = f"{len(self.true_height_m):,} marks, {len(self.survey.runnings):,} runnings"
        return f"<Simulation: {size}, {counted(len(self.faults), 'fault')}>"


def simulate_survey(plan: Plan) -> Simulation:
    """The survey of a plan, ready for `ngsfmt.check`. Nothing is written."""
    chance = Chance(plan.seed)
    country = lay_out(plan, chance)
    outings, published_m, faults = plan_outings(plan, country, chance)
    diary = Diary.of(outings, chance)
    excess, index = chance.uniform(0.01, 0.03, 2).round(4), chance.uniform(-0.1, 0.1, 2).round(3)
    rods = TrueRod(float(excess[0]), float(index[0])), TrueRod(float(excess[1]), float(index[1]))
    tilt_mm_per_m = chance.uniform(-0.035, 0.035, len(diary.date))
    found_mm_per_m = (tilt_mm_per_m + chance.uniform(-0.002, 0.002, len(diary.date))).round(3)
    # A digital level takes what its last check found off every reading.
    left_mm_per_m = tilt_mm_per_m - found_mm_per_m * plan.digital
    readings = observe(plan, country, outings, diary, rods, left_mm_per_m, chance)
    setups, sights = _setups_and_sights(country, outings, readings)
    runnings = _logged(outings, diary, readings)
    sums = sum_setups(setups, sights, len(outings)) | {"digital": plan.digital}
    marks = Marks.of(
        name=country.name,
        lat_deg=country.lat_deg,
        lon_deg=country.lon_deg,
        height_m=published_m.round(4),
        order=np.where(country.is_control, "1-I", ""),
    )
    survey = Survey(
        runnings=runnings.replace(**sums | {"start_s": runnings.start_s, "end_s": runnings.end_s}),
        marks=marks,
        setups=setups,
        sights=sights,
        equipment=_equipment(plan, diary, rods, found_mm_per_m),
        job=_job(plan, country, diary),
    )
    truth = dict(zip(country.name.tolist(), country.height_m.tolist(), strict=True))
    return Simulation(with_derived_values(survey), truth, faults)


def _setups_and_sights(
    country: Country, outings: Sequence[Outing], readings: Readings
) -> tuple[Setups, Sights]:
    running, place, reading_m = readings.running, readings.place, readings.reading_m
    start, end, count = np.array([(one.start, one.names_end_as, one.setups) for one in outings]).T
    pins = np.arange(count.max() + 1).astype(str).astype(object)
    points = np.column_stack(
        [
            np.where(place == 0, country.name[start[running]], pins[place]),
            np.where(place + 1 == count[running], country.name[end[running]], pins[place + 1]),
        ]
    )
    first_m, second_m = reading_m[:, 0] - reading_m[:, 1], reading_m[:, 3] - reading_m[:, 2]
    setups = Setups.of(
        running=running,
        from_point=points[:, 0],
        to_point=points[:, 1],
        dh_m=((first_m + second_m) / 2).round(9),
        back_m=readings.length_m[:, 0],
        fore_m=readings.length_m[:, 1],
        discrepancy_mm=((first_m - second_m) * 1000).round(6),
    )
    sights = Sights.of(
        setup=np.repeat(np.arange(len(running)), 4),
        kind=np.tile(np.array([BACK, FORE], dtype=object)[BFFB], len(running)),
        point=points[:, BFFB].ravel(),
        reading_m=reading_m.ravel(),
        length_m=readings.length_m.ravel(),
        measurements=3,
        sd_mm=readings.sd_mm.ravel(),
    )
    return setups, sights


def _logged(outings: Sequence[Outing], diary: Diary, readings: Readings) -> Runnings:
    """What the crew writes down of each running."""
    day, running = diary.day, readings.running
    setups = np.bincount(running)
    end_s = diary.start_s + setups * SETUP_S
    start_c, end_c = (diary.temp_c(day, clock_s).round(1) for clock_s in (diary.start_s, end_s))
    clock_s = diary.start_s[running] + (readings.place + 0.5) * SETUP_S
    gradient_c = group_sum(running, diary.delta_t_c(day[running], clock_s), len(day)) / setups
    return Runnings.of(
        date=diary.date[day],
        start_s=diary.start_s,
        end_s=end_s,
        utc_offset_h=diary.utc_offset_h[day],
        line=[str(one.line + 1) for one in outings],
        rejected=[bool(one.rejection_reason) for one in outings],
        rejection_reason=[one.rejection_reason for one in outings],
        observer=_OBSERVER,
        level=_LEVEL,
        rod_1=_RODS[0],
        rod_2=_RODS[1],
        start_temp_c=start_c,
        end_temp_c=end_c,
        delta_t_c=gradient_c.round(2),
        sun=diary.sun[day],
        wind=diary.wind[day],
    )


def _equipment(
    plan: Plan, diary: Diary, rods: Sequence[TrueRod], found_mm_per_m: Floats
) -> Equipment:
    level = Level(
        _LEVEL,
        serial="SIM0001",
        method="bar-code" if plan.digital else "micrometer",
        repeatability_arcsec=0.2,
        least_count_mm=0.01,
        **_MADE_UP,  # type: ignore[arg-type]
    )
    days = diary.date.tolist()
    calibrated = [day - datetime.timedelta(days=60) for day in days[::300]]
    declared = tuple(
        Rod(
            name,
            serial=f"SIM010{number + 1}",
            material="invar",
            scale="bar-code" if plan.digital else "double",
            unit="cm",
            calibrations=tuple(_certificate(rod, day, number == 1) for day in calibrated),
            **_MADE_UP,  # type: ignore[arg-type]
        )
        for number, (name, rod) in enumerate(zip(_RODS, rods, strict=True))
    )
    gradient_c = diary.delta_t_c(np.arange(len(days)), np.full(len(days), CHECK_S)).round(2)
    by_day = found_mm_per_m.tolist(), days, diary.utc_offset_h.tolist(), gradient_c.tolist()
    checks = tuple(
        CollimationCheck(error, _LEVEL, day, CHECK_S, offset_h, delta_t_c)
        for error, day, offset_h, delta_t_c in zip(*by_day, strict=True)
    )
    return Equipment((level,), declared, checks)


def _certificate(rod: TrueRod, day: datetime.date, by_points: bool) -> Calibration:
    """One rod's certificate states its excess, and the other's lists measured points."""
    blank = Calibration(day, "SIM", "national", rod.standard_temp_c, rod.expansion_per_c)
    if not by_points:
        return attrs.evolve(blank, excess_mm_per_m=rod.excess_mm_per_m, index_mm=rod.index_mm)
    actual_m = tuple(rod.length_m(_CALIBRATED_AT_M).round(5).tolist())
    return attrs.evolve(blank, nominal_m=tuple(_CALIBRATED_AT_M.tolist()), actual_m=actual_m)


def _job(plan: Plan, country: Country, diary: Diary) -> Job:
    lines = tuple(
        LineHeading(
            id=str(number),
            number="L00000",
            part=str(number),
            title=f"Simulated line {number}",
            states=("CO",),
            chief=_OBSERVER,
            comments=("Simulated data. No such survey was made.",),
        )
        for number in range(1, int(country.line[-1]) + 2)
    )
    return Job(
        title=f"Simulated {plan.shape}, {ORDER_NAMES[plan.order]}",
        code="S1",
        agency_code="SIM",
        agency_name="Simulated agency",
        date=diary.date[-1].item(),
        order=plan.order,
        datum="NAVD88",
        simulated=True,
        lines=lines,
    )
