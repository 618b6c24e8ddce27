import json

import pytest

import ngsfmt
from ngsfmt import InputError
from ngsfmt.leveling.model import Equipment, Job, Level
from tests.helpers import running, survey_of
from tests.leveling.formats.office.samples import GEOJSON, cells, noticed


def point(properties, at=(10, 50), **members):
    geometry = {"type": "Point", "coordinates": at}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **members})


def test_what_is_written_reads_back(read):
    marks = [
        {"name": "007", "lat_deg": 40.5, "lon_deg": -105.25, "height_m": 0, "order": "1-I"},
        {"name": '"Å"\n', "lat_deg": 40.6, "lon_deg": 0, "height_source": "gps", "fixed": True},
        {"name": "C", "lat_deg": 1.5},
    ]
    runnings = [
        running("007", '"Å"\n', 0.0, date="2024-02-29", start_s=0, rejected=True),
        running("007", "D", 1 / 3, kind="gnss", sigma_mm=4),
    ]
    more = {"job": Job(order="2-I", simulated=True), "equipment": Equipment((Level("L"),))}
    survey = survey_of(runnings, marks, **more)
    written = ngsfmt.write(survey, to="geojson")
    assert [one["geometry"] for one in json.loads(written.text)["features"]] == [
        {"type": "Point", "coordinates": [-105.25, 40.5]},
        {"type": "Point", "coordinates": [0, 40.6]},
        None,
        {"type": "LineString", "coordinates": [[-105.25, 40.5], [0, 40.6]]},
        None,
    ]
    assert "2 features" in written.notes[1]
    copy = read(written.text)
    for name in ("marks", "runnings"):
        before, after = (getattr(one, name).replace(file="", file_line=0) for one in (survey, copy))
        assert list(after) == list(before)
    assert (copy.job, copy.equipment) == (survey.job, survey.equipment)


def test_rows_know_their_lines(read):
    survey = read(GEOJSON)
    assert cells(survey.marks, "name", "field_height_m", "file_line") == [
        ("A", None, 2),
        ("B", 101.5, 4),
    ]
    assert survey.runnings.file_line.tolist() == [6]


@pytest.mark.parametrize(
    ("properties", "name"),
    [({"NAME": " Q 1 "}, "Q 1"), ({"id": 4, "Designation": "Q 1"}, "Q 1"), ({"point": 12.0}, "12")],
)
def test_another_programs_point_is_a_mark_but_never_control(read, properties, name):
    more = {"height_m": 100, "order": "1-I", "fixed": True, "PID": "ZZ0001"}
    marks = read(point(properties | more)).marks
    assert cells(marks, "name", "lat_deg", "lon_deg", "pid") == [(name, 50, 10, "ZZ0001")]
    assert cells(marks, "field_height_m", "height_m", "order", "fixed") == [
        (100, None, None, False)
    ]


def test_numbers_stored_as_text_and_gdals_dates(read):
    text = GEOJSON.replace("1.2345", '"1.2345"').replace("2024-05-31", "2024/05/31")
    assert list(read(text).runnings) == list(read(GEOJSON).runnings)


def test_a_layer_saved_again_by_a_gis(read):
    properties = {"fid": 1, "MARK": 17, "fixed": 1, "height_m": 5, "dh_m": None, "from": None}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    assert cells(read(point(properties, crs=crs)).marks, "name", "fixed") == [("17", True)]


@pytest.mark.parametrize(
    "text",
    [
        point({"name": "A"}, crs={"type": "name", "properties": {"name": "EPSG:24326"}}),
        point({"name": "A"}, at=(500000, 4400000)),
        point({"name": "A"}, at=(40, -105)),
    ],
)
def test_other_coordinates_are_refused(read, text):
    with pytest.raises(InputError, match="EPSG:4326"):
        read(text)


@pytest.mark.parametrize("dh_m", ["NaN", '"1,2"', "null", "true", "1e300"])
def test_a_bad_running_is_named_and_the_rest_is_read(read, dh_m):
    survey = read(GEOJSON.replace("1.2345", dh_m))
    assert (len(survey.marks), len(survey.runnings)) == (2, 0)
    assert noticed(survey) == [("malformed-record", 6)]


def test_damaged_and_joined_files(read):
    cut = read(GEOJSON[: GEOJSON.index("2345")])
    assert (len(cut.marks), len(cut.runnings)) == (2, 0)
    assert noticed(cut) == [("malformed-record", 7)]
    assert read(GEOJSON + point({"name": "C"})).marks.name.tolist() == ["A", "B", "C"]


def test_features_without_names(read):
    assert noticed(read(GEOJSON.replace('"Name"', '"colour"'))) == [("data-not-used", 4)]
    with pytest.raises(InputError, match="none is a point with a name"):
        read(point({}))
