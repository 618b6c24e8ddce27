"""Operations on columns. A missing value is NaN, NaT or "", never zero."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]
Dates = NDArray[np.datetime64]
Column = NDArray[Any]


def is_uniform(column: Column) -> bool:
    """Whether the column is one value broadcast to every row."""
    return len(column) > 0 and column.strides == (0,)


def known(column: Column) -> Bools:
    """Which rows have a value. For flags: which are set."""
    if is_uniform(column):
        return np.full(len(column), known(column[:1].copy())[0])
    if column.dtype.kind in "fM":
        return np.asarray(~np.isnan(column))
    return column.astype(bool)


def first_known(*columns: Column) -> Column:
    """Row by row, the value of the first column that has one."""
    merged = columns[0]
    for column in columns[1:]:
        has = known(merged)
        if not has.all():
            merged = np.where(has, merged, column) if has.any() else column
    return merged


def plain(column: Column) -> list[Any]:
    """Python values, with None for what is missing."""
    if column.dtype.kind in "bi":
        return list(column.tolist())
    return list(np.where(known(column), column.astype(object), np.array(None)).tolist())


def numbered(labels: Iterable[Any]) -> tuple[list[Any], Ints]:
    """The distinct labels in order of appearance, and each row's place among them."""
    place_of: dict[Any, int] = defaultdict(itertools.count().__next__)
    places = np.fromiter(map(place_of.__getitem__, labels), np.intp)
    return list(place_of), places


def group_sum(group: Ints, values: Column, count: int) -> Floats:
    """The sum in each of `count` groups; NaN where a member is missing."""
    return np.bincount(group, values, count).astype(np.float64, copy=False)


def group_max(group: Ints, values: Column, count: int) -> Floats:
    """The largest known value in each group; NaN where there is none."""
    largest = np.full(count, np.nan)
    np.fmax.at(largest, group, values.astype(np.float64, copy=False))
    return largest


def group_min(group: Ints, values: Column, count: int) -> Floats:
    """The least known value in each group; NaN where there is none."""
    return -group_max(group, -values, count)


def group_best(group: Ints, score: Column, count: int) -> Ints:
    """The first row with the highest score in each group; -1 where no score is known."""
    rows = np.flatnonzero(score == group_max(group, score, count)[group])[::-1]
    best = np.full(count, -1, dtype=np.intp)
    best[group[rows]] = rows
    return best
