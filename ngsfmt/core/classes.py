"""FGCC's orders and classes, of which each kind of survey has its own."""

import re
from collections.abc import Collection

from .errors import InputError

_DIGITS = {"first": "1", "second": "2", "third": "3", "i": "1", "ii": "2", "iii": "3"}


def parse_class(text: str, classes: Collection[str]) -> str:
    """Which of the classes '1-II', '12', '1/2' or 'First order, class II' stands for."""
    given = _digits(text)
    for name in classes:
        digits = _digits(name)
        # The Blue Book writes an order that has no classes as 30.
        if given in (digits, digits.ljust(2, "0")):
            return name
    raise InputError(f"{text!r} is not an order and class", f"Use {', '.join(classes)}.")


def _digits(text: str) -> str:
    words = re.findall(r"[a-z]+|\d", re.sub(r"order|class|(?<=\d)(st|nd|rd)", " ", text.lower()))
    return "".join(_DIGITS.get(word, word) for word in words)
