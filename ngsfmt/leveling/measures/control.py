"""Ties to the national network."""

from collections.abc import Callable
from typing import TypeVar, cast

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, group_best, group_max, group_min, known
from ngsfmt.core.words import counted
from ngsfmt.graph.components import components
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.leveling.analysis.ties import (
    Ties,
    connections_at_ends,
    control_of,
    moved_marks,
    order_rank,
    route_through_km,
)
from ngsfmt.leveling.network import Reach
from ngsfmt.leveling.orders import ORDERS
from ngsfmt.rules.measures import Measured, Need, Place
from .items import (
    CONTROL,
    LENGTHS,
    classes_at,
    mark_place,
    per_mark,
    root_km,
    running_place,
    whole_survey,
)

T = TypeVar("T")


def _once(evidence: Evidence, work: Callable[[Evidence, Bools], T], control: Bools) -> T:
    """Most classes admit the same control, so the work is shared between them."""
    key = work, np.flatnonzero(control).tobytes()
    if key not in evidence.memo:
        evidence.memo[key] = work(evidence, control)
    return cast("T", evidence.memo[key])


def _connections(evidence: Evidence, control: Bools) -> tuple[Floats, Floats]:
    return connections_at_ends(evidence.network, control)


def _reach(evidence: Evidence, control: Bools) -> Reach:
    return evidence.network.reach(np.flatnonzero(control))


def check_connections(evidence: Evidence, order: str) -> Measured:
    """The ties of each part to control of that class or better: twice those at its poorer end."""
    if evidence.ties is None:
        return whole_survey(None, lacking=CONTROL)
    network = evidence.network
    count, part_of_section = network.part_count, network.part[network.sections.from_index]
    # In a mixed survey, each part must be tied well enough for its best line.
    classes = np.full(count, ORDERS.index(order))
    if evidence.section_classes is not None and order == evidence.order:
        classes = group_min(part_of_section, evidence.section_classes, count).astype(np.intp)
    total, at_end = np.zeros((2, count))
    for rank in np.unique(classes):
        counts = _once(evidence, _connections, control_of(network, ORDERS[rank]))
        total[classes == rank], at_end[classes == rank] = np.array(counts)[:, classes == rank]
    listed = np.bincount(network.part[control_of(network)], minlength=count)
    first = group_best(part_of_section, np.ones(len(part_of_section)), count)

    def describe(part: int) -> Place:
        text = f"the leveling through {{}} ties to {counted(int(total[part]), 'control mark')}"
        if others := listed[part] - total[part]:
            text += f" ({others:.0f} more: of a lower class, or on the same structure)"
        if 2 * at_end[part] < total[part]:
            text += f", with {at_end[part]:.0f} at one end of the line"
        return running_place(evidence, network.sections.first_running[first[part]], text)

    value, unit = np.fmin(total, 2 * at_end), "ties, half at each end"
    return Measured(value=value, noun="part", describe=describe, unit=unit, classes=classes)


def _pair_place(evidence: Evidence, ties: Ties, row: int, text: str) -> Place:
    marks, a, b = evidence.network.marks, ties.from_index[row], ties.to_index[row]
    place = mark_place(marks, b, text.replace("{}", f"{marks.name[a]} to {marks.name[b]}", 1))
    return place._replace(marks=(marks.name[a], marks.name[b]))


def new_minus_published_mm(evidence: Evidence, order: str) -> Measured:
    """Between neighbouring control marks, for a limit per root km. Lesser control only warns."""
    ties, network = evidence.ties, evidence.network
    if ties is None or not len(ties):
        return whole_survey(
            None, lacking=CONTROL if ties is None else Need("two connected control marks")
        )
    mm, km = ties.difference_mm, ties.distance_km
    rank = np.maximum(order_rank(network, ties.from_index), order_rank(network, ties.to_index))
    classes = np.full(len(ties), ORDERS.index(order))
    if evidence.section_classes is not None and order == evidence.order:
        classes = evidence.section_classes[ties.via_section]
    return Measured(
        value=abs(mm),
        noun="pair",
        describe=lambda row: _pair_place(
            evidence,
            ties,
            row,
            f"{{}}: new minus published is {mm[row]:+.2f} mm in {km[row]:.3f} km",
        ),
        unit="mm",
        lacking=LENGTHS,
        doubtful=rank > classes,
        classes=classes,
        **root_km(km),
    )


