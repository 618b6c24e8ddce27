"""From a level's log to a survey: a running for each unbroken part of a line."""

from typing import Any

import numpy as np

from ngsfmt.core.columns import Bools, Column, Ints, first_known, is_uniform, known
from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted, listed
from ngsfmt.io.input_file import InputFile
from ngsfmt.leveling.formats.field_lines import setups_of
from ngsfmt.leveling.model import InputRule, Notice, Runnings, Setups, Sights, Survey, tables
from ngsfmt.leveling.model.turning_points import break_name, sum_setups
from . import line_notices
from .line_breaks import Breaks, breaks_of
from .log import Lines, Log, Row, latest, rolled
from .setup_grouping import setup_of_each

_SIGHT_KINDS = np.array([tables.BACK, tables.FORE, tables.INTERMEDIATE, tables.SINGLE], object)


def survey_of_log(
    file: InputFile,
    log: Log,
    lines: Lines,
    notices: list[Notice],
    foreign: dict[str, Bools],
) -> Survey:
    """The survey in a log. `foreign` names rows that are not leveling, in case it has no other."""
    log, impossible = _without_impossible(file, log)
    notices = [*notices, *impossible]
    if (np.diff(log.line) < 0).any():
        log = log.take(np.argsort(log.line, kind="stable"))
    counts = (log.line >= 0) & ~log.struck & ~np.isin(log.kind, Row.ASIDE)
    chain = log.take(counts)
    setup = setup_of_each(chain, lines) if len(chain) else chain.line
    if not (setup >= 0).any():
        raise _no_leveling(file, log, notices, foreign)
    sights = _sights(file.name, log, counts, setup)
    setups = setups_of(sights, int(setup.max()) + 1).replace(file=file.name)
    breaks = breaks_of(chain, setup, setups, len(lines))
    setups = _joined(setups, breaks)
    runnings = _runnings(file.name, setups, sights, breaks, lines)
    survey = Survey(runnings, setups=setups, sights=sights)
    notices += line_notices.on_lines(file.name, survey, chain, setup, breaks, lines)
    return survey.noting(*sorted(notices, key=lambda notice: notice.line))


def _without_impossible(file: InputFile, log: Log) -> tuple[Log, list[Notice]]:
    """A reading that no rod can give is a damaged row. A length of 0 is none."""
    on_a_rod, longest_m = Sights.schema()["reading_m"], tables.LONGEST_BAR_CODE_SIGHT_M
    faults = {
        f"the rod reading is over {on_a_rod.within[1]} m": on_a_rod.is_outside(log.reading_m),
        "the sight's length is negative": log.length_m < 0,
        f"the sight's length is over {longest_m} m": log.length_m > longest_m,
    }
    kind, notices = log.kind.copy(), []
    for message, has_fault in faults.items():
        rows = np.flatnonzero(has_fault & log.is_reading & (kind == log.kind))
        kind[rows] = np.where(kind[rows] <= Row.FORE, Row.DAMAGED, Row.OTHER)
        notices += [file.malformed(message, line) for line in log.file_line[rows].tolist()]
    length_m = np.where(log.length_m > 0, log.length_m, np.nan)
    return log.replace(kind=kind, length_m=length_m), notices


def _sights(file: str, log: Log, counts: Bools, setup_of_counted: Ints) -> Sights:
    """Every reading. One that enters no sum goes with the setup that it was taken from."""
    setup = np.full(len(log) + 1, -1, dtype=np.intp)
    setup[np.flatnonzero(counts)] = setup_of_counted
    is_link = counts & ((log.kind <= Row.FORE) | (log.kind == Row.START))
    above = latest(is_link)
    below = len(log) - 1 - latest(is_link[::-1])[::-1]
    # A struck reading was taken again just after; an intermediate sight follows its backsight.
    link = np.where(log.kind <= Row.FORE, below, above)
    has_setup = (np.append(log.line, -2)[link] == log.line) & (log.kind != Row.SINGLE)
    rows = np.flatnonzero(log.is_reading)
    shared = ("point", "reading_m", "length_m", "measurements", "sd_mm", "time_s", "temp_c")
    return Sights.of(
        **{name: _taken(getattr(log, name), rows) for name in shared},
        setup=np.where(has_setup, setup[link], -1)[rows],
        kind=_SIGHT_KINDS[log.kind[rows]],
        superseded=log.struck[rows],
        file=file,
        file_line=log.file_line[rows],
    )


def _taken(column: Column, rows: Ints) -> Any:
    return column[0] if is_uniform(column) else column[rows]


def _joined(setups: Setups, breaks: Breaks) -> Setups:
    """Number the runnings, and give a point that two rows name the name that came first."""
    is_joined = ~breaks.is_broken & known(breaks.comes_from)
    from_point = np.where(is_joined, breaks.comes_from, setups.from_point)
    opens = breaks.opens_line | breaks.is_broken
    closing_point = np.where(breaks.ends_broken, "", breaks.closing_point)
    next_point = np.where(rolled(opens, -1), closing_point, rolled(from_point, -1))
    return setups.replace(
        running=np.cumsum(opens) - 1,
        from_point=from_point,
        to_point=first_known(setups.to_point, next_point),
    )


def _runnings(file: str, setups: Setups, sights: Sights, breaks: Breaks, lines: Lines) -> Runnings:
    first = np.flatnonzero(breaks.opens_line | breaks.is_broken)
    last = np.append(first[1:], len(setups)) - 1
    sums = sum_setups(setups, sights, len(first))
    line, is_whole_start = breaks.line[first], ~breaks.is_broken[first]
    ends_at_break = ~breaks.ends_line[last] | breaks.ends_broken[last]
    for end, setup, at_break in (("from", first, ~is_whole_start), ("to", last, ends_at_break)):
        names = sums[f"{end}_mark"]
        rows = np.flatnonzero(at_break | ~known(names))
        # The two ends of one setup must differ too.
        for row, file_line in zip(rows, setups.file_line[setup[rows]] + (end == "to"), strict=True):
            names[row] = break_name(names[row], file, file_line)
            sums.setdefault(f"{end}_break", np.full(len(first), "", object))[row] = names[row]
    sums["file_line"] = np.where(is_whole_start, lines.file_line[line], sums["file_line"])
    return Runnings.of(
        **sums,
        digital=True,
        field_line=lines.name[line],
        start_height_m=np.where(is_whole_start, breaks.start_height_m[first], np.nan),
    )


def _no_leveling(
    file: InputFile, log: Log, notices: list[Notice], foreign: dict[str, Bools]
) -> InputError:
    is_on_line = log.is_reading & (log.kind <= Row.FORE)
    rows = {
        **foreign,
        "of single or intermediate rod readings": log.is_reading & ~is_on_line,
        "of back or fore readings that make no whole setup": is_on_line,
    }
    found = [f"{counted(int(n), 'row')} {what}" for what, one in rows.items() if (n := one.sum())]
    damaged = [notice for notice in notices if notice.rule == InputRule.MALFORMED_RECORD]
    if damaged:
        unread = counted(len(damaged), "row")
        found.append(f"{unread} that cannot be read (here: {damaged[0].message})")
    return file.error(
        f"no leveling observations: the file holds {listed(found) or 'no rod reading'}",
        "Export the job with its line leveling from the level, and do not edit the file.",
        damaged[0].line if damaged else 0,
    )
