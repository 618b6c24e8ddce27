"""What a vertical data set needs of a survey, and what of the survey it cannot carry."""

import attrs
import numpy as np

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.columns import Texts, known
from ngsfmt.core.words import counted, listed
from ngsfmt.io.bluebook.record_writer import RecordWriter
from ngsfmt.leveling.model import LineHeading, Survey
from ngsfmt.leveling.model.equipment_used import with_derived_values, with_equipment_values
from .codes import OVERNIGHT_S
from .write_job import name_runnings

_ROD_COLUMNS = ("rod_excess_mm_per_m", "rod_standard_temp_c", "rod_expansion_per_c")


def completed(survey: Survey, out: RecordWriter) -> Survey:
    """The survey with what follows from its other columns, as the records will state it."""
    survey = with_derived_values(survey)
    runnings, only_c = survey.runnings, survey.runnings.rod_temp_c
    is_single = ~known(runnings.start_temp_c) & ~known(runnings.end_temp_c) & known(only_c)
    if is_single.any():
        named = name_runnings(runnings, is_single)
        out.note(f"One temperature stands for both start and end in {named}.")
    if known(survey.setups.delta_t_c + survey.mean_delta_t_c[survey.setups.running]).any():
        out.note("Each running's mean temperature gradient is carried, but not each setup's.")
    runnings = runnings.replace(
        start_temp_c=np.where(is_single, only_c, runnings.start_temp_c),
        end_temp_c=np.where(is_single, only_c, runnings.end_temp_c),
        delta_t_c=survey.mean_delta_t_c,
        length_km=runnings.route_km,
    )
    return attrs.evolve(survey, runnings=runnings)


def list_missing(survey: Survey, out: RecordWriter) -> None:
    """Name each column that some running lacks."""
    runnings = survey.runnings
    leveled, every = ~runnings.is_crossing, np.ones(len(runnings), dtype=bool)
    # A zone is given to dated runnings only, so the others say nothing about it.
    if not known(runnings.date).any() and not known(runnings.utc_offset_h).any():
        out.lacks("[job] time_zone, unless it is there already")
    rods = "[[rods]] with code, serial and calibrations"
    for column, rows, what in (
        (runnings.utc_offset_h, known(runnings.date), "[job] time_zone"),
        (runnings.date, every, "field log: date"),
        (runnings.start_s, every, "field log: start (the time)"),
        (runnings.end_s, every, "field log: end (the time)"),
        (runnings.start_temp_c, leveled, "field log: start_temp_c (the temperature)"),
        (runnings.end_temp_c, leveled, "field log: end_temp_c (the temperature)"),
        (runnings.sun, leveled, "field log: sun (0, 1 or 2)"),
        (runnings.wind, leveled, "field log: wind (0, 1 or 2)"),
        (runnings.observer, leveled, "field log: observer (initials)"),
        (runnings.level, leveled, "[[levels]] with code and serial, and field log: level"),
        (runnings.rod_1, leveled, f"{rods}, and field log: rod_1, rod_2"),
        (runnings.setups, leveled, "setups (their number)"),
        (runnings.length_km, every, "length_km"),
    ):
        if (lacking := rows & ~known(column)).any():
            out.lacks(f"{what}, for {name_runnings(runnings, lacking)}")
    for column, what in (
        (runnings.collimation_mm_per_m, "[[collimation_checks]]"),
        (runnings.back_m + runnings.fore_m, "back_m and fore_m (the sums of sight lengths)"),
    ):
        if (lacking := leveled & ~known(column)).any():
            out.leaves_blank(f"{what}, for {name_runnings(runnings, lacking)}")
    took_s = runnings.end_s - runnings.start_s
    is_overnight = runnings.end_s >= DAY_S
    if (unfit := (took_s < 0) | (is_overnight & (took_s > OVERNIGHT_S))).any():
        why = "the end is before the start, or over six hours after it on another day"
        out.refuses(f"field log: {why}, for {name_runnings(runnings, unfit)}")
    marks = survey.ends.marks
    if names := marks.name[~marks.has_position].tolist():
        what = f"{counted(len(names), 'mark')}: {listed(names)}"
        out.leaves_blank(f"lat_deg and lon_deg in the table of marks, for {what}")


