"""The table of runnings."""

import datetime
from typing import Any

from ngsfmt.formats.files import InputFile, Written
from ngsfmt.formats.options import Options
from ngsfmt.formats.tables.runnings_out import table_columns
from ngsfmt.formats.tables.sheet import find_sheet
from ngsfmt.formats.tables.writing import csv_text
from ngsfmt.survey import Runnings, Survey

_REQUIRED = ("from", "to", "dh_m")


def recognise(file: InputFile) -> bool:
    """Whether the file has the three required headings."""
    return find_sheet(file, Options(), _REQUIRED) is not None


def read(file: InputFile, options: Options) -> Survey:
    """A running a row."""
    sheet = find_sheet(file, options, _REQUIRED)
    if sheet is None:
        raise file.error("no table of runnings", "Give it the headings from, to and dh_m.")
    readers = {"f": sheet.numbers, "O": sheet.texts, "b": sheet.flags}
    columns: dict[str, Any] = {
        name: readers[missing.dtype.kind](name)
        for name, missing in Runnings.missing().items()
        if name in sheet.headings
    }
    for name in {"end", "start"} & set(sheet.headings):
        times = [datetime.datetime.fromisoformat(cell) for cell in sheet.texts(name)]
        offsets = [one.utcoffset() for one in times]
        columns["date"] = [one.date() for one in times]
        columns[f"{name}_s"] = [one.hour * 3600 + one.minute * 60 + one.second for one in times]
        columns["utc_offset_h"] = [
            one if one is None else one.total_seconds() / 3600 for one in offsets
        ]
    columns |= {"from_mark": sheet.texts("from"), "to_mark": sheet.texts("to")}
    return Survey(Runnings.of(**columns, file=file.name, file_line=sheet.line_numbers))


def write(survey: Survey, options: Options) -> Written:
    """The runnings, uncorrected."""
    return Written(csv_text(table_columns(survey.runnings)))
