"""The declared lines, levels and rods given to the runnings that need not name them."""

from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, known
from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted
from ngsfmt.io.project.entries import undeclared
from ngsfmt.leveling.model import LevelingRule, Notice, Survey
from ngsfmt.leveling.model.equipment_used import equipment_used
from .field_log import LogRow


def with_sole_equipment(survey: Survey, declared: Survey) -> Survey:
    """Where survey.toml declares only one line, level or pair of rods, it is every running's."""
    runnings, equipment = survey.runnings, declared.equipment
    lines = [line.id for line in declared.job.lines]
    levels, rods = [level.id for level in equipment.levels], [rod.id for rod in equipment.rods]
    leveled, columns = ~runnings.is_crossing, {}
    if len(lines) == 1:
        columns["line"] = np.where(known(runnings.line), runnings.line, lines[0])
    if len(levels) == 1:
        columns["level"] = np.where(leveled & ~known(runnings.level), levels[0], runnings.level)
    if 1 <= len(rods) <= 2:
        first, second = runnings.rod_1, runnings.rod_2
        one_or_other = np.where(second == rods[0], rods[-1], rods[0])
        first = np.where(leveled & ~known(first), one_or_other, first)
        other = np.where(first == rods[0], rods[-1], rods[0])
        columns["rod_1"] = first
        columns["rod_2"] = np.where(known(first) & ~known(second) & (len(rods) == 2), other, second)
    survey = survey.with_runnings(**columns)
    return _with_checks_assigned(survey, levels[0] if len(levels) == 1 else "")


def _with_checks_assigned(survey: Survey, sole_level: str) -> Survey:
    """A dated check in a field file is of that file's level, and so serves other files too."""
    runnings, checks = survey.runnings, []
    for check in survey.equipment.collimation_checks:
        if check.date and not check.level:
            beside = runnings.file == check.file
            levels = set(runnings.level[beside].tolist()) or {sole_level}
            # Without their dates, only its place in the file ties the runnings to the check.
            if len(levels) == 1 and known(runnings.date[beside]).all():
                check = attrs.evolve(check, level=levels.pop())
        checks.append(check)
    return survey.with_checks(checks)


def with_line_orders(survey: Survey) -> Survey:
    """Give each running its line's order, where that is not the job's."""
    runnings, order = survey.runnings, survey.runnings.order
    for line in survey.job.lines:
        if line.order and line.order != survey.job.order:
            order = np.where((runnings.line == line.id) & ~known(order), line.order, order)
    return survey.with_runnings(order=order)


def need_declared(survey: Survey, declared: Survey, log: Sequence[LogRow]) -> None:
    """Raise at an id that nothing declares. A table may keep its own, if survey.toml has none."""
    runnings, equipment = survey.runnings, survey.equipment
    for table, items, is_binding, columns in (
        ("levels", equipment.levels, declared.equipment.levels, ["level"]),
        ("rods", equipment.rods, declared.equipment.rods, ["rod_1", "rod_2"]),
        ("lines", survey.job.lines, (), ["line"] if declared.job.lines else []),
    ):
        ids = [item.id for item in items]
        for column in columns:
            names = getattr(runnings, column).tolist()
            allowed = {"", *ids, *(() if is_binding else names)}
            uses = [(row.values.get(column, ""), row.file, row.file_line) for row in log]
            if not allowed.issuperset(names):
                uses += zip(names, runnings.file, runnings.file_line.tolist(), strict=True)
            for name, file, line in uses:
                if name not in allowed:
                    raise InputError(*undeclared(name, ids, table), file=file, line=line)


def assumed_first_rods(survey: Survey, is_stated: Bools) -> list[Notice]:
    """Detailed calibrations are looked up rod by rod, so which rod went first must be known."""
    runnings, used = survey.runnings, equipment_used(survey)
    is_detailed = used.column(lambda kit: kit.is_detailed and len(kit.rods) > 1) == 1
    rows = np.flatnonzero(is_detailed & (survey.setup_counts > 0) & ~is_stated & ~runnings.rejected)
    if not len(rows):
        return []
    first = runnings[int(rows[0])]
    message = (
        f"nothing says which rod stood on the first mark of {counted(len(rows), 'running')}; "
        f"from {first['from_mark']} to {first['to_mark']} it is taken to be {first['rod_1']}"
    )
    return [runnings.notice(rows[0], LevelingRule.FIRST_ROD_ASSUMED, message)]
