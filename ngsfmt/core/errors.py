"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used: where it is, the cause, and the cure."""

    def __init__(self, cause: str, cure: str = "", *, file: str = "", line: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.cure = cure
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}\n  {self.cure}" if self.cure else text


def suggest(word: str, choices: Iterable[str]) -> str:
    """A cure for a misspelt word: the nearest choice, or else all of them."""
    known = list(choices)
    if nearest := get_close_matches(word, known, n=1):
        return f"Did you mean {nearest[0]!r}?"
    return f"Use one of: {', '.join(known[:25])}{', ...' * (len(known) > 25)}."
