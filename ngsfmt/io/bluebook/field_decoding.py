"""One field of many records at once, from characters to values.

Lark reads a record in about 30 microseconds, too slow for a national network. This does the same
work by whole columns, with the patterns that Lark compiled from the grammar.
"""

from functools import cache

import attrs
import numpy as np
from numpy.typing import NDArray

from ngsfmt.core.columns import Bools, Dates, Floats, Ints, Texts, numbered
from .layout import ANGLE, CODE, DATE, INTEGER, TEXT, TIME, Field

Characters = NDArray[np.uint8]  # a row for each column, and a column for each record

NO_POINT = "has no decimal point, and where one is implied is not known"
_EXPECTED = {
    TEXT: "plain ASCII text",
    INTEGER: "a right-justified whole number",
    DATE: "a real date",
    TIME: "a time of day, HHMM",
    ANGLE: "an angle in degrees, minutes and seconds",
}
_BLANK, _POINT, _PLUS, _MINUS, _ZERO = b" .+-0"
_POWERS = 10.0 ** np.arange(81)


@attrs.frozen(eq=False)
class Decoded:
    """A field's numbers (NaN if blank or faulty), and the records that have each fault."""

    numbers: Floats
    is_blank: Bools
    faults: dict[str, Bools]


def decode(field: Field, characters: Characters) -> Decoded:
    """Dates come as the number CCYYMMDD or YYMMDD, times in seconds, and angles in degrees."""
    is_blank = (characters == _BLANK).all(axis=0)
    is_valid = matches(field, characters)
    numbers = np.broadcast_to(np.nan, len(is_blank))
    lacks_point = np.zeros(len(is_blank), dtype=bool)
    if field.kind not in (TEXT, CODE) and not is_blank.all():
        numbers, is_number, lacks_point = _numbers(field, characters)
        numbers, is_real = _of_kind(field, characters, numbers)
        is_valid &= is_blank | (is_number & is_real)
        lacks_point &= is_valid & ~is_blank
        numbers = np.where(is_valid & ~is_blank & ~lacks_point, numbers, np.nan)
    faults = {
        "is blank": is_blank & (field.required | ~is_valid),
        f"is not {_expected(field)}": ~is_valid & ~is_blank,
        NO_POINT: lacks_point,
    }
    return Decoded(numbers, is_blank, {why: rows for why, rows in faults.items() if rows.any()})


def matches(field: Field, characters: Characters) -> Bools:
    """Which records' columns fit the field's pattern in the grammar."""
    if field.kind != CODE:
        return np.asarray(_allowed(field)[characters].all(axis=0))
    texts, index = distinct(characters)
    return np.array([bool(field.pattern.fullmatch(text)) for text in texts], dtype=bool)[index]


def distinct(characters: Characters) -> tuple[list[str], Ints]:
    """The different texts in these columns, and which one each record has."""
    width, count = characters.shape
    if count and (characters == characters[:, :1]).all():
        return [characters[:, 0].tobytes().decode()], np.zeros(count, dtype=np.intp)
    texts, index = numbered(np.ascontiguousarray(characters.T).view(f"S{width}").ravel().tolist())
    return [text.decode() for text in texts], index


def texts_of(characters: Characters) -> Texts:
    """Each record's text, without the blanks around it."""
    texts, index = distinct(characters)
    return np.array([text.strip().replace("\x7f", "?") for text in texts], dtype=object)[index]


def dates_of(numbers: Floats, near_year: Floats | float) -> Dates:
    """CCYYMMDD, or YYMMDD in the century that is nearest a year, as dates; NaT if there is none."""
    year, month_day = np.divmod(np.nan_to_num(numbers).astype(np.int64), 10000)
    month, day = np.divmod(month_day, 100)
    near = np.asarray(near_year).astype(np.int64)
    year = np.where(year < 100, near + (year - near + 50) % 100 - 50, year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    is_real = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    return np.where(is_real, dates, np.datetime64("NaT", "D"))


@cache
def _allowed(field: Field) -> Bools:
    return np.array([bool(field.pattern.fullmatch(chr(code) * field.width)) for code in range(128)])


def _expected(field: Field) -> str:
    if field.kind != CODE:
        number = "a number" if _allowed(field)[_MINUS] else "a number of 0 or more"
        return _EXPECTED.get(field.kind, number)
    choices = [choice.strip() or "blank" for choice in field.choices]
    if field.pattern.fullmatch(" " * field.width) and field.name == "blank":
        return "blank"
    return " or ".join(choices) or "one of its codes"


def _numbers(field: Field, characters: Characters) -> tuple[Floats, Bools, Bools]:
    """The values, which are well formed, and which cannot be scaled for want of a point."""
    digit = characters - np.uint8(_ZERO)
    is_digit, is_point, is_used = digit < 10, characters == _POINT, characters != _BLANK
    is_sign = (characters == _MINUS) | (characters == _PLUS)
    begins = is_used.copy()
    begins[1:] &= ~is_used[:-1]
    is_number = (begins.sum(axis=0) == 1) & is_digit.any(axis=0) & (is_point.sum(axis=0) <= 1)
    is_number &= ~(is_used & ~is_digit & ~is_point & ~(is_sign & begins)).any(axis=0)

    digits, decimals = np.zeros((2, characters.shape[1]))
    has_point = np.zeros(characters.shape[1], dtype=bool)
    for column in range(field.width):
        digits = np.where(is_digit[column], digits * 10 + digit[column], digits)
        decimals += is_digit[column] & has_point
        has_point |= is_point[column]
    trailing = is_used[::-1].argmax(axis=0)
    lacks_point = np.zeros_like(has_point)
    if field.implied_decimals is not None:
        # An implied point has a fixed column, so blanks after the digits count as zeros.
        digits = np.where(has_point, digits, digits * _POWERS[trailing])
        decimals = np.where(has_point, decimals, field.implied_decimals)
    elif field.kind in (INTEGER, DATE, TIME, ANGLE):
        is_number &= (trailing == 0) & ~has_point
    elif not field.point_optional:
        lacks_point = ~has_point & (digits > 0)
    value = digits / _POWERS[decimals.astype(np.intp)]
    return np.where((characters == _MINUS).any(axis=0), 0 - value, value), is_number, lacks_point


def _of_kind(field: Field, characters: Characters, numbers: Floats) -> tuple[Floats, Bools]:
    """The numbers as times or angles, and which of them can be such."""
    if field.kind == DATE:
        is_real = ~np.isnat(dates_of(numbers, 2000)) & (characters[0] != _BLANK)
        return numbers, is_real & ((numbers >= 1800_00_00) | (field.width == 6))
    if field.kind == TIME:
        hours, minutes = np.divmod(numbers, 100)
        return hours * 3600 + minutes * 60, (numbers <= 2400) & (minutes < 60)
    if field.kind == ANGLE:
        rest, seconds = np.divmod(numbers, 100)
        degrees, minutes = np.divmod(rest, 100)
        angle = degrees + minutes / 60 + seconds / 3600
        most = 90 if field.name == "latitude" else 360
        return angle, (minutes < 60) & (seconds < 60) & (angle <= most)
    return numbers, np.ones(len(numbers), dtype=bool)
