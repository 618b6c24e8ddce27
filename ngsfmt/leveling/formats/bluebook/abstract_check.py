"""The *41* records against the *30* records' elevations and distances.

The columns of *30* are confirmed and those of *41* are not, so in another program's file this
is the evidence that the observations were read rightly.
"""

from itertools import combinations

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints, group_max, group_min, group_sum, known
from ngsfmt.io.bluebook.data_set import DataSet
from ngsfmt.leveling.model import LevelingRule
from .read_runnings import Observations
from .serial_numbers import MarkList

_RULE = LevelingRule.ABSTRACT_MISMATCH
# Our own elevations are the mean differences summed, to the fifth decimal or the fourth.
_OWN_M = 0.00011
_OWN_KM, _OWN_SHARE = 0.002, 0.0005  # a length has four digits
# Others' may come from the forward runnings alone, or be given to the millimetre and the 10 m.
_OTHERS_M_PER_ROOT_KM, _OTHERS_KM, _OTHERS_SHARE = 0.002, 0.011, 0.02
_MOST_UNDECIDED = 8


@attrs.frozen(eq=False)
class Abstract:
    """The *30* records: their marks, and in SI units their distances and elevations."""

    marks: MarkList
    distance_km: Floats
    elevation_m: Floats


class _Sections:
    """The runnings between each pair of *30* records, taken from the earlier to the later."""

    def __init__(self, observed: Observations, abstract: Abstract) -> None:
        marks, runnings = abstract.marks, observed.runnings
        a, b = (marks.rows(observed.part, spsn) for spsn in (observed.from_spsn, observed.to_spsn))
        # Where a running could not be read, nothing is known of how its marks were reached.
        self.is_excused = np.append(marks.block.is_faulty, False)
        self.is_excused[np.r_[a[~observed.is_usable], b[~observed.is_usable]]] = True
        self.is_linked = np.zeros_like(self.is_excused)
        self.is_linked[np.maximum(a, b)[a != b]] = True
        self.rows = np.flatnonzero(observed.is_usable & ~runnings.rejected & (a != b))
        a, b = a[self.rows], b[self.rows]
        count = len(self.is_excused)
        pairs = np.minimum(a, b) * count + np.maximum(a, b)
        keys, self.of_row = np.unique(pairs, return_inverse=True)
        self.earlier, self.later = np.divmod(keys, count)
        self.count, self.is_forward = len(keys), a < b
        self.dh_m = np.where(self.is_forward, 1, -1) * runnings.dh_m[self.rows]
        route_km = runnings.route_km[self.rows]
        self.least_km = group_min(self.of_row, route_km, self.count)
        self.most_km = group_max(self.of_row, route_km, self.count)

    def means_m(self, counts: Bools) -> tuple[Floats, Floats]:
        """The mean of all that count, and the mean of the two directions' means."""

        def mean(rows: Bools) -> Floats:
            number = group_sum(self.of_row, rows, self.count)
            total_m = group_sum(self.of_row, self.dh_m * rows, self.count)
            return total_m / np.where(number > 0, number, np.nan)

        plain_m = mean(counts)
        balanced_m = (mean(counts & self.is_forward) + mean(counts & ~self.is_forward)) / 2
        return plain_m, np.where(known(balanced_m), balanced_m, plain_m)