def control_shift_mm(evidence: Evidence, order: str, tolerance: dict[str, float]) -> Measured:
    """How far a control mark stands from where the agreeing control around it puts it."""
    ties, marks = evidence.ties, evidence.network.marks
    if ties is None:
        return whole_survey(None, lacking=CONTROL)
    limit_mm = tolerance.get(order, np.nan) * np.sqrt(ties.distance_km.clip(min=0.1))
    moved = moved_marks(evidence.network, ties, limit_mm)
    rows = np.flatnonzero(control_of(evidence.network))
    shift_mm = np.array([moved.get(row, 0.0) for row in rows.tolist()])

    def text(item: int) -> str:
        stands = f"{abs(shift_mm[item]):.1f} mm {'above' if shift_mm[item] > 0 else 'below'}"
        judged = "judged by the control around it"
        return f"seems to have moved: it stands {stands} its published height, {judged}"

    return per_mark(marks, rows, abs(shift_mm), text, noun="control mark")


def tie_spacing_m(evidence: Evidence) -> Measured:
    """The distance between neighbouring control marks."""
    ties = evidence.ties
    if ties is None:
        return whole_survey(None, lacking=CONTROL)
    metres = ties.distance_km * 1000
    return Measured(
        value=metres,
        noun="pair",
        describe=lambda row: _pair_place(
            evidence,
            ties,
            row,
            f"the ties {{}} are {metres[row]:.0f} m apart, and may move together",
        ),
        lacking=LENGTHS,
    )


def _between_control(evidence: Evidence, order: str, applies: Bools | bool) -> Measured:
    network = evidence.network
    if evidence.ties is None:
        return whole_survey(None, lacking=CONTROL)
    sections, reach = network.sections, _once(evidence, _reach, control_of(network, order))
    start, end = sections.from_index, sections.to_index
    # A section that is on no mark's shortest way to control is the middle of a line between it.
    on_way = (reach.before[start] == end) | (reach.before[end] == start)
    middle = np.flatnonzero(~on_way & (reach.source[start] >= 0) & applies)
    km = route_through_km(network, reach, middle)
    a, b = reach.source[start[middle]], reach.source[end[middle]]
    pairs, pair = np.unique(
        np.minimum(a, b) * len(reach.source) + np.maximum(a, b), return_inverse=True
    )
    longest = group_best(pair, np.nan_to_num(km), len(pairs))

    def describe(item: int) -> Place:
        row = longest[item]
        ends = network.marks.name[a[row]], network.marks.name[b[row]]
        text = f"{km[row]:.1f} km of leveling from control at {ends[0]} to control at {ends[1]}"
        place = running_place(
            evidence, sections.first_running[middle[row]], f"{text}, through {{}}"
        )
        return place._replace(marks=(*ends, *place.marks))

    return Measured(
        value=km[longest],
        noun="line",
        describe=describe,
        unit="km",
        lacking=LENGTHS,
        classes=classes_at(evidence.section_classes, middle[longest]),
    )


def line_between_control_km(evidence: Evidence, order: str) -> Measured:
    """The longest line between each two neighbouring control marks of that class or better."""
    return _between_control(evidence, order, True)


def bar_code_line_km(evidence: Evidence, order: str) -> Measured:
    """The same, for lines whose middle section was run with a digital level."""
    sections = evidence.network.sections
    is_digital = sections.max(evidence.survey.runnings.digital[sections.runnings]) == 1
    measured = _between_control(evidence, order, np.asarray(is_digital))
    # Without a digital level there is nothing to check, so no control is missed either.
    return attrs.evolve(measured, applies=np.full(len(measured.value), is_digital.any()))


def spur_km(evidence: Evidence) -> Measured:
    """How far each spur reaches from the checked leveling."""
    network, ties = evidence.network, evidence.ties
    if ties is None:
        return whole_survey(None, lacking=CONTROL)
    sections, distance_km = network.sections, ties.reach.distance_km
    rows = np.flatnonzero(evidence.is_spur & (ties.reach.source[sections.from_index] >= 0))
    start, end = sections.from_index[rows], sections.to_index[rows]
    spurs, spur = np.unique(components(start, end, len(distance_km))[start], return_inverse=True)
    far_km = np.maximum(distance_km[start], distance_km[end])
    near_km = np.minimum(distance_km[start], distance_km[end])
    km = group_max(spur, far_km, len(spurs)) - group_min(spur, near_km, len(spurs))
    km[spur[~known(sections.length_km[rows])]] = np.nan
    tip = sections.first_running[rows[group_best(spur, far_km, len(spurs))]]
    return Measured(
        value=km,
        noun="spur",
        describe=lambda i: running_place(
            evidence, tip[i], f"a spur of {km[i]:.1f} km ends with {{}}"
        ),
        unit="km",
        lacking=LENGTHS,
        classes=classes_at(evidence.section_classes, evidence.section_of_running[tip]),
    )


def unleveled_heights(evidence: Evidence) -> Measured:
    """1 for each observed mark whose published height was not leveled."""
    marks = evidence.network.marks
    rows = np.flatnonzero(known(marks.height_source) & known(marks.height_m))
    told = [f"is no tie: its height is {how}, not leveled" for how in marks.height_source[rows]]
    return per_mark(marks, rows, np.ones(len(rows)), told.__getitem__, noun="mark")
