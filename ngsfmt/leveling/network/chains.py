"""Chains: sections joined end to end.

Section s has two ends, numbered 2s at its first mark and 2s + 1 at its second.
"""

from functools import cached_property

import attrs
import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ngsfmt.core.columns import Bools, Column, Floats, Ints, group_sum
from ngsfmt.graph.components import components, graph_of
from .sections import Sections


@attrs.frozen(eq=False)
class Chains:
    """Every section is in one chain. A chain runs from the end that was leveled first."""

    sections: Ints  # chain after chain, each in order from its tail to its head
    bounds: Ints  # where each chain begins in `sections`, and the end of the last
    of_section: Ints
    sign: Floats  # for each section: 1 if it points along its chain, else -1
    enters: Ints  # along `sections`: the mark at which each is entered
    leaves: Ints

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @cached_property
    def tail(self) -> Ints:
        """Each chain's first mark."""
        return self.enters[self.bounds[:-1]]

    @cached_property
    def head(self) -> Ints:
        """Each chain's last mark."""
        return self.leaves[self.bounds[1:] - 1]

    def sections_of(self, chain: int) -> Ints:
        """One chain's sections in order."""
        return self.sections[self.bounds[chain] : self.bounds[chain + 1]]

    def marks_of(self, chain: int) -> Ints:
        """One chain's marks in order, both ends included."""
        return np.append(self.tail[chain], self.leaves[self.bounds[chain] : self.bounds[chain + 1]])

    def sum(self, of_sections: Column) -> Floats:
        """Each chain's sum of a value that every section has."""
        return group_sum(self.of_section, of_sections, len(self))

    def accumulate(self, of_sections: Floats) -> Floats:
        """Along `sections`: the sum from the chain's tail to where each section is left."""
        values = of_sections[self.sections]
        # Taking each chain's total off again keeps one long sum from losing digits.
        values[self.bounds[1:-1]] -= self.sum(of_sections)[:-1]
        return np.cumsum(values)


def marks_at_ends(sections: Sections) -> Ints:
    """The mark at each section end."""
    return np.column_stack([sections.from_index, sections.to_index]).ravel()


def pair_up(ends: Ints, key: Column, count: int) -> Ints:
    """For each of `count` section ends, its partner or -1. Of `ends`, two share each key."""
    first, second = ends[np.argsort(key, kind="stable")].reshape(-1, 2).T
    partner = np.full(count, -1, dtype=np.intp)
    partner[first], partner[second] = second, first
    return partner


def links_of(sections: Sections, stops: Bools) -> Chains:
    """Chains through every mark that has just two sections and is not a stop."""
    mark = marks_at_ends(sections)
    passes = (np.bincount(mark, minlength=len(stops)) == 2) & ~stops
    ends = np.flatnonzero(passes[mark])
    return trace(sections, pair_up(ends, mark[ends], len(mark)))


def trace(sections: Sections, partner: Ints) -> Chains:
    """Follow joined section ends into chains. A ring is opened where its first section starts."""
    count, partner = len(sections), partner.copy()
    joined = np.flatnonzero(partner >= 0)
    of_section = components(joined // 2, partner[joined] // 2, count)
    sizes = np.bincount(of_section)
    earliest = np.flatnonzero(np.diff(np.maximum.accumulate(of_section), prepend=-1))
    is_ring = np.bincount(of_section[joined // 2], minlength=len(sizes)) == 2 * sizes
    cuts = 2 * earliest[is_ring]
    partner[np.r_[partner[cuts], cuts]] = -1

    # Walk each chain both ways from one extra node, then keep the way from its lowest end.
    onward = partner[np.arange(2 * count) ^ 1]
    steps, open_ends = np.flatnonzero(onward >= 0), np.flatnonzero(partner < 0)
    origin = 2 * count
    start, end = np.r_[steps, np.full(len(open_ends), origin)], np.r_[onward[steps], open_ends]
    walk = breadth_first_order(graph_of(start, end, origin + 1), origin, return_predecessors=False)
    way = components(steps, onward[steps], origin)
    entered = walk[1:].astype(np.intp)
    tails = open_ends[np.unique(of_section[open_ends // 2], return_index=True)[1]]
    entered = entered[way[entered] == way[tails][of_section[entered // 2]]]
    entered = entered[np.argsort(of_section[entered // 2], kind="stable")]

    sign = np.empty(count)
    sign[entered // 2] = 1 - 2 * (entered % 2)
    mark, bounds = marks_at_ends(sections), np.r_[0, np.cumsum(sizes)]
    return Chains(entered // 2, bounds, of_section, sign, mark[entered], mark[entered ^ 1])
