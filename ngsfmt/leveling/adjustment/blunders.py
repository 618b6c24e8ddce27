"""Blunders: where each lies, how large it is, and what would explain it."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints
from ngsfmt.estimation.significance import LEAST_REDUNDANCY
from ngsfmt.graph.components import graph_of
from ngsfmt.leveling.network import Network
from .reduction import Reduction
from .results import Adjustment
from .snooping import Snooping, Suspect, snoop
from .solver import solve_junctions

_POWER = 2.326  # the normal quantile of 99%
_FITS = 3.5  # an explanation must leave no more than so many sigmas
_FOOT_M = 0.3048
_DISTRUST = 1e8


@attrs.frozen(eq=False)
class Blunder:
    """One gross error. It is located when `sections` has one member."""

    statistic: float
    size_mm: float  # observed minus true, in the first of `runnings`
    runnings: Ints  # the survey's runnings that could hold it, likeliest first
    sections: Ints
    is_shared: bool  # all runnings of a section agree, and are wrong together
    cause: str  # empty if the data show none
    fitting_mark: str = ""


@attrs.frozen(eq=False)
class Blunders:
    """The test's outcome for a survey."""

    found: tuple[Blunder, ...]
    test: Snooping
    detectable_mm: Floats  # by section: a running's blunder that is found 99 times in 100


def find_blunders(network: Network, adjustment: Adjustment) -> Blunders:
    """Test the adjustment's runnings and links, and describe what fails."""
    sections = network.sections
    test = snoop(sections, adjustment)
    redundancy = adjustment.redundancy[sections.runnings]
    sigma_mm = adjustment.weights.sigma_mm[sections.runnings]
    checked = np.where(redundancy > LEAST_REDUNDANCY, redundancy, np.nan)
    detectable_mm = sections.max((test.threshold + _POWER) * sigma_mm / np.sqrt(checked))
    if not test.suspects:
        return Blunders((), test, detectable_mm)
    places = [_places(network, adjustment, suspect) for suspect in test.suspects]
    cleaned = _Cleaned.without(places, network, adjustment)
    found = (cleaned.describe(*pair) for pair in zip(test.suspects, places, strict=True))
    return Blunders(tuple(found), test, detectable_mm)


def _places(network: Network, adjustment: Adjustment, suspect: Suspect) -> tuple[Ints, bool]:
    """The places in Sections.runnings that could be wrong, and whether by whole sections."""
    sections, chains = network.sections, adjustment.reduction.chains
    on_links = [section for link in suspect.links for section in chains.sections_of(link)]
    # One wrong running is far likelier than two that are wrong alike.
    lone = [sections.members(one)[0] for one in on_links if sections.count[one] == 1]
    if not suspect.is_link:
        return np.array([*suspect.runnings, *lone], dtype=np.intp), False
    if lone:
        return np.array([*lone, *suspect.runnings], dtype=np.intp), False
    return np.concatenate([*map(sections.members, on_links), suspect.runnings]), True


