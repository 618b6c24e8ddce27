"""What both writers do first: the job's records, the serial numbers, and what is left out."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.columns import Bools, known
from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted, listed
from ngsfmt.io.bluebook.record_writer import RecordWriter
from ngsfmt.leveling.model import CollimationCheck, Job, Runnings, Survey
from ngsfmt.leveling.model.tables import GNSS_CROSSING
from .codes import ZONES_H

Row = dict[str, Any]

ZONE_LETTERS = {hours: letter for letter, hours in ZONES_H.items()}
_JOB_KEYS = {
    "code": "two characters, such as A1",
    "agency_code": "NGS's symbol for your agency",
    "agency_name": "",
    "date": "the day of the submission",
}


def running_name(row: Row) -> str:
    """'A to B (day1.gsi:41)'."""
    place = f" ({row['file']}:{row['file_line']})" if row["file"] else ""
    return f"{row['from_mark']} to {row['to_mark']}{place}"


def name_runnings(runnings: Runnings, rows: Bools) -> str:
    """'all 12 runnings', or '2 runnings: A to B (day1.gsi:41) and ...'."""
    count = int(rows.sum())
    if count == len(runnings) > 1:
        return f"all {counted(count, 'running')}"
    names = [running_name(row) for row in runnings.take(np.flatnonzero(rows)[:3])]
    more = [f"{count - 3:,} more"] if count > 3 else []
    return f"{counted(count, 'running')}: {listed([*names, *more])}"


def leveling_of(survey: Survey, out: RecordWriter, *, keeps_rejected: bool) -> Survey:
    """The runnings that can be written. No record may pass a GNSS crossing off as leveling."""
    if (is_gnss := survey.runnings.kind == GNSS_CROSSING).any():
        names = listed([running_name(row) for row in survey.runnings.take(is_gnss)])
        out.note(f"A GNSS crossing is not leveling, and is left out: {names}.")
        survey = survey.keeping(~is_gnss)
    if not keeps_rejected and (rejected := survey.runnings.rejected).any():
        named = name_runnings(survey.runnings, rejected)
        out.note(f"A *45* cannot be marked rejected, so left out: {named}.")
        survey = survey.keeping(~rejected)
    if not len(survey.runnings):
        cure = "Give field files, a table of runnings or a survey.toml."
        raise InputError("no leveling observations to write", cure)
    return survey


def in_lettered_zones(survey: Survey, out: RecordWriter) -> Survey:
    """Times in a zone that has no letter, such as India's, turned to Greenwich time."""
    runnings = survey.runnings
    is_odd = known(runnings.utc_offset_h) & ~np.isin(runnings.utc_offset_h, list(ZONE_LETTERS))
    if not is_odd.any():
        return survey
    out.note("The Blue Book has no letter for the time zone, so times are written in UTC (Z).")
    shift_s = np.where(is_odd, runnings.utc_offset_h * 3600, 0)
    days = np.where(is_odd, np.nan_to_num((runnings.start_s - shift_s) // DAY_S), 0)
    runnings = runnings.replace(
        date=runnings.date + days.astype(np.int64).astype("timedelta64[D]"),
        start_s=runnings.start_s - shift_s - days * DAY_S,
        end_s=runnings.end_s - shift_s - days * DAY_S,
        utc_offset_h=np.where(is_odd, 0, runnings.utc_offset_h),
    )
    checks = tuple(map(_in_lettered_zone, survey.equipment.collimation_checks))
    equipment = attrs.evolve(survey.equipment, collimation_checks=checks)
    return attrs.evolve(survey, runnings=runnings, equipment=equipment)


def _in_lettered_zone(check: CollimationCheck) -> CollimationCheck:
    if check.utc_offset_h is None or check.utc_offset_h in ZONE_LETTERS:
        return check
    if check.date is None or check.time_s is None:
        return attrs.evolve(check, utc_offset_h=0.0)
    days, time_s = divmod(check.time_s - check.utc_offset_h * 3600, DAY_S)
    date = check.date + datetime.timedelta(days)
    return attrs.evolve(check, date=date, time_s=time_s, utc_offset_h=0.0)


def add_first_record(job: Job, out: RecordWriter) -> None:
    """The record that opens a part."""
    for key, hint in _JOB_KEYS.items():
        if not getattr(job, key):
            out.lacks(f"[job] {key}" + (f" ({hint})" if hint else ""))
    out.add(
        "first",
        "[job]",
        job_code=_job_code(job, out),
        type=out.layout.shapes["first"].fields["type"].choices[0],
        agency_code=job.agency_code,
        agency_name=job.agency_name,
        date=job.date,
    )


def add_last_record(job: Job, out: RecordWriter) -> None:
    """The record that closes a part."""
    out.add("last", "[job]", job_code=_job_code(job, out))


def _job_code(job: Job, out: RecordWriter) -> str:
    code = job.code.strip("* ").upper()
    if re.fullmatch("[A-Z][A-Z0-9]", code):
        return f"*{code}*"
    if job.code:
        out.refuses(f"[job]: the code {job.code!r} is not a letter, then a letter or digit")
    return ""


def serial_numbers(marks: Sequence[Row], survey: Survey, out: RecordWriter) -> dict[str, int]:
    """Each mark's listed number, or else the lowest free one, in the order of first use.

    So the same input gives the same numbers, and a later day's work changes none of them.
    """
    fields = (shape.fields for shape in out.layout.shapes.values())
    most = 10 ** next(named["spsn"].width for named in fields if "spsn" in named) - 1
    owners: dict[float, str] = {}
    spellings: dict[str, str] = {}
    for mark in marks:
        name, number = mark["name"], mark["spsn"]
        if (other := spellings.setdefault(out.ascii(name), name)) != name:
            out.refuses(f"the marks {other!r} and {name!r} would get one designation; rename one")
        if number is None:
            continue
        if not (1 <= number <= most and number.is_integer()):
            out.refuses(f"mark {name}: the spsn {number:g} is no whole number from 1 to {most}")
        elif (other := owners.setdefault(number, name)) != name:
            out.refuses(f"the marks {other!r} and {name!r} have the same spsn, {number:g}")
    if len(marks) > most:
        out.refuses(f"{len(marks):,} marks are more than {most:,} serial numbers; divide the job")
    # The number of a listed mark that was not leveled is not free either.
    used = set(survey.marks.spsn[known(survey.marks.spsn)].tolist())
    free = (number for number in range(1, most + 1) if number not in used)
    listed_numbers = {name: int(number) for number, name in owners.items()}
    return {mark["name"]: listed_numbers.get(mark["name"]) or next(free, most) for mark in marks}
