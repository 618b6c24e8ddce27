"""Times in order, and no crew in two places."""

import numpy as np

from ngsfmt.core.columns import known, numbered
from ngsfmt.io.bluebook.data_set import DataSet
from ngsfmt.leveling.model import LevelingRule
from .read_runnings import Observations

_RULE = LevelingRule.IMPOSSIBLE_TIME


def check_times(data: DataSet, observed: Observations) -> None:
    """Each running against its own start, its line's dates, and its crew's other runnings."""
    runnings, heading = observed.runnings, data["line"]

    def report(row: int, message: str, *fields: str) -> None:
        block = data["crossing" if runnings.kind[row] else "running"]
        data.log.recalled(_RULE, message, runnings.file_line[row], block.columns(*fields))

    for row in np.flatnonzero(observed.is_usable & (runnings.end_s < runnings.start_s)).tolist():
        report(row, "the running ends before it starts", "start", "end")
    first, last = (
        heading.by_part(heading.date(name), "NaT")[observed.part]
        for name in ("first_date", "last_date")
    )
    is_outside = ((runnings.date < first) | (runnings.date > last)) & ~(last < first)
    for row in np.flatnonzero(observed.is_usable & is_outside).tolist():
        span = f"{first[row]} to {last[row]}".replace("NaT", "no date")
        report(row, f"{runnings.date[row]} is outside its line's dates, {span}", "date")

    reported = set()
    for noun in ("observer", "level"):
        for row, other in _overlaps(observed, noun):
            if row not in reported:
                reported.add(row)
                message = (
                    f"the {noun} {getattr(runnings, noun)[row]} starts this running before "
                    f"finishing that at line {runnings.file_line[other]}"
                )
                report(row, message, "start", "end")


def _overlaps(observed: Observations, column: str) -> list[tuple[int, int]]:
    """Each running that starts during another of the same observer or level, and that other."""
    runnings = observed.runnings
    zoned = runnings.replace(utc_offset_h=np.nan_to_num(runnings.utc_offset_h))
    start_s, end_s = zoned.utc_s(runnings.start_s), zoned.utc_s(runnings.end_s)
    who = getattr(runnings, column)
    rows = np.flatnonzero(observed.is_usable & known(who) & (end_s >= start_s))
    # Each one's runnings get an era of their own, so that one pass serves for all.
    era_s = numbered(who[rows].tolist())[1] * 1e12
    in_turn = np.lexsort((end_s[rows], start_s[rows], era_s))
    rows, era_s = rows[in_turn], era_s[in_turn]
    busy_until = np.maximum.accumulate(end_s[rows] + era_s)
    late = np.flatnonzero(start_s[rows[1:]] + era_s[1:] < busy_until[:-1]) + 1
    pairs = zip(rows[late], rows[np.searchsorted(busy_until, busy_until[late - 1])], strict=True)
    # A tie may be listed in both the lines that it joins, and is then one running.
    return [
        (int(row), int(other))
        for row, other in pairs
        if (start_s[row], runnings.dh_m[row]) != (start_s[other], runnings.dh_m[other])
    ]
