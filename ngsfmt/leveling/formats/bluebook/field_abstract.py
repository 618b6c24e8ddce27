"""A line's field abstract: its marks in order, with accumulated distances and elevations."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import attrs

from .write_job import Row


@attrs.define
class Station:
    """A mark's place on the line. `piece` is the mark that its distance is counted from."""

    mark: str
    piece: str
    distance_km: float = 0.0
    rise_m: float = 0.0  # above the first mark of its piece


class _Step(NamedTuple):
    dh_m: float
    length_km: float


_Steps = dict[str, dict[str, _Step]]


def field_abstract(runnings: Sequence[Row], stated: Sequence[str] = ()) -> list[Station]:
    """Every mark once: in the stated order, or else from one end of the line.

    A spur follows the mark that it leaves, and then the main line goes on from that mark. The
    section that closes a loop adds no mark. Rejected runnings count only where nothing else
    reaches a mark.
    """
    marks = list(dict.fromkeys(row[end] for row in runnings for end in ("from_mark", "to_mark")))
    steps = _steps([row for row in runnings if not row["rejected"]], marks)
    fallback = _steps([row for row in runnings if row["rejected"]], marks)
    placed: dict[str, Station] = {}
    rank: dict[str, int] = {}

    def place(mark: str, before: str | None, way: _Steps) -> None:
        station = Station(mark, mark)
        if before is not None:
            base, step = placed[before], way[before][mark]
            distance_km = base.distance_km + step.length_km
            station = Station(mark, base.piece, distance_km, base.rise_m + step.dh_m)
        placed[mark], rank[mark] = station, len(rank)

    anchors = dict.fromkeys(mark for mark in stated if mark in steps)
    taken = set(anchors)
    for start in _starts(anchors, marks, steps, fallback, placed):
        way = steps if any(one in placed for one in steps[start]) else fallback
        neighbours = [one for one in way[start] if one in placed]
        place(start, max(neighbours, key=rank.__getitem__, default=None), way)
        branches = _tree(start, steps, taken)
        for mark, before in _spurs_first(start, branches, steps):
            place(mark, before, steps)
        taken.update(branches)
    return list(placed.values())


def elevations_m(stations: Sequence[Station], known_m: Mapping[str, float]) -> list[float]:
    """Each piece carried from its first mark of known height; NaN for a piece that has none."""
    base_m: dict[str, float] = {}
    for station in stations:
        if station.piece not in base_m and station.mark in known_m:
            base_m[station.piece] = known_m[station.mark] - station.rise_m
    return [base_m.get(station.piece, math.nan) + station.rise_m for station in stations]


def _steps(runnings: Sequence[Row], marks: Sequence[str]) -> _Steps:
    """From each mark to its neighbours: the mean of the runnings, and the shortest length."""
    sections: dict[tuple[str, str], list[_Step]] = {}
    for row in runnings:
        a, b, length_km = row["from_mark"], row["to_mark"], row["length_km"] or 0
        # From the difference as it is written, so that a reader finds the same sums.
        dh_m = round(row["dh_m"], 5)
        if a != b:
            sections.setdefault((a, b), []).append(_Step(dh_m, length_km))
            sections.setdefault((b, a), []).append(_Step(-dh_m, length_km))
    steps: _Steps = {mark: {} for mark in marks}
    for (a, b), each in sections.items():
        steps[a][b] = _Step(fmean(one.dh_m for one in each), min(one.length_km for one in each))
    return steps


def _starts(
    anchors: Collection[str],
    marks: Sequence[str],
    steps: _Steps,
    fallback: _Steps,
    placed: Collection[str],
) -> Iterator[str]:
    """The marks to walk from: those stated, then one of each piece that is still left."""
    yield from anchors
    across = [(a, b) for a, others in fallback.items() for b in others]
    for mark in marks:
        while mark not in placed:
            beyond = next((b for a, b in across if a in placed and b not in placed), None)
            yield beyond or _end_near(mark, steps)


def _end_near(mark: str, steps: _Steps) -> str:
    """The mark itself if it is at an end or on a loop, or else the nearer end of its line."""
    branches = _tree(mark, steps, ())
    reach_km = _reach_km(branches, steps)
    if len(branches[mark]) < 2:
        return mark
    ways = sorted(branches[mark], key=lambda one: steps[mark][one].length_km + reach_km[one])
    end = ways[-2]
    while branches[end]:
        end = max(branches[end], key=reach_km.__getitem__)
    return end


def _tree(root: str, steps: _Steps, taken: Collection[str]) -> dict[str, list[str]]:
    """Each mark's branches, depth first, so that a loop is followed all the way round."""
    branches: dict[str, list[str]] = {root: []}
    path = [(root, iter(steps[root]))]
    while path:
        mark, ways = path[-1]
        onward = next((one for one in ways if one not in branches and one not in taken), None)
        if onward is None:
            path.pop()
        else:
            branches[mark].append(onward)
            branches[onward] = []
            path.append((onward, iter(steps[onward])))
    return branches


def _reach_km(branches: dict[str, list[str]], steps: _Steps) -> dict[str, float]:
    """How far the line goes on beyond each mark."""
    reach_km: dict[str, float] = {}
    for mark in reversed(branches):
        onward = (steps[mark][one].length_km + reach_km[one] for one in branches[mark])
        reach_km[mark] = max(onward, default=0.0)
    return reach_km


def _spurs_first(
    root: str, branches: dict[str, list[str]], steps: _Steps
) -> Iterator[tuple[str, str]]:
    """Each mark beyond the root with the one before it; the longest branch comes last."""
    reach_km = _reach_km(branches, steps)
    waiting = [(root, root)]
    while waiting:
        mark, before = waiting.pop()
        if mark != root:
            yield mark, before
        by_km = sorted((steps[mark][one].length_km + reach_km[one], one) for one in branches[mark])
        waiting += [(one, mark) for _, one in reversed(by_km)]
