"""GeoJSON: marks as points and runnings as lines. Other programs' points are read as marks."""

import datetime
import math
import re
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.table import Table
from ngsfmt.core.validation import Fault
from ngsfmt.core.words import counted
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.json_text import Cursor, json_text
from ngsfmt.io.json_values import column_types, described, to_json
from ngsfmt.io.notice_list import NoticeList
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.formats.survey_json import VALIDATOR
from ngsfmt.leveling.model import Equipment, Job, LevelingRule, Marks, Runnings, Survey
from ngsfmt.leveling.model.tables import PROVENANCE
from .export import UNCORRECTED

# The properties are called as the columns of the tables of marks and runnings are.
_PROPERTY = {"name": "mark", "from_mark": "from", "to_mark": "to"}
_RECORDS = {"job": Job, "equipment": Equipment}
_NAMES = (
    *("designation", "name", "station", "station_name", "benchmark", "bm", "point", "point_name"),
    *("point_id", "pointid", "label", "title", "pid", "id"),
)
_ELEVATIONS_M = ("height_m", "elevation_m", "elev_m", "ele")
_WGS_84 = re.compile(r"(CRS:?84h?|\b4326|\b4979|WGS ?84)$", re.IGNORECASE)
_REPROJECT = "Export the layer in WGS 84 longitude and latitude (EPSG:4326)."


def recognise(file: InputFile) -> bool:
    """Whether the file is JSON with features."""
    typed = r'"type"\s*:\s*"Feature(Collection)?"'
    return file.head.lstrip().startswith(("{", "\x1e")) and bool(re.search(typed, file.head))


def write(survey: Survey, options: Options) -> Written:
    """A feature for each listed mark and each running; without positions, no geometry."""
    marks = survey.marks.take(survey.marks.has_position)
    lon_lat = np.column_stack([marks.lon_deg, marks.lat_deg]).tolist()
    position = dict(zip(marks.name.tolist(), lon_lat, strict=True))
    features = []
    for row in _properties(survey.marks):
        if at := position.get(row["mark"]):
            del row["lat_deg"], row["lon_deg"]
        features.append(_feature("Point", at, row))
    for row in _properties(survey.runnings):
        ends = [position.get(row["from"]), position.get(row["to"])]
        features.append(_feature("LineString", ends if all(ends) else None, row))
    records = {name: to_json(getattr(survey, name)) for name in _RECORDS}
    ours = {"ngsfmt": records} if any(records.values()) else {}
    notes = [UNCORRECTED] if len(survey.runnings) else []
    if unplaced := sum(feature["geometry"] is None for feature in features):
        notes.append(f"no geometry, for want of marks' positions: {counted(unplaced, 'feature')}")
    if len(survey.setups) or survey.notices:
        notes.append("GeoJSON carries no setups, rod readings or notices; --to json keeps them")
    document = {"type": "FeatureCollection", **ours, "features": features}
    return Written(json_text(document), tuple(notes))


def _properties(table: Table) -> list[dict[str, Any]]:
    return [
        {_PROPERTY.get(name, name): value for name, value in row.items() if name not in PROVENANCE}
        for row in to_json(table)
    ]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def read(file: InputFile, options: Options) -> Survey:
    """A running for each feature with from, to and dh_m, and a mark for each named point."""
    reader = _Reader(file, NoticeList(file))
    for line, feature in reader.features():
        try:
            reader.take(feature, line)
        except Fault as fault:
            reader.notices.append(file.malformed_element(described(fault), line))
    others = counted(len(reader.passed_over), "feature")
    if not (reader.runnings or reader.marks or reader.notices):
        cause = f"no leveling observations or marks: of {others}, none is a point with a name"
        raise file.error(cause, "Give each point a property called mark or name.")
    if reader.passed_over:
        message = f"passed over as neither a named point nor a running: {others}"
        reader.notices.note(LevelingRule.DATA_NOT_USED, message, reader.passed_over[0])
    runnings, marks = Runnings.from_rows(reader.runnings), Marks.from_rows(reader.marks)
    return Survey(runnings, marks, notices=tuple(reader.notices), **reader.records)


