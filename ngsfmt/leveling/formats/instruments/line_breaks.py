"""Where a line holds together and where it is broken.

A line is in doubt before a setup if rows are lost or damaged there, or if the backsight is not
named as the foresight before it was. The line is summed across such a place only if the level's
own totals show that nothing is missing.

For example, a line runs A, 1, 2, B in three setups that each rise 0.25 m. It starts at 100.00 m,
and the level stores the height after each setup.

- The row with the height at 1 is garbled. The readings up to 2 add up to 0.50 m, and the level
  stored 100.50 m there. No reading is lost, so the line stays whole.
- The second setup is missing. The foresight on 1 is followed by a backsight on 2. The readings add
  up to 0.50 m, but the level stored 100.75 m at B. The line is broken before the last setup, and
  becomes two runnings: A to 1, and 2 to B.
- The backsight on 1 was keyed in as 11. The stored heights agree with the readings, so the line
  stays whole, and 1 and 11 are read as one point.

Some faults break a line whatever the totals say: lost rows together with a change of name, or a
damaged row beside a reading that belongs to no setup.
"""

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints, Texts, group_max, known
from ngsfmt.leveling.model import Setups
from .log import Log, Row, changes, latest, rolled
from .stored_totals import Comparison, Stored, compare, compare_discrepancies


@attrs.frozen(eq=False)
class Breaks:
    """For each setup, what lies before it; and if it ends a line, what lies after it."""

    line: Ints
    opens_line: Bools
    has_start: Bools  # its line's start row was read
    start_height_m: Floats  # of its line
    comes_from: Texts  # the name that the row before gave its backsight's point
    is_renamed: Bools
    is_broken: Bools
    closing_point: Texts  # as its line's last totals name it; empty if there are none after it
    is_closed: Bools
    ends_broken: Bools
    lost_rows: Ints  # of the log: readings of no setup, results of none, and damaged rows
    lost_after: Ints  # the setup before each in its line, or -1
    lost_before: Ints  # the setup after each in its line, or -1
    comparisons: list[Comparison]  # within the unbroken chains
    stored: Stored

    @property
    def ends_line(self) -> Bools:
        """Which setups are the last of their lines."""
        return rolled(self.opens_line, -1)


