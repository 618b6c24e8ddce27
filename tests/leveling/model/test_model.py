import datetime

import numpy as np
import pytest

from ngsfmt import InputError
from ngsfmt.geodesy.ellipsoid import geocentric_m, north_east_m
from ngsfmt.leveling.model import (
    Calibration,
    CollimationCheck,
    Equipment,
    Job,
    Level,
    Marks,
    Rod,
    Runnings,
    Survey,
)
from ngsfmt.leveling.model.duplicates import without_duplicates
from ngsfmt.leveling.model.equipment_used import with_equipment_values
from ngsfmt.leveling.model.merging import merge
from ngsfmt.leveling.model.time_zones import in_time_zone
from ngsfmt.leveling.orders import parse_order
from tests.helpers import running, survey_of


def test_rows_show_missing_as_none_and_zero_as_zero():
    table = Runnings.concatenate(
        [Runnings.from_rows([running("A", "B", 0.0, sun=0)]), Runnings.of(from_mark=["C"])]
    )
    assert [(row["from_mark"], row["dh_m"], row["sun"], row["date"]) for row in table] == [
        ("A", 0, 0, None),
        ("C", None, None, None),
    ]
    assert table[-1]["from_mark"] == "C"
    with pytest.raises(ValueError, match="read-only"):
        table.dh_m[0] = 1


def test_two_listings_of_a_mark_complete_each_other_and_a_conflict_is_reported():
    first = Marks.of(name=["A", "B"], height_m=[1.0, np.nan], file="a.csv", file_line=[2, 3])
    second = Marks.of(
        name=["B", "A"], height_m=[0.0, 1.1], fixed=True, file="b.csv", file_line=[2, 3]
    )
    survey = merge([Survey(marks=first), Survey(marks=second)])
    assert [(row["name"], row["height_m"], row["fixed"]) for row in survey.marks] == [
        ("A", 1, True),
        ("B", 0, True),
    ]
    assert [(one.rule, one.file, one.line) for one in survey.notices] == [
        ("conflicting-mark", "b.csv", 3)
    ]


def test_a_heights_order_and_source_come_from_the_listing_that_gives_the_height():
    rough = Marks.of(name=["A"], height_m=[10.0], height_source=["gps"])
    leveled = Marks.of(name=["A"], height_m=[10.0002], order=["1-I"])
    for listings in ((rough, leveled), (leveled, rough)):
        marks = merge([Survey(marks=one) for one in listings]).marks
        assert (marks.height_m[0], marks.is_control[0]) == (10.0002, True)


def test_a_running_takes_its_levels_latest_collimation_check():
    def on(day, hour):
        return {"date": datetime.date(2024, 5, day), "time_s": hour * 3600}

    checks = [
        CollimationCheck(mm, "L", **on(*when))
        for mm, when in ((0.01, (2, 8)), (0.02, (2, 13)), (0.03, (4, 9)))
    ]
    checks.append(CollimationCheck(0.09, "other", **on(2, 9)))
    starts = [on(1, 9), on(2, 10), on(2, 14), on(3, 8), on(4, 8)]
    rows = [running("A", "B", 1, level="L", date=s["date"], start_s=s["time_s"]) for s in starts]
    equipment = Equipment((Level("L", method="bar-code"),), (), tuple(checks))
    runnings = with_equipment_values(survey_of(rows, equipment=equipment)).runnings
    assert runnings.collimation_mm_per_m == pytest.approx(
        [np.nan, 0.01, 0.02, 0.02, 0.03], nan_ok=True
    )
    assert runnings.digital.all()


@pytest.mark.parametrize(
    ("zone", "offsets_h"), [("America/Denver", [-7, -6, 1]), ("+05:30", [5.5, 5.5, 1])]
)
def test_a_zone_is_given_only_to_times_without_one(zone, offsets_h):
    rows = [running("A", "B", 1, date=datetime.date(2024, month, 1)) for month in (1, 7, 7)]
    rows[2]["utc_offset_h"] = 1
    assert in_time_zone(survey_of(rows), zone).runnings.utc_offset_h.tolist() == offsets_h


@pytest.mark.parametrize("zone", ["Denver", "../x", "America", ""])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(InputError, match="not a time zone"):
        in_time_zone(Survey(), zone)


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("1-ii", "1-II"),
        ("21", "2-I"),
        ("1st order class 1", "1-I"),
        ("SECOND CLASS II", "2-II"),
        ("3.0", "3"),
    ],
)
def test_orders_as_people_write_them(text, order):
    assert parse_order(text) == order


def test_distances_on_grs_80_also_across_the_date_line():
    # At 45 degrees a degree spans 111.132 km of latitude and 78.847 km of longitude.
    lat, lon = np.array([44.995, 45.005]), np.array([179.995, -179.995])
    north_m, east_m = north_east_m(lat[:1], lon[:1], lat[1:], lon[1:])
    assert (north_m[0], east_m[0]) == pytest.approx((1111.32, 788.47), abs=0.01)
    chord_m = np.linalg.norm(np.diff(geocentric_m(lat, lon), axis=0))
    assert chord_m == pytest.approx(np.hypot(1111.32, 788.47), abs=0.02)


def project(excess, order="", serial="", year=2020):
    calibration = Calibration(date=datetime.date(year, 1, 1), excess_mm_per_m=excess)
    rod = Rod("rod", serial=serial, calibrations=(calibration,))
    row = running("A", "B", 1, rod_1="rod", date=datetime.date(year, 6, 1))
    return survey_of([row], equipment=Equipment(rods=(rod,)), job=Job(order=order))


@pytest.mark.parametrize(
    ("second", "ids"),
    [
        ({"serial": "1", "year": 2022}, ["rod"]),
        ({"serial": "2", "year": 2022}, ["rod", "rod (2)"]),
        ({"serial": "1"}, ["rod", "rod (2)"]),
    ],
)
def test_each_files_runnings_keep_their_own_calibration(second, ids):
    survey = with_equipment_values(merge([project(0.01, serial="1"), project(0.02, **second)]))
    assert survey.runnings.rod_excess_mm_per_m.tolist() == [0.01, 0.02]
    assert [rod.id for rod in survey.equipment.rods] == ids


def test_jobs_of_different_orders_make_a_mixed_survey():
    assert merge([project(0, "3"), project(0, "1-I")]).runnings.order.tolist() == ["3", "1-I"]


def test_one_name_with_two_pids_is_a_conflict():
    lists = [Survey(marks=Marks.of(name=["A 1"], pid=[pid])) for pid in ("AB1234", "", "CD5678")]
    assert [one.rule for one in merge(lists).notices] == ["conflicting-mark"]


def test_a_running_with_only_an_end_time_is_known_again():
    rows = [running("A", "B", 1, date=datetime.date(2024, 5, 2), end_s=s) for s in (60, 60, 900)]
    assert without_duplicates(survey_of(rows)).runnings.end_s.tolist() == [60, 900]
