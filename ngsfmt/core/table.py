"""Tables held as columns of numpy arrays, and what each column may hold.

A column's schema stands on its field, and its unit ends its name:

>>> @attrs.frozen(eq=False, repr=False)
... class Stations(Table):
...     name: Column = attrs.field(metadata=text(required=True))
...     lat_deg: Column = attrs.field(metadata=number(-90, 90))
>>> stations = Stations.of(name=["A", "B"], lat_deg=[40, 140])
>>> stations
<Stations: 2 rows; name, lat_deg>
>>> stations.impossible_rows()
{1: 'lat_deg is 140, and must lie between -90 and 90'}

A column that is the same throughout is a broadcast view and takes no memory, so columns are
read-only: copy one to change it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, Self, overload

import attrs
import numpy as np

from .columns import Bools, Column, first_known, is_uniform, known, plain
from .errors import suggest
from .words import counted

LARGEST = 1e9  # in any unit; sums of squares of such numbers cannot overflow
_MOST_ROWS = 2**28 - 1  # more than a file of the largest size can hold
_COLUMNS_SHOWN = 8


@attrs.frozen(eq=False)
class ColumnSchema:
    """What a column may hold. `missing` stands for 'not given', and its dtype is the column's."""

    missing: Column
    within: tuple[float, float] = (-LARGEST, LARGEST)
    choices: tuple[str, ...] = ()
    is_whole: bool = False
    is_required: bool = False

    @cached_property
    def blank(self) -> Column:
        """An endless column of missing values. Slicing it is far quicker than broadcasting."""
        return np.broadcast_to(self.missing, _MOST_ROWS)

    def is_outside(self, values: Any) -> Any:
        """Whether a number, or each of a column, is out of range. A missing one is not."""
        return (values < self.within[0]) | (values > self.within[1])

    def breaches(self, values: Column) -> Iterator[tuple[Bools, str]]:
        """For each requirement, the rows that break it, and words with {} for the value."""
        if self.is_required:
            yield ~known(values), "is missing"
        if values.dtype.kind == "f":
            least, most = self.within
            yield self.is_outside(values), f"is {{:g}}, and must lie between {least:g} and {most:g}"
        if self.is_whole:
            yield np.floor(values) < values, "is {:g}, and must be a whole number"
        if self.choices and (strange := set(values.tolist()) - {"", *self.choices}):
            is_strange = np.array([value in strange for value in values.tolist()])
            yield is_strange, f"is {{!r}}, and must be one of {', '.join(self.choices)}"


def number(
    least: float = -LARGEST, most: float = LARGEST, *, whole: bool = False, required: bool = False
) -> dict[str, ColumnSchema]:
    """A field's metadata for a column of numbers. Both ends of the range are allowed."""
    return {"schema": ColumnSchema(np.array(np.nan), (least, most), (), whole, required)}


def text(*choices: str, required: bool = False) -> dict[str, ColumnSchema]:
    """A field's metadata for a column of texts: any, or else one of the choices."""
    return {"schema": ColumnSchema(np.array("", object), choices=choices, is_required=required)}


NUMBER = number()
TEXT = text()
FLAG = {"schema": ColumnSchema(np.array(False))}
DATE = {"schema": ColumnSchema(np.array("NaT", dtype="datetime64[D]"))}
INDEX = {"schema": ColumnSchema(np.array(-1, dtype=np.intp))}
LINE_NUMBER = {"schema": ColumnSchema(np.array(0, dtype=np.intp))}


