"""Levels, rods, calibrations and collimation checks."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ngsfmt.core.columns import Bools, Floats, first_known, known, numbered
from ngsfmt.core.words import counted, listed
from ngsfmt.geodesy.sun_and_moon import moon_and_sun
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.leveling.model import Level, Rod
from ngsfmt.leveling.model.equipment import CALIBRATION_STANDARDS, METHODS
from ngsfmt.leveling.model.equipment_used import EquipmentSet, collimation_check_of
from ngsfmt.rules.measures import Measured, Need, Place
from .items import per_group, per_running
from .sights import is_three_wire

_of_the_level = partial(Need, home="survey.toml", owner="the level's")
_of_the_rods = partial(Need, home="survey.toml", owner="the rods'")
_SUNRISE = np.sin(np.radians(-0.833))  # the upper limb, with refraction


def _per_level(
    evidence: Evidence, value: Floats, text: Callable[[str, float], str], **more: Any
) -> Measured:
    names = [kit.level.id if kit.level else "" for kit in evidence.equipment.distinct]
    group = numbered(names)[1][evidence.equipment.of_running]

    def worded(row: int, count: int) -> str:
        name = f"the level {names[evidence.equipment.of_running[row]]}".strip()
        return f"{text(name, value[row])}, in {counted(count, 'running')} as between {{}}"

    return per_group(evidence, group, value, worded, **more)


def _of_level(evidence: Evidence, value: Callable[[Level], Any]) -> Floats:
    return evidence.equipment.column(lambda one: value(one.level) if one.level else None)


def _per_rods(
    evidence: Evidence, value: Floats, text: Callable[[float], str], **more: Any
) -> Measured:
    used = evidence.equipment
    names = [listed(sorted({rod.id for rod in kit.rods})) for kit in used.distinct]

    def worded(row: int, count: int) -> str:
        rods = f"rods {names[used.of_running[row]]}"
        return f"{rods}: {text(value[row])}, in {counted(count, 'running')} as between {{}}"

    return per_group(evidence, numbered(names)[1][used.of_running], value, worded, **more)


def _any_rod(evidence: Evidence, fails: Callable[[Rod], bool | None]) -> Floats:
    """1 if a rod of the running fails, else 0 if all are known to pass."""

    def of(kit: EquipmentSet) -> float | None:
        results = [fails(rod) for rod in kit.rods]
        return 1.0 if any(results) else None if None in results or not results else 0.0

    return evidence.equipment.column(of)


def _is_reversible(evidence: Evidence) -> Bools:
    return np.asarray(_of_level(evidence, lambda level: level.reversible) == 1)


def repeatability_arcsec(evidence: Evidence) -> Measured:
    """The repeatability of each level's line of sight."""
    return _per_level(
        evidence,
        _of_level(evidence, lambda level: level.repeatability_arcsec),
        lambda name, value: f"{name} repeats its line of sight to {value:g} arcseconds",
        unit="arcseconds",
        lacking=_of_the_level("repeatability_arcsec"),
    )


def least_count_mm(evidence: Evidence, micrometer: bool) -> Measured:
    """The least count of level and rod together, for micrometer levels or for the others."""
    has_micrometer = _of_level(evidence, lambda level: level.method == "micrometer") == 1
    return _per_level(
        evidence,
        _of_level(evidence, lambda level: level.least_count_mm),
        lambda name, value: f"{name} reads to {value:g} mm",
        applies=has_micrometer == micrometer,
        unit="mm",
        lacking=_of_the_level("least_count_mm"),
    )


def method_rank(evidence: Evidence) -> Measured:
    """1 for the centre wire, 2 for three wires, 3 for a micrometer. Digital levels are exempt."""
    declared = _of_level(
        evidence, lambda one: METHODS.index(one.method) + 1 if one.method else None
    )
    return _per_level(
        evidence,
        first_known(declared, np.where(is_three_wire(evidence), 2.0, np.nan)),
        lambda name, rank: f"{name} was read by the {METHODS[int(rank) - 1]} method",
        applies=~evidence.survey.runnings.digital,
        is_better_high=True,
        lacking=_of_the_level("method"),
    )


def reversal_angle_arcsec(evidence: Evidence) -> Measured:
    """The angle between a reversible compensator's two lines of sight."""
    return _per_level(
        evidence,
        _of_level(evidence, lambda level: level.reversal_angle_arcsec),
        lambda name, value: f"the two lines of sight of {name} are {value:g} arcseconds apart",
        applies=_is_reversible(evidence),
        unit="arcseconds",
        lacking=_of_the_level("reversal_angle_arcsec"),
    )


def rods_not_invar(evidence: Evidence) -> Measured:
    """1 for a pair of rods that are not both of invar."""
    value = _any_rod(evidence, lambda rod: rod.material != "invar" if rod.material else None)
    return _per_rods(evidence, value, lambda _: "not of invar", lacking=_of_the_rods("material"))


