"""A survey as the records of a vertical data set: one part for each line."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from ngsfmt.core.columns import first_known, known
from ngsfmt.core.words import counted, listed
from ngsfmt.io.bluebook.layout import Layout
from ngsfmt.io.bluebook.record_writer import Figure, RecordWriter
from ngsfmt.io.registry import Written
from ngsfmt.leveling.corrections.elevations import rough_elevations_m
from ngsfmt.leveling.model import CollimationCheck, LineHeading, Survey
from ngsfmt.leveling.model.equipment_used import collimation_check_of
from ngsfmt.leveling.orders import LEAST_ORDER, ORDERS
from . import codes, missing_data, write_job
from .field_abstract import elevations_m, field_abstract
from .layout_versions import PREFIX, stamp_of
from .write_equipment import EquipmentWriter
from .write_job import ZONE_LETTERS, Row, running_name

_STATES = 3


def write_survey(survey: Survey, layout: Layout) -> Written:
    """The data set, or one InputError with all that is missing or does not fit."""
    out = RecordWriter(layout)
    survey = write_job.leveling_of(survey, out, keeps_rejected=True)
    survey = missing_data.completed(write_job.in_lettered_zones(survey, out), out)
    writer = _Writer(survey, out)
    for heading, members in missing_data.lines_of(survey, out):
        writer.add_part(heading, [writer.rows[row] for row in members])
    missing_data.list_missing(survey, out)
    if unused := len(set(survey.equipment.collimation_checks) - writer.checks_written):
        out.note(f"Left out as undated or unused: {counted(unused, 'collimation check')}.")
    missing_data.note_what_is_not_carried(survey, out)
    return Written(*out.finished("the Blue Book file"))


class _Writer:
    def __init__(self, survey: Survey, out: RecordWriter) -> None:
        self.survey, self.job, self.out = survey, survey.job, out
        checks = [*survey.equipment.collimation_checks, None]
        self.rows = [
            row | {"check": checks[index]}
            for row, index in zip(survey.runnings, collimation_check_of(survey), strict=True)
        ]
        self.checks_written: set[CollimationCheck] = set()
        marks = survey.ends.marks
        self.marks = {mark["name"]: mark for mark in marks}
        self.spsn = write_job.serial_numbers(list(self.marks.values()), survey, out)
        self.stated_m, self.carried_m = (
            dict(zip(marks.name[known(m)].tolist(), m[known(m)].tolist(), strict=True))
            for m in (first_known(marks.height_m, marks.field_height_m), rough_elevations_m(survey))
        )

    def add_part(self, heading: LineHeading, rows: Sequence[Row]) -> None:
        """From the first record to the last."""
        order = self._order(heading, rows)
        leveled = [row for row in rows if not row["kind"]]
        write_job.add_first_record(self.job, self.out)
        self._line(heading, rows, order)
        self._texts(heading)
        equipment = EquipmentWriter(self.survey.equipment, self.out)
        equipment.declare(leveled, needs_calibration=order != LEAST_ORDER)
        self._marks(heading, rows)
        for row in leveled:
            equipment.open(row, row["check"])
            self._running(row, equipment.intercept_m(row))
            self._correction(row)
        for row in rows:
            if row["kind"]:
                self.out.add("crossing", running_name(row), **self._passage(row))
                self._correction(row)
        write_job.add_last_record(self.job, self.out)
        self.checks_written |= equipment.checks_written

    def _order(self, heading: LineHeading, rows: Sequence[Row]) -> str:
        orders = {row["order"] or heading.order or self.job.order for row in rows}
        if "" in orders:
            self.out.lacks(f"[job] order ({', '.join(ORDERS)})")
            return ""
        least = max(orders, key=ORDERS.index)
        if len(orders) > 1:
            self.out.note(
                f"A line has one order, so {heading.id} is written as its least, {least}."
            )
        return str(least)

    def _line(self, heading: LineHeading, rows: Sequence[Row], order: str) -> None:
        owner = f"[[lines]] {heading.id}".strip()
        if heading in self.job.lines:
            if not heading.number:
                self.out.lacks(f"{owner}: number (NGS's accession number, such as L12345)")
            for key in ("states", "chief"):
                if not getattr(heading, key):
                    self.out.leaves_blank(f"{owner}: {key}")
        if len(heading.states) > _STATES:
            self.out.refuses(f"{owner}: {listed(heading.states)} are more than {_STATES} states")
        days = [row["date"] for row in rows if row["date"]]
        self.out.add(
            "line",
            owner,
            number=heading.number,
            part=heading.part,
            releveled="R" if heading.releveled else "",
            first_date=min(days, default=None),
            last_date=max(days, default=None),
            tolerance_unit="MM",
            tolerance=Figure(codes.TOLERANCES_MM.get(order), 1),
            order=codes.code_of(order, codes.ORDERS),
            chief=heading.chief,
            agency_code=self.job.agency_code,
            **{f"state_{n}": state for n, state in enumerate(heading.states[:_STATES], 1)},
        )

    def _texts(self, heading: LineHeading) -> None:
        title = heading.title or self.job.title
        title_codes = self.out.layout.shapes["title"].code.choices
        if not title.strip():
            self.out.lacks("[job] title")
        pieces = self._wrapped("title", title)
        if len(pieces) > len(title_codes):
            self.out.refuses(f"the title {title!r} does not fit {len(title_codes)} records")
        for code, text in zip(title_codes, pieces, strict=False):
            self.out.add("title", "[job] title", code=code, text=text)
        datum = self.job.datum.replace(" ", "").upper()
        comments = [
            datum if datum in codes.DATUMS or not datum else f"DATUM {self.job.datum}",
            stamp_of(self.out.layout),
            codes.SIMULATED if self.job.simulated else "",
        ]
        for comment in heading.comments:
            pieces = self._wrapped("comment", comment)
            comments += [piece for piece in pieces if not piece.startswith(PREFIX)]
        for text in filter(None, comments):
            self.out.add("comment", f"a comment on the line {heading.id}", text=text)

    def _wrapped(self, kind: str, text: str) -> list[str]:
        field = self.out.layout.shapes[kind].fields.get("text")
        if not field:
            return []
        return textwrap.wrap(self.out.ascii(text), field.width, break_on_hyphens=False)

    def _marks(self, heading: LineHeading, rows: Sequence[Row]) -> None:
        stations = field_abstract(rows, heading.marks)
        reached = {station.mark for station in stations}
        if unreached := [mark for mark in heading.marks if mark not in reached]:
            self.out.note(
                f"No running of the line {heading.id} reaches {listed(unreached)}: left out."
            )
        starts = list(dict.fromkeys(station.piece for station in stations))
        if len(starts) > 1:
            self.out.note(
                f"The line {heading.id} is in {len(starts)} pieces; "
                f"distances start from zero at {listed(starts)}."
            )
        either_m = (np.array(elevations_m(stations, m)) for m in (self.stated_m, self.carried_m))
        for station, elevation_m in zip(stations, first_known(*either_m).tolist(), strict=True):
            if math.isnan(elevation_m):
                self.out.lacks(
                    f"height_m in the table of marks, for {station.piece} or a mark leveled "
                    "to it: field elevations start from it"
                )
            mark = self.marks[station.mark]
            has_position = None not in (mark["lat_deg"], mark["lon_deg"])
            self.out.add(
                "mark",
                f"mark {station.mark}",
                spsn=self.spsn[station.mark],
                designation=station.mark,
                distance_unit="KM",
                distance=Figure(station.distance_km, 3, 2),
                elevation_unit="MT",
                elevation=Figure(elevation_m, 5, 4),
                pid=mark["pid"],
                latitude=mark["lat_deg"] if has_position else None,
                longitude=-mark["lon_deg"] % 360 if has_position else None,
            )

    def _key(self, row: Row) -> Row:
        """What a *43* knows its running by."""
        ends = {f"{end}_spsn": self.spsn[row[f"{end}_mark"]] for end in ("from", "to")}
        return {"date": row["date"], "start": row["start_s"], **ends}

    def _passage(self, row: Row) -> Row:
        """What a running and a crossing both state."""
        return self._key(row) | {
            "zone": ZONE_LETTERS.get(row["utc_offset_h"]),
            "end": row["end_s"],
            "length_unit": "KM",
            "length": Figure(row["length_km"], 4, 1),
            "difference_unit": "MT",
            "difference": Figure(row["dh_m"], 5, 5),
        }

    def _running(self, row: Row, intercept_m: float) -> None:
        fields = self._passage(row)
        if None not in (row["back_m"], row["fore_m"]):
            sums = {f"{s}_stadia": Figure(row[f"{s}_m"] / intercept_m, 2) for s in ("back", "fore")}
            fields |= {"stadia_unit": "F", **sums}
        self.out.add(
            "running",
            running_name(row),
            **fields,
            **{name: None if row[name] is None else f"{row[name]:g}" for name in ("wind", "sun")},
            temperature_unit="C",
            start_temperature=Figure(row["start_temp_c"], 1),
            end_temperature=Figure(row["end_temp_c"], 1),
            setups=row["setups"],
            observer=row["observer"],
        )

    def _correction(self, row: Row) -> None:
        fields: Row = {}
        if row["rejected"]:
            in_the_field = row["rejection_reason"] == codes.REJECTED_IN_THE_FIELD
            fields["rejection"] = "F" if in_the_field else "O"
        if row["delta_t_c"] is not None:
            fields |= {"temperature_unit": "C", "gradient": Figure(row["delta_t_c"], 3, 2)}
        if fields:
            self.out.add("correction", running_name(row), **self._key(row), **fields)
