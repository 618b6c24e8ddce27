"""Every format that leveling is read from or written in."""

from functools import partial
from typing import TYPE_CHECKING

from ngsfmt.io.registry import Format, Registry

if TYPE_CHECKING:
    from ngsfmt.leveling.model import Survey

_format = partial(Format["Survey"], "ngsfmt.leveling.formats")
# Those with the surest signature come first.
_FORMATS: tuple["Format[Survey]", ...] = (
    _format("project", "survey.toml", ".project.reader"),
    _format(
        "json",
        "ngsfmt survey JSON",
        ".survey_json",
        writes=True,
        suffix=".json",
        needs_observations=False,
    ),
    _format(
        "hgz",
        "Blue Book vertical",
        ".bluebook.vertical",
        writes=True,
        suffix=".hgz",
        needs_observations=False,
    ),
    _format("hztl", "Blue Book horizontal", ".bluebook.horizontal", writes=True),
    _format("gsi", "Leica GSI", ".instruments.gsi"),
    _format("m5", "Trimble/Zeiss DiNi M5", ".instruments.dini_m5"),
    _format("rec500", "Trimble/Zeiss DiNi Rec500", ".instruments.dini_rec500"),
    _format("topcon", "Topcon DL raw", ".instruments.topcon"),
    _format("gama", "GNU Gama XML", ".office.gama", writes=True, suffix=".gkf"),
    _format("gpx", "GPX waypoints", ".office.gpx"),
    _format(
        "geojson",
        "GeoJSON",
        ".office.geojson",
        writes=True,
        suffix=".geojson",
        needs_observations=False,
    ),
    _format("datasheet", "NGS datasheets", ".office.datasheet"),
    _format("mgl", "Danish MGL sections", ".office.mgl"),
    _format("csv", "table of runnings", ".tables.runnings", writes=True, suffix=".csv"),
    _format("sprinter", "Leica Sprinter listing", ".level_books.sprinter"),
    _format("setups", "table of setups", ".level_books.setups", writes=True),
    _format("levelbook", "level book", ".level_books.levelbook"),
    _format("starnet", "STAR*NET", ".office.starnet", writes=True),
    _format("marks", "table of marks", ".tables.marks", writes=True, needs_observations=False),
)
# The Source.format of a grammar that a project names, by which it is also written.
LAYOUT = "Blue Book layout"
FORMATS = Registry.of(_FORMATS)
