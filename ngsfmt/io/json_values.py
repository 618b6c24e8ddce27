"""Records and tables as JSON values and back, led by their fields so that none is forgotten.

A table is a list of rows, and a row or a record leaves out what is missing.
"""

import datetime
import re
from contextlib import suppress
from typing import Any, ClassVar

import attrs
import numpy as np

from ngsfmt.core.table import LARGEST, Table
from ngsfmt.core.validation import Check, Fault, KeyPath, Validator, Within, keyed_fields, shown

_COLUMN_TYPES = {"f": float, "O": str, "b": bool, "i": int, "M": datetime.date}
# Half of a surrogate pair is no character, and could not be written again.
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def to_json(value: Any) -> Any:
    """Dictionaries, lists and plain values."""
    if isinstance(value, Table):
        return _rows(value)
    if attrs.has(type(value)):
        fields = keyed_fields(type(value)).items()
        stated = ((key, getattr(value, field.name), field.default) for key, field in fields)
        return {key: to_json(held) for key, held, default in stated if held != default}
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return value.isoformat() if isinstance(value, datetime.date) else value


def _rows(table: Table) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for name, absent in table.missing().items():
        column = getattr(table, name)
        is_stated = ~np.isnan(column) if column.dtype.kind in "fM" else column != absent
        stated = np.flatnonzero(is_stated)
        values = column[stated].astype(str) if column.dtype.kind == "M" else column[stated]
        for row, value in zip(stated.tolist(), values.tolist(), strict=True):
            rows[row][name] = value
    return rows


class JsonValidator(Validator):
    """Reads what `to_json` wrote.

    A field's range is not enforced. It guards against slips in typing, but this JSON holds
    whatever a Blue Book file or an instrument stated, and must check as those files do.
    """

    IF_MISSING = "Add it."
    IF_NOT: ClassVar = Validator.IF_NOT | {
        datetime.date: ("{value} is not a date", 'Write year-month-day, as "2025-06-30".'),
        dict: ("{value} is not an object", "Put its keys in {{ }}."),
    }

    def plain(self, wanted: type, value: Any, path: KeyPath) -> Any:
        if type(value) is str:
            if not value.isascii() and _HALF_CHARACTER.search(value):
                raise Fault(f"{shown(value)} holds half of a character", path=path)
            if wanted is datetime.date and re.fullmatch(r"[12]\d{3}-\d\d-\d\d", value):
                with suppress(ValueError):
                    return datetime.date.fromisoformat(value)
        elif wanted in (float, int) and type(value) in (float, int):
            # A notice may quote the very number that was absurd.
            if abs(value) > LARGEST and not (wanted is float and path[:1] == ("notices",)):
                raise Fault(f"{shown(value)} is not a number that can be used", path=path)
            if wanted is int and float(value).is_integer():
                return int(value)
        return super().plain(wanted, value, path)

    def record(self, record: Any, table: Any, path: KeyPath = (), **known: Any) -> Any:
        if not issubclass(record, Table):
            return super().record(record, table, path, **known)
        types, rows = column_types(record), enumerate(self.plain(list, table, path))
        return record.from_rows(self.given(types, row, (*path, index)) for index, row in rows)

    def checked(self, check: Check, value: Any, path: KeyPath) -> Any:
        return value if isinstance(check, Within) else super().checked(check, value, path)


def column_types(table: type[Table]) -> dict[str, type]:
    """The keys that a row of the table may have, and their types."""
    return {name: _COLUMN_TYPES[absent.dtype.kind] for name, absent in table.missing().items()}


def described(fault: Fault) -> str:
    """The cause after its path, as in `runnings[1].dh_m: true is not a number`."""
    keys = (f"[{key}]" if isinstance(key, int) else f".{ascii(key)[1:-1]}" for key in fault.path)
    return f"{''.join(keys).lstrip('.')}: {fault.cause}" if fault.path else fault.cause
