"""A grid under its headings, with columns read as numbers, text and flags."""

from collections.abc import Collection
from operator import itemgetter

import attrs
import numpy as np

from ngsfmt.errors import InputError
from ngsfmt.formats.files import InputFile
from ngsfmt.formats.options import Options
from ngsfmt.formats.tables.grid import grids_of
from ngsfmt.survey.columns import Bools, Floats, Ints, Texts


@attrs.frozen(eq=False)
class Sheet:
    """The rows below a heading row."""

    file: InputFile
    headings: dict[str, int]
    rows: list[list[str]]
    line_numbers: Ints

    def texts(self, name: str) -> Texts:
        """A column's cells without surrounding blanks."""
        cells = map(itemgetter(self.headings[name]), self.rows)
        return np.array(list(map(str.strip, cells)), dtype=object)

    def numbers(self, name: str) -> Floats:
        """A column of numbers; NaN where a cell is blank."""
        values = np.full(len(self.rows), np.nan)
        for row, cell in enumerate(self.texts(name)):
            try:
                values[row] = float(cell or "nan")
            except ValueError:
                raise self.error(row, f"{name} {cell!r} is no number", "Correct it.") from None
        return values

    def flags(self, name: str) -> Bools:
        """A column of yes and no."""
        return np.isin(self.texts(name), ["1", "yes", "true"])

    def error(self, row: int, cause: str, cure: str) -> InputError:
        """An error at one row."""
        return self.file.error(cause, cure, int(self.line_numbers[row]))


def find_sheet(file: InputFile, options: Options, required: Collection[str]) -> Sheet | None:
    """The first table whose heading row has all the required columns."""
    for grid in grids_of(file, options):
        headings = {cell.strip().lower(): place for place, cell in enumerate(grid.rows[0])}
        if set(required) <= set(headings):
            return Sheet(file, headings, grid.rows[1:], grid.line_numbers[1:])
    return None
