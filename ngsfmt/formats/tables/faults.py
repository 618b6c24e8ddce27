"""What is wrong with a table's rows, and how to show the user where."""

import re

import attrs
import numpy as np

from ngsfmt.errors import InputError
from ngsfmt.formats.files import InputFile
from ngsfmt.formats.tables.grid import Grid
from ngsfmt.survey import Notice
from ngsfmt.survey.columns import Ints

_SUMMARY = re.compile(
    r"(sub|grand )?(totals?|totaal|totale|totaux|sums?|summe|somme|suma|Σ|∑"
    r"|check|mean|average|count)(?!\w)",
    re.IGNORECASE,
)
_SHOWN_CHARACTERS = 40


@attrs.frozen(eq=False)
class Places:
    """Notices and errors at the rows of a file's grid."""

    file: InputFile
    grid: Grid

    def notice(self, rule: str, message: str, row: int, place: int | None = None) -> Notice:
        """A notice that shows the row, with carets under one cell."""
        line, cells = int(self.grid.line_numbers[row]), self.grid.row(row)
        gap = self.grid.delimiter or " | "
        text = self.file.lines[line - 1] if self.grid.delimiter else gap.join(cells)
        columns = None
        parts = text.split(gap)
        if place is not None and place < len(cells) == len(parts):
            first = len(gap.join([*parts[:place], ""])) + max(parts[place].find(cells[place]), 0)
            columns = first + 1, first + max(len(cells[place]), 1)
        message = self._in_sheet(message)
        return Notice(rule, message, self.file.name, line, columns=columns, source_text=text)

    def error(self, cause: str, cure: str, row: int) -> InputError:
        """An error that stops the reading."""
        return self.file.error(self._in_sheet(cause), cure, int(self.grid.line_numbers[row]))

    def _in_sheet(self, message: str) -> str:
        return f"sheet {self.grid.sheet!r}: {message}" if self.grid.sheet else message


def quoted(cell: str) -> str:
    """A cell for a message, cut if it is long."""
    return repr(cell if len(cell) <= _SHOWN_CHARACTERS else f"{cell[:_SHOWN_CHARACTERS]}...")


def is_remark(grid: Grid, row: int) -> bool:
    """Whether a row that is no record was never meant as one: a total, a comment, a note."""
    cells = [cell for cell in grid.row(row) if cell]
    if _SUMMARY.match(cells[0]):
        return len(cells) < grid.widths[row] or len(cells) < 3
    if any(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells[1:]):
        return False
    if cells[0].startswith(("#", "//")) or not any(map(str.isalnum, "".join(cells))):
        return True
    # A record typed with the wrong delimiter is one cell too, but has its decimals.
    if len(cells) > 2 or re.search(r"(?<![\d.])\d+[.,]\d{3,}", cells[0]):
        return False
    apart = row > 0 and not grid.filled[row - 1] and len(cells) == 1 and " " in cells[0]
    return bool(apart or (len(cells[0].split()) > 2 and len(cells) == 1) or ":" in cells[0])


def overfull(grid: Grid, rows: Ints, width: int) -> Ints:
    """Which of the rows have something beyond the last heading."""
    wide = np.flatnonzero(grid.widths[rows] > width)
    within = sum(
        (grid.is_filled(place, rows[wide]) for place in range(width)), np.zeros(1, np.intp)
    )
    return wide[grid.filled[rows[wide]] > within]
