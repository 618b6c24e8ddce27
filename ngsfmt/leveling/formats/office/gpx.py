"""GPX waypoints as marks."""

from typing import Any

from ngsfmt.core.words import counted
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.xml_elements import Element, documents, has_root, number
from ngsfmt.leveling.model import LevelingRule, Marks, Notice, Survey

# A handheld receiver is good to some 10 m either way, however many digits it writes.
_POSITION_STEP_DEG = 0.0002


def recognise(file: InputFile) -> bool:
    """Whether the file is XML with the root gpx."""
    return has_root(file, "gpx")


def read(file: InputFile, options: Options) -> Survey:
    """A mark for each named waypoint. Its elevation is a rough one, never control."""
    notices: list[Notice] = []
    rows, unnamed = [], []
    for waypoint in (child for root in documents(file, notices) for child in root.all("wpt")):
        if not _child_text(waypoint, "name"):
            unnamed.append(waypoint.line)
            continue
        try:
            rows.append(_mark(waypoint))
        except ValueError as error:
            notices.append(file.malformed_element(str(error), waypoint.line))
    if not rows and not notices:
        cause = "no leveling observations or marks: the file has no waypoint with a name"
        raise file.error(cause, "Save each mark as a waypoint; tracks and routes are not read.")
    if unnamed:
        message = f"passed over for want of a name: {counted(len(unnamed), 'waypoint')}"
        notices.append(file.notice(LevelingRule.DATA_NOT_USED, message, unnamed[0]))
    return Survey(marks=Marks.from_rows(rows), notices=tuple(notices))


def _child_text(waypoint: Element, tag: str) -> str:
    return next((child.text for child in waypoint.all(tag)), "")


def _mark(waypoint: Element) -> dict[str, Any]:
    elevation = _child_text(waypoint, "ele")
    return {
        "name": _child_text(waypoint, "name"),
        "lat_deg": number(waypoint.attributes.get("lat", ""), "lat"),
        "lon_deg": number(waypoint.attributes.get("lon", ""), "lon"),
        "position_step_deg": _POSITION_STEP_DEG,
        "field_height_m": number(elevation, "ele") if elevation else None,
        "file_line": waypoint.line,
    }
