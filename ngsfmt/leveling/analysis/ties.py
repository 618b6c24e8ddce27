"""How a survey is tied to network control, and how well it agrees with it.

Every mark is given to the control mark that is nearest along the leveling. Two control marks a and
b are neighbours if a section joins a mark of one to a mark of the other. With H the heights
adjusted under minimal constraints and P the published ones, their tie has

    difference = (H[b] - H[a]) - (P[b] - P[a])
    distance = from a to that section + its length + from it to b

Where several sections join the two, the one that gives the least distance is taken.

Examples
--------
A, B and C are control, and X and Y are new. The figures are kilometres.

    A --1-- B --2-- X --4-- C --3-- Y

X goes to B, and Y to C. So A and B are neighbours, as are B and C, but A and C are not. From B to C
the leveling rises 2.000 m in 6 km and the published heights rise 2.005 m: the difference is -5 mm.
Nothing checks the section from C to Y, so it is a spur. The line is 10 km long, with two control
marks before its middle and one after.

>>> import ngsfmt, pathlib
>>> rows = ["from,to,dh_m,length_km", "A,B,1,1", "B,X,1,2", "X,C,1,4", "C,Y,1,3"]
>>> _ = pathlib.Path("runnings.csv").write_text("\\n".join(rows), encoding="utf-8")
>>> rows = ["mark,height_m,order", "A,100.000,1-I", "B,101.000,1-I", "C,103.005,1-I"]
>>> _ = pathlib.Path("marks.csv").write_text("\\n".join(rows), encoding="utf-8")
>>> result = ngsfmt.check("runnings.csv", marks="marks.csv")
>>> network = result.evidence.network
>>> ties = Ties.of(network, result.adjustment)
>>> ties.distance_km, ties.difference_mm.round(1) + 0.0
(array([1., 6.]), array([ 0., -5.]))
>>> spur_sections(network, ties)
array([False, False, False,  True])
>>> connections_at_ends(network, control_of(network))
(array([3.]), array([1.]))
"""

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
    while (before >= 0).any():  # each pass doubles the step back towards the control
        leads_on[before[leads_on]] = True
        before = before[before]
    outer = np.where(reach.before[start] == end, start, end)
    return np.asarray(~(closing | (in_tree & leads_on[outer]) | network.loops.holds_section))


def connections_at_ends(network: Network, control: Bools) -> tuple[Floats, Floats]:
    """Two counts for each part of the network: its control marks, and those at its poorer end.

    The part's line runs between the two control marks that are farthest apart, `first` and `last`,
    and on past each as far as the leveling goes. A spur from between them is not an end. The line
    is cut at its middle, and the second count is that of the half with less control. A mark at the
    very middle is in both halves. Marks on one structure count once.

    With f and l a mark's distances from `first` and `last`, and F and L the lengths by which the
    line runs on past them, the mark lies (f - l + F - L) / 2 beyond the middle.

    The second count is NaN for a part that has no ends to tie. That is so if half or more of its
    line lies on loops, or if all its marks are control. It is also NaN if none of them is.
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
    """The control marks that seem to have moved, each with its new minus published height in mm.

    Such a mark agrees with none of its neighbours. It differs from all of them by the same amount,
    within the root of the summed squares of the two ties' limits. And it is outvoted: it has
    several neighbours, or its only one agrees with another mark. The amount is that of the tie
    with the tightest limit.
    """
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
