"""[[rejections]]: runnings that stay on record, and enter no result."""

from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Ints
from ngsfmt.io.project.entries import Entry
from ngsfmt.leveling.model import InputRule, LevelingRule, Notice, Survey
from .amendments import Amendment
from .running_index import RunningIndex


def read_rejections(project: Entry) -> list[Amendment]:
    """Each [[rejections]]."""
    rejections = [entry.record(Amendment, entry=entry) for entry in project.entries("rejections")]
    for rejection in rejections:
        if not any(rejection.selector):
            cure = "Add file and file_line, or from and to."
            raise rejection.entry.fault("no running is named", cure)
    return rejections


def with_rejections(survey: Survey, rejections: Sequence[Amendment], index: RunningIndex) -> Survey:
    """Mark the runnings as rejected, and make notes of the errors that their files had in them."""
    if not rejections:
        return survey
    runnings = survey.runnings
    rejected, reasons = runnings.rejected.copy(), runnings.rejection_reason.copy()
    first_at: dict[int, Amendment] = {}
    for rejection in rejections:
        row = rejection.running(index)
        if (first := first_at.setdefault(row, rejection)) is not rejection:
            cause = f"line {first.entry.place['file_line']} already rejects {index.describe([row])}"
            cure = "Remove one, or correct it to name the running meant."
            raise rejection.entry.fault(cause, cure)
        rejected[row], reasons[row] = True, rejection.reason
    field_lines = _field_lines(survey)
    notices = tuple(_excused(notice, rejected, field_lines, index) for notice in survey.notices)
    survey = survey.with_runnings(rejected=rejected, rejection_reason=reasons)
    return attrs.evolve(survey, notices=notices)


def _field_lines(survey: Survey) -> Ints:
    """Which of the instruments' lines each running was cut from.

    A line begins with a row of its own, above its first setup; a later piece does not.
    """
    runnings, setups = survey.runnings, survey.setups
    with_setups, first = np.unique(setups.running, return_index=True)
    goes_on = np.zeros(len(runnings), dtype=bool)
    goes_on[with_setups] = runnings.file_line[with_setups] == setups.file_line[first]
    goes_on[1:] &= runnings.file[1:] == runnings.file[:-1]
    return np.cumsum(~goes_on)


def _excused(notice: Notice, rejected: Bools, field_lines: Ints, index: RunningIndex) -> Notice:
    """A level's totals run through its whole line, so a fault in it casts doubt on every piece."""
    at = _suspects(notice, field_lines, index)
    if not at or min(at) < 0:
        return notice
    pieces = np.flatnonzero(np.isin(field_lines, field_lines[at]))
    kept = pieces[~rejected[pieces]].tolist()
    if not kept:
        message = f"{notice.message}; the running is rejected"
        return attrs.evolve(notice, rule=LevelingRule.FAULT_IN_REJECTED_RUNNING, message=message)
    if len(kept) < len(pieces):
        message = f"{notice.message}; not rejected with it: {index.describe(kept)}"
        return attrs.evolve(notice, message=message)
    return notice


def _suspects(notice: Notice, field_lines: Ints, index: RunningIndex) -> list[int]:
    """The runnings in which a notice's fault may lie; -1 stands for one that was not read."""
    above, below = index.around(notice.file, notice.line)
    if notice.rule == LevelingRule.INSTRUMENT_TOTAL_MISMATCH:
        return [above]
    if notice.rule == InputRule.MALFORMED_RECORD:
        # In a table, a bad row is a running of its own.
        return [above, below] if index.survey.setup_counts[above] else []
    if notice.rule != LevelingRule.BROKEN_LINE:
        return []
    runnings = index.survey.runnings

    def has_the_marks(row: int) -> bool:
        pieces = field_lines == field_lines[row]
        # The notice may be older than an end's name, since a break on a mark gets the mark's.
        columns = runnings.from_mark, runnings.to_mark, runnings.from_break, runnings.to_break
        ends = {end for column in columns for end in column[pieces]}
        names = {name for end in ends for name in index.names(notice.file, end)}
        return names.issuperset(notice.marks)

    return [row for row in (above, below) if row >= 0 and notice.marks and has_the_marks(row)]
