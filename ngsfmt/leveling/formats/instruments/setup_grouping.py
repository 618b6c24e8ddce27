"""Which back and fore readings make a setup, judged by what is there."""

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Ints, known
from .log import Lines, Log, Row, changes, latest, rolled


@attrs.frozen(eq=False)
class _Windows:
    """Whether the `size` readings from each one on could be a setup."""

    fits: Bools
    differs: Bools  # and its two points are told apart by name
    is_named: Bools  # and both have one
    is_alone: Bools  # and it is all that stands between two of the level's results


def setup_of_each(log: Log, lines: Lines) -> Ints:
    """Each row's setup, counted from 0; -1 for a row that is no reading of a whole setup.

    The log holds only what counts along the lines, line by line.
    """
    is_reading = log.kind <= Row.FORE
    # No setup reaches across a result, a damaged row or the end of a line.
    run = np.cumsum(changes(log.line) | ~is_reading | rolled(~is_reading, 1), dtype=np.intp)
    pairs, fours = _windows(log, run, 2), _windows(log, run, 4)
    alternates = lines.alternates[log.line]
    is_double = _are_double(log, lines, pairs, fours)[log.line]
    # Else a foresight whose backsight is lost would pair with the next setup's.
    may_open = (log.kind == Row.BACK) | alternates
    is_four = may_open | fours.is_named | fours.is_alone | (rolled(log.kind, -1) == Row.BACK)
    size = np.select(
        [
            fours.fits & is_four & (is_double | fours.is_alone & fours.is_named),
            pairs.is_alone | pairs.fits & (may_open | pairs.is_named) & ~is_double,
        ],
        [4, 2],
    )
    first, sizes, row = [], size.tolist(), 0
    while row < len(sizes):
        if sizes[row]:
            first.append(row)
        row += sizes[row] or 1
    opens = np.zeros(len(log), dtype=bool)
    opens[first] = True
    start = latest(opens)
    is_used = (start >= 0) & (np.arange(len(log)) < start + size[start])

    # Beside a reading that is left over, the others may have slipped into the wrong setups.
    is_spare = is_reading & ~is_used
    is_named = np.where(size == 4, fours.is_named, pairs.is_named)[start]
    slips = (is_double | alternates) & ~is_named & np.isin(run, run[is_spare])
    beside = (rolled(is_spare, 1) | rolled(is_spare, -1)) & alternates & ~is_double
    is_used &= ~slips & ~np.isin(start, start[beside & is_used])
    return np.where(is_used, np.cumsum(opens & is_used) - 1, -1)


def _windows(log: Log, run: Ints, size: int) -> _Windows:
    is_back = log.kind == Row.BACK
    is_whole = (rolled(run, 1 - size) == run) & (np.arange(len(log)) + size <= len(log))
    backs = sum(rolled(is_back, -n).astype(int) for n in range(size))
    fits = is_whole & (log.kind <= Row.FORE) & (backs == size // 2)
    rows = np.flatnonzero(fits)
    members = rows[:, None] + np.arange(size)
    # Backsights first.
    members = np.take_along_axis(members, np.argsort(log.kind[members], 1, kind="stable"), 1)
    points, seconds = log.point[members], log.is_second[members]
    is_alone = (
        changes(run)
        & (rolled(log.kind, -size) == Row.RESULT)
        & (rolled(log.line, -size) == log.line)
        & (rolled(log.kind, 1) != Row.DAMAGED)
    )
    if size == 2:
        fits[rows] = ~seconds.any(axis=1)
    else:
        is_numbered = (seconds == [False, True, False, True]).all(axis=1)
        same_points = (points[:, 0] == points[:, 1]) & (points[:, 2] == points[:, 3])
        fits[rows] = is_numbered & is_alone[rows] | same_points & (is_numbered | ~seconds.any(1))
    differs, is_named = np.zeros((2, len(log)), dtype=bool)
    back, fore = points[:, 0], points[:, -1]
    differs[rows], is_named[rows] = back != fore, known(back) & known(fore)
    return _Windows(fits, fits & differs, fits & differs & is_named, fits & is_alone)


def _are_double(log: Log, lines: Lines, pairs: _Windows, fours: _Windows) -> Bools:
    """Which lines read each rod twice: by the surest sign that each one gives."""

    def count(where: Bools) -> Ints:
        return np.bincount(log.line[where], minlength=len(lines))

    named_pairs, named_fours = count(pairs.is_named), count(fours.differs)
    signs = [
        (count(log.is_second) > 0, True),
        (count(fours.is_alone) > count(pairs.is_alone), True),
        (count(pairs.is_alone) > 0, False),
        ((named_fours > 0) & (named_fours * 8 >= named_pairs), True),
        ((named_fours == 0) & (named_pairs > 0) & (count(log.kind <= Row.FORE) >= 4), False),
    ]
    stated = [len(method.removeprefix("a")) == 4 for method in lines.method]
    return np.select([sign for sign, _ in signs], [says for _, says in signs], stated).astype(bool)


def departures(log: Log, setup: Ints, lines: Lines) -> list[tuple[int, str]]:
    """For each line whose readings depart from its stated method: the first such row, and how."""
    rows = np.flatnonzero(setup >= 0)
    opens = changes(setup[rows])
    first = rows[opens]
    place = np.arange(len(rows)) - latest(opens)
    # An order of readings as a number: a leading 1, then a bit for each, set if its side is not
    # the first one's. So the letters of the level's language do not matter.
    other_side = log.kind[rows] != log.kind[first][setup[rows]]
    order = np.bincount(setup[rows], other_side << place) + (1 << np.bincount(setup[rows]))
    orders = [method.removeprefix("a") for method in lines.method]
    stated = [sum((c != o[0]) << n for n, c in enumerate(o)) + (1 << len(o)) for o in orders]
    line = log.line[first]
    alternates = lines.alternates[line]
    turns = log.kind[first] != rolled(log.kind[first], 1)
    follows = ~changes(line) & (first - rolled(first, 1) <= rolled(np.bincount(setup[rows]), 1) + 1)
    departs = (order != np.array(stated)[line]) | follows & (turns != alternates)
    found = np.flatnonzero(departs & lines.method[line].astype(bool))

    def letters(number: int) -> str:
        size = int(order[number]).bit_length() - 1
        return "".join("BF"[kind] for kind in log.kind[first[number] : first[number] + size])

    departed = []
    for number in found[changes(line[found])].tolist():
        how = letters(number)
        if order[number] == stated[line[number]]:
            how += f" after {letters(number - 1)}"
        departed.append((int(first[number]), how))
    return departed