@attrs.define
class _Reader:
    file: InputFile
    notices: NoticeList
    runnings: list[dict[str, Any]] = attrs.Factory(list)
    marks: list[dict[str, Any]] = attrs.Factory(list)
    records: dict[str, Any] = attrs.Factory(dict)
    passed_over: list[int] = attrs.Factory(list)

    def features(self) -> list[tuple[int, Any]]:
        """The features of each collection, and each lone feature, up to any damage."""
        cursor, members = Cursor(self.file.text), []
        features: list[tuple[int, Any]] = []
        try:
            while not cursor.at_end:
                line, document = cursor.line, {}
                for key in cursor.members():
                    if key == "features":
                        features.extend(cursor.items())
                    else:
                        at, document[key] = cursor.line, cursor.value()
                        members.append((at, key, document[key]))
                if document.get("type") == "Feature":
                    features.append((line, document))
        except ValueError as error:
            cause = str(error).partition(": line")[0].removesuffix(" starting at").lower()
            message = f"the JSON is damaged here ({cause}), and what follows is not read"
            line = getattr(error, "lineno", cursor.line)
            self.notices.append(self.file.malformed_element(message, line))
        for line, key, value in members:
            self._member(key, value, line)
        return features

    def _member(self, key: str, value: Any, line: int) -> None:
        if key == "crs" and value is not None:
            stated = value.get("properties") if isinstance(value, dict) else value
            name = stated.get("name", stated.get("code")) if isinstance(stated, dict) else stated
            if not _WGS_84.search(str(name)):
                cause = f"the coordinates are in {ascii(name)[:60]}, not WGS 84"
                raise self.file.error(cause, _REPROJECT, line)
        elif key == "ngsfmt":
            try:
                for name, record_type in _RECORDS.items():
                    record = VALIDATOR.value(dict, value, (key,)).get(name, {})
                    self.records.setdefault(name, VALIDATOR.value(record_type, record, (key, name)))
            except Fault as fault:
                raise self.file.error(described(fault), fault.cure, line) from None

    def take(self, feature: Any, line: int) -> None:
        feature = VALIDATOR.value(dict, feature, ("feature",))
        stated = VALIDATOR.value(dict, feature.get("properties") or {}, ("properties",))
        # A GIS fills the properties that a feature lacks with null, and may change their case.
        given = {key.lower(): value for key, value in stated.items() if value not in (None, "")}
        if "dh_m" in given or (given.keys() >= {"from", "to"} and "dh_m" in self.file.head):
            self.runnings.append(_row(Runnings, given) | {"file_line": line})
            return
        geometry = VALIDATOR.value(dict, feature.get("geometry") or {}, ("geometry",))
        point = self._point(geometry, line)
        if "mark" in given:
            self.marks.append(point | _row(Marks, given) | {"file_line": line})
        elif point and (row := _foreign_mark(given, feature.get("id"))):
            self.marks.append(point | row | {"file_line": line})
        else:
            self.passed_over.append(line)

    def _point(self, geometry: dict[str, Any], line: int) -> dict[str, float]:
        at = geometry.get("coordinates")
        if geometry.get("type") == "MultiPoint" and isinstance(at, list) and len(at) == 1:
            at = at[0]
        elif geometry.get("type") != "Point" or at == []:
            return {}
        path = ("coordinates",)
        items = VALIDATOR.value(list, at, path)
        numbers = [VALIDATOR.value(float, _number(item), path) for item in items]
        if len(numbers) < 2:
            raise Fault("a point needs a longitude and a latitude", path=path)
        if abs(numbers[0]) > 180 or abs(numbers[1]) > 90:
            cause = f"{numbers[0]}, {numbers[1]} is not a longitude and a latitude, in that order"
            raise self.file.error(cause, _REPROJECT, line)
        return dict(zip(("lon_deg", "lat_deg", "field_height_m"), numbers, strict=False))


def _row(table: type[Table], properties: dict[str, Any]) -> dict[str, Any]:
    """The properties that are our columns, of which a GIS may have changed the types."""
    row, types = {}, column_types(table)
    for name, wanted in types.items():
        value = properties.get(_PROPERTY.get(name, name))
        if wanted is str:
            value = _text(value)
        elif wanted is bool and value in (0, 1):
            value = bool(value)
        elif wanted is float:
            value = _number(value)
        elif wanted is datetime.date and isinstance(value, str) and value[:4].isdigit():
            value = value.replace("/", "-")
        if value is not None and name not in PROVENANCE:
            row[name] = value
    return VALIDATOR.given(types, row)


def _text(value: Any) -> Any:
    """A name may be stored as a number."""
    is_whole = type(value) is int or (type(value) is float and value.is_integer())
    return str(int(value)) if is_whole else value


def _number(value: Any) -> Any:
    """A number may be stored as text."""
    is_text = isinstance(value, str) and re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?", value)
    return float(value) if is_text else value


def _foreign_mark(properties: dict[str, Any], feature_id: Any) -> dict[str, Any]:
    """Its name and PID. A height of unknown origin is a rough elevation, never control."""
    name = next((properties[key] for key in _NAMES if key in properties), feature_id)
    if name is None:
        return {}
    row = {"name": VALIDATOR.value(str, _text(name), ("name",)).strip()}
    if re.fullmatch("[A-Z]{2}[0-9]{4}", str(properties.get("pid"))):
        row["pid"] = properties["pid"]
    for value in (_number(properties.get(key)) for key in reversed(_ELEVATIONS_M)):
        if type(value) is int or (type(value) is float and math.isfinite(value)):
            row["field_height_m"] = VALIDATOR.value(float, value, ("elevation",))
    return row
