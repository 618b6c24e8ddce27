"""A delimited file as rows of text cells."""

import csv

import attrs
import numpy as np

from ngsfmt.formats.files import InputFile
from ngsfmt.formats.options import Options
from ngsfmt.survey.columns import Ints

_DELIMITERS = ",;\t"


@attrs.frozen(eq=False)
class Grid:
    """Rows of cells, not all of one length, and the line on which each row begins."""

    rows: list[list[str]]
    line_numbers: Ints
    sheet: str = ""


def grids_of(file: InputFile, options: Options) -> list[Grid]:
    """The file's tables: one for text, one for each sheet of a workbook."""
    return [file.once(_delimited)]


def _delimited(file: InputFile) -> Grid:
    delimiter = max(_DELIMITERS, key=file.head.count)
    try:
        rows = list(csv.reader(file.lines, delimiter=delimiter))
    except csv.Error as error:
        raise file.error(f"the table cannot be read: {error}", "Save it again as CSV.") from None
    return Grid(rows, np.arange(1, len(rows) + 1))
