"""The content of a summary or report, apart from its looks. Templates tell blocks by `kind`."""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat, zip_longest
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from ngsfmt.core.columns import Column as Array
from ngsfmt.core.columns import Floats, Ints
from ngsfmt.rules.book import Rule
from ngsfmt.rules.findings import Finding

MISSING = "-"
_FOLDS = 24  # no column is folded to fewer characters
# Control characters, line separators, overrides of direction, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text on one line, with whatever would steer a terminal or a parser spelt out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def figure(value: float | None, spec: str = ".2f") -> str:
    """A number, or a dash for one that is not known. Zero has no minus sign."""
    if value is None or not math.isfinite(value):
        return MISSING
    return format(value, f"+z{spec[1:]}" if spec.startswith("+") else f"z{spec}")


@attrs.frozen
class Column:
    """One column of a table, already in words."""

    heading: str
    cells: Sequence[str]
    is_number: bool = False
    links: Sequence[str] = ()  # for each cell, the anchor that it leads to, or ""


class Cell(NamedTuple):
    """One cell of a table."""

    text: str
    is_number: bool
    link: str


def numbers(heading: str, values: Array | Sequence[float | None], spec: str = ".2f") -> Column:
    """A column of figures."""
    return Column(heading, [figure(value, spec) for value in values], True)


def words(heading: str, texts: Iterable[object]) -> Column:
    """A column of names or remarks."""
    return Column(heading, [str(text or "") for text in texts])


def optional(*columns: Column) -> list[Column]:
    """Those of the columns that have something to say."""
    return [column for column in columns if any(cell not in ("", MISSING) for cell in column.cells)]


@attrs.frozen
class Table:
    """Rows out of `total`; when that is more than are here, `chosen` says which these are."""

    kind: ClassVar[str] = "table"
    title: str
    columns: Sequence[Column]
    total: int = 0
    chosen: str = "the first"
    note: str = ""
    anchors: Sequence[str] = ()
    failing: Sequence[bool] = ()

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    @property
    def rows(self) -> list[list[Cell]]:
        """The cells, row by row."""
        columns = [
            map(Cell, column.cells, repeat(column.is_number), column.links or repeat(""))
            for column in self.columns
        ]
        return list(map(list, zip(*columns, strict=True)))

    @property
    def caption(self) -> str:
        """The title, with exact counts if rows were left out."""
        if self.total <= len(self):
            return self.title
        return f"{self.title} ({len(self):,} of {self.total:,}: {self.chosen})"

    def lines(self, page_width: int | None = None) -> list[str]:
        """The heading and the rows as aligned text. To fit a page, the widest columns fold."""
        from rich.cells import cell_len

        columns = [[printable(cell) for cell in (one.heading, *one.cells)] for one in self.columns]
        widths = [max(map(cell_len, cells)) for cells in columns]
        if page_width:
            widths = _narrowed(columns, widths, page_width)
        pads = [str.rjust if column.is_number else str.ljust for column in self.columns]
        lines = []
        for row in zip(*columns, strict=True):
            folded = [
                textwrap.wrap(cell, width, break_on_hyphens=False) if len(cell) > width else [cell]
                for cell, width in zip(row, widths, strict=True)
            ]
            for cells in zip_longest(*folded, fillvalue=""):
                parts = zip(cells, widths, pads, strict=True)
                padded = (
                    pad(cell, width + len(cell) - cell_len(cell)) for cell, width, pad in parts
                )
                lines.append("  ".join(padded).rstrip())
        return lines


def _narrowed(columns: list[list[str]], widths: list[int], page_width: int) -> list[int]:
    """Take from the widest columns, but never so much that a word or a name would be cut."""
    least = [max(_FOLDS, *map(len, " ".join(cells).split())) for cells in columns]
    widths = list(widths)
    for _ in range(sum(widths) + 2 * len(widths) - page_width):
        if roomy := [place for place, width in enumerate(widths) if width > least[place]]:
            widths[max(roomy, key=widths.__getitem__)] -= 1
    return widths


@attrs.frozen
class Paragraph:
    """Running text."""

    kind: ClassVar[str] = "paragraph"
    text: str


@attrs.frozen
class Facts:
    """Labels, each with one or more lines."""

    kind: ClassVar[str] = "facts"
    rows: Sequence[tuple[str, Sequence[str]]]
    is_files: bool = False  # the labels are paths, too long to stand beside their lines


@attrs.frozen
class Plot:
    """A picture that is drawn only if a template asks for it."""

    kind: ClassVar[str] = "plot"
    title: str
    draw: Callable[[], tuple[str, str]]  # gives the SVG and its caption


@attrs.frozen
class Shown:
    """A finding as a report shows it."""

    finding: Finding
    place: str
    excerpt: Sequence[str]  # the source line and its carets
    figures: str  # value and limit
    links: Sequence[tuple[str, str]]  # text and anchor
    more_sections: int


@attrs.frozen
class Findings:
    """One rule's findings: exact counts, and the worst of them."""

    kind: ClassVar[str] = "findings"
    rule: Rule
    severity: str
    counts: str
    source: str
    shown: Sequence[Shown]
    more: int


@attrs.frozen
class Checklist:
    """Statements for a person to tick, each with its source."""

    kind: ClassVar[str] = "checklist"
    items: Sequence[tuple[str, str]]


@attrs.frozen
class Signature:
    """Lines to fill in by hand."""

    kind: ClassVar[str] = "signature"
    labels: Sequence[str]


Block = Paragraph | Facts | Table | Plot | Findings | Checklist | Signature


@attrs.frozen
class Chapter:
    """A heading and its blocks."""

    anchor: str
    title: str
    blocks: Sequence[Block]


@attrs.frozen(kw_only=True)
class Report:
    """All that a template is given, as `report`."""

    title: str
    project: str
    verdict: str
    headline: str
    steps: Sequence[str]  # what to do
    remarks: Sequence[str]
    key_figures: Sequence[tuple[str, str]]  # label and value
    simulated: bool
    program: str
    chapters: Sequence[Chapter]


Most = int | None  # None: every row


def highest(score: Floats, most: Most) -> Ints:
    """The rows of the `most` highest scores, in their own order; NaN is lowest."""
    if most is None or len(score) <= most:
        return np.arange(len(score))
    score = np.nan_to_num(score, nan=-1.0)
    least = np.partition(score, -most)[-most]
    above = np.flatnonzero(score > least)
    return np.sort(np.r_[above, np.flatnonzero(score == least)[: most - len(above)]])


def section_anchor(section: int) -> str:
    """Where a section's row is. Readers count sections from 1."""
    return f"section-{section + 1}"
