"""Least squares for the junctions of a network of links."""

from typing import Any

import attrs
import numpy as np
from scipy.sparse import csr_array, diags_array

from ngsfmt.core.columns import Floats, Ints, known
from ngsfmt.core.errors import InputError
from ngsfmt.estimation.factorization import Factor
from ngsfmt.estimation.selected_inverse import selected_inverse


@attrs.frozen(eq=False)
class Links:
    """Differences between marks, each with its variance."""

    tail: Ints
    head: Ints
    dh_m: Floats
    variance_mm2: Floats

    def solvable(self) -> "Links":
        """The same, with no variance so far below the largest that it is lost in rounding.

        For links that were reweighted on account of a blunder, which can be of any size.
        """
        least_mm2 = self.variance_mm2.max() * 1e-13
        return attrs.evolve(self, variance_mm2=self.variance_mm2.clip(min=least_mm2))


@attrs.frozen(eq=False)
class Junctions:
    """The solution. Heights and variances have a place for every mark, filled at the junctions."""

    links: Links
    height_m: Floats
    variance_mm2: Floats
    covariance_mm2: Floats  # between each link's two ends
    unknowns: Ints
    design: Any  # links by unknowns
    factor: Factor | None  # of the normal matrix; None without unknowns

    @property
    def residual_mm(self) -> Floats:
        """Each link's adjusted minus observed difference."""
        links = self.links
        return (self.height_m[links.head] - self.height_m[links.tail] - links.dh_m) * 1000

    @property
    def link_variance_mm2(self) -> Floats:
        """The variance of each link's adjusted difference."""
        ends_mm2 = self.variance_mm2[self.links.tail] + self.variance_mm2[self.links.head]
        return (ends_mm2 - 2 * self.covariance_mm2).clip(0, self.links.variance_mm2)

    def solve(self, load: Floats) -> Floats:
        """The unknowns' covariance matrix times a vector."""
        return np.asarray(self.factor.lu.solve(load)) if self.factor else load


def solve_junctions(links: Links, held_m: Floats) -> Junctions:
    """Adjust the links. `held_m` is NaN but at held marks, of which each part needs one."""
    tail, head = links.tail, links.head
    is_unknown = (np.bincount(np.r_[tail, head], minlength=len(held_m)) > 0) & ~known(held_m)
    unknowns, column = np.flatnonzero(is_unknown), np.cumsum(is_unknown) - 1
    at_tail, at_head = (np.flatnonzero(is_unknown[end] & (tail != head)) for end in (tail, head))
    signs = np.repeat([-1.0, 1.0], [len(at_tail), len(at_head)])
    places = np.r_[at_tail, at_head], column[np.r_[tail[at_tail], head[at_head]]]
    design = csr_array((signs, places), shape=(len(tail), len(unknowns)))

    height_m = np.where(is_unknown, 0.0, held_m)
    variance_mm2, covariance_mm2, factor = np.zeros(len(held_m)), np.zeros(len(tail)), None
    if len(unknowns):
        weighted = design.T @ diags_array(1 / links.variance_mm2)
        cause = "the weights differ too widely for the network to be solved"
        singular = InputError(cause, "Check the units of sigma_mm and length_km.")
        factor = Factor(weighted @ design, singular)
        # The second pass removes the rounding of the first.
        for _ in range(2):
            misfit_m = links.dh_m - height_m[head] + height_m[tail]
            height_m[unknowns] += factor.lu.solve(weighted @ misfit_m)
        both = is_unknown[tail] & is_unknown[head]
        variance_mm2[unknowns], covariance_mm2[both] = selected_inverse(
            factor.lu, column[tail[both]], column[head[both]]
        )
    return Junctions(links, height_m, variance_mm2, covariance_mm2, unknowns, design, factor)
