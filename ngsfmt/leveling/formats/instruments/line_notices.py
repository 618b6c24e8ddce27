"""What the user is told of a level's lines: breaks, wrong totals, and doubts."""

from collections.abc import Iterator

import attrs
import numpy as np

from ngsfmt.core.columns import Ints, known
from ngsfmt.core.words import counted
from ngsfmt.leveling.model import LevelingRule, Notice, NoticeRule, Survey
from .line_breaks import Breaks
from .log import Lines, Log, Row, changes
from .setup_grouping import departures
from .stored_totals import Comparison


@attrs.frozen(eq=False)
class _Read:
    """A file's lines, once they are runnings."""

    file: str
    survey: Survey
    log: Log
    breaks: Breaks

    def marks(self, setup: int) -> tuple[str, str]:
        runnings, row = self.survey.runnings, self.survey.setups.running[setup]
        return runnings.from_mark[row], runnings.to_mark[row]

    def notice(self, rule: NoticeRule, message: str, setup: int, file_line: int = 0) -> Notice:
        """About the running of this setup, for which {} stands in the message."""
        marks = self.marks(setup)
        line = int(file_line or self.survey.setups.file_line[setup])
        return Notice(rule, message.replace("{}", " to ".join(marks), 1), self.file, line, marks)


def on_lines(
    file: str, survey: Survey, log: Log, setup: Ints, breaks: Breaks, lines: Lines
) -> Iterator[Notice]:
    """The notices of one file. The log and `setup` are as in `setup_of_each`."""
    read = _Read(file, survey, log, breaks)
    yield from _mismatches(read)
    yield from _gaps(read)
    yield from _emptied(read)
    yield from _doubts(read, lines)
    for row, order in departures(log, setup, lines):
        method = lines.method[log.line[row]]
        message = f"the line {{}} is headed {method}, but this setup was read {order}"
        yield read.notice(LevelingRule.METHOD_DIFFERS, message, setup[row], log.file_line[row])


def _mismatches(read: _Read) -> Iterator[Notice]:
    """One for each running: at its first wrong height, or else at its first wrong total."""
    told: set[int] = set()
    for comparison in read.breaks.comparisons:
        spans = np.flatnonzero(comparison.fails)
        running = read.survey.setups.running[comparison.last[spans]]
        for row, place, count in zip(*np.unique(running, True, False, True), strict=True):
            if row not in told:
                told.add(row)
                yield _mismatch(read, comparison, spans[place], int(count) - 1)


def _mismatch(read: _Read, comparison: Comparison, span: int, more: int) -> Notice:
    scale = 1000 if comparison.unit == "mm" else 1
    value = round(abs(float(comparison.excess[span])) * scale, 4)
    limit = round(float(comparison.limit[span]) * scale, 4)
    first, last, setups = comparison.first[span], comparison.last[span], read.survey.setups
    if comparison.unit:
        size = f"{value:,.2f} {comparison.unit}, where rounding explains {limit:.2f}"
    else:
        size = f"{value:.0f}"
    message = (
        f"in the running {{}}, the readings miss the level's stored {comparison.what} by {size}"
    )
    if first == last:
        message += f", at the setup from {_point(setups.from_point[last])}"
        message += f" to {_point(setups.to_point[last])}"
    if more:
        message += f"; {counted(more, 'later total')} also missed"
    file_line = read.breaks.stored.log.file_line[comparison.row[span]]
    notice = read.notice(LevelingRule.INSTRUMENT_TOTAL_MISMATCH, message, last, file_line)
    return attrs.evolve(notice, value=value, limit=limit)


def _point(name: str) -> str:
    return name or "an unnamed point"