def rods_not_double_scale(evidence: Evidence, micrometer: bool) -> Measured:
    """1 for single-scale rods, used with a micrometer or without. Digital levels are exempt."""
    has_micrometer = _of_level(evidence, lambda level: level.method == "micrometer") == 1
    return _per_rods(
        evidence,
        _any_rod(evidence, lambda rod: rod.scale != "double" if rod.scale else None),
        lambda _: "no double scale",
        applies=~evidence.survey.runnings.digital & (has_micrometer == micrometer),
        lacking=_of_the_rods("scale"),
    )


def calibration_standard_rank(evidence: Evidence) -> Measured:
    """1 for rods calibrated to the maker's standard, 2 to the national one."""

    def rank(kit: EquipmentSet) -> float | None:
        standards = [one.standard if one else "" for one in kit.calibrations]
        if not standards or "" in standards:
            return None
        return min(map(CALIBRATION_STANDARDS.index, standards)) + 1

    return _per_rods(
        evidence,
        evidence.equipment.column(rank),
        lambda _: "calibrated to the maker's standard only",
        is_better_high=True,
        lacking=Need("the standard of the rods' calibration", "survey.toml"),
    )


def years_from_calibration(evidence: Evidence) -> Measured:
    """The time between a running and the calibration used for its rods."""

    def day(kit: EquipmentSet, pick: Callable[[list[int]], int]) -> float | None:
        days = [one.date.toordinal() for one in kit.calibrations if one and one.date]
        return pick(days) if days and len(days) == len(kit.rods) else None

    date = evidence.survey.runnings.date
    ordinal = np.where(known(date), (date - np.datetime64("0000-12-31")).astype(np.int64), np.nan)
    earliest = evidence.equipment.column(lambda one: day(one, min))
    latest = evidence.equipment.column(lambda one: day(one, max))
    return _per_rods(
        evidence,
        np.maximum(ordinal - earliest, latest - ordinal) / 366,
        lambda years: f"used {years:.1f} years from their calibration",
        unit="year",
        lacking=Need("the dates of the runnings and of the rods' calibration"),
    )


def collimation_mm_per_m(evidence: Evidence, reversible: bool) -> Measured:
    """The collimation error of each running's level, of one kind of compensator."""
    error = evidence.survey.runnings.collimation_mm_per_m
    return per_running(
        evidence,
        abs(error),
        lambda row: f"a collimation error of {error[row]:+.3f} mm/m between {{}}",
        _is_reversible(evidence) == reversible,
        unit="mm/m",
        lacking=Need("the level's collimation checks", "collimation_mm_per_m"),
    )


def days_from_collimation_check(evidence: Evidence, reversible: bool) -> Measured:
    """The time from the latest collimation check to each running; infinite if all came later."""
    runnings, checks = evidence.survey.runnings, evidence.survey.equipment.collimation_checks
    days = np.full(len(runnings), np.nan)
    if checks:
        check = collimation_check_of(evidence.survey)
        date = np.array([*(check.date for check in checks), None], dtype="datetime64[D]")[check]
        time_s = np.array([*(check.time_s for check in checks), None], dtype=np.float64)[check]
        days = (runnings.date - date) / np.timedelta64(1, "D")
        days += np.nan_to_num(runnings.start_s - time_s) / 86400
        checked = {check.level for check in checks if check.level and check.date}
        has_checks = np.array([level in checked for level in runnings.level], dtype=bool)
        days[has_checks & known(runnings.date) & (check < 0)] = np.inf

    def text(row: int) -> str:
        if np.isinf(days[row]):
            return "the level had no collimation check by the day of the running between {}"
        return f"{days[row]:.2f} days from the last collimation check to the running between {{}}"

    return per_running(
        evidence,
        days,
        text,
        _is_reversible(evidence) == reversible,
        unit="d",
        lacking=Need("the dates of the runnings and of the collimation checks"),
    )


def collimation_checks_in_inversion(evidence: Evidence) -> Measured:
    """1 for a check made with warmer air above; lacking a gradient, within 2 hours of darkness."""
    checks, marks = evidence.survey.equipment.collimation_checks, evidence.network.marks
    gradient_c, time_s, offset_h = (
        np.array([getattr(check, name) for check in checks], dtype=np.float64)
        for name in ("delta_t_c", "time_s", "utc_offset_h")
    )
    date = np.array([check.date for check in checks], dtype="datetime64[D]")
    utc_s = (date - np.datetime64("1970-01-01")) / np.timedelta64(1, "s") + time_s - offset_h * 3600
    here = np.flatnonzero(marks.has_position)[:1]
    place = [np.append(angle[here], np.nan)[:1] for angle in (marks.lat_deg, marks.lon_deg)]
    sun = np.minimum(*(moon_and_sun(utc_s + lag_s, *place)[1].up for lag_s in (-7200, 7200)))
    by_clock = np.where(known(sun), sun < _SUNRISE, np.nan)

    def describe(row: int) -> Place:
        text = "a collimation check at night, or within two hours of sunrise or sunset"
        if np.isfinite(gradient_c[row]):
            text = f"a collimation check with the upper air {gradient_c[row]:g} C the warmer"
        return Place(text, checks[row].file, checks[row].file_line)

    return Measured(
        value=np.where(known(gradient_c), gradient_c > 0, by_clock),
        noun="collimation check",
        describe=describe,
        lacking=Need(
            "each check's temperature gradient", otherwise="its time and a mark's position"
        ),
    )