@attrs.frozen(eq=False)
class _Cleaned:
    """The heights that the survey gives once its suspects are distrusted."""

    network: Network
    height_m: Floats
    section_dh_m: Floats
    neighbours: Any

    @classmethod
    def without(
        cls, places: list[tuple[Ints, bool]], network: Network, adjustment: Adjustment
    ) -> "_Cleaned":
        sections = network.sections
        variance_mm2 = adjustment.weights.sigma_mm[sections.runnings] ** 2
        is_shared_in = np.zeros(len(sections), dtype=bool)
        for members, is_shared in places:
            out = sections.members(sections.of_running[members[0]]) if is_shared else members[:1]
            variance_mm2[out] *= _DISTRUST
            is_shared_in[sections.of_running[out]] |= is_shared
        reduction = Reduction.of(sections, adjustment.reduction.chains, variance_mm2)
        junctions = solve_junctions(reduction.links.solvable(), adjustment.datum.held_m)
        height_m, _ = reduction.heights(junctions)
        # Where a whole section took up a loop's error, only its own runnings can judge one of them.
        adjusted_m = height_m[sections.to_index] - height_m[sections.from_index]
        section_dh_m = np.where(is_shared_in, reduction.section_dh_m, adjusted_m)
        graph = graph_of(sections.from_index, sections.to_index, len(height_m))
        return cls(network, height_m, section_dh_m, (graph + graph.T).tocsr())

    def describe(self, suspect: Suspect, place: tuple[Ints, bool]) -> Blunder:
        """The suspect's size and likely cause."""
        members, is_shared = place
        sections = self.network.sections
        first = members[0]
        start, end, dh_m = self._running(first)
        size_m = dh_m - sections.sign[first] * self.section_dh_m[sections.of_running[first]]
        if is_shared:
            size_m = dh_m - (self.height_m[end] - self.height_m[start])
        # The statistic is the size over its own sigma.
        tolerance_m = _FITS * abs(size_m) / suspect.statistic
        cause, mark = next(self._causes(first, size_m, tolerance_m), ("", ""))
        in_sections = np.array(list(dict.fromkeys(sections.of_running[members].tolist())))
        if len(in_sections) > 1:
            cause, mark = self._cause_among(members, size_m, tolerance_m), ""
        runnings = sections.runnings[members]
        return Blunder(
            suspect.statistic, size_m * 1000, runnings, in_sections, is_shared, cause, mark
        )

    def _running(self, member: int) -> tuple[int, int, float]:
        sections = self.network.sections
        section, sign = sections.of_running[member], sections.sign[member]
        ends = sections.from_index[section], sections.to_index[section]
        start, end = ends if sign > 0 else ends[::-1]
        return start, end, sign * sections.dh_m[member]

    def _causes(self, member: int, size_m: float, tolerance_m: float) -> Iterator[tuple[str, str]]:
        start, end, dh_m = self._running(member)
        if abs(size_m) < 3 * tolerance_m:
            return  # Anything would fit an error so near the noise.
        if cause := _slip(dh_m, size_m, tolerance_m):
            yield cause, ""
        nearby = np.unique(self.neighbours[[start, end], :].indices)
        nearby = np.setdiff1d(self.neighbours[nearby, :].indices, [start, end])
        names, height_m = self.network.marks.name, self.height_m
        for wrong, verb, sought_m in (
            (start, "began", height_m[end] - dh_m),
            (end, "ended", height_m[start] + dh_m),
        ):
            gap_m = abs(height_m[nearby] - sought_m)
            if (gap_m <= tolerance_m).any():
                right = names[nearby[gap_m.argmin()]]
                yield f"a wrong mark: it fits if it {verb} at {right}, not {names[wrong]}", right
        if cause := _misread(size_m, tolerance_m):
            yield cause, ""

    def _cause_among(self, members: Ints, size_m: float, tolerance_m: float) -> str:
        """A slip that would account for an error that could lie in any of several sections."""
        if abs(size_m) < 3 * tolerance_m:
            return ""
        names = self.network.marks.name
        for member in members:
            start, end, dh_m = self._running(member)
            # Either slip makes the error point the way of the difference itself.
            if cause := _slip(dh_m, float(np.copysign(size_m, dh_m)), tolerance_m):
                return f"{cause} between {names[start]} and {names[end]}"
        return _misread(size_m, tolerance_m)


def _slip(dh_m: float, size_m: float, tolerance_m: float) -> str:
    for factor, cause in ((-1, "a reversed sign"), (_FOOT_M, "feet taken for metres")):
        if abs(dh_m * factor - (dh_m - size_m)) <= tolerance_m:
            return cause
    return ""


def _misread(size_m: float, tolerance_m: float) -> str:
    whole = round(size_m)
    if whole and abs(size_m - whole) <= tolerance_m < 0.1:
        return "a whole metre misread" if abs(whole) == 1 else f"{abs(whole)} whole metres misread"
    return ""
