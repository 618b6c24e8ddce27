"""Runnings merged into sections and sections into links, and the solution spread back."""

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints
from ngsfmt.leveling.network import Chains, Sections
from .solver import Junctions, Links


@attrs.frozen(eq=False)
class Reduction:
    """The same least-squares problem with fewer observations."""

    chains: Chains
    section_dh_m: Floats  # the weighted mean
    section_variance_mm2: Floats
    links: Links

    @classmethod
    def of(cls, sections: Sections, chains: Chains, variance_mm2: Floats) -> "Reduction":
        """Reduce the sections' runnings, whose variances these are."""
        section_mm2 = 1 / sections.sum(1 / variance_mm2)
        dh_m = sections.sum(sections.dh_m / variance_mm2) * section_mm2
        link_dh_m, link_mm2 = chains.sum(chains.sign * dh_m), chains.sum(section_mm2)
        return cls(chains, dh_m, section_mm2, Links(chains.tail, chains.head, link_dh_m, link_mm2))

    @property
    def share(self) -> Floats:
        """Each section's fraction of its link's variance."""
        return self.section_variance_mm2 / self.links.variance_mm2[self.chains.of_section]

    def section_residual_mm(self, junctions: Junctions) -> Floats:
        """Each section takes its share of its link's residual."""
        return self.chains.sign * self.share * junctions.residual_mm[self.chains.of_section]

    def section_redundancy(self, junctions: Junctions) -> Floats:
        """Each section takes its share of its link's redundancy."""
        of_link = 1 - junctions.link_variance_mm2 / self.links.variance_mm2
        return self.share * of_link[self.chains.of_section]

    def interpolate(self, at_junctions: Floats) -> Floats:
        """A value for every mark, changing along each link in step with the variance."""
        inner, link, t = self._inner_marks()
        values = at_junctions.copy()
        tail, head = values[self.links.tail][link], values[self.links.head][link]
        values[self.chains.leaves[inner]] = tail + t * (head - tail)
        return values

    def heights(self, junctions: Junctions) -> tuple[Floats, Floats]:
        """Every mark's height in m and its variance in mm².

        At fraction t of a link a-b of variance R: (1-t)² Qaa + t² Qbb + t(1-t)(2 Qab + R).
        """
        inner, link, t = self._inner_marks()
        chains, links = self.chains, self.links
        marks, a, b = chains.leaves[inner], links.tail[link], links.head[link]
        height_m, variance_mm2 = junctions.height_m.copy(), junctions.variance_mm2.copy()
        observed_m = chains.accumulate(chains.sign * self.section_dh_m)[inner]
        height_m[marks] = height_m[a] + observed_m + t * junctions.residual_mm[link] / 1000
        between_mm2 = (2 * junctions.covariance_mm2 + links.variance_mm2)[link]
        ends_mm2 = (1 - t) ** 2 * variance_mm2[a] + t**2 * variance_mm2[b]
        variance_mm2[marks] = ends_mm2 + t * (1 - t) * between_mm2
        return height_m, variance_mm2

    def _inner_marks(self) -> tuple[Ints, Ints, Floats]:
        """The steps that end inside a link, that link, and the fraction t reached."""
        chains = self.chains
        is_inner = np.ones(len(chains.sections), dtype=bool)
        is_inner[chains.bounds[1:] - 1] = False
        inner = np.flatnonzero(is_inner)
        return (
            inner,
            chains.of_section[chains.sections[inner]],
            chains.accumulate(self.share)[inner],
        )
