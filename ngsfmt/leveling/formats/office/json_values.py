"""The model's classes as JSON values and back, led by their fields so that none is forgotten.

A table is a list of rows, and a row or a record leaves out what is missing.
"""

import datetime
import re
import typing
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from types import NoneType, UnionType
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.errors import suggest
from ngsfmt.core.table import Table
from ngsfmt.leveling.formats.office.records import LARGEST, faults
from ngsfmt.leveling.model import (
    Calibration,
    InputRule,
    Job,
    Level,
    LevelingRule,
    LineHeading,
    Notice,
    NoticeRule,
    Rod,
    equipment,
)
from ngsfmt.leveling.orders import ORDERS

Place = tuple[str | int, ...]

_COLUMN_TYPES = {"f": float, "O": str, "b": bool, "i": int, "M": datetime.date}
_WANTED = {
    float: "a number",
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    datetime.date: 'a date such as "2024-05-31"',
    dict: "an object in { }",
    list: "a list in [ ]",
}
_CHOICES: dict[tuple[type, str], Iterable[str]] = {
    (Job, "order"): ORDERS,
    (LineHeading, "order"): ORDERS,
    (Level, "method"): equipment.METHODS,
    (Rod, "material"): equipment.ROD_MATERIALS,
    (Rod, "scale"): equipment.ROD_SCALES,
    (Rod, "unit"): equipment.ROD_UNITS_MM,
    (Calibration, "standard"): equipment.CALIBRATION_STANDARDS,
}


class Misfit(ValueError):
    """A value that the model cannot take, and the keys and indices that lead to it."""

    def __init__(self, place: Place, cause: str, cure: str = "Correct the value.") -> None:
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in place)
        super().__init__(f"{path.lstrip('.')}: {cause}" if path else cause)
        self.place = place
        self.cure = cure


def to_json(value: Any) -> Any:
    """Dictionaries, lists and plain values."""
    if isinstance(value, Table):
        return _rows(value)
    if attrs.has(type(value)):
        kind: type = type(value)
        stated = ((one, getattr(value, one.name)) for one in _fields(kind).values())
        return {one.name: to_json(held) for one, held in stated if held != one.default}
    if isinstance(value, tuple | list):
        return [to_json(one) for one in value]
    if isinstance(value, np.generic):
        value = value.item()
    return value.isoformat() if isinstance(value, datetime.date) else value


def _rows(table: Table) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(len(table))]
    for name, absent in table.missing().items():
        column = getattr(table, name)
        stated = np.flatnonzero(
            ~np.isnan(column) if column.dtype.kind in "fM" else column != absent
        )
        values = column[stated].astype(str) if column.dtype.kind == "M" else column[stated]
        for row, value in zip(stated.tolist(), values.tolist(), strict=True):
            rows[row][name] = value
    return rows


def from_json(kind: Any, value: Any, place: Place = ()) -> Any:
    """The value as that type of the model, or a Misfit."""
    if isinstance(kind, UnionType):
        (kind,) = set(typing.get_args(kind)) - {NoneType}
    if typing.get_origin(kind) is tuple:
        kinds, items = typing.get_args(kind), plain_value(list, value, place)
        if kinds[-1] is not ... and len(items) != len(kinds):
            raise Misfit(place, f"must hold {len(kinds)} values")
        return tuple(from_json(kinds[0], one, (*place, at)) for at, one in enumerate(items))
    if kind is NoticeRule:
        rules = {str(rule): rule for rule in (*InputRule, *LevelingRule)}
        if plain_value(str, value, place) not in rules:
            cause = f"{value!r} is not a rule that a reader raises"
            raise Misfit(place[:-1], cause, suggest(value, rules))
        return rules[value]
    if issubclass(kind, Table):
        rows = plain_value(list, value, place)
        table = kind.from_rows(row_from_json(kind, one, (*place, n)) for n, one in enumerate(rows))
        for row, cause in faults(table).items():
            raise Misfit((*place, row), cause)
        return table
    return _record(kind, value, place) if attrs.has(kind) else plain_value(kind, value, place)


def row_from_json(table: type, value: Any, place: Place) -> dict[str, Any]:
    """A row whose keys are the table's columns, and whose values are of their types."""
    kinds = _column_types(table)
    stated = _stated(value, kinds, place)
    return {name: plain_value(kinds[name], one, (*place, name)) for name, one in stated.items()}


def plain_value(kind: type, value: Any, place: Place) -> Any:
    """A number, text, flag, date, list or object, if the value is one of that type."""
    if kind is int and type(value) is float and value.is_integer():
        value = int(value)
    if kind in (float, int) and type(value) in (kind, int):
        if not abs(value) <= LARGEST:
            raise Misfit(place, f"{repr(value)[:40]} is not a number that can be used")
        return kind(value)
    if kind is datetime.date and re.fullmatch(r"[12]\d{3}-\d\d-\d\d", str(value)):
        with suppress(ValueError):
            return datetime.date.fromisoformat(value)
    # Half of a surrogate pair is no character, and could not be written again.
    is_broken = isinstance(value, str) and re.search("[\ud800-\udfff]", value)
    if type(value) is kind and not is_broken:
        return value
    raise Misfit(place, f"{ascii(value)[:40]} is not {_WANTED[kind]}")


@cache
def _fields(kind: type) -> dict[str, Any]:
    """The fields that are part of a record's value, as a reader's own records are not."""
    return {one.name: one for one in attrs.fields(attrs.resolve_types(kind)) if one.eq}


@cache
def _column_types(table: type[Table]) -> dict[str, type]:
    return {name: _COLUMN_TYPES[absent.dtype.kind] for name, absent in table.missing().items()}


def _stated(value: Any, names: Mapping[str, object], place: Place) -> dict[str, Any]:
    for name in plain_value(dict, value, place):
        if name not in names:
            raise Misfit(place, f"unknown key {name!a}", suggest(name, names))
    return {name: one for name, one in value.items() if one is not None}


def _record(kind: type, value: Any, place: Place) -> Any:
    fields = _fields(kind)
    stated = _stated(value, fields, place)
    given = {}
    for name, field in fields.items():
        if name in stated:
            given[name] = _field(kind, field, stated[name], (*place, name))
        elif field.default is attrs.NOTHING:
            raise Misfit(place, f"{name} is missing", "Add it.")
    record = kind(**given)
    if isinstance(record, Calibration) and len(record.nominal_m) != len(record.actual_m):
        raise Misfit(place, "nominal_m and actual_m must be equally long")
    return record


def _field(kind: type, field: Any, value: Any, place: Place) -> Any:
    if kind is Notice and field.name in ("value", "limit") and type(value) is float:
        return value  # it may quote the very number that was absurd
    held = from_json(field.type, value, place)
    choices = _CHOICES.get((kind, field.name))
    if held and choices and held not in choices:
        raise Misfit(place, f"{held!r} is not allowed", suggest(held, choices))
    return held