@attrs.frozen(eq=False, repr=False)
class Table:
    """Columns of equal length.

    `table.dh_m` and `table["dh_m"]` give a column. `table[i]` and iteration give rows as plain
    dictionaries, with None for what is missing.
    """

    @classmethod
    @cache
    def schema(cls) -> Mapping[str, ColumnSchema]:
        """Each column's name, and what it may hold."""
        return {field.name: field.metadata["schema"] for field in attrs.fields(cls)}

    @classmethod
    def missing(cls) -> dict[str, Column]:
        """Each column's name, and the value that stands for 'not given' in it."""
        return {name: schema.missing for name, schema in cls.schema().items()}

    @classmethod
    def of(cls, **columns: Any) -> Self:
        """A table from sequences or single values; the other columns are missing."""
        schema = cls.schema()
        given = {name: np.asarray(one, schema[name].missing.dtype) for name, one in columns.items()}
        count = max((len(column) for column in given.values() if column.ndim), default=0)
        absent = {name: one.blank[:count] for name, one in schema.items() if name not in given}
        return cls(**absent, **{name: _read_only(one, count) for name, one in given.items()})

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]]) -> Self:
        """A table from dictionaries, in which None or an absent key is a missing value."""
        rows = list(rows)
        columns = {}
        for name in {name for row in rows for name in row}:
            absent = cls.schema()[name].missing[()]
            columns[name] = [absent if (one := row.get(name)) is None else one for row in rows]
        return cls.of(**columns)

    @classmethod
    def concatenate(cls, tables: Sequence[Self]) -> Self:
        """The tables' rows, one table after another."""
        filled = [table for table in tables if len(table)]
        if len(filled) < 2:
            return filled[0] if filled else cls.of()
        columns, count = {}, sum(map(len, filled))
        for name, absent in cls.missing().items():
            parts = [getattr(table, name) for table in filled]
            columns[name] = np.broadcast_to(absent, count)
            if not all(
                is_uniform(part) and part[:1].tobytes() == absent.tobytes() for part in parts
            ):
                columns[name] = np.concatenate(parts)
        return cls.of(**columns)

    def columns(self) -> dict[str, Column]:
        """The columns by name."""
        return {name: getattr(self, name) for name in self.schema()}

    def filled(self) -> dict[str, Column]:
        """The columns in which some row has a value."""
        return {name: column for name, column in self.columns().items() if known(column).any()}

    def impossible_rows(self) -> dict[int, str]:
        """The rows that break the schema, in order, each with the first thing wrong in it."""
        causes: dict[int, str] = {}
        for name, schema in self.schema().items():
            column = getattr(self, name)
            if column.base is schema.missing and not schema.is_required:
                continue  # the reader did not give it
            for is_wrong, words in schema.breaches(column[:1] if is_uniform(column) else column):
                if is_wrong.any():
                    for row in np.flatnonzero(np.broadcast_to(is_wrong, len(column))).tolist():
                        causes.setdefault(row, f"{name} {words.format(column[row])}")
        return dict(sorted(causes.items()))

    def replace(self, **columns: Any) -> Self:
        """A copy with these columns, or single values, in place of its own."""
        schema, count, replaced = self.schema(), len(self), self.columns()
        for name, values in columns.items():
            replaced[name] = _read_only(np.asarray(values, schema[name].missing.dtype), count)
        return type(self)(*replaced.values())

    def or_else(self, **columns: Column) -> Self:
        """A copy in which these columns fill the gaps of its own."""
        return self.replace(**{name: first_known(self[name], one) for name, one in columns.items()})

    def take(self, rows: Column) -> Self:
        """The rows with these indices, or those where a mask is true."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        return type(self)(*(_taken(column, rows) for column in self.columns().values()))

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.schema()))))

    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: str) -> Column: ...
    def __getitem__(self, key: int | str) -> dict[str, Any] | Column:
        if not isinstance(key, str):
            return next(iter(self.take(np.array([range(len(self))[key]]))))
        if key not in self.schema():
            raise KeyError(f"There is no column {key!r}. {suggest(key, self.schema())}")
        return np.asarray(getattr(self, key))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns = {name: plain(column) for name, column in self.columns().items()}
        for values in zip(*columns.values(), strict=True):
            yield dict(zip(columns, values, strict=True))

    def __repr__(self) -> str:
        names = list(self.filled())
        if len(names) > _COLUMNS_SHOWN:
            names[_COLUMNS_SHOWN:] = ["..."]
        size = f"{type(self).__name__}: {counted(len(self), 'row')}"
        return f"<{size}; {', '.join(names)}>" if names else f"<{size}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # numpy would store a uniform column in full, and restore every column as writeable.
        columns = [c[:1].copy() if is_uniform(c) else c for c in self.columns().values()]
        return _unpickled, (type(self), len(self), columns)


def _unpickled(table: type[Table], count: int, columns: list[Column]) -> Table:
    return table(*(_read_only(column, count) for column in columns))


def _read_only(values: Column, count: int) -> Column:
    if values.shape != (count,):
        return np.broadcast_to(values, count)
    view = values.view()
    view.flags.writeable = False
    return view


def _taken(column: Column, rows: Column) -> Column:
    count = len(rows)
    if not is_uniform(column):
        return _read_only(column[rows], count)
    return column[:count] if count <= len(column) else np.broadcast_to(column[:1], count)
