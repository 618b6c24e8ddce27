"""Raw files of the Topcon DL-100 series. Their layout is known at second hand."""

import re

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import Survey

_SIGNATURE = re.compile(
    r"^[g-k],[^,\n][1-9a],[+-][0-9]+,[+-]?[0-9]*,(?:[^,\n]*,){4}", re.MULTILINE | re.IGNORECASE
)


def recognise(file: InputFile) -> bool:
    """Whether a row has a sight's letter, a scale and a signed reading."""
    return bool(_SIGNATURE.search(file.head))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each line in the file."""
    from .topcon_log import survey_of_raw

    return survey_of_raw(file, options)
