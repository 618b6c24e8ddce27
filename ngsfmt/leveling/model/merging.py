"""Several files' surveys made one."""

from collections.abc import Sequence
from typing import Any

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
    first_running = first_setup = 0
    for part in surveys:
        setups.append(part.setups.replace(running=part.setups.running + first_running))
        setup = np.where(part.sights.setup >= 0, part.sights.setup + first_setup, -1)
        sights.append(part.sights.replace(setup=setup))
        first_running += len(part.runnings)
        first_setup += len(part.setups)
    marks, conflicts = _one_row_a_mark(Marks.concatenate([part.marks for part in surveys]))
    return Survey(
        runnings=Runnings.concatenate([part.runnings for part in surveys]),
        marks=marks,
        setups=Setups.concatenate(setups),
        sights=Sights.concatenate(sights),
        equipment=equipment,
        job=attrs.evolve(_merge_jobs([part.job for part in surveys]), lines=lines),
        notices=(*(notice for part in surveys for notice in part.notices), *conflicts),
        sources=tuple(source for part in surveys for source in part.sources),
    )


def _merge_jobs(jobs: list[Job]) -> Job:
    stated: dict[str, Any] = {}
    for job in reversed(jobs):
        stated |= {name: value for name, value in attrs.asdict(job, recurse=False).items() if value}
    stated["waivers"] = tuple(waiver for job in jobs for waiver in job.waivers)
    return Job(**stated)


def _one_row_a_mark(marks: Marks) -> tuple[Marks, list[Notice]]:
    names, group = numbered(marks.name.tolist())
    if len(names) == len(marks):
        return marks, []
    columns = marks.columns()
    row_for = {name: group_best(group, known(columns[name]), len(names)) for name in columns}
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
            place = marks.file[row], int(marks.file_line[row]), (marks.name[row],)
            conflicts.append(Notice(LevelingRule.CONFLICTING_MARK, message, *place))
    return Marks.of(**{name: columns[name][row_for[name]] for name in columns}), conflicts
