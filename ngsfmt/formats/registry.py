"""Every format, and how a file's content picks one.

A format is a module with `recognise(file) -> bool` and `read(file, options) -> Survey`, or
`write(survey, options) -> Written`, or all three. It is imported when first needed.
"""

from importlib import import_module
from typing import TYPE_CHECKING

import attrs

from ngsfmt.errors import InputError, suggest

if TYPE_CHECKING:
    from ngsfmt.formats.files import InputFile, Written
    from ngsfmt.formats.options import Options
    from ngsfmt.survey import Survey


@attrs.frozen
class Format:
    """A format's name for --from and --to, and the module that knows it."""

    name: str
    title: str
    module: str
    writes: bool = False
    suffix: str = ""  # an output named so needs no --to
    needs_runnings: bool = True  # to be written

    def recognises(self, file: "InputFile") -> bool:
        """Whether the file's content is of this format."""
        return bool(import_module(f"ngsfmt.formats.{self.module}").recognise(file))

    def read(self, file: "InputFile", options: "Options") -> "Survey":
        """The file's survey, with one running for each line of an instrument."""
        survey: Survey = import_module(f"ngsfmt.formats.{self.module}").read(file, options)
        return survey

    def write(self, survey: "Survey", options: "Options") -> "Written":
        """The survey in this format."""
        written: Written = import_module(f"ngsfmt.formats.{self.module}").write(survey, options)
        return written


# Those with the surest signature come first.
FORMATS = (
    Format("project", "survey.toml", "project.reader"),
    Format(
        "json",
        "ngsfmt survey JSON",
        "survey_json",
        writes=True,
        suffix=".json",
        needs_runnings=False,
    ),
    Format(
        "hgz",
        "Blue Book vertical",
        "bluebook.vertical",
        writes=True,
        suffix=".hgz",
        needs_runnings=False,
    ),
    Format("hztl", "Blue Book horizontal", "bluebook.horizontal", writes=True),
    Format("gsi", "Leica GSI", "instruments.gsi"),
    Format("m5", "Trimble/Zeiss DiNi M5", "instruments.m5"),
    Format("rec500", "Trimble/Zeiss DiNi Rec500", "instruments.rec500"),
    Format("topcon", "Topcon DL raw", "instruments.topcon"),
    Format("gama", "GNU Gama XML", "office.gama", writes=True, suffix=".gkf"),
    Format("gpx", "GPX waypoints", "office.gpx"),
    Format(
        "geojson", "GeoJSON", "office.geojson", writes=True, suffix=".geojson", needs_runnings=False
    ),
    Format("datasheet", "NGS datasheets", "office.datasheet"),
    Format("mgl", "Danish MGL sections", "office.mgl"),
    Format("csv", "table of runnings", "tables.runnings", writes=True, suffix=".csv"),
    Format("sprinter", "Leica Sprinter listing", "books.sprinter"),
    Format("setups", "table of setups", "books.setups", writes=True),
    Format("levelbook", "level book", "books.levelbook"),
    Format("starnet", "STAR*NET", "office.starnet", writes=True),
    Format("marks", "table of marks", "tables.marks", writes=True, needs_runnings=False),
)
# The Source.format of a grammar that a project names, by which it is also written.
LAYOUT = "Blue Book layout"
READERS = {one.name: one for one in FORMATS}
WRITERS = {one.name: one for one in FORMATS if one.writes}


def named(name: str, among: dict[str, Format]) -> Format:
    """The reader or writer of that name."""
    if name not in among:
        raise InputError(f"{name!r} is not a format that can be used here", suggest(name, among))
    return among[name]


def writer_for(suffix: str) -> Format:
    """The writer that an output's suffix stands for."""
    for format in WRITERS.values():
        if suffix and format.suffix == suffix:
            return format
    cause = f"the suffix {suffix!r} names no format" if suffix else "no format to write is named"
    raise InputError(cause, f"Name one with --to: {', '.join(WRITERS)}.")


def recognise(file: "InputFile") -> Format | None:
    """The first format that claims the file."""
    return next((one for one in READERS.values() if one.recognises(file)), None)
