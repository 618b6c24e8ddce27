"""The Blue Book's vertical observation data set (VERT OBS, .hgz)."""

import attrs
import numpy as np

from ngsfmt.core.columns import known
from ngsfmt.core.words import counted
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.io.bluebook.layout import UNCONFIRMED
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import FOOT_M, Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.formats.catalogue import LAYOUT
from ngsfmt.leveling.model import LevelingRule, Marks, Notice, Survey
from . import codes, record_order
from .abstract_check import Abstract, check_abstract
from .layout_versions import choose_layout, layout_for
from .original_records import original_text, with_original
from .read_equipment import read_equipment
from .read_headings import check_lines, read_first, read_job, years_of
from .read_runnings import read_observations
from .serial_numbers import SERIAL, MarkList
from .time_order import check_times

MISFIT = LevelingRule.LAYOUT_MISFIT
_LEFT_OUT = "it has a *43* record, and the *30* elevations leave it out"


def read(file: InputFile, options: Options) -> Survey:
    """The survey, and a notice for every fault of the file."""
    data = DataSet(file, choose_layout(file, options.grammar))
    if not len(data.line):
        cause = "no leveling observations: no line is a Blue Book record"
        raise file.error(cause, "Columns 7-10 of each record hold its code, such as *30*.")
    survey = read_data_set(data, options)
    return with_original(survey, data, len(data["running"]) + len(data["crossing"]))


def write(survey: Survey, options: Options) -> Written:
    """One part for each line; or the very records, if the survey is just Blue Book files."""
    of_project = next((source.path for source in survey.sources if source.format == LAYOUT), "")
    options = attrs.evolve(options, grammar=options.grammar or of_project)
    layout = layout_for(options.grammar)
    if (text := original_text(survey, layout)) is not None:
        return Written(text, (UNCONFIRMED,))

    from .write_vertical import write_survey

    written = write_survey(survey, layout)
    return Written(written.text, (*written.notes, *_faults(written.text, options), UNCONFIRMED))


def _faults(text: str, options: Options) -> list[str]:
    """What a check of the new file will find in its records, such as a crew in two places."""
    notices = read(InputFile("the new file", text.encode()), options).notices
    if not notices:
        return []
    more = f" (and {len(notices) - 1:,} more)" if len(notices) > 1 else ""
    return [f"`ngsfmt check` will fault line {notices[0].line}: {notices[0].message}{more}."]


def read_data_set(data: DataSet, options: Options) -> Survey:
    """Everything that is sound; of a file that does not fit the layout, only the marks."""
    units_m = codes.units_m(FOOT_M[options.foot or "us-survey"])
    record_order.check_frame(data)
    record_order.check_vertical(data)
    check_lines(data["line"])
    years, abstract = years_of(data), _abstract(data["mark"], units_m)
    equipment, groups = read_equipment(data, years)
    observed = read_observations(data, abstract.marks, groups, years, units_m)
    check_times(data, observed)
    is_left_out = check_abstract(data, observed, abstract)
    log, marks = data.log, _marks(abstract)
    if log.misfits or data.choice.lacking:
        notices = (*sorted(log.certain, key=_place), _misfit(data))
        return Survey(marks=marks, job=read_first(data), notices=notices)
    job = read_job(data, abstract.marks)
    runnings = observed.runnings.replace(
        line=np.array([line.id for line in job.lines], dtype=object)[observed.part],
        # Each running states its order, since the file may be checked with one of another.
        order=np.array([line.order for line in job.lines], dtype=object)[observed.part],
        rejected=observed.runnings.rejected | is_left_out,
        rejection_reason=np.where(is_left_out, _LEFT_OUT, observed.runnings.rejection_reason),
    ).take(observed.is_usable)
    notices = (*sorted(log.certain + log.doubts, key=_place), *_remarks(data, options))
    return Survey(runnings, marks, equipment=equipment, job=job, notices=notices)


def _place(notice: Notice) -> tuple[int, tuple[int, int]]:
    return notice.line, notice.columns or (0, 0)


def _abstract(block: Block, units_m: dict[str, float]) -> Abstract:
    marks = MarkList(block)
    distance_km = block.measure("distance", "distance_unit", units_m) / 1000
    # A loop's mark may be listed again further along, but not at the same place.
    for first, again in zip(*marks.repeats, strict=True):
        is_further = abs(distance_km[again] - distance_km[first]) > 0
        if marks.names[first] == marks.names[again] and not is_further:
            number, line = marks.spsn[again], block.line[first]
            message = f"the serial number {number:04.0f} is listed at line {line} too"
            block.confirmed(SERIAL, message, again, "spsn")
    return Abstract(marks, distance_km, block.measure("elevation", "elevation_unit", units_m))


def _marks(abstract: Abstract) -> Marks:
    block = abstract.marks.block
    lon_deg = (180 - block.number("longitude")) % 360 - 180
    marks = abstract.marks.table(block.number("latitude"), lon_deg)
    return marks.replace(
        position_step_deg=np.where(marks.has_position, 1 / 3600, np.nan),
        field_height_m=np.where(block.is_faulty, np.nan, abstract.elevation_m),
        pid=np.where(block.is_faulty, "", block.text("pid")),
    ).take(known(marks.name))


def _misfit(data: DataSet) -> Notice:
    whose = f"the layout in {data.layout.name}" if data.choice.is_users else "this program's layout"
    start = f"the file does not fit {whose}, so none of its runnings is used"
    if data.choice.lacking:
        return data.file.notice(MISFIT, f"{start}: {data.choice.lacking}")
    first, more = data.log.misfits[0], len(data.log.misfits) - 1
    others = f" (and {counted(more, 'other misfit')})" if more else ""
    return attrs.evolve(first, rule=MISFIT, message=f"{start}: {first.message}{others}")


def _remarks(data: DataSet, options: Options) -> list[Notice]:
    """What a user should know of how the file was read."""
    choice, file, remarks = data.choice, data.file, []
    if options.grammar and not choice.is_users:
        message = (
            f"the file names {data.layout.name}, and is read by that, not by {options.grammar}"
        )
        remarks.append(file.notice(LevelingRule.LAYOUT_USED, message))
    elif len(data["running"]) and not choice.uses_assumed:
        message = (
            "the runnings fit the recalled columns and reproduce the *30* records; calibrations, "
            "collimation and gradients are in unconfirmed columns, and are not used"
        )
        remarks.append(file.notice(LevelingRule.LAYOUT_USED, message))
    blocks = data["running"], data["crossing"]
    in_feet = np.concatenate([kind.line[kind.text("difference_unit") == "FT"] for kind in blocks])
    if len(in_feet) and not options.foot:
        message = (
            "differences are in feet, and the file does not say which foot; the US survey foot is "
            "used until you give --foot us-survey or --foot international"
        )
        remarks.append(file.notice(LevelingRule.FOOT_NOT_STATED, message, in_feet.min()))
    return remarks
