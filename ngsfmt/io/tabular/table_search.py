"""Finding a file's tables by their headings."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from ngsfmt.core import limits
from ngsfmt.core.columns import Ints
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.core.provenance import InputRule, Notice
from ngsfmt.core.words import listed
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from . import heading_rows
from .grid import Grid, grid_of_text
from .heading_rows import HeadingRow
from .numbers import Notation
from .row_faults import Places, quoted
from .sheet import Sheet
from .vocabulary import Heading, Vocabulary, has_heading, key
from .workbook import is_workbook, workbook_grids

_DELIMITERS = ",;\t|"
_STARNET_RECORD = re.compile(r"^(L\s+\S+-\S+\s|[CE]\s+\S+\s+-?\d|\.[A-Z]{3})", re.M | re.I)
_HEAD_LINES = 2 * heading_rows.TITLE_ROWS


def has_table(file: InputFile, *vocabularies: Vocabulary) -> bool:
    """Whether the file has the headings of such a table. Of text, only the head is looked at."""
    try:
        grids = heads_of(file)
    except InputError:
        return False
    # STAR*NET files describe their records in comments that look like headings.
    return any(
        not ("".join(heading.cells).startswith("#") and _STARNET_RECORD.search(file.head))
        for grid in grids
        if (heading := heading_rows.first_heading(grid, vocabularies, {}))
    )


def find_sheets(file: InputFile, options: Options, *vocabularies: Vocabulary) -> list[Sheet]:
    """Every table of these kinds in the file, or in `options.sheet`; an InputError if none is."""
    grids = (
        chosen_grids(file, options)
        if is_workbook(file)
        else _delimited(file, options, vocabularies)
    )
    sheets, unread = [], []
    for grid in grids:
        first = heading_rows.first_heading(grid, vocabularies, options.columns)
        if first is None:
            unread.append(grid)
            continue
        places = Places(file, grid)
        found = heading_rows.tables(grid, first, vocabularies, options.columns)
        here = [_sheet(places, options, heading, rows) for heading, rows in found]
        here[0].noted += _records_above(places, first)
        sheets += here
    if not sheets:
        raise _no_table(file, grids or heads_of(file), vocabularies[0], options.columns)
    sheets[0].noted += [_unread_sheet(file, grid, vocabularies[0]) for grid in unread]
    return sheets


def notices_of(
    file: InputFile, sheets: Sequence[Sheet], count: int, lack: str
) -> tuple[Notice, ...]:
    """What was noticed in sheets that gave `count` records.

    If they gave none, raise with the first reason. `lack` is such as 'no marks'.
    """
    notices = tuple(notice for sheet in sheets for notice in sheet.notices())
    if count:
        return notices
    for first in (one for one in notices if one.rule == InputRule.MALFORMED_RECORD):
        cause = f"{lack}: no row can be used; {first.message}"
        raise file.error(cause, "Correct the rows, or the headings above them.", first.line)
    raise file.error(f"{lack}: the table has headings, but no records", "Fill it in.")


def heads_of(file: InputFile) -> list[Grid]:
    """A workbook's sheets, or the beginning of a text cut at each delimiter that it may have."""
    return workbook_grids(file) if is_workbook(file) else file.once(_heads)


def whole_grid(file: InputFile, delimiter: str) -> Grid:
    """All of a text, cut at the delimiter."""
    grid = grid_of_text(file.text, delimiter)
    if np.diff(grid.starts[grid.first_cells]).max() > limits.LINE_CHARACTERS:
        _ = file.lines  # which names the line, if one is too long
    return grid


def _heads(file: InputFile) -> list[Grid]:
    head = "\n".join(file.head.split("\n", _HEAD_LINES)[:_HEAD_LINES])
    return [grid_of_text(head, one) for one in [one for one in _DELIMITERS if one in head] or ","]


def _delimited(file: InputFile, options: Options, vocabularies: Sequence[Vocabulary]) -> list[Grid]:
    """The text cut at the delimiter that shows the most headings."""
    counts = {
        grid.delimiter: len(heading.found)
        for grid in heads_of(file)
        if (heading := heading_rows.first_heading(grid, vocabularies, options.columns))
    }
    return [whole_grid(file, max(counts, key=counts.__getitem__))] if counts else []


def chosen_grids(file: InputFile, options: Options) -> list[Grid]:
    """The sheets of a workbook, or the one that the user named."""
    grids = workbook_grids(file)
    if not options.sheet:
        return grids
    chosen = [grid for grid in grids if grid.sheet.casefold() == options.sheet.casefold()]
    if not chosen:
        cure = suggest(options.sheet, [grid.sheet for grid in grids])
        raise file.error(f"there is no sheet {options.sheet!r} with anything in it", cure)
    return chosen


def _unread_sheet(file: InputFile, grid: Grid, vocabulary: Vocabulary) -> Notice:
    """A sheet with the headings of observations leaves the verdict incomplete."""
    for row in np.flatnonzero(grid.filled)[: heading_rows.TITLE_ROWS].tolist():
        cells = grid.row(row)
        if len(set(vocabulary.match(cells, {})) & set(vocabulary.needs[0])) > 1 or (
            grid.filled[row] > 2 and has_heading(cells, vocabulary.telltales)
        ):
            message = f"this may be {vocabulary.subject}, but is no {vocabulary.title}"
            return Places(file, grid).notice(
                InputRule.DOUBTFUL_HEADING, f"{message}, and was not read", row
            )
    message = f"sheet {grid.sheet!r} is no {vocabulary.title}, and was not read"
    return Notice(InputRule.SHEET_NOT_READ, message, file.name)


