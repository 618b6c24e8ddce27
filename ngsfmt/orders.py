"""FGCC's five orders and classes of leveling, best first."""

import re

from ngsfmt.errors import InputError

ORDER_NAMES = {
    "1-I": "first-order, class I",
    "1-II": "first-order, class II",
    "2-I": "second-order, class I",
    "2-II": "second-order, class II",
    "3": "third-order",
}
ORDERS = tuple(ORDER_NAMES)
LEAST_ORDER = "3"
# The b, in mm per root km, that each class is certified to (FGCC 1984, table 2.2).
ACCURACY_B = dict(zip(ORDERS, (0.5, 0.7, 1.0, 1.3, 2.0), strict=True))

_DIGITS = {"first": "1", "second": "2", "third": "3", "i": "1", "ii": "2", "iii": "3"}
_BY_DIGITS = {"11": "1-I", "12": "1-II", "21": "2-I", "22": "2-II", "3": "3", "30": "3"}


def parse_order(text: str) -> str:
    """The order and class that '1-II', '12', '1/2' or 'First order, class II' stands for."""
    words = re.findall(r"[a-z]+|\d", re.sub(r"order|class|(?<=\d)(st|nd|rd)", " ", text.lower()))
    digits = "".join(_DIGITS.get(word, word) for word in words)
    if digits not in _BY_DIGITS:
        raise InputError(f"{text!r} is not an order and class", f"Use {', '.join(ORDERS)}.")
    return _BY_DIGITS[digits]
