"""Leica GSI-8 and GSI-16, as the NA, DNA and LS levels write them."""

import re

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import Survey

_SIGNATURE = re.compile(
    r"^[ \t]*\*?[14]1[0-9.]{4}[+-](?:0*\?\.|.{8}(?:.{8})?\s+[0-9]{2}[0-9.]{4}[+-])", re.MULTILINE
)


def recognise(file: InputFile) -> bool:
    """Whether a row opens a line, or has a point's or a code's word and another."""
    return bool(_SIGNATURE.search(file.head))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each line in the file."""
    from .gsi_log import survey_of_gsi

    return survey_of_gsi(file, options)
