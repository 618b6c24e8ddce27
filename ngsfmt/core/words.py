"""Small pieces of English that messages share."""

from collections.abc import Sequence
from textwrap import TextWrapper


def counted(count: int, noun: str) -> str:
    """'1 section', '1,204 sections'."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], most: int = 6) -> str:
    """'A, B and C', or 'A, B and 12 more' past `most` names."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def folded(text: str, width: int, first: str = "", rest: str | None = None) -> str:
    """The text broken at spaces, behind `first` and then behind `rest` or as many spaces."""
    rest = " " * len(first) if rest is None else rest
    wrapper = TextWrapper(width, first, rest, break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(text)
