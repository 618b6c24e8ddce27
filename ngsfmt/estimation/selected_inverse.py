"""Chosen entries of a sparse symmetric matrix's inverse, by Takahashi's recurrence (1973).

With N = L D L', the inverse Z on the pattern of L follows from the last column backwards.
Neighbouring columns J with the same rows I below them are taken as one block:

    Y = L[I,J] inv(L[J,J]);  Z[I,J] = -Z[I,I] Y;  Z[J,J] = inv(L[J,J] D L[J,J]') - Y' Z[I,J]

Z[I,I] lies within the dense square of the block that holds the first of the rows I.
"""

from typing import Any

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.sparse import csc_array

from ngsfmt.core.columns import Floats, Ints

_NEAR_UNDERFLOW = 1e-100


def selected_inverse(factor: Any, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """The inverse's diagonal, and its entries at places where the matrix itself has one.

    `factor` is SuperLU's, made with a symmetric ordering and no row exchanges.
    """
    lower = factor.L
    lower.sort_indices()
    if abs(lower.data).min() < _NEAR_UNDERFLOW:
        lower = _with_whole_pattern(lower)
    size, starts = lower.shape[0], lower.indptr.astype(np.intp)
    # Column then row, as one sorted number for each entry of L.
    places = np.repeat(np.arange(size, dtype=np.int64) * size, np.diff(starts)) + lower.indices
    inverse = _on_pattern(starts, lower.indices, lower.data, factor.U.diagonal(), places)
    order = factor.perm_c.astype(np.int64)
    i, j = order[rows], order[columns]
    wanted = np.searchsorted(places, np.minimum(i, j) * size + np.maximum(i, j))
    return inverse[starts[order]], inverse[wanted]


def _with_whole_pattern(lower: Any) -> Any:
    """L with zeros where fill underflowed and was dropped, as along a chain of held marks."""
    size, bounds, rows = lower.shape[0], lower.indptr.tolist(), lower.indices.tolist()
    below = [set(rows[bounds[j] + 1 : bounds[j + 1]]) for j in range(size)]
    added_rows, added_columns = [], []
    for column in filter(None, below):
        parent = min(column)
        lacking = column - below[parent] - {parent}
        below[parent] |= lacking
        added_rows += lacking
        added_columns += [parent] * len(lacking)
    entries = lower.tocoo()
    places = (
        np.r_[entries.row, added_rows].astype(int),
        np.r_[entries.col, added_columns].astype(int),
    )
    return csc_array((np.r_[entries.data, np.zeros(len(added_rows))], places), shape=lower.shape)


def _on_pattern(starts: Ints, rows: Ints, values: Floats, pivots: Floats, places: Ints) -> Floats:
    size, heights = len(pivots), np.diff(starts)
    next_row = np.where(heights > 1, rows[(starts[:-1] + 1).clip(max=len(rows) - 1)], size)
    continues = (next_row[:-1] == np.arange(1, size)) & (heights[:-1] == heights[1:] + 1)
    bounds = np.flatnonzero(np.r_[True, ~continues, True])
    first, last = bounds[:-1], bounds[1:] - 1
    parent = np.searchsorted(bounds, next_row[last], side="right") - 1  # len(first) for a root

    # Where each block's rows I stand in its parent's square.
    depth = heights[last] - 1
    offsets = np.r_[0, np.cumsum(depth)]
    below = rows[np.repeat(starts[last] + 1 - offsets[:-1], depth) + np.arange(offsets[-1])]
    home = np.repeat(bounds[parent], depth)
    within = np.searchsorted(places, home.astype(np.int64) * size + below) - starts[home]

    inverse = np.empty_like(values)
    waiting = np.bincount(parent, minlength=len(first) + 1).tolist()
    squares = {len(first): np.zeros((0, 0))}
    blocks = np.column_stack(
        [parent, first, last + 1, starts[first], starts[last + 1], offsets[:-1], offsets[1:]]
    ).tolist()
    for block in range(len(blocks) - 1, -1, -1):
        above, begin, end, low, high, rows_low, rows_high = blocks[block]
        at = within[rows_low:rows_high]
        known = squares[above].take(at, 0).take(at, 1)
        square = _square(values[low:high], pivots[begin:end], known, inverse[low:high])
        if waiting[block]:
            squares[block] = square
        waiting[above] -= 1
        if not waiting[above]:
            del squares[above]
    return inverse


def _square(values: Floats, pivots: Floats, known: Floats, out: Floats) -> Floats:
    """One block's Z over its rows J and I, given Z[I,I]. Its columns of L's pattern go to `out`."""
    width = len(pivots)
    size = width + len(known)
    square = np.empty((size, size))
    square[width:, width:] = known
    if width == 1:
        # Most blocks are one column, for which the matrices below are plain numbers.
        product = known @ values[1:]
        out[0], out[1:] = 1 / pivots[0] + product @ values[1:], -product
        square[0] = square[:, 0] = out
        return square
    stored = ~np.tri(width, size, -1, dtype=bool)
    transposed = np.zeros((width, size))
    transposed[stored] = values
    undone = dtrtri(transposed[:, :width], unitdiag=True)[0]
    y = undone @ transposed[:, width:]
    product = y @ known
    square[:width, :width] = undone / pivots @ undone.T + product @ y.T
    square[:width, width:], square[width:, :width] = -product, -product.T
    out[:] = square[:width][stored]
    return square
