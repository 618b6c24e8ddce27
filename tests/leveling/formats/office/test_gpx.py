import pytest

from ngsfmt import InputError
from tests.leveling.formats.office.samples import GPX, cells, noticed


def test_waypoints_are_marks_whose_elevation_is_not_a_height(read):
    survey = read(GPX)
    assert cells(survey.marks, "name", "lat_deg", "lon_deg", "field_height_m", "height_m") == [
        ("A", 40.001, -105.002, 1620.5, None),
        ("B & <1>", 40.004, -105.001, None, None),
    ]
    assert not survey.notices


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("40.001", "140.001", "malformed-record"),
        ('lat="40.001"', "", "malformed-record"),
        ("1620.5", "high", "malformed-record"),
        ("<name>A</name>", "", "data-not-used"),
    ],
)
def test_a_waypoint_that_cannot_be_used_is_named(read, old, new, rule):
    survey = read(GPX.replace(old, new))
    assert len(survey.marks) == 1
    assert noticed(survey) == [(rule, 4)]


def test_a_name_that_was_cut_short_is_not_read(read):
    survey = read(GPX[: GPX.index("<![")] + "B 4")
    assert survey.marks.name.tolist() == ["A"]
    assert ("malformed-record", 5) in noticed(survey)


def test_a_track_alone_lists_no_marks(read):
    with pytest.raises(InputError, match="no waypoint"):
        read("<gpx><trk/></gpx>")
