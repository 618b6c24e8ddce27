"""The table of marks."""

import attrs
import numpy as np

from ngsfmt.core.columns import Column, Floats, first_known, known
from ngsfmt.core.errors import InputError
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.io.tabular import angles
from ngsfmt.io.tabular.csv_writer import csv_text
from ngsfmt.io.tabular.sheet import Sheet
from ngsfmt.io.tabular.table_search import find_sheets, has_table, heads_of, notices_of
from ngsfmt.io.tabular.units import DMS
from ngsfmt.leveling.model import Marks, Survey
from ngsfmt.leveling.model.tables import PROVENANCE
from .conditions import column_of
from .terms import MARKS

_PLAIN_COLUMNS = (
    *("height_m", "field_height_m", "gravity_mgal", "pid", "structure", "spsn", "fixed", "order"),
    "height_source",
)


def recognise(file: InputFile) -> bool:
    """Whether the file has the heading mark, or one like it beside another of a mark's."""
    return has_table(file, MARKS)


def read(file: InputFile, options: Options) -> Survey:
    """A mark a row."""
    if all(grid.sheet.casefold() != options.sheet.casefold() for grid in heads_of(file)):
        options = attrs.evolve(options, sheet="")  # it was meant for the workbook of observations
    sheets = find_sheets(file, options, MARKS)
    marks = Marks.concatenate([marks_of(sheet) for sheet in sheets])
    return Survey(marks=marks, notices=notices_of(file, sheets, len(marks), "no marks"))


def write(survey: Survey, options: Options) -> Written:
    """The listed marks, then the others that the runnings touch."""
    touched = survey.ends.marks
    unlisted = ~np.isin(np.arange(len(touched)), survey.ends.of_listed)
    marks = Marks.concatenate([survey.marks, touched.take(unlisted)])
    if not len(marks):
        raise InputError("there are no marks to write", "Give a file that lists or levels some.")
    columns = {
        "mark" if name == "name" else name: column
        for name, column in marks.filled().items()
        if name not in PROVENANCE
    }
    note = "a table of marks does not carry the runnings; --to csv writes them"
    return Written(csv_text(columns), (note,) if len(survey.runnings) else ())


def marks_of(sheet: Sheet) -> Marks:
    """The usable rows of a table of marks."""
    names = sheet.names("mark")
    sheet.refuse(~names.astype(bool), "mark", "is blank")
    for row in np.flatnonzero(sheet.grid.filled[sheet.rows] == 1).tolist():
        if names[row].startswith(("# ", "//")):
            sheet.pass_over(row)
    columns = _positions(sheet)
    columns |= {name: column_of(sheet, name) for name in _PLAIN_COLUMNS if name in sheet}
    return Marks.of(name=names, **columns, file_line=sheet.line_numbers).take(sheet.is_usable)


def _positions(sheet: Sheet) -> dict[str, Column]:
    lat_deg, lat_step_deg = _angles(sheet, "lat_deg", "NS")
    lon_deg, lon_step_deg = _angles(sheet, "lon_deg", "EW")
    if "lat_deg" in sheet and "lon_deg" in sheet:
        sheet.refuse(known(lat_deg) & ~known(lon_deg), "lat_deg", "has no longitude beside it")
        sheet.refuse(known(lon_deg) & ~known(lat_deg), "lon_deg", "has no latitude beside it")
    step_deg = first_known(sheet.numbers("position_step_deg"), np.fmax(lat_step_deg, lon_step_deg))
    return {"lat_deg": lat_deg, "lon_deg": lon_deg, "position_step_deg": step_deg}


def _angles(sheet: Sheet, name: str, hemispheres: str) -> tuple[Floats, Floats]:
    """A column of angles, and the step to which each in minutes or seconds was rounded."""
    steps: dict[str, float] = {}

    def sexagesimal(cell: str) -> float | None:
        value, steps[cell.strip()] = angles.degrees(cell, hemispheres) or (None, np.nan)
        return value

    values = sheet.numbers(name, sexagesimal)
    cells = sheet.texts(name) if steps else ()
    step_deg = np.array([steps.get(cell, np.nan) for cell in cells] or np.full(len(sheet), np.nan))
    if name in sheet and sheet.headings[name].unit is DMS:
        cause = "does not set its minutes and seconds apart, as in 39 30 15.2 N"
        sheet.refuse(known(values) & ~known(step_deg), name, cause)
    return values, step_deg
