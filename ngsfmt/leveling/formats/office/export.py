"""A survey as another adjustment program needs it: differences, weights and a datum.

What such a file has no field for goes into remarks, which only our own readers heed.
"""

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import attrs
import numpy as np

from ngsfmt.core.columns import first_known, known
from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.model import Survey
from ngsfmt.leveling.model.tables import GNSS_CROSSING, OPTICAL_CROSSING, PROVENANCE
from ngsfmt.leveling.model.turning_points import split_at_marks
from ngsfmt.leveling.orders import LEAST_ORDER, ORDER_NAMES

UNCORRECTED = "the height differences are as observed: no correction has been applied"
_LISTED = "listed height"
_DATUM_ONLY = "held for the datum only"

# Why a running is written as a comment.
_REJECTED = "rejected"
_CLOSED = "ending where it began"
_UNWEIGHTED = "a crossing without its own sigma"

_CARRIED = {
    *("name", "height_m", "field_height_m", "fixed", "from_mark", "to_mark", "dh_m"),
    *("length_km", "sigma_mm", "kind", "rejected", "rejection_reason", *PROVENANCE),
}


class Point(NamedTuple):
    """A mark. Its height is NaN if none is known."""

    name: str
    height_m: float
    held: bool
    remark: str


class Difference(NamedTuple):
    """A running. Its sigma is NaN where the length alone gives the right weight."""

    from_mark: str
    to_mark: str
    dh_m: float
    length_km: float
    sigma_mm: float
    remark: str
    left_out: str  # the reason, if it is not to be adjusted


@attrs.frozen
class Exchange:
    """All that a writer needs."""

    heading: str
    points: list[Point]
    differences: list[Difference]
    sigma_km_mm: float
    notes: list[str]

    @classmethod
    def of(cls, survey: Survey) -> "Exchange":
        """The runnings, weights and datum that `adjust` would use, without its corrections."""
        from ngsfmt.leveling.adjustment import Weights

        survey, opened = _with_loops_opened(survey)
        runnings, order = survey.runnings, survey.stated_order or LEAST_ORDER
        reasons = {
            _REJECTED: runnings.rejected,
            _CLOSED: runnings.from_mark == runnings.to_mark,
            _UNWEIGHTED: runnings.is_crossing & ~known(runnings.sigma_mm),
        }
        left_out = np.select(list(reasons.values()), list(reasons), "")
        if (left_out != "").all():
            cause = f"no running can be written: each is {' or '.join(sorted(set(left_out)))}"
            raise InputError(cause, "Give a survey with a running between two different marks.")
        weights = Weights.of(runnings, order)
        by_length = np.isclose(weights.sigma_mm, weights.sigma_km_mm * np.sqrt(runnings.route_km))
        sigma_mm = np.where(by_length & ~weights.is_stated, np.nan, weights.sigma_mm)
        columns = [
            *(runnings.from_mark, runnings.to_mark, runnings.dh_m, runnings.route_km, sigma_mm),
            np.where(runnings.is_crossing, runnings.kind + " crossing", ""),
            left_out,
        ]
        differences = list(map(Difference._make, zip(*(c.tolist() for c in columns), strict=True)))
        points = _points(survey.with_runnings(rejected=left_out != ""))
        notes = [UNCORRECTED, *_notes(differences, points), *_not_carried(survey, len(points))]
        if opened:
            notes.append(f"each closed loop is divided at a turning point, named {listed(opened)}")
        if not weights.is_stated.all():
            notes.append(
                f"runnings without a sigma are weighted at {weights.sigma_km_mm:g} mm per root km, "
                f"the default for {ORDER_NAMES[order]} (recalled, not confirmed)"
            )
        if assumed := int(weights.length_assumed.sum()):
            notes.append(f"the usual length was assumed to weight {counted(assumed, 'running')}")
        title = " ".join("".join(c if c.isprintable() else " " for c in survey.job.title).split())
        what = "Simulated leveling" if survey.job.simulated else "Leveling"
        heading = f"{what}, uncorrected, written by ngsfmt{f': {title}' if title else ''}"
        return cls(heading, points, differences, weights.sigma_km_mm, notes)


