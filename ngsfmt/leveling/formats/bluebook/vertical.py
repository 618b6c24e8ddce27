"""The Blue Book's vertical observation data set (VERT OBS, .hgz)."""

from collections.abc import Mapping

import attrs
import numpy as np

from ngsfmt.core.columns import Ints, known
from ngsfmt.core.words import counted
from ngsfmt.io.bluebook.data_set import DataSet
from ngsfmt.io.bluebook.layout import UNCONFIRMED
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import FOOT_M, Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.formats.catalogue import LAYOUT
from ngsfmt.leveling.model import Job, LevelingRule, Marks, Notice, Runnings, Survey
from . import codes, record_order
from .abstract_check import Abstract, check_abstract
from .layout_versions import choose_layout, layout_for
from .original_records import original_text, with_original
from .read_equipment import read_equipment
from .read_headings import read_first, read_job, years_of
from .read_runnings import read_observations
from .serial_numbers import SERIAL, Directory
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
    of_project = next((one.path for one in survey.sources if one.format == LAYOUT), "")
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
    job, years = read_job(data), years_of(data)
    abstract = _abstract(data, units_m)
    equipment, groups = read_equipment(data, years)
    seen = read_observations(data, abstract.marks, groups, years, units_m)
    check_times(data, seen)
    is_left_out = check_abstract(data, seen, abstract)
    log, marks = data.log, _marks(data, abstract)
    if log.misfits or data.choice.lacking:
        notices = (*sorted(log.certain, key=_place), _misfit(data))
        return Survey(marks=marks, job=read_first(data), notices=notices)
    runnings = _in_lines(seen.runnings, seen.part, job).replace(
        rejected=seen.runnings.rejected | is_left_out,
        rejection_reason=np.where(is_left_out, _LEFT_OUT, seen.runnings.rejection_reason),
    )
    notices = (*sorted(log.certain + log.doubts, key=_place), *_remarks(data, options))
    job = _with_marks(job, abstract.marks)
    return Survey(
        runnings.take(seen.is_sound), marks, equipment=equipment, job=job, notices=notices
    )


def _place(notice: Notice) -> tuple[int, tuple[int, int]]:
    return notice.line, notice.columns or (0, 0)


def _abstract(data: DataSet, units_m: Mapping[str, float]) -> Abstract:
    block = data["mark"]
    marks = Directory(data, block)
    distance_km = data.measure(block, "distance", "distance_unit", units_m) / 1000
    # A loop's mark may be listed again further along, but not at the same place.
    for first, again in zip(*marks.repeats, strict=True):
        is_further = abs(distance_km[again] - distance_km[first]) > 0
        if marks.names[first] == marks.names[again] and not is_further:
            number, line = marks.spsn[again], block.line[first]
            message = f"the serial number {number:04.0f} is listed at line {line} too"
            data.log.confirmed(SERIAL, message, block.line[again], block.columns("spsn"))
    return Abstract(marks, distance_km, data.measure(block, "elevation", "elevation_unit", units_m))


def _marks(data: DataSet, abstract: Abstract) -> Marks:
    block, names = data["mark"], abstract.marks.names
    lat_deg, lon_deg = block.number("latitude"), (180 - block.number("longitude")) % 360 - 180
    has_position = known(lat_deg + lon_deg) & ~block.is_faulty
    marks = Marks.of(
        name=names,
        lat_deg=np.where(has_position, lat_deg, np.nan),
        lon_deg=np.where(has_position, lon_deg, np.nan),
        position_step_deg=np.where(has_position, 1 / 3600, np.nan),
        field_height_m=np.where(block.is_faulty, np.nan, abstract.elevation_m),
        pid=np.where(block.is_faulty, "", block.text("pid")),
        spsn=abstract.marks.spsn,
        file_line=block.line,
    )
    return marks.take(known(names))


def _in_lines(runnings: Runnings, part: Ints, job: Job) -> Runnings:
    names = np.array([line.id for line in job.lines], dtype=object)
    orders = np.array([line.order for line in job.lines], dtype=object)
    # Each running states its order, since the file may be checked with one of another.
    return runnings.replace(line=names[part], order=orders[part])


def _with_marks(job: Job, marks: Directory) -> Job:
    bounds = np.searchsorted(marks.block.part, np.arange(len(job.lines) + 1))
    names = marks.names.tolist()
    lines = (
        attrs.evolve(line, marks=tuple(filter(None, dict.fromkeys(names[start:end]))))
        for line, start, end in zip(job.lines, bounds, bounds[1:], strict=False)
    )
    return attrs.evolve(job, lines=tuple(lines))


def _misfit(data: DataSet) -> Notice:
    whose = f"the layout in {data.layout.name}" if data.choice.is_users else "this program's layout"
    start = f"the file does not fit {whose}, so none of its runnings is used"
    if data.choice.lacking:
        return Notice(MISFIT, f"{start}: {data.choice.lacking}", data.file.name)
    first, more = data.log.misfits[0], len(data.log.misfits) - 1
    others = f" (and {counted(more, 'other misfit')})" if more else ""
    return attrs.evolve(first, rule=MISFIT, message=f"{start}: {first.message}{others}")


def _remarks(data: DataSet, options: Options) -> list[Notice]:
    """What a user should know of how the file was read."""
    choice, name, remarks = data.choice, data.file.name, []
    if options.grammar and not choice.is_users:
        message = (
            f"the file names {data.layout.name}, and is read by that, not by {options.grammar}"
        )
        remarks.append(Notice(LevelingRule.LAYOUT_USED, message, name))
    elif len(data["running"]) and not (choice.is_own or choice.is_users):
        message = (
            "the runnings fit the recalled columns and reproduce the *30* records; calibrations, "
            "collimation and gradients are in unconfirmed columns, and are not used"
        )
        remarks.append(Notice(LevelingRule.LAYOUT_USED, message, name))
    blocks = data["running"], data["crossing"]
    in_feet = np.concatenate([one.line[one.text("difference_unit") == "FT"] for one in blocks])
    if len(in_feet) and not options.foot:
        message = (
            "differences are in feet, and the file does not say which foot; the US survey foot is "
            "used until you give --foot us-survey or --foot international"
        )
        remarks.append(Notice(LevelingRule.FOOT_NOT_STATED, message, name, int(in_feet.min())))
    return remarks