def _gaps(read: _Read) -> Iterator[Notice]:
    """Each break, with the readings lost in it; and readings left over where the line holds."""
    breaks, log = read.breaks, read.log
    gaps: dict[tuple[int, int, int], list[int]] = {}
    for setup in np.flatnonzero(breaks.is_broken).tolist():
        gaps[breaks.line[setup], -1 if breaks.opens_line[setup] else setup - 1, setup] = []
    for setup in np.flatnonzero(breaks.ends_broken).tolist():
        gaps[breaks.line[setup], setup, -1] = []
    lost = zip(breaks.lost_rows, breaks.lost_after, breaks.lost_before, strict=True)
    for row, after, before in lost:
        gaps.setdefault((log.line[row], after, before), []).append(row)
    for (_, after, before), rows in gaps.items():
        readings = [row for row in rows if log.kind[row] <= Row.FORE]
        is_break = (
            breaks.is_broken[before] if before >= 0 else after >= 0 and breaks.ends_broken[after]
        )
        if is_break:
            yield _break(read, after, before, rows, readings)
        elif readings:
            # Alone, a backsight is a line given up. With a result or a damaged row, it is a loss.
            is_loss = max(after, before) < 0 and len(rows) > len(readings)
            point = log.point[readings[0]]
            message = f"{_unused(log, readings)}, from the one on {_point(point)}"
            rule = LevelingRule.BROKEN_LINE if is_loss else LevelingRule.UNUSED_READINGS
            marks = read.marks(max(after, before)) if max(after, before) >= 0 else ()
            yield Notice(rule, message, read.file, int(log.file_line[readings[0]]), marks)


def _unused(log: Log, readings: list[int]) -> str:
    first, last = log.file_line[readings[0]], log.file_line[readings[-1]]
    where = f"row {first}" if first == last else f"rows {first} to {last}"
    return f"no whole setup is made of {counted(len(readings), 'reading')} in {where}"


def _break(read: _Read, after: int, before: int, rows: list[int], readings: list[int]) -> Notice:
    setups, breaks = read.survey.setups, read.breaks
    if before >= 0:
        start, end = breaks.comes_from[before], setups.from_point[before]
    else:
        start, end = setups.to_point[after], breaks.closing_point[after]
    start = start or ("its start" if after < 0 else "an unnamed point")
    end = end or ("its end" if before < 0 else "an unnamed point")
    kept = [read.marks(one) for one in (after, before) if one >= 0]
    cause = _unused(read.log, readings) if readings else "rows are missing or damaged"
    place = f"at {start}" if start == end else f"between {start} and {end}"
    apart = " and ".join(map(" to ".join, kept))
    message = f"the line is broken {place}: {cause}; kept apart: {apart}"
    line = read.log.file_line[rows[0]] if rows else setups.file_line[max(after, before)]
    marks = tuple(mark for pair in kept for mark in pair)
    return Notice(LevelingRule.BROKEN_LINE, message, read.file, int(line), marks)


def _emptied(read: _Read) -> Iterator[Notice]:
    """Lines without a setup, whose totals show that they had some."""
    log = read.log
    rows = np.flatnonzero((log.kind == Row.TOTALS) & (log.setups > 0))
    rows = rows[~np.isin(log.line[rows], read.breaks.line)]
    for row in rows[changes(log.line[rows])].tolist():
        had = counted(int(log.setups[row]), "setup")
        message = f"the line to {_point(log.point[row])} had {had}, and none is in the file"
        yield Notice(LevelingRule.BROKEN_LINE, message, read.file, int(log.file_line[row]))


def _doubts(read: _Read, lines: Lines) -> Iterator[Notice]:
    breaks, setups, sights = read.breaks, read.survey.setups, read.survey.sights
    starts, ends = breaks.opens_line & ~breaks.is_broken, breaks.ends_line & ~breaks.ends_broken
    doubts = {
        "the line {} has no start row, so it may begin on a turning point": (
            starts & ~breaks.has_start
        ),
        "the line {} was not closed, so it may end on a turning point": (
            ends & lines.must_close[breaks.line] & ~breaks.is_closed
        ),
        "the line {} has an end without a name, which joins nothing": (
            starts & ~known(setups.from_point) | ends & ~known(setups.to_point)
        ),
    }
    for message, holds in doubts.items():
        for setup in np.flatnonzero(holds).tolist():
            yield read.notice(LevelingRule.DOUBTFUL_LINE, message, setup)
    renamed = np.flatnonzero(breaks.is_renamed & ~breaks.is_broken)
    if len(renamed):
        backs = sights.take(sights.is_summed & (sights.kind == "back"))
        for setup in renamed[changes(setups.running[renamed])].tolist():
            name = backs.point[np.searchsorted(backs.setup, setup)]
            message = (
                f"in the running {{}}, the backsight after {breaks.comes_from[setup]} is named "
                f"{name}; the level carried its height on, so they are read as one point"
            )
            yield read.notice(LevelingRule.DOUBTFUL_LINE, message, setup)
