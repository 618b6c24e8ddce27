"""Columns as CSV that a spreadsheet opens without running anything."""

import re
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from ngsfmt.core.columns import Column, Floats

# A spreadsheet takes such a cell for a formula, so it gets an apostrophe, which reading removes.
# A cell that looks guarded already gets one more, or reading would change it.
FORMULA = re.compile(r"['\s]*[=+\-@]")
_NEEDS_QUOTES = ',;"\t\r\n'
_BLOCK_ROWS = 32768
_EXACT_UNITS = 2.0**53


def csv_text(columns: Mapping[str, Column], decimals: Mapping[str, int] | None = None) -> str:
    """A heading row and the columns' rows. What is missing is blank, and a flag is 1 or 0.

    Numbers have the stated `decimals`, or else the fewest digits that read back the same.
    """
    arrays = {name: np.asarray(column) for name, column in columns.items()}
    fixed = {
        name: places
        for name, places in (decimals or {}).items()
        if name in arrays and not (abs(arrays[name]) >= _EXACT_UNITS / 10**places).any()
    }
    blocks = [",".join(map(_guarded, arrays))]
    for first in range(0, max(map(len, arrays.values()), default=0), _BLOCK_ROWS):
        rows = slice(first, first + _BLOCK_ROWS)
        parts = []
        for is_fixed, names in groupby(arrays, key=fixed.__contains__):
            if is_fixed:
                parts.append(_side_by_side([_digits(arrays[n][rows], fixed[n]) for n in names]))
            else:
                parts += [_cells(arrays[name][rows]) for name in names]
        blocks.append("\n".join(map(",".join, zip(*parts, strict=True))))
    return "\n".join([*blocks, ""])


def _cells(column: Column) -> list[str]:
    kind = column.dtype.kind
    if kind == "M":
        return list(np.where(np.isnat(column), "", column.astype(str)).tolist())
    if kind in "biuf":
        numbers = np.ascontiguousarray(column, np.float64 if kind == "f" else np.int64) + 0
        text = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].decode() + ","
        return text.replace(".0,", ",").replace("null", "").split(",")[:-1]
    cells: list[Any] = column.tolist()
    try:
        joined = "".join(cells)
    except TypeError:
        return [_guarded(cell) if isinstance(cell, str) else _plain(cell) for cell in cells]
    has_formula = any(sign in joined for sign in "=+-@") and any(map(FORMULA.match, cells))
    if has_formula or any(mark in joined for mark in _NEEDS_QUOTES):
        return list(map(_guarded, cells))
    return cells


def _plain(value: object) -> str:
    return "" if value is None or value != value else str(value)


def _guarded(text: str) -> str:
    if FORMULA.match(text):
        text = f"'{text}"
    if any(mark in text for mark in _NEEDS_QUOTES):
        return '"' + text.replace('"', '""') + '"'
    return text


def _digits(values: Floats, decimals: int) -> NDArray[np.uint8]:
    """A row of ASCII for each place of the numbers, then one of commas. Unused places are 0."""
    blank = np.isnan(values)
    units = np.rint(np.where(blank, 0, values) * 10.0**decimals).astype(np.int64)
    rest = abs(units)
    places = [np.zeros(len(values), np.uint8)]
    for place in range(max(len(str(rest.max())), decimals + 1)):
        if decimals and place == decimals:
            places.append(np.full(len(values), ord("."), np.uint8))
        higher = rest // 10
        digit = (rest - higher * 10 + ord("0")).astype(np.uint8)
        places.append(digit if place <= decimals else digit * (rest > 0))
        rest = higher
    places.append((units < 0) * np.uint8(ord("-")))
    matrix: NDArray[np.uint8] = np.array(places[::-1]) * ~blank
    matrix[-1] = ord(",")
    return matrix


def _side_by_side(matrices: list[NDArray[np.uint8]]) -> list[str]:
    matrix = np.concatenate(matrices)
    matrix[-1] = ord("\n")
    return matrix.T.tobytes().translate(None, b"\0").decode("ascii").split("\n")[:-1]
