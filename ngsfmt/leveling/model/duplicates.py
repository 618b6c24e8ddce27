"""Runnings that were downloaded or listed twice."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import numpy as np

from ngsfmt.core.columns import Floats, Ints, first_known, known
from .notice_rules import LevelingRule
from .survey import Survey


class _Readings:
    """The readings that are summed, with their lengths and times, running by running."""

    def __init__(self, survey: Survey) -> None:
        sights = survey.sights
        rows = np.flatnonzero(sights.is_summed)
        running = survey.setups.running[sights.setup[rows]]
        in_order = np.argsort(running, kind="stable")
        columns = sights.reading_m, sights.length_m, sights.time_s
        self.values = np.column_stack([column[rows[in_order]] for column in columns])
        self.bounds = np.searchsorted(running[in_order], np.arange(len(survey.runnings) + 1))

    def of_running(self, row: int) -> bytes:
        return self.values[self.bounds[row] : self.bounds[row + 1]].tobytes()


def without_duplicates(survey: Survey) -> Survey:
    """Count once, and report, a running with another's marks, time and readings.

    Equal results alone prove nothing, so a row with neither readings nor a time always stays.
    """
    runnings, readings = survey.runnings, _Readings(survey)
    copies = {row: (first, "repeats") for row, first in _copies(survey, readings)}
    for row, whole in list(_beginnings(survey, readings, set(copies))):
        copies[row] = whole, "has the first readings of"
    notices = []
    for row, (first, relation) in sorted(copies.items()):
        message = (
            f"{runnings.from_mark[row]} to {runnings.to_mark[row]} {relation} the running at "
            f"{runnings.file[first]}:{runnings.file_line[first]}, and is counted once"
        )
        notices.append(runnings.notice(row, LevelingRule.DUPLICATE_RUNNING, message))
    if not notices:
        return survey
    return survey.keeping(~np.isin(np.arange(len(runnings)), list(copies))).noting(*notices)


def _shared(rows: Ints, values: Floats) -> list[int]:
    """The rows whose value another has too."""
    _, group, count = np.unique(values, return_inverse=True, return_counts=True)
    return list(rows[count[group] > 1].tolist())


def _copies(survey: Survey, readings: _Readings) -> Iterator[tuple[int, int]]:
    """Each copy, and the running that it repeats."""
    runnings = survey.runnings
    time_s = first_known(runnings.start_s, runnings.end_s)
    has_time = known(runnings.date) & known(time_s)
    rows = np.flatnonzero(has_time | (np.diff(readings.bounds) > 0))
    first_with: dict[Hashable, int] = {}
    for row in _shared(rows, runnings.dh_m[rows]):
        marks = runnings.from_mark[row], runnings.to_mark[row], runnings.rejected[row]
        when = (runnings.date[row], time_s[row]) if has_time[row] else None
        fingerprint = marks, runnings.dh_m[row], when, readings.of_running(row)
        if (first := first_with.setdefault(fingerprint, row)) != row:
            yield row, first


def _beginnings(survey: Survey, readings: _Readings, gone: set[int]) -> Iterator[tuple[int, int]]:
    """Each line that was downloaded before it was finished, and its fuller download."""
    runnings, setups = survey.runnings, survey.setups
    rows = np.flatnonzero((np.diff(readings.bounds) > 0) & runnings.digital & ~runnings.rejected)
    first = readings.values[readings.bounds[rows]]
    bounds = np.searchsorted(setups.running, np.arange(len(runnings) + 1))
    # Sorted so, a running comes just before one that begins with it.
    alike = sorted(
        (setups.from_point[bounds[row]], str(runnings.date[row]), readings.of_running(row), row)
        for row in _shared(rows, first[:, 0] + first[:, 1] * np.pi)
        if row not in gone
    )
    for (*start, read, row), (*other_start, more, other) in pairwise(alike):
        points = setups.to_point[bounds[row] : bounds[row + 1]]
        if start == other_start and len(read) < len(more) and more.startswith(read):
            turned_on = setups.to_point[bounds[other] : bounds[other + 1]]
            if np.array_equal(points, turned_on[: len(points)]):
                yield row, other
