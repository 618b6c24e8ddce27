"""How a survey is tied to network control, and how well it agrees with it."""

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints, group_best, group_sum, known
from ngsfmt.graph.components import components, graph_of
from ngsfmt.leveling.adjustment import Adjustment
from ngsfmt.leveling.network import Network, Reach
from ngsfmt.leveling.orders import ORDERS


@attrs.frozen(eq=False)
class Ties:
    """Pairs of control marks that are neighbours along the leveling."""

    from_index: Ints
    to_index: Ints
    distance_km: Floats
    new_dh_m: Floats  # adjusted under minimal constraints
    published_dh_m: Floats
    via_section: Ints  # the section halfway between them
    reach: Reach

    @classmethod
    def of(cls, network: Network, adjustment: Adjustment) -> "Ties":
        """Give every mark to its nearest control; two are neighbours where their marks meet."""
        sections = network.sections
        reach = network.reach(np.flatnonzero(control_of(network)))
        a, b = reach.source[sections.from_index], reach.source[sections.to_index]
        meeting = np.flatnonzero(a != b)
        a, b = np.minimum(a, b)[meeting], np.maximum(a, b)[meeting]
        pairs, pair = np.unique(a * len(network.marks) + b, return_inverse=True)
        through_km = route_through_km(network, reach, meeting)
        best = group_best(pair, -np.nan_to_num(through_km), len(pairs))
        a, b, new_m, old_m = a[best], b[best], adjustment.height_m, network.marks.height_m
        differences = new_m[b] - new_m[a], old_m[b] - old_m[a]
        return cls(a, b, through_km[best], *differences, meeting[best], reach)

    def __len__(self) -> int:
        return len(self.from_index)

    @property
    def difference_mm(self) -> Floats:
        """New minus published."""
        return (self.new_dh_m - self.published_dh_m) * 1000

    def spanning(self) -> Ints:
        """The shortest pairs that join the control without closing a loop."""
        from scipy.sparse.csgraph import minimum_spanning_tree

        order = np.argsort(self.distance_km, kind="stable")
        order = order[known(self.distance_km[order])]
        count, rank = len(self.reach.source), np.arange(1.0, len(order) + 1)
        tree = minimum_spanning_tree(
            graph_of(self.from_index[order], self.to_index[order], count, rank)
        )
        return np.sort(order[tree.data.astype(np.intp) - 1])


def control_of(network: Network, order: str = ORDERS[-1]) -> Bools:
    """The observed control marks of that class or better."""
    control = network.marks.is_control & network.is_observed
    control[control] = order_rank(network, np.flatnonzero(control)) <= ORDERS.index(order)
    return control


def order_rank(network: Network, marks: Ints) -> Ints:
    """These control marks' classes, as places in ORDERS."""
    return np.array([ORDERS.index(one) for one in network.marks.order[marks]], dtype=np.intp)


def route_through_km(network: Network, reach: Reach, chosen: Ints) -> Floats:
    """From the nearest source, through each chosen section, to the nearest source beyond.

    NaN in a part where some section's length is unknown.
    """
    sections = network.sections
    start, end = sections.from_index[chosen], sections.to_index[chosen]
    part_km = group_sum(network.part[sections.from_index], sections.length_km, network.part_count)
    through_km = reach.distance_km[start] + sections.length_km[chosen] + reach.distance_km[end]
    return np.where(known(part_km)[network.part[start]], through_km, np.nan)


def spur_sections(network: Network, ties: Ties) -> Bools:
    """The sections that lie neither on a loop nor between two control marks."""
    sections, reach = network.sections, ties.reach
    start, end = sections.from_index, sections.to_index
    # The ways to the nearest control make trees. Any other section closes a loop or joins two
    # trees, and so checks itself and the ways back from both its ends.
    in_tree = (reach.before[start] == end) | (reach.before[end] == start)
    closing = ~in_tree & (reach.source[start] != reach.source[end])
    leads_on = np.zeros(len(network.marks) + 1, dtype=bool)
    leads_on[np.r_[start[closing], end[closing]]] = True
    before = np.append(reach.before, -1)
    while (before >= 0).any():
        leads_on[before[leads_on]] = True
        before = before[before]
    outer = np.where(reach.before[start] == end, start, end)
    return np.asarray(~(closing | (in_tree & leads_on[outer]) | network.loops.holds_section))


