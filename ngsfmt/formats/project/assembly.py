"""One survey from survey.toml: its files read, corrected as it says, and completed from the log."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

import attrs
import numpy as np

from ngsfmt.formats.files import InputFile
from ngsfmt.formats.options import Options
from ngsfmt.formats.project import assigning, declarations
from ngsfmt.formats.project.amendments import Renames
from ngsfmt.formats.project.entries import Entry, nested
from ngsfmt.formats.project.field_log import read_log
from ngsfmt.formats.project.inputs import INPUTS, OPTIONS, Inputs
from ngsfmt.formats.project.log_entries import with_log
from ngsfmt.formats.project.rejections import read_rejections, with_rejections
from ngsfmt.formats.project.selection import RunningIndex
from ngsfmt.formats.reading import gather
from ngsfmt.formats.toml_values import parse_toml
from ngsfmt.survey import Equipment, Survey
from ngsfmt.survey.duplicates import without_duplicates
from ngsfmt.survey.merging import merge
from ngsfmt.survey.time_zones import in_time_zone
from ngsfmt.survey.turning_points import split_at_marks

FORMAT_VERSION = 1
_TABLES = (
    *("job", "inputs", "columns", "file_options", "lines", "levels", "rods", "collimation_checks"),
    *("crossings", "rejections", "renames", "waivers"),
)


def assemble(file: InputFile, options: Options, *, logged: bool = True) -> Survey:
    """Everything is declared, and so checked, before the first field file is opened."""
    project = _project(file)
    inputs = Inputs(project, options)
    job, zone = declarations.read_job(project)
    levels = declarations.read_levels(project)
    rods = declarations.read_rods(project, inputs)
    declared = Survey(
        job=job, equipment=Equipment(levels, rods, declarations.read_checks(project, levels))
    )
    renames, rejections = Renames(project, inputs.folder), read_rejections(project)
    log_paths = inputs.listed("field_log") if logged else []
    logs = [
        read_log(
            *inputs.open(path, "field log"),
        )
        for path in log_paths
    ]
    log = [row for rows, _ in logs for row in rows]
    lists, files = inputs.listed("marks"), inputs.listed("files")
    inputs.check_options_used()

    observed = _observations(inputs, lists, files, renames)
    survey = renames.rename_ends(merge([declared, observed, _crossings(project, inputs)]))
    index = RunningIndex(survey, inputs.folder, renames.former)
    survey = with_rejections(survey, rejections, index)
    assigning.need_declared(survey, declared, log)
    survey = survey.noting(*(notice for _, notices in logs for notice in notices))
    survey, names_first_rod = with_log(survey, log, index)
    survey = assigning.with_line_orders(assigning.with_sole_equipment(survey, declared))
    survey = _in_time_zones(survey, inputs, files, zone)
    survey = survey.noting(*renames.notices, *assigning.assumed_first_rods(survey, names_first_rod))
    return attrs.evolve(survey, sources=(*survey.sources, *inputs.sources))


def _project(file: InputFile) -> Entry:
    project = Entry(file, (), parse_toml(file))
    version = project.table.get("format_version")
    if type(version) is int and version > FORMAT_VERSION:
        cause = f"the file is of version {version}, and this ngsfmt reads up to {FORMAT_VERSION}"
        raise project.fault(cause, "Upgrade ngsfmt.", "format_version")
    for key in project.table:
        for table, keys in (("job", declarations.JOB), ("inputs", INPUTS | OPTIONS)):
            if key in keys and key not in _TABLES:
                raise project.fault(
                    f"this key belongs in [{table}]", f"Move it below [{table}].", key
                )
    project.values(dict.fromkeys(("format_version", *_TABLES), nested))
    if type(version) is not int or version != FORMAT_VERSION:
        cure = f"Make the first line: format_version = {FORMAT_VERSION}"
        raise project.fault(
            "missing" if version is None else "no such version", cure, "format_version"
        )
    return project


def _observations(
    inputs: Inputs, lists: Sequence[Path], files: Sequence[Path], renames: Renames
) -> Survey:
    """The files' runnings. Points are renamed first, since a name decides what is a mark."""
    listed = [_list_of_marks(path, inputs.options(path)) for path in lists]
    names = frozenset(name for one in listed for name in one.marks.name.tolist())
    in_doubt = {one.point for one in renames.of_points}
    surveys, their_options = [], []
    for options, paths in groupby(files, partial(inputs.options, observations=True)):
        sure = attrs.evolve(
            options,
            mark_names=(options.mark_names | names) - in_doubt,
            mark_pattern="" if in_doubt else options.mark_pattern,
        )
        surveys.append(gather(list(paths), [], sure))
        their_options.append(options)
    renamed = renames.rename_points([*listed, *surveys])
    listed, surveys = renamed[: len(listed)], renamed[len(listed) :]
    marks = merge([Survey(marks=one.marks) for one in renamed]).marks
    of_marks_alone = {s.path for one in renamed for s in one.sources if not s.runnings}
    names = frozenset(
        row for row, file in zip(marks.name, marks.file, strict=True) if file in of_marks_alone
    )
    surveys = [
        split_at_marks(one, names | options.mark_names, options.mark_pattern)
        for one, options in zip(surveys, their_options, strict=True)
    ]
    return without_duplicates(merge([*listed, *surveys]))


def _list_of_marks(path: Path, options: Options) -> Survey:
    # Content alone cannot tell a table of marks under the user's own headings.
    if options.format == "marks" or "mark" in options.columns:
        return gather([path], [], attrs.evolve(options, format="marks"))
    return gather([], [path], options)


def _crossings(project: Entry, inputs: Inputs) -> Survey:
    tables = [dict(entry.table) for entry in project.entries("crossings")]
    if not tables:
        return Survey()
    from ngsfmt.formats.project.crossings import read_crossings

    return read_crossings(project.file, tables, inputs.options(Path(project.file.name)))


def _in_time_zones(survey: Survey, inputs: Inputs, files: Sequence[Path], zone: str) -> Survey:
    """A file's own zone comes before the job's."""
    common = inputs.options(inputs.folder).time_zone or zone
    for path in files:
        if (own := inputs.options(path).time_zone) not in ("", common):
            runnings, zoned = survey.runnings, in_time_zone(survey, own)
            offsets_h = np.where(
                runnings.file == str(path), zoned.runnings.utc_offset_h, runnings.utc_offset_h
            )
            pairs = zip(
                survey.equipment.collimation_checks, zoned.equipment.collimation_checks, strict=True
            )
            checks = tuple(new if old.file == str(path) else old for old, new in pairs)
            survey = attrs.evolve(
                survey,
                runnings=runnings.replace(utc_offset_h=offsets_h),
                equipment=attrs.evolve(survey.equipment, collimation_checks=checks),
            )
    return in_time_zone(survey, common) if common else survey