def _sheet(places: Places, options: Options, at: HeadingRow, rows: Ints) -> Sheet:
    headings = {name: _surest(places, at, rivals) for name, rivals in at.found.items()}
    width = len(at.cells)
    if places.grid.delimiter == "," and not at.cells[-1] and len(rows):
        # Under a trailing comma, a row that a decimal comma has shifted would seem to fit.
        named = max(place for place, cell in enumerate(at.cells) if cell) + 1
        width = named if (places.grid.widths[rows] > width).any() else width
    sheet = Sheet(places, options, at.vocabulary, headings, at.row, width, rows)
    sheet.noted += _unread_columns(sheet, at)
    return sheet


def _surest(places: Places, at: HeadingRow, rivals: list[Heading]) -> Heading:
    heading = rivals[0]
    if len(rivals) > 1 and rivals[1].rank == heading.rank:
        both = f"{heading.place + 1} ({quoted(heading.text)}) and {rivals[1].place + 1}"
        cause = f"columns {both} ({quoted(rivals[1].text)}) are both {heading.term.name}"
        raise places.error(cause, "Rename or remove one of them.", at.row)
    below = at.units[heading.place] if heading.place < len(at.units) else ""
    if not below or not heading.term.units:
        return heading
    unit = heading.term.units.get(below)
    if unit is None or (heading.unit not in (None, unit) and heading.rank >= 0):
        cause = f"the unit {below!r} does not fit the heading {quoted(heading.text)}"
        raise places.error(cause, "Correct one of them.", at.first_row - 1)
    return heading._replace(unit=unit)


def _unread_columns(sheet: Sheet, at: HeadingRow) -> list[Notice]:
    used = {heading.place for heading in sheet.headings.values()}
    rivals = {one.place: one.term for headings in at.found.values() for one in headings}
    mapped = {key(theirs): ours for ours, theirs in sheet.options.columns.items()}
    notices, others = [], []
    for place, cell in enumerate(at.cells):
        if place in used or not sheet.grid.is_filled(place, sheet.rows).any():
            continue
        like = rivals.get(place) or at.vocabulary.resembling(mapped.get(key(cell), cell))
        if like and like.name not in sheet:
            message = f"the column {quoted(cell)} was not read; is it meant as {like.name}?"
        elif (
            like
            and place in rivals
            and like.kind != "text"
            and not sheet.headings[like.name].is_exact
        ):
            chosen = quoted(sheet.headings[like.name].text)
            message = f"the column {quoted(cell)} was not read; {chosen} was taken as {like.name}"
        else:
            others.append(quoted(cell) if cell else f"column {place + 1}")
            continue
        notices.append(sheet.places.notice(InputRule.DOUBTFUL_HEADING, message, at.row, place))
    if others:
        message = f"no use is made of {listed(others)}"
        notices.append(sheet.places.notice(InputRule.NOT_READ, message, at.row))
    return notices


def _records_above(places: Places, first: HeadingRow) -> list[Notice]:
    """Rows above the headings that look like records, as after sorting the whole sheet."""
    needed = [first.found[name][0] for name in first.vocabulary.needs[0] if name in first.found]
    numeric = [one.place for one in needed if one.term.kind == "number"]
    notices = []
    for row in np.flatnonzero(places.grid.filled[: first.row]).tolist() if numeric else ():
        cells = places.grid.row(row)
        if all(one.place < len(cells) and cells[one.place] for one in needed) and all(
            Notation(".,").number(cells[place]) is not None for place in numeric
        ):
            message = "this looks like a record, but stands above the headings"
            notices.append(places.notice(InputRule.MALFORMED_RECORD, message, row))
    return notices


def _no_table(
    file: InputFile, grids: Sequence[Grid], vocabulary: Vocabulary, mapping: Mapping[str, str]
) -> InputError:
    """What the likeliest heading row lacks."""
    needed = vocabulary.needs[0]
    cure = f"A {vocabulary.title} needs the headings {listed(needed)}."
    rows = [
        (vocabulary.match(grid.row(row), mapping), grid, row)
        for grid in grids
        for row in np.flatnonzero(grid.filled)[: heading_rows.TITLE_ROWS].tolist()
    ]
    rows = [one for one in rows if one[0] and not set(needed) <= set(one[0])]
    if not rows:
        return file.error(f"no {vocabulary.title} was found", cure)
    found, grid, row = max(rows, key=lambda one: len(one[0]))
    missing = [name for name in needed if name not in found]
    used = {one.place for headings in found.values() for one in headings}
    if spare := [cell for place, cell in enumerate(grid.row(row)) if cell and place not in used]:
        stems = [key(missing[0]), *vocabulary.by_name[missing[0]].stems]
        nearest = max(spare[:100], key=lambda cell: max(_likeness(cell, one) for one in stems))
        cure += (
            f" The nearest to {missing[0]} is {quoted(nearest)}: if it is that, rename it, or map "
            "it under [columns] in survey.toml."
        )
    cause = f"the {vocabulary.title} has no heading {listed(missing)}"
    return Places(file, grid).error(cause, cure, row)


def _likeness(cell: str, stem: str) -> float:
    return SequenceMatcher(None, key(cell), stem).ratio()
