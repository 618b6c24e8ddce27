"""The Blue Book's vertical observation data set (VERT OBS, .hgz)."""

import re

import attrs

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.formats.catalogue import LAYOUT
from ngsfmt.leveling.model import Survey

_FIRST = re.compile(r"^.{0,8}\*..\* ?VERT ?OBS", re.MULTILINE | re.IGNORECASE)
# A file that has lost its first record is still known by a mark's, with the two units.
_MARK = re.compile(r"^[ \d]{6}\*30\*.{29}(KM|SM).{8}(MT|FT)", re.MULTILINE)


def recognise(file: InputFile) -> bool:
    """Whether a record says VERTOBS, or is a vertical *30*."""
    head = file.head
    # The searches are slow on a head that is full of other asterisks, as GSI-16's is.
    return bool(
        ("OBS" in head.upper() and _FIRST.search(head)) or ("*30*" in head and _MARK.search(head))
    )


def read(file: InputFile, options: Options) -> Survey:
    """The survey, and a notice for every fault of the file."""
    from ngsfmt.io.bluebook.data_set import DataSet
    from .layout_stamp import choose_layout
    from .original_records import with_original
    from .read_vertical import read_data_set

    data = DataSet(file, choose_layout(file, options.grammar))
    if not len(data.line):
        cause = "no leveling observations: no line is a Blue Book record"
        raise file.error(cause, "Columns 7-10 of each record hold its code, such as *30*.")
    survey = read_data_set(data, options)
    return with_original(survey, data, len(data["running"]) + len(data["crossing"]))


def write(survey: Survey, options: Options) -> Written:
    """One part for each line; or the very records, if the survey is just Blue Book files."""
    from ngsfmt.io.bluebook.layout import UNCONFIRMED
    from .layout_versions import layout_for
    from .original_records import original_text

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
