"""Trimble and Zeiss DiNi files in the Rec500 layout, which states no unit."""

import re

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import Survey

_SIGNATURE = re.compile(
    r"^ {3}[ 0-9]{3}[0-9] .{28}(?:R[bfz ]|L[rvz ]|[DEY] )[ 0-9.+-]{11}[0-9] (?:HD|Hz|[EX] )",
    re.MULTILINE,
)


def recognise(file: InputFile) -> bool:
    """Whether a row has an address and two typed values in their columns."""
    return bool(_SIGNATURE.search(file.head))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each line in the file."""
    from .dini_log import survey_of_dini

    return survey_of_dini(file, options, "rec500")