def check_abstract(data: DataSet, observed: Observations, abstract: Abstract) -> Bools:
    """Report each *30* that no section from an earlier mark reproduces.

    Returns the runnings that have a *43* of unknown columns and that the elevations leave out.
    """
    sections, marks = _Sections(observed, abstract), abstract.marks
    block = marks.block
    # A mark that is listed again, to close a loop, may be left from its last listing.
    again = marks.rows(block.part, marks.spsn, last=True)[sections.earlier]
    rise_m, run_km = (
        np.array([values[sections.later] - values[rows] for rows in (sections.earlier, again)])
        for values in (abstract.elevation_m, abstract.distance_km)
    )
    slack_m, slack_km = np.full(sections.count, _OWN_M), _OWN_KM + _OWN_SHARE * sections.most_km
    if not data.choice.is_own:
        slack_m = _OTHERS_M_PER_ROOT_KM * np.sqrt(np.fmax(sections.least_km, 1))
        slack_km = _OTHERS_KM + _OTHERS_SHARE * sections.most_km
    is_left_out = _left_out(observed.may_be_rejected[sections.rows], sections, rise_m[0], slack_m)
    means_m = sections.means_m(~is_left_out)
    off_m = np.fmin.reduce([abs(rise - mean) for rise in rise_m for mean in means_m])
    off_km = np.fmin(*np.maximum(sections.least_km - abs(run_km), abs(run_km) - sections.most_km))
    rises, runs = off_m <= slack_m, off_km <= slack_km

    is_reached = sections.is_excused.copy()
    is_reached[sections.later[(rises & runs) | sections.is_excused[sections.earlier]]] = True
    doubted = np.flatnonzero(~is_reached[sections.later])
    doubted = doubted[np.lexsort((off_m[doubted], sections.later[doubted]))]
    for section in doubted[np.diff(sections.later[doubted], prepend=-1) > 0]:
        row = sections.later[section]
        mark, before = marks.names[row], marks.names[sections.earlier[section]]
        name, stated, found = "distance", abs(run_km[0, section]), sections.least_km[section]
        if not rises[section]:
            name, stated, found = "elevation", rise_m[0, section], means_m[0][section]
        figure = "{:.3f} km" if rises[section] else "{:+.5f} m"
        message = (
            f"{mark} is {figure.format(stated)} from {before} by its {name}, "
            f"but {figure.format(found)} by the runnings"
        )
        if np.isnan(stated - found):
            message = f"the {name} from {before} to {mark} is blank, here or in the runnings"
        block.misfit(_RULE, message, row, name)
    _check_linked(observed, sections, abstract)
    _check_settled(data, observed, sections, rises)
    left_out = np.zeros(len(observed.runnings), dtype=bool)
    left_out[sections.rows] = is_left_out
    return left_out


def _left_out(undecided: Bools, sections: _Sections, rise_m: Floats, slack_m: Floats) -> Bools:
    """In a section that was run again, the runnings without which its mean fits much better."""
    is_left_out = np.zeros(len(undecided), dtype=bool)
    off_m = np.fmin(*(abs(rise_m - mean) for mean in sections.means_m(~is_left_out)))
    has_choice = group_sum(sections.of_row, undecided, sections.count) > 0
    in_order = np.argsort(sections.of_row, kind="stable")
    bounds = np.searchsorted(sections.of_row[in_order], np.arange(sections.count + 1))
    for section in np.flatnonzero(has_choice & (np.diff(bounds) > 2) & (off_m > _OWN_M)):
        rows = in_order[bounds[section] : bounds[section + 1]]
        choices = rows[undecided[rows]].tolist()[-_MOST_UNDECIDED:]
        trials = [
            (abs(sections.dh_m[np.setdiff1d(rows, out)].mean() - rise_m[section]), out)
            for size in range(1, min(len(choices), len(rows) - 2) + 1)
            for out in combinations(choices, size)
        ]
        best_m, best = min(trials)
        is_left_out[list(best)] = best_m <= min(slack_m[section], off_m[section] / 4)
    return is_left_out


def _check_linked(observed: Observations, sections: _Sections, abstract: Abstract) -> None:
    """A mark that has a distance along the line was leveled to from an earlier one."""
    marks, block = abstract.marks, abstract.marks.block
    goes_on = (np.diff(block.part, prepend=-1) == 0) & (abstract.distance_km > 0)
    goes_on &= marks.rows(block.part, marks.spsn) == np.arange(len(block))
    # Faults of other kinds account for a part without runnings, or with one that has no marks.
    is_whole = np.bincount(observed.part, minlength=block.parts) > 0
    has_marks = known(observed.runnings.from_mark) | known(observed.runnings.to_mark)
    is_whole[observed.part[~has_marks]] = False
    is_lost = goes_on & is_whole[block.part] & ~(sections.is_linked | sections.is_excused)[:-1]
    for row in np.flatnonzero(is_lost):
        message = f"no running leads to {marks.names[row]} from a mark listed before it"
        block.misfit(_RULE, message, row, "distance")


def _check_settled(data: DataSet, observed: Observations, sections: _Sections, fits: Bools) -> None:
    """Where a section closes a loop, no elevation shows which of its reruns was rejected."""
    is_rerun = np.bincount(sections.of_row, minlength=sections.count) > 2
    rows: Ints = sections.rows[(is_rerun & ~fits)[sections.of_row]]
    for line in observed.runnings.file_line[rows[observed.may_be_rejected[rows]]]:
        label = data["correction"].label
        message = f"it is not known whether the {label} record after this running rejects it"
        data.log.misfit(_RULE, message, line, data["running"].columns())
