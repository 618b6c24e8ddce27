"""The chapters that record what was given: project, equipment, and what is set apart."""

import numpy as np

from ngsfmt.core.columns import Ints, known
from ngsfmt.core.words import listed
from ngsfmt.leveling.model import Calibration, Runnings
from ngsfmt.leveling.model.tables import GNSS_CROSSING
from ngsfmt.leveling.orders import ORDER_NAMES
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import (
    Block,
    Column,
    Facts,
    Most,
    Paragraph,
    Table,
    numbers,
    optional,
    words,
)
from ngsfmt.reporting.wording import assumed_order
from . import facts
from .tables import running_ends


def project(result: Result, most: Most) -> list[Block]:
    """Who, when, to what class, and how much."""
    job, runnings, evidence = result.survey.job, result.survey.runnings, result.evidence
    days = runnings.date[known(runnings.date)]
    observed = " to ".join(dict.fromkeys((str(days.min()), str(days.max())))) if len(days) else ""
    observers = list(dict.fromkeys(runnings.observer[known(runnings.observer)].tolist()))
    code = f"({job.agency_code})" if job.agency_code and job.agency_name else job.agency_code
    rows = {
        "Title": [job.title],
        "Job code": [job.code],
        "Agency": [f"{job.agency_name} {code}".strip()],
        "Date": [str(job.date or "")],
        "Observed": [observed],
        "Observers": [listed(observers, 12)],
        "Intended class": assumed_order(result) or [ORDER_NAMES[result.order]],
        "Vertical datum": [job.datum],
        "Read": facts.read(evidence, len(evidence.network.lines.chains)),
        "Rule book": [result.judgement.book.title],
    }
    lines = job.lines[:most]
    headings = optional(
        words("Line", [line.id for line in lines]),
        words("Number", ["/".join(filter(None, (line.number, line.part))) for line in lines]),
        words("Title", [line.title for line in lines]),
        words("Class", [line.order for line in lines]),
        words("States", [", ".join(line.states) for line in lines]),
        words("Chief", [line.chief for line in lines]),
    )
    return [
        Facts([(label, texts) for label, texts in rows.items() if any(texts)]),
        Table("Lines as declared", headings, len(job.lines)),
    ]


def equipment(result: Result, most: Most) -> list[Block]:
    """Levels, rods with their calibrations, and collimation checks."""
    held = result.survey.equipment
    if not (held.levels or held.rods or held.collimation_checks):
        return [Paragraph("No level or rod is declared. A survey.toml can declare them.")]
    levels, checks = held.levels[:most], held.collimation_checks[:most]
    pairs = [(rod, one) for rod in held.rods for one in rod.calibrations or [Calibration()]]
    rods, calibrations = [rod for rod, _ in pairs[:most]], [one for _, one in pairs[:most]]
    fits = [calibration.excess_and_index() for calibration in calibrations]
    ppm = [None if c.expansion_per_c is None else c.expansion_per_c * 1e6 for c in calibrations]
    level_columns = optional(
        words("Level", [level.id for level in levels]),
        words("Make", [f"{level.maker} {level.model}".strip() for level in levels]),
        words("Serial", [level.serial for level in levels]),
        words("NGS code", [level.code for level in levels]),
        words("Method", [level.method for level in levels]),
        numbers("Repeatability arcsec", [level.repeatability_arcsec for level in levels]),
        numbers("Least count mm", [level.least_count_mm for level in levels]),
    )
    rod_columns = optional(
        words("Rod", [rod.id for rod in rods]),
        words("Make", [f"{rod.maker} {rod.model}".strip() for rod in rods]),
        words("Serial", [rod.serial for rod in rods]),
        words("Kind", [", ".join(filter(None, (rod.material, rod.scale))) for rod in rods]),
        words("Calibrated", [calibration.date for calibration in calibrations]),
        words("Standard", [calibration.standard for calibration in calibrations]),
        numbers("Excess mm/m", [excess for excess, _ in fits], "+.4f"),
        numbers("Index mm", [index for _, index in fits], "+.3f"),
        numbers("ppm per \u00b0C", ppm),
    )
    check_columns = optional(
        words("Level", [check.level for check in checks]),
        words("Date", [check.date for check in checks]),
        numbers("Error mm/m", [check.mm_per_m for check in checks], "+.4f"),
        words("Source", [_source(check.file, check.file_line) for check in checks]),
    )
    return [
        Table("Levels", level_columns, len(held.levels)),
        Table("Rods", rod_columns, len(pairs)),
        Table("Collimation checks", check_columns, len(held.collimation_checks)),
    ]


def _source(file: str, line: int) -> str:
    return f"{file}:{line}" if file and line else file


def _running_columns(runnings: Runnings, rows: Ints) -> list[Column]:
    return [
        *running_ends(runnings, rows),
        numbers("dh m", runnings.dh_m[rows], "+.5f"),
        words("Source", map(_source, runnings.file[rows], runnings.file_line[rows])),
    ]


def rejected(result: Result, most: Most) -> list[Block]:
    """The runnings that the user left out."""
    runnings = result.survey.runnings
    every = np.flatnonzero(runnings.rejected)
    reasons = [one or "no reason given" for one in runnings.rejection_reason[every[:most]]]
    columns = [*_running_columns(runnings, every[:most]), words("Reason", reasons)]
    return [Table("Left out of the adjustment", columns, len(every))]


def crossings(result: Result, most: Most) -> list[Block]:
    """The runnings that span an obstacle."""
    runnings = result.survey.runnings
    every = np.flatnonzero(runnings.is_crossing & ~runnings.rejected)
    rows = every[:most]
    is_gnss = runnings.kind[rows] == GNSS_CROSSING
    columns = [
        *_running_columns(runnings, rows),
        numbers("km", runnings.route_km[rows], ".3f"),
        numbers("Sigma mm", result.adjustment.weights.sigma_mm[rows]),
        words("Method", np.where(is_gnss, "GNSS: needs NGS's agreement", "optical")),
    ]
    note = "Crossings are exempt from the rules for sights."
    if is_gnss.any():
        note += " One by GNSS is not classical leveling."
    return [Table("Adjusted as weighted observations", columns, len(every), note=note)]
