"""Leveling in the Blue Book's horizontal data set (HZTL OBS): *45* to *47*, *80* and *86*."""

import re

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.model import Survey

_FIRST = re.compile(r"^.{0,8}\*..\* ?HZTL ?OBS", re.MULTILINE | re.IGNORECASE)
_LEVELING = re.compile(r"^[ \d]{6}\*45\*.*\n(.{6}\*46\*.*\n)*[ \d]{6}\*47\*", re.MULTILINE)


def recognise(file: InputFile) -> bool:
    """Whether a record says HZTLOBS, or a *47* closes a *45*."""
    head = file.head
    return bool(
        ("HZTL" in head.upper() and _FIRST.search(head))
        or ("*45*" in head and _LEVELING.search(head))
    )


def read(file: InputFile, options: Options) -> Survey:
    """The leveled differences and the stations; the other observations are skipped."""
    from .original_records import with_original
    from .read_horizontal import data_set_of, read_data_set

    data = data_set_of(file)
    survey = read_data_set(data)
    if not len(data["difference"]) and not len(survey.marks):
        cause = "no leveling observations: a horizontal Blue Book with no *45* or *80* record"
        raise file.error(cause, "Give a data set that holds leveled differences.")
    return with_original(survey, data, len(data["difference"]))


def write(survey: Survey, options: Options) -> Written:
    """The leveling records; or the whole data set, if the survey is just such files."""
    from .layout_versions import horizontal_layout
    from .original_records import original_text
    from .write_horizontal import write_survey

    text = original_text(survey, horizontal_layout())
    return write_survey(survey, horizontal_layout()) if text is None else Written(text)