def lines_of(survey: Survey, out: RecordWriter) -> list[tuple[LineHeading, list[int]]]:
    """Each line's heading and runnings. One without a heading gets a blank one."""
    runnings, headings = survey.runnings, {line.id: line for line in survey.job.lines}
    labels = runnings.line
    if len(headings) == 1:
        labels = np.where(known(labels), labels, survey.job.lines[0].id)
    elif headings and not known(labels).all():
        labels = _by_stated_marks(survey)
    members: dict[str, list[int]] = {name: [] for name in headings}
    for row, label in enumerate(labels.tolist()):
        members.setdefault(label, []).append(row)
    if not headings:
        out.lacks("[[lines]] with id and number (NGS's accession number, such as L12345)")
    elif "" in members and "" not in headings:
        what = f"field log: line ({listed(list(headings)).replace(' and ', ' or ')})"
        out.lacks(f"{what}, for {name_runnings(runnings, ~known(labels))}")
    if unheaded := [repr(name) for name in members if name and name not in headings]:
        out.lacks(f"[[lines]] with the id that runnings name: {listed(unheaded)}")
    lines = []
    for name, rows in members.items():
        if rows:
            lines.append((headings.get(name, LineHeading(name)), rows))
        else:
            out.note(f"The line {name} has no runnings, and is left out.")
    return lines


def _by_stated_marks(survey: Survey) -> Texts:
    """A running without a label belongs to the one line that lists both its marks."""
    lines: dict[str, set[str]] = {}
    for line in survey.job.lines:
        for mark in line.marks:
            lines.setdefault(mark, set()).add(line.id)
    runnings = survey.runnings
    labels = runnings.line.copy()
    for row in np.flatnonzero(~known(labels)):
        both = lines.get(runnings.from_mark[row], set()) & lines.get(runnings.to_mark[row], set())
        labels[row] = both.pop() if len(both) == 1 else ""
    return labels


def note_what_is_not_carried(survey: Survey, out: RecordWriter) -> None:
    """One sentence for all that the survey holds and the records do not."""
    runnings, marks = survey.runnings, survey.ends.marks
    blanked = runnings.replace(**dict.fromkeys(_ROD_COLUMNS, np.nan))
    calibrated = with_equipment_values(attrs.evolve(survey, runnings=blanked)).runnings
    mean_c = (runnings.start_temp_c + runnings.end_temp_c) / 2
    is_apart = abs(runnings.rod_temp_c - mean_c) > 0.05
    held = {
        "setups and rod readings": len(survey.setups),
        "longest sights": known(runnings.longest_sight_m).any(),
        "sigmas": known(runnings.sigma_mm).any(),
        "predicted gradients": known(runnings.predicted_delta_t_c).any(),
        "rod temperatures apart from the air's": is_apart.any(),
        "rod values given by running": not all(
            np.allclose(getattr(runnings, name), getattr(calibrated, name), 1e-6, 0, equal_nan=True)
            for name in _ROD_COLUMNS
        ),
        "reasons for rejections": known(runnings.rejection_reason).any(),
        "published heights and orders (give them with --marks)": known(marks.height_m).any(),
        "gravity": known(marks.gravity_mgal).any(),
        "marks that were not leveled": (survey.ends.of_listed < 0).any(),
        "the levels' repeatability and least count": any(
            level.repeatability_arcsec or level.least_count_mm for level in survey.equipment.levels
        ),
        "waivers": survey.job.waivers,
    }
    if lost := [what for what, is_held in held.items() if is_held]:
        out.note(f"The Blue Book does not carry: {'; '.join(lost)}.")
    out.note(
        "Times are written to the minute, positions to the second, and lengths to four digits."
    )
