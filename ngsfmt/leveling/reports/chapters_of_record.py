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
        words("Line", [one.id for one in lines]),
        words("Number", ["/".join(filter(None, (one.number, one.part))) for one in lines]),
        words("Title", [one.title for one in lines]),
        words("Class", [one.order for one in lines]),
        words("States", [", ".join(one.states) for one in lines]),
        words("Chief", [one.chief for one in lines]),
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
    fits = [one.excess_and_index() for one in calibrations]
    ppm = [None if c.expansion_per_c is None else c.expansion_per_c * 1e6 for c in calibrations]
    level_columns = optional(
        words("Level", [one.id for one in levels]),
        words("Make", [f"{one.maker} {one.model}".strip() for one in levels]),
        words("Serial", [one.serial for one in levels]),
        words("NGS code", [one.code for one in levels]),
        words("Method", [one.method for one in levels]),
        numbers("Repeatability arcsec", [one.repeatability_arcsec for one in levels]),
        numbers("Least count mm", [one.least_count_mm for one in levels]),
    )
    rod_columns = optional(
        words("Rod", [one.id for one in rods]),
        words("Make", [f"{one.maker} {one.model}".strip() for one in rods]),
        words("Serial", [one.serial for one in rods]),
        words("Kind", [", ".join(filter(None, (one.material, one.scale))) for one in rods]),
        words("Calibrated", [one.date for one in calibrations]),
        words("Standard", [one.standard for one in calibrations]),
        numbers("Excess mm/m", [excess for excess, _ in fits], "+.4f"),
        numbers("Index mm", [index for _, index in fits], "+.3f"),
        numbers("ppm per \u00b0C", ppm),
    )
    check_columns = optional(
        words("Level", [one.level for one in checks]),
        words("Date", [one.date for one in checks]),
        numbers("Error mm/m", [one.mm_per_m for one in checks], "+.4f"),
        words("Source", [_source(one.file, one.file_line) for one in checks]),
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
    note += " One by GNSS is not classical leveling." * bool(is_gnss.any())
    return [Table("Adjusted as weighted observations", columns, len(every), note=note)]
