"""Where in a grid the tables are: below titles, after one another, with units under headings."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

import attrs
import numpy as np

from ngsfmt.core.columns import Ints
from .grid import CELL_END, Grid
from .numbers import NOTHING
from .units import EVERY_SPELLING
from .vocabulary import Matches, Vocabulary, key

TITLE_ROWS = 100
_WIDEST = 2000


@attrs.frozen
class HeadingRow:
    """A row that heads a table, with the row beneath it if that is part of the headings."""

    vocabulary: Vocabulary = attrs.field(eq=False)
    cells: tuple[str, ...]
    units: tuple[str, ...]
    found: Matches = attrs.field(eq=False)
    row: int = attrs.field(eq=False)
    first_row: int = attrs.field(eq=False)  # of the records


@attrs.frozen(eq=False)
class HeadingSearch:
    """Looks through a grid for the headings of these kinds of table."""

    grid: Grid
    vocabularies: Sequence[Vocabulary]
    mapping: Mapping[str, str]  # our column's name to the user's heading

    def first(self) -> HeadingRow | None:
        """The first row that heads a table. One that names a single column may be just a title."""
        lone = None
        for row in np.flatnonzero(self.grid.filled)[:TITLE_ROWS].tolist():
            if heading := self._at(row):
                if len(heading.found) > 1:
                    return heading
                lone = lone or heading
        return lone

    def tables(self, first: HeadingRow) -> list[tuple[HeadingRow, Ints]]:
        """Each table's headings and rows. Headings repeated on a new page continue their table."""
        grid = self.grid
        titles = {tuple(grid.row(row)) for row in np.flatnonzero(grid.filled[: first.row]).tolist()}
        parts: list[tuple[HeadingRow, list[Ints]]] = []
        heading: HeadingRow | None = first
        while heading:
            following = self._after(heading)
            end = following.row if following else len(grid)
            # A second download brings its titles along.
            while following and end > heading.first_row:
                if grid.filled[end - 1] and tuple(grid.row(end - 1)) not in titles:
                    break
                end -= 1
            if not parts or parts[-1][0] != heading:
                parts.append((heading, []))
            rows = np.flatnonzero(grid.filled[heading.first_row : end]) + heading.first_row
            parts[-1][1].append(rows)
            heading = following
        return [(heading, np.concatenate(rows)) for heading, rows in parts]

    def _after(self, above: HeadingRow) -> HeadingRow | None:
        for heading in map(self._at, _wordy_rows(self.grid, above)):
            if heading and (len(heading.found) > 1 or heading == above):
                return heading
        return None

    def _at(self, row: int) -> HeadingRow | None:
        grid, mapping = self.grid, self.mapping
        cells = tuple(grid.row(row)[:_WIDEST])
        for vocabulary in self.vocabularies:
            best = HeadingRow(vocabulary, cells, (), vocabulary.match(cells, mapping), row, row + 1)
            if vocabulary.stacked and best.found and row + 1 < len(grid):
                both = _stacked(cells, grid.row(row + 1)[:_WIDEST])
                found = vocabulary.match(both, mapping)
                if len(found) > len(best.found) and vocabulary.fits(found, both):
                    best = HeadingRow(vocabulary, both, (), found, row, row + 2)
            if vocabulary.fits(best.found, best.cells):
                return _with_units(grid, best)
        return None


def _wordy_rows(grid: Grid, above: HeadingRow) -> Iterator[int]:
    """The later rows that could be headings: no cell of theirs begins like a number."""
    first, count = above.first_row, 64
    places = [best.place for best, *_ in above.found.values() if best.term.kind != "text"]
    leading = min(best.place for best, *_ in above.found.values())
    while first < len(grid):
        rows = np.arange(first, min(first + count, len(grid)))
        rows = rows[grid.filled[rows] >= min(len(above.found), 2)]
        for place in places:
            rows = rows[~grid.begins_like_number(place, rows)]
        # Where the numbers are blank, a name such as Q 412 still tells a record.
        names = grid.column(leading, rows).split(CELL_END)
        for row, name in zip(rows.tolist(), names, strict=False):
            if name[-1:].isdigit() and name not in above.cells:
                continue
            if not any(cell.lstrip("+-.")[:1].isdigit() for cell in grid.row(row)):
                yield row
        first, count = first + count, min(count * 4, 65536)


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> tuple[str, ...]:
    """Two rows of headings as one; an upper heading spans the blanks to its right."""
    cells, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        # A unit stays last: 'BS (m)' over 'upper' is 'BS upper (m)'.
        name, bracket, unit = spanning.partition("(")
        cells.append(f"{name.strip()} {below} {bracket}{unit}".strip() if below else above)
    return tuple(cells)


def _with_units(grid: Grid, heading: HeadingRow) -> HeadingRow:
    for row in np.flatnonzero(grid.filled[heading.first_row : heading.first_row + 2])[:1].tolist():
        cells = grid.row(heading.first_row + row)
        units = tuple("" if cell in NOTHING else key(cell) for cell in cells)
        places = [best.place for best, *_ in heading.found.values() if best.term.units]
        stated = [units[place] for place in places if place < len(units) and units[place]]
        if stated and set(stated) <= EVERY_SPELLING:
            return attrs.evolve(heading, units=units, first_row=heading.first_row + row + 1)
    return heading
