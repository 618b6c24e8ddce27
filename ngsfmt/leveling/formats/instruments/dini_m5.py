"""Trimble and Zeiss DiNi files in the M5 layout."""

import re

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import Survey

_SIGNATURE = re.compile(r"^[ \t]*For[ _]M5\|", re.MULTILINE)


def recognise(file: InputFile) -> bool:
    """Whether a row begins with the layout's name."""
    return bool(_SIGNATURE.search(file.head))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each line in the file."""
    from .dini_log import survey_of_dini

    return survey_of_dini(file, options, "m5")
