"""Rough elevations, carried from the nearest known height along the observed differences."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from ngsfmt.core.columns import Floats, first_known, known
from ngsfmt.leveling.model import Survey


def rough_elevations_m(survey: Survey) -> Floats:
    """An elevation for each of `survey.ends.marks`; NaN where none is connected to a height."""
    ends, used = survey.ends, ~survey.runnings.rejected
    start, end, dh_m = ends.from_index[used], ends.to_index[used], survey.runnings.dh_m[used]
    stated_m = first_known(ends.marks.height_m, ends.marks.field_height_m)
    seeds = np.flatnonzero(known(stated_m))
    if not len(seeds):
        return stated_m
    # One more node, at height zero, stands before every mark of known height.
    zero = len(stated_m)
    edges = np.r_[start, np.full(len(seeds), zero)], np.r_[end, seeds]
    graph = csr_array((np.ones(len(edges[0])), edges), shape=(zero + 1, zero + 1))
    before = breadth_first_order(graph, zero, directed=False)[1]
    rise_m = np.append(stated_m, 0.0)
    onward, back = before[end] == start, before[start] == end
    rise_m[end[onward]], rise_m[start[back]] = dh_m[onward], -dh_m[back]
    # Each pass doubles how far back a mark's sum reaches.
    before = np.where(before < 0, zero, before)
    while (before != zero).any():
        rise_m, before = rise_m + rise_m[before], before[before]
    return rise_m[:-1]
