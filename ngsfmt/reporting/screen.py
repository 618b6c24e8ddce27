"""Styled lines for a terminal, a pipe or a file. Our own characters are all ASCII."""

import io
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from rich.text import Text

from .blocks import Table, printable

COLUMNS = 80
_LABEL_WIDTH = 13


class Line(NamedTuple):
    """One message, and how far its continuation is indented if a terminal must fold it."""

    text: Text
    hang: int | None = 4  # None: a table's row or a source line, which is never folded


def line(*parts: str | tuple[str, str], hang: int | None = 4) -> Line:
    """Pieces of text, some with a style. None is read as markup, and none holds an escape."""
    pairs = [(part, "") if isinstance(part, str) else part for part in parts]
    return Line(Text.assemble(*((printable(text), style) for text, style in pairs)), hang)


BLANK = line()


def fact_lines(rows: Iterable[tuple[str, Sequence[str]]]) -> list[Line]:
    """Labels down the left, and their values beside them."""
    return [
        line(((label if place == 0 else "").ljust(_LABEL_WIDTH), "bold"), text, hang=_LABEL_WIDTH)
        for label, texts in rows
        for place, text in enumerate(texts)
    ]


def table_lines(table: Table, hang: int | None = None) -> list[Line]:
    """A blank line, the caption and the rows; nothing for an empty table. `hang` lets rows fold."""
    if not len(table):
        return []
    heading, *rows = table.lines()
    failing = table.failing or [False] * len(rows)
    return [
        BLANK,
        line((table.caption, "bold")),
        line("  ", (heading, "dim"), hang=None),
        *(
            line("  ", (r, "red" if f else ""), hang=hang)
            for r, f in zip(rows, failing, strict=True)
        ),
        *([line("  ", table.note, hang=2)] if table.note else []),
    ]


def height_of(lines: Iterable[Line]) -> int:
    """The rows that these lines take on a standard terminal."""
    return sum(len(_folded(one, COLUMNS)) for one in lines)


def text_of(lines: Iterable[Line], width: int | None = None, colour: bool = False) -> str:
    """The lines, folded at spaces only if there is a `width`."""
    texts = [piece for one in lines for piece in (_folded(one, width) if width else [one.text])]
    if not colour:
        return "".join(f"{text.plain.rstrip()}\n" for text in texts)
    from rich.console import Console

    buffer = io.StringIO()
    console = Console(
        file=buffer, force_terminal=True, color_system="standard", legacy_windows=False
    )
    console.print(Text("\n").join(texts), soft_wrap=True)
    return buffer.getvalue()


def terminal_options() -> dict[str, Any]:
    """The width and colour for standard output; neither if it is a pipe or a file."""
    if not sys.stdout.isatty():
        return {}
    from rich.console import Console

    console = Console()
    can_colour = bool(console.color_system) and not console.legacy_windows
    return {
        "width": max(40, shutil.get_terminal_size().columns),
        "colour": can_colour and not os.environ.get("NO_COLOR"),
    }


def _folded(one: Line, width: int) -> list[Text]:
    text, hang, pieces = one.text, one.hang, []
    while hang is not None and len(text) > width:
        cut = text.plain.rfind(" ", hang + 1, width + 1)
        # A long path stays whole, so that an editor can still open it.
        cut = cut if cut > 0 else text.plain.find(" ", max(width, hang + 1))
        if cut < 0:
            break
        pieces.append(text[:cut])
        text = Text(" " * hang) + text[cut + 1 :]
    return [*pieces, text]
