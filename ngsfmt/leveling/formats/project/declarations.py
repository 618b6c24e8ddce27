"""The job and the equipment, as survey.toml declares them. The keys are the model's names."""

from pathlib import Path
from typing import Annotated, Any, cast

from ngsfmt.core.columns import known
from ngsfmt.core.job import Job, LineHeading, Waiver
from ngsfmt.core.validation import Within, field_types
from ngsfmt.io.project.entries import Entry, FileName, TimeOfDay, undeclared
from ngsfmt.io.tabular.table_search import find_sheets
from ngsfmt.io.tabular.units import LENGTH
from ngsfmt.io.tabular.vocabulary import Term
from ngsfmt.io.toml_text import line_of
from ngsfmt.leveling.formats.tables.terms import leveling_table
from ngsfmt.leveling.model import Calibration, CollimationCheck, Equipment, InputRule, Level, Rod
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
    reasons, waivers = entry.values(dict.fromkeys(entry.table, str)), []
    for rule in entry.table:
        if rule not in reasons:
            raise entry.fault("the waiver has no reason", "Say why it should not count.", rule)
        line = line_of(entry.file, *entry.path, rule)
        waivers.append(Waiver(rule, reasons[rule], entry.file.name, line))
    return tuple(waivers)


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


def read_equipment(project: Entry, inputs: Inputs) -> Equipment:
    """Each [[levels]], [[rods]] and [[collimation_checks]]."""
    declared = _identified(project, "levels", _LEVEL)
    levels = tuple(Level(**level, **entry.place) for entry, level in declared)
    rods, ids = _rods(project, inputs), [level.id for level in levels]
    checks = tuple(_check(entry, ids) for entry in project.entries("collimation_checks"))
    return Equipment(levels, rods, checks)


def _rods(project: Entry, inputs: Inputs) -> tuple[Rod, ...]:
    """Each [[rods]], with the [[rods.calibrations]] below it."""
    rods = []
    for entry, rod in _identified(project, "rods", _ROD):
        tables = entry.entries("calibrations")
        rod["calibrations"] = tuple(_calibration(table, inputs) for table in tables)
        dates = [calibration.date for calibration in rod["calibrations"]]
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
        path = inputs.one_file(entry, "table", values.pop("table"))
        values["nominal_m"], values["actual_m"] = _points(inputs, path)
    calibration = entry.validator.checked(lambda given: Calibration(**given), values, entry.path)
    nominal_m, actual_m = calibration.nominal_m, calibration.actual_m
    if (nominal_m or calibration.detailed) and len(set(nominal_m)) < 2:
        cure = "Give them as nominal_m and actual_m, or name a table of them."
        raise entry.fault("this calibration needs two different points or more", cure)
    for nominal, actual in zip(nominal_m, actual_m, strict=True):
        if abs(actual - nominal) > _WORST_GRADUATION_M:
            cause = f"the graduation at {nominal:g} m cannot have been measured as {actual:g} m"
            raise entry.fault(cause, "Give whole lengths in metres, not errors.", "actual_m")
    return cast(Calibration, calibration)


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


def _check(entry: Entry, level_ids: list[str]) -> CollimationCheck:
    """One [[collimation_checks]]. With a sole level, it need not name it."""
    values = entry.values(_CHECK, ["date"] if len(level_ids) == 1 else ["date", "level"])
    level = values.pop("level", "") or level_ids[0]
    if level not in level_ids:
        raise entry.fault(*undeclared(level, level_ids, "levels"), "level")
    if ("arcsec" in values) == ("mm_per_m" in values):
        raise entry.fault("the error must be given once", "Give mm_per_m or arcsec.")
    if "arcsec" in values:
        values["mm_per_m"] = values.pop("arcsec") * MM_PER_M_PER_ARCSEC
    values["time_s"] = values.pop("time", None)
    return CollimationCheck(**values, level=level, **entry.place)
