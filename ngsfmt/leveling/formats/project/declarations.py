"""The job and the equipment, as survey.toml declares them. The keys are the model's names."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import attrs

from ngsfmt.core.columns import known
from ngsfmt.core.job import Job, LineHeading, Waiver
from ngsfmt.core.validation import Fault, Within, field_types
from ngsfmt.io.project.entries import Entry, FileName, TimeOfDay, undeclared
from ngsfmt.io.tabular.table_search import find_sheets
from ngsfmt.io.tabular.units import LENGTH
from ngsfmt.io.tabular.vocabulary import Term
from ngsfmt.leveling.formats.tables.terms import leveling_table
from ngsfmt.leveling.model import Calibration, CollimationCheck, InputRule, Level, Rod
from ngsfmt.leveling.model.equipment import ACTUAL_M, MM_PER_M_PER_ARCSEC, NOMINAL_M
from .inputs import OPTIONS, Inputs

_WORST_GRADUATION_M = 0.01

_PLACE = ("file", "file_line")
JOB = field_types(Job, without=("lines", "waivers")) | {"time_zone": OPTIONS["time_zone"]}
_LEVEL = field_types(Level, without=_PLACE)
_ROD = field_types(Rod, without=_PLACE) | {"calibrations": Any}
_CALIBRATION = field_types(Calibration) | {"table": FileName}
_CHECK = field_types(CollimationCheck, without=("time_s", "utc_offset_h", *_PLACE)) | {
    "time": TimeOfDay,
    "arcsec": Annotated[float, Within(-2000, 2000)],
}
_POINTS = leveling_table(
    "calibration table",
    (
        Term("nominal_m", "number", "nominal length, graduation", LENGTH, NOMINAL_M),
        Term("actual_m", "number", "actual length, measured, measured length", LENGTH, ACTUAL_M),
    ),
    (("nominal_m", "actual_m"),),
)


def read_job(project: Entry) -> tuple[Job, str]:
    """The job with its lines and waivers, and its time zone."""
    job = project.entry("job").values(JOB)
    zone = job.pop("time_zone", "")
    declared = _identified(project, "lines", field_types(LineHeading))
    lines = tuple(LineHeading(**line) for _, line in declared)
    return Job(**job, lines=lines, waivers=_waivers(project.entry("waivers"))), zone


def _waivers(entry: Entry) -> tuple[Waiver, ...]:
    reasons = entry.values(dict.fromkeys(entry.table, str))
    for rule in entry.table:
        if rule not in reasons:
            raise entry.fault("the waiver has no reason", "Say why it should not count.", rule)
    return tuple(
        Waiver(rule, reason, **attrs.evolve(entry, path=(*entry.path, rule)).place)
        for rule, reason in reasons.items()
    )


def _identified(project: Entry, key: str, types: dict[str, Any]) -> list[tuple[Entry, Any]]:
    by_id: dict[str, tuple[Entry, Any]] = {}
    for entry in project.entries(key):
        values = entry.values(types, ["id"])
        if values["id"] in by_id:
            first = by_id[values["id"]][0].place["file_line"]
            cause = f"{values['id']!r} is already declared on line {first}"
            raise entry.fault(cause, "Give each an id of its own.", "id")
        by_id[values["id"]] = entry, values
    return list(by_id.values())


def read_levels(project: Entry) -> tuple[Level, ...]:
    """Each [[levels]]."""
    declared = _identified(project, "levels", _LEVEL)
    return tuple(Level(**level, **entry.place) for entry, level in declared)


def read_rods(project: Entry, inputs: Inputs) -> tuple[Rod, ...]:
    """Each [[rods]], with the [[rods.calibrations]] below it."""
    rods = []
    for entry, rod in _identified(project, "rods", _ROD):
        tables = entry.entries("calibrations")
        rod["calibrations"] = tuple(_calibration(one, inputs) for one in tables)
        dates = [one.date for one in rod["calibrations"]]
        if len(dates) > 1 and len(set(dates) - {None}) < len(dates):
            cause = f"rod {rod['id']} has several calibrations, and not a different date for each"
            raise entry.fault(cause, "Date each; put each below its own [[rods]].", "calibrations")
        rods.append(Rod(**rod, **entry.place))
    return tuple(rods)


def _calibration(entry: Entry, inputs: Inputs) -> Calibration:
    values = entry.values(_CALIBRATION)
    if "table" in values:
        if values.keys() & {"nominal_m", "actual_m"}:
            raise entry.fault("the points are given twice", "Keep the table or the lists.", "table")
        values["nominal_m"], values["actual_m"] = _points(
            inputs, inputs.one_file(entry, "table", values.pop("table"))
        )
    try:
        calibration = Calibration(**values)
    except Fault as fault:
        raise entry.fault(fault.cause, fault.cure, *fault.path) from None
    nominal_m, actual_m = calibration.nominal_m, calibration.actual_m
    if (nominal_m or calibration.detailed) and len(set(nominal_m)) < 2:
        cure = "Give them as nominal_m and actual_m, or name a table of them."
        raise entry.fault("this calibration needs two different points or more", cure)
    for nominal, actual in zip(nominal_m, actual_m, strict=True):
        if abs(actual - nominal) > _WORST_GRADUATION_M:
            cause = f"the graduation at {nominal:g} m cannot have been measured as {actual:g} m"
            raise entry.fault(cause, "Give whole lengths in metres, not errors.", "actual_m")
    return calibration


def _points(inputs: Inputs, path: Path) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """A calibration's table. A point left out would change the fit, so any fault stops it."""
    file, options = inputs.open(path, "rod calibration")
    sheet, *more = find_sheets(file, options, _POINTS)
    if more:
        cure = "Keep one in a file, or name its sheet in [[file_options]]."
        raise file.error("the file holds several calibration tables", cure)
    nominal_m, actual_m = sheet.numbers("nominal_m"), sheet.numbers("actual_m")
    for name, values in (("nominal_m", nominal_m), ("actual_m", actual_m)):
        sheet.refuse(~known(values), name, "has no value")
    for notice in sheet.notices():
        if notice.rule == InputRule.MALFORMED_RECORD:
            raise file.error(notice.message, "Correct it from the certificate.", notice.line)
    return tuple(nominal_m[sheet.is_usable].tolist()), tuple(actual_m[sheet.is_usable].tolist())


def read_checks(project: Entry, levels: Sequence[Level]) -> tuple[CollimationCheck, ...]:
    """Each [[collimation_checks]]. With a sole level, they need not name it."""
    ids, checks = [level.id for level in levels], []
    for entry in project.entries("collimation_checks"):
        values = entry.values(_CHECK, ["date"] if len(ids) == 1 else ["date", "level"])
        level = values.pop("level", "") or ids[0]
        if level not in ids:
            raise entry.fault(*undeclared(level, ids, "levels"), "level")
        if ("arcsec" in values) == ("mm_per_m" in values):
            raise entry.fault("the error must be given once", "Give mm_per_m or arcsec.")
        if "arcsec" in values:
            values["mm_per_m"] = values.pop("arcsec") * MM_PER_M_PER_ARCSEC
        values["time_s"] = values.pop("time", None)
        checks.append(CollimationCheck(**values, level=level, **entry.place))
    return tuple(checks)