def connections_at_ends(network: Network, control: Bools) -> tuple[Floats, Floats]:
    """For each part: its control marks, and those in the poorer half of its line.

    The line runs between the two control marks farthest apart, and on as far as the leveling
    goes; spurs from its middle are no ends. Mostly loops, or all control, it has no ends: NaN.
    Marks on one structure count once.
    """
    count, part = network.part_count, network.part
    rows = np.flatnonzero(control)
    labels = [label or row for label, row in zip(network.marks.structure[rows], rows, strict=True)]
    rows = np.array(
        list(dict(zip(zip(part[rows], labels, strict=True), rows, strict=True)).values())
    )
    if not len(rows):
        return np.zeros(count), np.full(count, np.nan)
    total = group_sum(part[rows], np.ones(len(rows)), count)
    tied = np.flatnonzero(np.append(total > 0, False)[part])

    def farthest(among: Ints, distance_km: Floats) -> Ints:
        best = group_best(part[among], distance_km[among], count)
        return among[best[best >= 0]]

    first = farthest(rows, network.reach(farthest(rows, np.zeros(len(part)))).distance_km)
    from_first = network.reach(first).distance_km
    last = farthest(rows, from_first)
    from_last = network.reach(last).distance_km
    span_km = np.zeros(count)
    span_km[part[last]] = from_first[last]
    # A mark lies beyond one of the two if the way to it from the other passes that one.
    lead_km = from_last[tied] - from_first[tied]
    beyond = [tied[side * lead_km >= span_km[part[tied]] - 1e-6] for side in (1, -1)]
    start, finish = farthest(beyond[0], from_first), farthest(beyond[1], from_last)
    line_km, middle_km, open_km = np.zeros((3, count))
    line_km[part[start]] = from_last[start] + from_last[finish]
    middle_km[part[start]] = from_first[start] - from_last[finish]
    off_loops_km = np.where(network.loops.holds_section, 0, network.sections.length_km)
    open_km[part[finish]] = network.reach(start, off_loops_km).distance_km[finish]

    past_middle_km = from_first[rows] - from_last[rows] + middle_km[part[rows]]
    halves = [group_sum(part[rows], side * past_middle_km >= -1e-6, count) for side in (1, -1)]
    has_new_marks = group_sum(part[tied], ~control[tied], count) > 0
    return total, np.where((2 * open_km > line_km) & has_new_marks, np.minimum(*halves), np.nan)


def moved_marks(network: Network, ties: Ties, limit_mm: Floats) -> dict[int, float]:
    """The control marks that disagree with a larger group which agrees, and by how many mm."""
    count = len(network.marks)
    agrees = abs(ties.difference_mm) <= limit_mm
    fails = abs(ties.difference_mm) > limit_mm
    group = components(ties.from_index[agrees], ties.to_index[agrees], count)
    size = np.bincount(group)[group]
    neighbours: dict[int, list[tuple[float, float, int]]] = {}
    for row in np.flatnonzero(fails):
        a, b, shift_mm = int(ties.from_index[row]), int(ties.to_index[row]), ties.difference_mm[row]
        neighbours.setdefault(b, []).append((limit_mm[row], shift_mm, size[a]))
        neighbours.setdefault(a, []).append((limit_mm[row], -shift_mm, size[b]))
    moved = {}
    for mark, others in neighbours.items():
        nearest_limit_mm, shift_mm, support = min(others)
        alike = all(abs(mm - shift_mm) <= np.hypot(one, nearest_limit_mm) for one, mm, _ in others)
        if size[mark] == 1 and alike and (support > 1 or len(others) > 1):
            moved[mark] = float(shift_mm)
    return moved
