"""A file's rows as columns of fields, by its grammar alone.

Lark parses the first row of each layout, that is, of each sequence of terminals. Those terminals'
own patterns, joined, then match the other rows of the layout some fifty times faster.

A field is named `rule.FAMILY`: terminals NUMBER_8 and NUMBER_16 in the rule `reading` are both
`reading.NUMBER`, and "8" or "16" is the choice that was made.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

import attrs
import numpy as np

from ngsfmt.formats.files import InputFile
from ngsfmt.formats.grammar import parser
from ngsfmt.survey import Notice
from ngsfmt.survey.columns import Bools, Column, Floats, Ints, Texts

# More layouts than a level writes. Past them Lark does the work, so no file takes quadratic time.
_MOST_LAYOUTS = 200
_MOST_DAMAGED_ROWS = 2000
# What joining two downloads leaves at the seam: DOS's end mark, a byte-order mark, padding.
_SEAMS = "\x1a\ufeff\x00"

Match = Callable[[str], re.Match[str] | None]


@attrs.frozen(eq=False)
class Layout:
    """A sequence of terminals that the grammar allows."""

    match: Match
    groups: dict[str, int]  # of each field that has a text of its own, from 0
    choices: dict[str, str]  # of each field; a rule that is present has ""


class Misfit(Exception):
    """A row that the grammar does not allow."""

    def __init__(self, column: int) -> None:
        self.column = column


def parse_row(grammar: str, row: str) -> Layout:
    """The row's layout, from Lark."""
    from lark import Token, UnexpectedInput

    steps = []
    parse: Any = parser(grammar).parse_interactive(row)
    try:
        for token in parse.iter_parse():
            steps.append((token, [name for name in parse.choices() if name.isupper()]))
        tree = parse.feed_eof()
    except UnexpectedInput:
        raise Misfit(sum(len(token) for token, _ in steps) + 1) from None
    rules = list(tree.iter_subtrees())
    rule_at = {
        token.start_pos: str(rule.data)
        for rule in rules
        for token in rule.children
        if isinstance(token, Token)
    }
    groups: dict[str, int] = {}
    choices = {str(rule.data): "" for rule in rules}
    patterns = []
    for token, rivals in steps:
        pattern, has_text = _pattern(grammar, token.type, frozenset(rivals))
        if token.start_pos in rule_at:
            family, _, choice = token.type.partition("_")
            field = f"{rule_at[token.start_pos]}.{family}"
            if field in choices:
                raise Misfit(token.column or 1)  # two rows run together
            choices[field] = choice
            if has_text:
                groups[field], pattern = len(groups), f"({pattern})"
        patterns.append(pattern)
    return Layout(re.compile("".join(patterns)).fullmatch, groups, choices)


@cache
def _pattern(grammar: str, name: str, rivals: frozenset[str]) -> tuple[str, bool]:
    """A terminal as the lexer takes it: only where none of higher priority fits, and for good."""
    terminals = {one.name: one for one in parser(grammar).terminals}
    own = terminals[name]
    higher = [terminals[one] for one in sorted(rivals & set(terminals))]
    guards = "".join(f"(?!{t.pattern.to_regexp()})" for t in higher if t.priority > own.priority)
    pattern = own.pattern.to_regexp()
    if own.pattern.min_width != own.pattern.max_width or "|" in pattern:
        pattern = f"(?>{pattern})"
    return guards + pattern, own.pattern.type == "re"


@attrs.define(eq=False)
class _Rows:
    """The rows of one layout in one file."""

    layout: Layout
    numbers: list[int] = attrs.Factory(list)
    texts: list[str] = attrs.Factory(list)  # every row's groups, end to end
    follower: "_Rows | None" = None  # what came next last time, and likely will again


