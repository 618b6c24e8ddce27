"""Small helpers over scipy's graph routines."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ngsfmt.core.columns import Column, Floats, Ints


def graph_of(start: Ints, end: Ints, count: int, weight: Floats | None = None) -> Any:
    """A sparse graph of `count` nodes. The weights of parallel edges add up."""
    weight = np.ones(len(start)) if weight is None else weight
    # The searches of older scipy take only 32-bit indices.
    return csr_array((weight, (start.astype(np.int32), end.astype(np.int32))), shape=(count, count))


def components(start: Ints, end: Ints, count: int) -> Ints:
    """Each node's connected component, numbered in the order of their lowest nodes."""
    labels = connected_components(graph_of(start, end, count), directed=False)[1]
    return np.asarray(labels, dtype=np.intp)


def in_order_of_appearance(keys: Column) -> tuple[Ints, Ints]:
    """The first row of each distinct key, and each row's number among those."""
    _, first, sorted_number = np.unique(keys, return_index=True, return_inverse=True)
    is_first = np.zeros(len(keys), dtype=bool)
    is_first[first] = True
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first][sorted_number]
