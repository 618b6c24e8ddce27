"""Several files' surveys made one."""

from collections.abc import Sequence
from itertools import accumulate

import attrs
import numpy as np

from ngsfmt.core.columns import group_best, known, numbered
from ngsfmt.core.job import Job
from ngsfmt.core.provenance import Notice
from .clashing_ids import reconcile
from .notice_rules import LevelingRule
from .survey import Survey
from .tables import Marks, Runnings, Setups, Sights

# Beyond rounding: a half millimetre, and the 6" to which NGS scales positions from maps.
_AGREEMENT = {"height_m": 0.00051, "lat_deg": 6 / 3600, "lon_deg": 6 / 3600}


def merge(surveys: Sequence[Survey]) -> Survey:
    """One survey of all their rows, in order.

    Where two state a thing, the first counts; but a control mark's height counts over any other.
    """
    surveys, equipment, lines = reconcile(surveys)
    setups, sights = [], []
    first_runnings = accumulate((len(one.runnings) for one in surveys), initial=0)
    first_setups = accumulate((len(one.setups) for one in surveys), initial=0)
    for one, running, setup in zip(surveys, first_runnings, first_setups, strict=False):
        setups.append(one.setups.replace(running=one.setups.running + running))
        in_setup = one.sights.setup >= 0
        sights.append(one.sights.replace(setup=np.where(in_setup, one.sights.setup + setup, -1)))
    marks, conflicts = _one_row_a_mark(Marks.concatenate([one.marks for one in surveys]))
    return Survey(
        runnings=Runnings.concatenate([one.runnings for one in surveys]),
        marks=marks,
        setups=Setups.concatenate(setups),
        sights=Sights.concatenate(sights),
        equipment=equipment,
        job=attrs.evolve(_merge_jobs([one.job for one in surveys]), lines=lines),
        notices=(*(notice for one in surveys for notice in one.notices), *conflicts),
        sources=tuple(source for one in surveys for source in one.sources),
    )


def _merge_jobs(jobs: list[Job]) -> Job:
    stated = {
        name: value
        for job in reversed(jobs)
        for name, value in attrs.asdict(job, recurse=False).items()
        if value
    }
    stated["waivers"] = tuple(waiver for job in jobs for waiver in job.waivers)
    return Job(**stated)


def _one_row_a_mark(marks: Marks) -> tuple[Marks, list[Notice]]:
    names, group = numbered(marks.name.tolist())
    if len(names) == len(marks):
        return marks, []
    row_for = {
        name: group_best(group, known(column), len(names))
        for name, column in marks.columns().items()
    }
    # These describe another column's value, so they come from the same row as it.
    row_for["position_step_deg"] = row_for["lat_deg"]
    merit = 2 * known(marks.height_m) + marks.is_control + (known(marks.height_source) / 2)
    row_for["height_m"] = row_for["height_source"] = group_best(group, merit, len(names))
    conflicts = []
    for name in (*_AGREEMENT, "pid"):
        column, first = getattr(marks, name), row_for[name][group]
        differs = known(column) & (column != column[first])
        if name in _AGREEMENT:
            differs &= abs(column - column[first]) > _AGREEMENT[name]
        for row in np.flatnonzero(differs):
            message = (
                f"{marks.name[row]} has {name} {column[row]} here, but {column[first[row]]} at "
                f"{marks.file[first[row]]}:{marks.file_line[first[row]]}, which is used"
            )
            place = marks.file[row], int(marks.file_line[row])
            conflicts.append(
                Notice(LevelingRule.CONFLICTING_MARK, message, *place, (marks.name[row],))
            )
    merged = {name: column[row_for[name]] for name, column in marks.columns().items()}
    return Marks.of(**merged), conflicts
