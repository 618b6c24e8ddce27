"""A survey with its adjustment, and all else that the measures look at."""

from collections.abc import Mapping
from functools import cached_property

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints, group_min, known
from ngsfmt.leveling.adjustment import Adjustment, Weights
from ngsfmt.leveling.adjustment.accuracy import section_b
from ngsfmt.leveling.adjustment.blunders import Blunders, find_blunders
from ngsfmt.leveling.adjustment.reduction import Reduction
from ngsfmt.leveling.adjustment.solver import Links
from ngsfmt.leveling.adjustment.variance_factor import variance_factor_ratio
from ngsfmt.leveling.adjustment.weights import order_index
from ngsfmt.leveling.corrections import Corrections
from ngsfmt.leveling.model import Notice, Source, Survey
from ngsfmt.leveling.model.equipment_used import EquipmentUsed, equipment_used
from ngsfmt.leveling.model.turning_points import turning_point_clashes
from ngsfmt.leveling.network import Network, links_of
from ngsfmt.leveling.orders import ACCURACY_B
from ngsfmt.rules.results import Adjusted
from .ties import Ties, order_rank, spur_sections
from .untied_control import Untied


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Solution(Adjusted[Survey]):
    """A survey, corrected and adjusted."""

    corrections: Corrections
    network: Network
    adjustment: Adjustment

    def __repr__(self) -> str:
        return f"<Adjusted survey: {self.adjustment!r}>"


@attrs.frozen(eq=False)
class Existing:
    """Observations of the network that the survey joins."""

    survey: Survey
    network: Network
    weights: Weights


@attrs.frozen
class NetworkCheck:
    """The variance factor ratio, and what it rests on."""

    ratio: float | None
    is_approximate: bool  # published heights stood in for the network's observations
    ties: int

    @property
    def is_weak(self) -> bool:
        """Whether there are too few ties for the ratio to mean much."""
        return self.ties < 4


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Evidence(Solution):
    """Each analysis is made once, when first asked for."""

    existing: Existing | None = None
    memo: dict[object, object] = attrs.Factory(dict)  # for measures that are asked class by class

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Those of the existing network too, and where a turning point is named like a mark."""
        of_network = self.existing.survey.notices if self.existing else ()
        return (*self.survey.notices, *turning_point_clashes(self.survey), *of_network)

    @property
    def sources(self) -> tuple[Source, ...]:
        """The survey's files, and those of the existing network."""
        return self.survey.sources + (self.existing.survey.sources if self.existing else ())

    @cached_property
    def equipment(self) -> EquipmentUsed:
        """The level and rods of each running."""
        return equipment_used(self.survey)

    @cached_property
    def is_leveled(self) -> Bools:
        """The runnings that field rules bind: not rejected, and no crossing."""
        return ~self.survey.runnings.rejected & ~self.survey.runnings.is_crossing

    @cached_property
    def section_of_running(self) -> Ints:
        """Each running's section; -1 if it is rejected."""
        section = np.full(len(self.survey.runnings), -1, dtype=np.intp)
        section[self.network.sections.runnings] = self.network.sections.of_running
        return section

    @cached_property
    def is_crossing(self) -> Bools:
        """Which sections are crossings throughout."""
        sections = self.network.sections
        return np.asarray(sections.sum(self.is_leveled[sections.runnings]) == 0)

    @cached_property
    def running_classes(self) -> Ints | None:
        """Each running's intended class; None unless the survey is mixed."""
        runnings = self.survey.runnings
        return order_index(runnings, self.order) if known(runnings.order).any() else None

    @cached_property
    def section_classes(self) -> Ints | None:
        """Each section's intended class, the best of its runnings'."""
        sections, classes = self.network.sections, self.running_classes
        if classes is None:
            return None
        best = group_min(sections.of_running, classes[sections.runnings], len(sections))
        return best.astype(np.intp)

    @cached_property
    def blunders(self) -> Blunders:
        """The blunder test."""
        return find_blunders(self.network, self.adjustment)

    @cached_property
    def section_b(self) -> Floats:
        """Each section's elevation difference accuracy."""
        return section_b(self.network.sections, self.adjustment)

    @cached_property
    def ties(self) -> Ties | None:
        """The neighbouring control marks; None if no control was given."""
        has_control = self.survey.marks.is_control.any() and len(self.network.sections)
        return Ties.of(self.network, self.adjustment) if has_control else None

    @cached_property
    def untied(self) -> Untied:
        """The listed control that was not leveled to."""
        return Untied.of(self.survey, self.network)

    @cached_property
    def is_spur(self) -> Bools:
        """Which sections lie neither on a loop nor between two control marks."""
        if self.ties is None:
            return ~self.network.loops.holds_section
        return spur_sections(self.network, self.ties)

    @cached_property
    def network_check(self) -> NetworkCheck:
        """The variance factor ratio, from existing observations or else published heights."""
        if self.existing:
            row_of = {name: row for row, name in enumerate(self.network.marks.name.tolist())}
            old = _existing_links(self.existing, row_of)
        elif self.ties is not None:
            old = _published_links(self.network, self.ties)
        else:
            return NetworkCheck(None, False, 0)
        ends = np.unique(np.r_[old.tail, old.head])
        ties = int(self.network.is_observed[ends[ends < len(self.network.marks)]].sum())
        ratio = variance_factor_ratio(self.network, self.adjustment, old)
        return NetworkCheck(ratio, not self.existing, ties)


def _existing_links(existing: Existing, row_of: Mapping[str, int]) -> Links:
    sections, names = existing.network.sections, existing.network.marks.name.tolist()
    index = np.array([row_of.get(name, len(row_of) + n) for n, name in enumerate(names)], np.intp)
    variance_mm2 = existing.weights.sigma_mm[sections.runnings] ** 2
    links = Reduction.of(sections, links_of(sections, index < len(row_of)), variance_mm2).links
    return attrs.evolve(links, tail=index[links.tail], head=index[links.head])


def _published_links(network: Network, ties: Ties) -> Links:
    """Differences between neighbouring control, as good as the lesser mark's class promises."""
    rows = ties.spanning()
    tail, head = ties.from_index[rows], ties.to_index[rows]
    rank = np.maximum(order_rank(network, tail), order_rank(network, head))
    b = np.array(list(ACCURACY_B.values()))[rank]
    return Links(tail, head, ties.published_dh_m[rows], b**2 * ties.distance_km[rows].clip(1e-3))