def decimal(value: float) -> str:
    """The number in full, without binary noise or an exponent, and always with a point."""
    return np.format_float_positional(round(value, 12), trim="0")


def kind_in(remark: str) -> str:
    """The kind of crossing that a running's remark names, if any."""
    kinds = (OPTICAL_CROSSING, GNSS_CROSSING)
    return next((kind for kind in kinds if remark.strip("# ") == f"{kind} crossing"), "")


def height_columns(height_m: float, held: bool, is_known: bool, remark: str) -> dict[str, Any]:
    """The Marks columns for a height that is held, or else known, or else only approximate."""
    fixed = held and _DATUM_ONLY not in remark
    if fixed or is_known or _LISTED in remark:
        return {"height_m": height_m, "fixed": fixed}
    return {"field_height_m": height_m}


def _with_loops_opened(survey: Survey) -> tuple[Survey, list[str]]:
    """Neither program takes a difference from a mark to itself, so halve such runnings."""
    runnings, setups = survey.runnings, survey.setups
    counts = np.bincount(setups.running, minlength=len(runnings))
    is_loop = (runnings.from_mark == runnings.to_mark) & ~runnings.rejected & (counts > 1)
    middles = (np.cumsum(counts) - counts // 2 - 1)[is_loop]
    taken = {*setups.to_point, *runnings.from_mark, *runnings.to_mark, *survey.marks.name}
    free = (name for number in count(1) if (name := f"MIDWAY{number}") not in taken)
    names = list(islice(free, len(middles)))
    from_point, to_point = setups.from_point.copy(), setups.to_point.copy()
    to_point[middles] = from_point[middles + 1] = names
    renamed = attrs.evolve(survey, setups=setups.replace(from_point=from_point, to_point=to_point))
    return split_at_marks(renamed, names), names


def _points(survey: Survey) -> list[Point]:
    from ngsfmt.leveling.adjustment import choose_datum
    from ngsfmt.leveling.network import Network

    network = Network.of(survey, survey.runnings.dh_m)
    marks, datum = network.marks, choose_datum(survey, network, "")
    heights_m = first_known(datum.held_m, marks.height_m, marks.field_height_m).tolist()
    is_held, points = datum.is_held.tolist(), []
    for row in np.flatnonzero(network.is_observed).tolist():
        remarks = {_LISTED: not math.isnan(marks.height_m[row]), _DATUM_ONLY: is_held[row]}
        remark = ", ".join(text for text in remarks if remarks[text] and not marks.fixed[row])
        points.append(Point(marks.name[row], heights_m[row], is_held[row], remark))
    return points


def _notes(differences: list[Difference], points: list[Point]) -> Iterator[str]:
    for reason in (_REJECTED, _CLOSED, _UNWEIGHTED):
        if names := _named([one for one in differences if one.left_out == reason]):
            yield f"left out as {reason}, and kept only as a comment: {names}"
    if names := _named([one for one in differences if one.remark and not one.left_out]):
        yield f"the format knows no crossings; these have their own sigma and a comment: {names}"
    chosen = [f"{one.name} at {one.height_m:g} m" for one in points if _DATUM_ONLY in one.remark]
    if chosen:
        yield f"no mark is fixed in their part, so these are held as the datum: {listed(chosen)}"


def _named(differences: list[Difference]) -> str:
    return listed([f"{difference.from_mark} to {difference.to_mark}" for difference in differences])


def _not_carried(survey: Survey, points: int) -> Iterator[str]:
    lost = []
    for whose, table in (("runnings'", survey.runnings), ("marks'", survey.marks)):
        if names := [name for name in table.filled() if name not in _CARRIED]:
            lost.append(f"the {whose} {', '.join(names)}")
    if len(survey.setups):
        lost.append("setups and rod readings")
    if any(attrs.astuple(survey.equipment, recurse=False)):
        lost.append("equipment")
    if unused := survey.mark_count - points:
        lost.append(f"{counted(unused, 'mark')} that no adjusted running touches")
    if lost:
        yield f"the format cannot carry: {'; '.join(lost)}"
