"""Tables held as columns of numpy arrays.

A column that is the same throughout is a broadcast view and takes no memory, so columns are
read-only: copy one to change it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import attrs
import numpy as np

from ngsfmt.core.columns import Column, is_uniform, plain

NUMBER = {"missing": np.array(np.nan)}
TEXT = {"missing": np.array("", dtype=object)}
FLAG = {"missing": np.array(False)}
DATE = {"missing": np.array("NaT", dtype="datetime64[D]")}
INDEX = {"missing": np.array(-1, dtype=np.intp)}
LINE_NUMBER = {"missing": np.array(0, dtype=np.intp)}
_MOST_ROWS = 2**28 - 1  # more than a file of the largest size can hold


@attrs.frozen(eq=False)
class Table:
    """Columns of equal length. `table[i]` and iteration give rows as plain dictionaries."""

    @classmethod
    def missing(cls) -> dict[str, Column]:
        """Each column's name, and the value that stands for 'not given' in it."""
        return {field.name: field.metadata["missing"] for field in attrs.fields(cls)}

    @classmethod
    def of(cls, **columns: Any) -> Self:
        """A table from sequences or single values; the other columns are missing."""
        blanks = _blanks(cls)
        given = {name: np.asarray(value, blanks[name].dtype) for name, value in columns.items()}
        count = max((len(column) for column in given.values() if column.ndim), default=0)
        absent = {name: blank[:count] for name, blank in blanks.items() if name not in given}
        return cls(**absent, **{name: _read_only(one, count) for name, one in given.items()})

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]]) -> Self:
        """A table from dictionaries, in which None or an absent key is a missing value."""
        rows = list(rows)
        columns = {}
        for name in {name for row in rows for name in row}:
            absent = cls.missing()[name][()]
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
        return {name: getattr(self, name) for name in _blanks(type(self))}

    def replace(self, **columns: Any) -> Self:
        """A copy with these columns, or single values, in place of its own."""
        return self.of(**(self.columns() | columns))

    def take(self, rows: Column) -> Self:
        """The rows with these indices, or those where a mask is true."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        taken = {
            name: _repeated(column, len(rows)) if is_uniform(column) else column[rows]
            for name, column in self.columns().items()
        }
        return type(self)(**taken)

    def __len__(self) -> int:
        return len(getattr(self, next(iter(_blanks(type(self))))))

    def __getitem__(self, row: int) -> dict[str, Any]:
        return next(iter(self.take(np.array([range(len(self))[row]]))))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns = {name: plain(column) for name, column in self.columns().items()}
        for values in zip(*columns.values(), strict=True):
            yield dict(zip(columns, values, strict=True))


_BLANKS: dict[type[Table], dict[str, Column]] = {}


def _blanks(table: type[Table]) -> dict[str, Column]:
    """Endless columns of missing values. Slicing one is far quicker than broadcasting."""
    if table not in _BLANKS:
        _BLANKS[table] = {
            name: np.broadcast_to(one, _MOST_ROWS) for name, one in table.missing().items()
        }
    return _BLANKS[table]


def _read_only(values: Column, count: int) -> Column:
    if values.shape != (count,):
        return np.broadcast_to(values, count)
    view = values.view()
    view.flags.writeable = False
    return view


def _repeated(uniform: Column, count: int) -> Column:
    return uniform[:count] if count <= len(uniform) else np.broadcast_to(uniform[:1], count)
