"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Literal

OptionName = Literal["", "date_order", "decimal", "foot", "stadia_factor", "unit"]


class InputError(ValueError):
    """Input that cannot be used: where it is, the cause, and the cure.

    It is a `ValueError`, and each parameter is also an attribute.

    .. caution::
        A bad record in a file that can otherwise be read raises nothing: it becomes a finding.
        The wording of `cause` and `cure` may change from one release to the next.

    Parameters
    ----------
    cause : str
        What is wrong.
    cure : str
        What to do about it. It may be empty.
    file : str
        The file at fault, or empty if there is none.
    line : int
        The line in that file, counted from 1, or 0 if no one line is at fault.
    option : str
        The keyword of `ngsfmt.read` that would answer it, such as "foot". It may be empty.

    Examples
    --------
    >>> import ngsfmt
    >>> try:
    ...     ngsfmt.read("missing.gsi")
    ... except ngsfmt.InputError as error:
    ...     print(error.file, error.line)
    missing.gsi 0
    >>> print(ngsfmt.InputError("the length is negative", "Correct it.", file="a.csv", line=7))
    a.csv:7: the length is negative
      Correct it.
    """

    def __init__(
        self, cause: str, cure: str = "", *, file: str = "", line: int = 0, option: OptionName = ""
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.cure = cure
        self.file = file
        self.line = line
        self.option = option

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text}\n  {self.cure}" if self.cure else text


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A cure for a misspelt word: the nearest choice, or else `otherwise`, or all of them."""
    known = list(choices)
    if nearest := get_close_matches(word, known, n=1):
        return f"Did you mean {nearest[0]!r}?"
    return otherwise or f"Use one of: {', '.join(known[:25])}{', ...' * (len(known) > 25)}."