@attrs.frozen(eq=False)
class Scan:
    """The rows that are not blank. A damaged row has no fields."""

    file_line: Ints
    is_damaged: Bools
    notices: list[Notice]
    _parts: list[tuple[Layout, Ints, list[str]]]

    def __len__(self) -> int:
        return len(self.file_line)

    def has(self, *fields: str) -> Bools:
        """Which rows have any of these fields or rules."""
        has = np.zeros(len(self), dtype=bool)
        for layout, rows, _ in self._parts:
            if any(field in layout.choices for field in fields):
                has[rows] = True
        return has

    def chosen(self, field: str, meanings: Mapping[str, Any], absent: Any) -> Column:
        """What each row's choice of terminal means."""
        column = np.full(len(self), absent, dtype=object if isinstance(absent, str) else None)
        for layout, rows, _ in self._parts:
            if layout.choices.get(field) in meanings:
                column[rows] = meanings[layout.choices[field]]
        return column

    def texts(self, field: str, clean: Callable[[str], str] = str.strip) -> Texts:
        """Each row's text of the field, or ""."""
        column = np.full(len(self), "", dtype=object)
        for rows, texts in self._field(field):
            cleaned = {text: clean(text) for text in set(texts)}
            column[rows] = np.fromiter(map(cleaned.get, texts), object, len(texts))
        return column

    def numbers(self, field: str, number: Callable[[str], float] = float) -> Floats:
        """Each row's number in the field, or NaN."""
        column = np.full(len(self), np.nan)
        for rows, texts in self._field(field):
            column[rows] = np.fromiter(map(number, texts), np.float64, len(texts))
        column += 0.0  # levels write signed zeros
        return column

    def _field(self, field: str) -> Iterator[tuple[Ints, list[str]]]:
        for layout, rows, texts in self._parts:
            if field in layout.groups:
                yield rows, texts[layout.groups[field] :: len(layout.groups)]


_known_layouts: dict[str, list[Layout]] = defaultdict(list)


def scan(file: InputFile, grammar: str) -> Scan:
    """Parse each row of the file. One that does not fit is reported, and reading goes on."""
    lines = file.lines
    if any(mark in file.text for mark in _SEAMS):
        lines = [line.strip(_SEAMS) for line in lines]
    met = [_Rows(layout) for layout in _known_layouts[grammar]]
    notices: list[Notice] = []
    last = None
    for number, line in enumerate(lines, 1):
        rows = last and last.follower
        match = rows and rows.layout.match(line)
        if not match or not rows:
            if not line.strip():
                continue
            try:
                rows, match = _find(grammar, met, line)
            except Misfit as misfit:
                notices.append(_damaged(file, number, line, misfit.column, len(notices)))
                continue
            if last:
                last.follower = rows
        rows.numbers.append(number)
        rows.texts += match.groups()
        last = rows
    return _gathered([one for one in met if one.numbers], notices, len(lines))


def _find(grammar: str, met: list[_Rows], line: str) -> tuple[_Rows, re.Match[str]]:
    for rows in met[:_MOST_LAYOUTS]:
        if match := rows.layout.match(line):
            return rows, match
    layout = parse_row(grammar, line)
    if not (match := layout.match(line)):
        raise Misfit(1)
    met.append(_Rows(layout))
    # Half the room is kept for the layouts of files to come.
    if len(_known_layouts[grammar]) < _MOST_LAYOUTS // 2:
        _known_layouts[grammar].append(layout)
    return met[-1], match


def _damaged(file: InputFile, number: int, line: str, column: int, earlier: int) -> Notice:
    if earlier >= _MOST_DAMAGED_ROWS:
        cause = f"more than {_MOST_DAMAGED_ROWS:,} rows cannot be read"
        raise file.error(cause, "Download the file again, and do not edit or convert it.", number)
    last = len(line.rstrip())
    if column > last:
        return file.malformed("the row is cut short", number, (last, last))
    message = f"the row is damaged or cut short: it cannot be read from column {column} on"
    return file.malformed(message, number, (column, last))


def _gathered(met: list[_Rows], notices: list[Notice], line_count: int) -> Scan:
    numbers = [np.array(one.numbers, dtype=np.intp) for one in met]
    damaged = np.array([one.line for one in notices], dtype=np.intp)
    is_row = np.zeros(line_count + 1, dtype=bool)
    is_row[np.concatenate([damaged, *numbers])] = True
    row_of, file_line = np.cumsum(is_row) - 1, np.flatnonzero(is_row)
    parts = [(one.layout, row_of[n], one.texts) for one, n in zip(met, numbers, strict=True)]
    return Scan(file_line, np.isin(file_line, damaged), notices, parts)
