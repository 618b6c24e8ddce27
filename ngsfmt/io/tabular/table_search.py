"""Finding a file's tables by their headings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from ngsfmt.core import limits
from ngsfmt.core.columns import Ints
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.core.provenance import InputRule, Notice
from ngsfmt.core.words import listed
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from .grid import Grid, grid_of_text
from .heading_rows import TITLE_ROWS, HeadingRow, HeadingSearch
from .numbers import Notation
from .row_faults import Places, cut_in_last_cell, misshapen, quoted
from .sheet import Sheet
from .vocabulary import Heading, Matches, Vocabulary, has_heading, key
from .workbook import is_damaged_workbook, is_workbook, workbook_grids

_DELIMITERS = ",;\t|"
_STARNET_RECORD = re.compile(r"^(L\s+\S+-\S+\s|[CE]\s+\S+\s+-?\d|\.[A-Z]{3})", re.M | re.I)
_HEAD_LINES = 2 * TITLE_ROWS


def has_table(file: InputFile, *vocabularies: Vocabulary) -> bool:
    """Whether the file has the headings of such a table. Of text, only the head is looked at."""
    # STAR*NET files describe their records in comments that look like headings.
    return any(
        not ("".join(heading.cells).startswith("#") and _STARNET_RECORD.search(file.head))
        for grid in heads_of(file)
        if (heading := HeadingSearch(grid, vocabularies, {}).first())
    )


def find_sheets(file: InputFile, options: Options, *vocabularies: Vocabulary) -> list[Sheet]:
    """Every table of these kinds in the file, or in `options.sheet`; an InputError if none is."""

    def headings_shown(head: Grid) -> int:
        first = HeadingSearch(head, vocabularies, options.columns).first()
        return len(first.found) if first else 0

    grids = grids_of(file, options, headings_shown)
    sheets, unread = [], []
    for grid in grids:
        search, places = HeadingSearch(grid, vocabularies, options.columns), Places(file, grid)
        if first := search.first():
            here = [_sheet(places, options, at, rows) for at, rows in search.tables(first)]
            here[0].noted += _records_above(places, first)
            sheets += here
        else:
            unread.append(places)
    if not sheets:
        raise _no_table(file, grids or heads_of(file), vocabularies[0], options.columns)
    sheets[0].noted += [_unread_sheet(places, vocabularies[0]) for places in unread]
    return sheets


def notices_of(file: InputFile, sheets: list[Sheet], count: int, lack: str) -> tuple[Notice, ...]:
    """What was noticed in sheets that gave `count` records.

    If they gave none, raise with the first reason. `lack` is such as 'no marks'.
    """
    notices = tuple(notice for sheet in sheets for notice in sheet.notices())
    if count:
        return notices
    for first in (notice for notice in notices if notice.rule == InputRule.MALFORMED_RECORD):
        cause = f"{lack}: no row can be used; {first.message}"
        raise file.error(cause, "Correct the rows, or the headings above them.", first.line)
    raise file.error(f"{lack}: the table has headings, but no records", "Fill it in.")


def heads_of(file: InputFile) -> list[Grid]:
    """A workbook's sheets, or the beginning of a text cut at each delimiter that it may have.

    A damaged workbook has none.
    """
    if is_damaged_workbook(file):
        return []
    return workbook_grids(file) if is_workbook(file) else file.once(_heads)


def _heads(file: InputFile) -> list[Grid]:
    head = "\n".join(file.head.split("\n", _HEAD_LINES)[:_HEAD_LINES])
    delimiters = [delimiter for delimiter in _DELIMITERS if delimiter in head] or [","]
    return [grid_of_text(head, delimiter) for delimiter in delimiters]


def _whole_grid(file: InputFile, delimiter: str) -> Grid:
    """All of a text, cut at the delimiter."""
    grid = grid_of_text(file.text, delimiter)
    if np.diff(grid.starts[grid.first_cells]).max() > limits.LINE_CHARACTERS:
        _ = file.lines  # which names the line, if one is too long
    return grid


def grids_of(file: InputFile, options: Options, merit: Callable[[Grid], int]) -> list[Grid]:
    """The sheets of a workbook, or the one that the user named.

    A text is cut at the delimiter that gives its head the most `merit`, if one gives it any.
    """
    if not is_workbook(file):
        merits = {head.delimiter: merit(head) for head in heads_of(file)}
        best = max(merits, key=merits.__getitem__)
        return [_whole_grid(file, best)] if merits[best] else []
    grids = workbook_grids(file)
    if not options.sheet:
        return grids
    chosen = [grid for grid in grids if grid.sheet.casefold() == options.sheet.casefold()]
    if not chosen:
        cure = suggest(options.sheet, [grid.sheet for grid in grids])
        raise file.error(f"there is no sheet {options.sheet!r} with anything in it", cure)
    return chosen


def _unread_sheet(places: Places, vocabulary: Vocabulary) -> Notice:
    """A sheet with the headings of observations leaves the verdict incomplete."""
    grid, unread = places.grid, f"is no {vocabulary.title}, and was not read"
    for row in np.flatnonzero(grid.filled)[:TITLE_ROWS].tolist():
        cells = grid.row(row)
        needed = set(vocabulary.match(cells, {})) & set(vocabulary.needs[0])
        if len(needed) > 1 or (grid.filled[row] > 2 and has_heading(cells, vocabulary.telltales)):
            message = f"this may be {vocabulary.subject}, but {unread}"
            return places.notice(InputRule.DOUBTFUL_HEADING, message, row)
    return places.file.notice(InputRule.SHEET_NOT_READ, f"sheet {grid.sheet!r} {unread}")


def _sheet(places: Places, options: Options, at: HeadingRow, rows: Ints) -> Sheet:
    headings = {name: _surest(places, at, rivals) for name, rivals in at.found.items()}
    width = len(at.cells)
    if places.grid.delimiter == "," and not at.cells[-1] and len(rows):
        # Under a trailing comma, a row that a decimal comma has shifted would seem to fit.
        named = max(place for place, cell in enumerate(at.cells) if cell) + 1
        width = named if (places.grid.widths[rows] > width).any() else width
    sheet = Sheet(places, options, at.vocabulary, headings, at.row, rows)
    if places.grid.delimiter:
        needed = () if at.vocabulary.is_ragged else headings.values()
        for row, cause in misshapen(places.grid, rows, needed, width):
            sheet.refuse_row(row, cause)
        sheet.noted += cut_in_last_cell(places, rows, headings.values())
    _note_unread_columns(sheet, at)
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


def _note_unread_columns(sheet: Sheet, at: HeadingRow) -> None:
    used = {heading.place for heading in sheet.headings.values()}
    taken_for = {rival.place: best for best, *rivals in at.found.values() for rival in rivals}
    mapped = {key(theirs): ours for ours, theirs in sheet.options.columns.items()}
    others = []
    for place, cell in enumerate(at.cells):
        if place in used or not sheet.grid.is_filled(place, sheet.rows).any():
            continue
        taken = taken_for.get(place)
        like = taken.term if taken else at.vocabulary.resembling(mapped.get(key(cell), cell))
        if like and like.name not in sheet:
            doubt = f"is it meant as {like.name}?"
        elif taken and taken.term.kind != "text" and not taken.is_exact:
            doubt = f"{quoted(taken.text)} was taken as {taken.term.name}"
        else:
            others.append(quoted(cell) if cell else f"column {place + 1}")
            continue
        message = f"the column {quoted(cell)} was not read; {doubt}"
        sheet.note_heading(InputRule.DOUBTFUL_HEADING, message, place)
    if others:
        sheet.note_heading(InputRule.NOT_READ, f"no use is made of {listed(others)}")


def _records_above(places: Places, first: HeadingRow) -> Iterator[Notice]:
    """Rows above the headings that look like records, as after sorting the whole sheet."""
    needed = [first.found[name][0] for name in first.vocabulary.needs[0] if name in first.found]
    numeric = [heading.place for heading in needed if heading.term.kind == "number"]
    for row in np.flatnonzero(places.grid.filled[: first.row]).tolist() if numeric else ():
        cells = places.grid.row(row)
        is_filled = all(heading.place < len(cells) and cells[heading.place] for heading in needed)
        if is_filled and all(Notation(".,").number(cells[place]) is not None for place in numeric):
            message = "this looks like a record, but stands above the headings"
            yield places.notice(InputRule.MALFORMED_RECORD, message, row)


def _no_table(
    file: InputFile, grids: Sequence[Grid], vocabulary: Vocabulary, mapping: Mapping[str, str]
) -> InputError:
    """What the likeliest heading row lacks."""
    needed = vocabulary.needs[0]
    cure = f"A {vocabulary.title} needs the headings {listed(needed)}."
    found: Matches = {}
    for candidate in grids:
        for number in np.flatnonzero(candidate.filled)[:TITLE_ROWS].tolist():
            matches = vocabulary.match(candidate.row(number), mapping)
            if len(matches) > len(found) and not set(needed) <= set(matches):
                found, grid, row = matches, candidate, number
    if not found:
        return file.error(f"no {vocabulary.title} was found", cure)
    missing = [name for name in needed if name not in found]
    used = {heading.place for headings in found.values() for heading in headings}
    if spare := [cell for place, cell in enumerate(grid.row(row)) if cell and place not in used]:
        stems = [key(missing[0]), *vocabulary.by_name[missing[0]].stems]
        nearest = max(spare[:100], key=lambda cell: _likeness(cell, stems))
        cure += (
            f" The nearest to {missing[0]} is {quoted(nearest)}: if it is that, rename it, or map "
            "it under [columns] in survey.toml."
        )
    cause = f"the {vocabulary.title} has no heading {listed(missing)}"
    return Places(file, grid).error(cause, cure, row)


def _likeness(cell: str, stems: Sequence[str]) -> float:
    return max(SequenceMatcher(None, key(cell), stem).ratio() for stem in stems)
