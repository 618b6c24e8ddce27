"""Runnings that were downloaded or listed twice."""

from collections.abc import Hashable, Iterator

import numpy as np

from ngsfmt.survey.columns import known
from ngsfmt.survey.model import Survey
from ngsfmt.survey.provenance import Notice


def without_duplicates(survey: Survey) -> Survey:
    """Count once, and report, a running with another's marks, time and readings.

    Equal results alone prove nothing, so a row with neither readings nor a time always stays.
    """
    runnings = survey.runnings
    keep = np.ones(len(runnings), dtype=bool)
    first_with: dict[Hashable, int] = {}
    notices = []
    for row, fingerprint in _fingerprints(survey):
        first = first_with.setdefault(fingerprint, row)
        if first != row:
            keep[row] = False
            marks = runnings.from_mark[row], runnings.to_mark[row]
            message = (
                f"{marks[0]} to {marks[1]} repeats the running at "
                f"{runnings.file[first]}:{runnings.file_line[first]}, and is counted once"
            )
            place = runnings.file[row], int(runnings.file_line[row])
            notices.append(Notice("duplicate-running", message, *place, marks))
    return survey.keeping(keep).noting(*notices) if notices else survey


def _fingerprints(survey: Survey) -> Iterator[tuple[int, Hashable]]:
    runnings, sights = survey.runnings, survey.sights.take(survey.sights.is_summed)
    of_sight = survey.setups.running[sights.setup]
    in_order = np.argsort(of_sight, kind="stable")
    readings = np.column_stack([sights.reading_m, sights.length_m, sights.time_s])[in_order]
    bounds = np.searchsorted(of_sight[in_order], np.arange(len(runnings) + 1))
    has_time = known(runnings.date) & known(runnings.start_s)
    rows = np.flatnonzero(has_time | (np.diff(bounds) > 0))
    # Only a running whose result another shares can be a copy.
    _, result, count = np.unique(runnings.dh_m[rows], return_inverse=True, return_counts=True)
    for row in rows[count[result] > 1].tolist():
        marks = runnings.from_mark[row], runnings.to_mark[row], runnings.rejected[row]
        when = (runnings.date[row], runnings.start_s[row]) if has_time[row] else None
        read = readings[bounds[row] : bounds[row + 1]].tobytes()
        yield row, (marks, runnings.dh_m[row], when, read)
