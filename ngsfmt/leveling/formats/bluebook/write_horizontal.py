"""A survey as the leveling records of a horizontal data set."""

import attrs
import numpy as np

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.columns import known
from ngsfmt.core.words import listed
from ngsfmt.io.bluebook.layout import Layout
from ngsfmt.io.bluebook.record_writer import Figure, RecordWriter
from ngsfmt.io.registry import Written
from ngsfmt.leveling.model import Job, Survey
from . import codes, write_job
from .write_job import ZONE_LETTERS, Row, name_runnings, running_name

_SCOPE = (
    "Only the leveling records are written (*45* to *47*, *80* and *86*), to join to the rest of "
    "a horizontal data set. They carry no setups, sight lengths, temperatures, weather, "
    "equipment, lines or intended order; of the times, the middle; and heights to the millimetre."
)


def write_survey(survey: Survey, layout: Layout) -> Written:
    """The records, or one InputError with all that is missing or does not fit."""
    out = RecordWriter(layout)
    survey = _prepared(survey, out)
    runnings, job, marks = survey.runnings, survey.job, list(survey.ends.marks)
    spsn = write_job.serial_numbers(marks, survey, out)
    write_job.add_first_record(job, out)
    sets: dict[str, int] = {}
    for row in runnings:
        sets[row["from_mark"]] = number = sets.get(row["from_mark"], 0) + 1
        _add_difference(row, number, spsn, job, out)
    for mark in sorted(marks, key=lambda mark: spsn[mark["name"]]):
        _add_station(mark, spsn[mark["name"]], job, out)
    write_job.add_last_record(job, out)
    if not known(runnings.date).all():
        out.lacks(f"field log: date, for {name_runnings(runnings, ~known(runnings.date))}")
    if unplaced := survey.ends.marks.name[~survey.ends.marks.has_position].tolist():
        out.leaves_blank(f"lat_deg and lon_deg in the table of marks, for {listed(unplaced)}")
    out.note(_SCOPE)
    return Written(*out.finished("the horizontal Blue Book file"))


def _prepared(survey: Survey, out: RecordWriter) -> Survey:
    survey = write_job.leveling_of(survey, out, keeps_rejected=False)
    runnings = survey.runnings
    days = np.nan_to_num(runnings.middle_s // DAY_S)
    runnings = runnings.replace(
        date=runnings.date + days.astype(np.int64).astype("timedelta64[D]"),
        start_s=runnings.middle_s - days * DAY_S,
        length_km=runnings.route_km,
    )
    return write_job.in_lettered_zones(attrs.evolve(survey, runnings=runnings), out)


def _add_difference(
    row: Row, number: int, spsn: dict[str, int], job: Job, out: RecordWriter
) -> None:
    owner, day = running_name(row), row["date"]
    if not -99.999995 < row["dh_m"] < 999.999995:
        out.note("Differences of 100 m or more may be rounded to 0.1 mm.")
    out.add(
        "difference",
        owner,
        from_spsn=spsn[row["from_mark"]],
        to_spsn=spsn[row["to_mark"]],
        set=f"{number:02d}",
        observer=row["observer"],
        setups=row["setups"],
        **({"year": day.year % 100, "month": day.month, "day": day.day} if day else {}),
        time=row["start_s"],
        zone=ZONE_LETTERS.get(row["utc_offset_h"]),
        value=Figure(row["dh_m"], 5, 4),
        sigma=Figure(row["sigma_mm"], 3),
        length=Figure(row["length_km"], 3, 1),
    )
    if row["kind"]:
        out.add("comment", owner, text=codes.CROSSING_COMMENT)
    if job.simulated:
        out.add("comment", owner, text=codes.SIMULATED)
    out.add("closing", "[job]", from_spsn=spsn[row["from_mark"]], agency_code=job.agency_code)


def _add_station(mark: Row, spsn: int, job: Job, out: RecordWriter) -> None:
    owner, lat_deg, lon_deg = f"mark {mark['name']}", mark["lat_deg"], mark["lon_deg"]
    position = {}
    if lat_deg is not None and lon_deg is not None:
        position = {
            "latitude": abs(lat_deg),
            "north": "S" if lat_deg < 0 else "N",
            "longitude": abs(lon_deg),
            "east": "W" if lon_deg < 0 else "E",
        }
    out.add("position", owner, spsn=spsn, designation=mark["name"], **position)
    if mark["height_m"] is not None:
        height_m, source = mark["height_m"], mark["height_source"]
        out.leaves_blank("the source code of each *86* height")
        out.add(
            "height",
            owner,
            spsn=spsn,
            orthometric=Figure(height_m, 3, 3),
            # Without its order, a height that was not leveled cannot be taken for control.
            order="" if source else codes.code_of(mark["order"], codes.ORDERS),
            datum=codes.HEIGHT_DATUMS.get(job.datum.replace(" ", "").upper()),
        )