def breaks_of(log: Log, setup: Ints, setups: Setups, line_count: int) -> Breaks:
    """Where the lines are broken. The log and `setup` are as in `setup_of_each`."""
    count, is_used = len(setups), setup >= 0
    line = log.line[is_used][changes(setup[is_used])]
    opens_line = changes(line)
    ends_line = rolled(opens_line, -1)
    after, before = _neighbours(log, setup)
    is_result = (log.kind == Row.RESULT) & rolled(is_used, 1) & (after >= 0)
    is_lost = np.isin(log.kind, Row.OF_A_SETUP) & ~is_used & ~is_result
    is_trailing = (before < 0) & (after >= 0)

    def marked(rows: Bools, setup_of_row: Ints) -> Bools:
        return np.bincount(setup_of_row[rows & (setup_of_row >= 0)], minlength=count) > 0

    start = _row_of_each(log.line, log.kind == Row.START, line_count)[line]
    start_height_m = np.where(start >= 0, log.height_m[start], np.nan)
    start_point = np.where(start >= 0, log.point[start], "")
    comes_from = np.where(opens_line, start_point, rolled(setups.to_point, 1))
    resets = marked(log.resets_totals, np.where(is_used, setup, before))
    is_renamed = _differ(comes_from, setups.from_point) & ~resets

    has_totals = is_result | (log.kind == Row.TOTALS) | is_used & known(log.height_m)
    has_totals &= after >= 0
    step_m = group_max(setup[is_used], log.reading_step_m[is_used], count)
    step_m = group_max(line, step_m, line_count)[line]
    stored = Stored(log.take(has_totals), after[has_totals], setups, step_m, start_height_m)
    by_line = compare(stored, opens_line | resets, opens_line & ~resets, drift=False)
    agrees, disagrees, closes_wrong = _verdicts(by_line, stored)

    has_gap, has_damage = marked(is_lost, before), marked(log.kind == Row.DAMAGED, before)
    has_spare = marked(is_lost & (log.kind != Row.DAMAGED), before)
    began_earlier = opens_line & (start < 0) & disagrees
    is_broken = (has_gap | is_renamed) & ~agrees | has_gap & is_renamed | has_damage & has_spare
    is_broken |= began_earlier

    closing = _row_of_each(after, (log.kind == Row.TOTALS) & is_trailing, count)
    closing_point = np.where(closing >= 0, log.point[closing], "")
    closes_elsewhere = _differ(closing_point, setups.to_point)
    is_confirmed = (closing >= 0) & ~closes_wrong & ~closes_elsewhere
    # Crews do leave a line at a backsight. Anything more was a setup.
    trailing = np.bincount(after[is_lost & is_trailing], minlength=count)
    is_cut = (trailing > 1) | marked(is_lost & is_trailing & (log.kind != Row.BACK), after)
    ends_short = closes_wrong & (closes_elsewhere | (trailing > 0))
    ends_broken = ends_line & (ends_short | is_cut & ~is_confirmed)

    # Totals stored after a break hold what was lost in it.
    is_past_break = (ends_broken | rolled(is_broken & ~opens_line, -1))[stored.after]
    usable = ~((stored.log.kind == Row.TOTALS) & is_past_break)
    stored = attrs.evolve(stored, log=stored.log.take(usable), after=stored.after[usable])
    restarts = is_broken | resets
    comparisons = compare(stored, opens_line | restarts, opens_line & ~restarts, drift=True)
    return Breaks(
        line=line,
        opens_line=opens_line,
        has_start=start >= 0,
        start_height_m=start_height_m,
        comes_from=comes_from,
        is_renamed=is_renamed,
        is_broken=is_broken,
        closing_point=closing_point,
        is_closed=closing >= 0,
        ends_broken=ends_broken,
        lost_rows=np.flatnonzero(is_lost),
        lost_after=after[is_lost],
        lost_before=before[is_lost],
        comparisons=[*comparisons, compare_discrepancies(stored)],
        stored=stored,
    )


def _neighbours(log: Log, setup: Ints) -> tuple[Ints, Ints]:
    """For each row, the nearest setup of its line at or above it, and at or below it."""
    above = latest(setup >= 0)
    below = len(log) - 1 - latest(setup[::-1] >= 0)[::-1]
    line, setup = np.append(log.line, -1), np.append(setup, -1)
    after, before = (np.where(line[rows] == log.line, setup[rows], -1) for rows in (above, below))
    return after, before


def _row_of_each(group: Ints, where: Bools, count: int) -> Ints:
    """Each group's last row where this is true, or -1."""
    rows = np.full(count, -1, dtype=np.intp)
    np.maximum.at(rows, group[where], np.flatnonzero(where))
    return rows


def _differ(names: Texts, others: Texts) -> Bools:
    return np.asarray(known(names) & known(others) & (names != others))


def _verdicts(comparisons: list[Comparison], stored: Stored) -> tuple[Bools, Bools, Bools]:
    """Which setups the totals confirm, and which they deny: by the first total that covers each.

    Also the setups after which a line was closed with totals that its readings miss.
    """
    count = len(stored.setups)
    agrees, disagrees, closes_wrong = np.zeros((3, count), dtype=bool)
    for compared in comparisons:
        is_open = ~(agrees | disagrees)
        agrees |= is_open & compared.covering(~compared.fails, count)
        disagrees |= is_open & compared.covering(compared.fails, count)
        is_closing = stored.log.kind[compared.row] == Row.TOTALS
        closes_wrong[compared.last[compared.fails & is_closing]] = True
    return agrees, disagrees, closes_wrong
