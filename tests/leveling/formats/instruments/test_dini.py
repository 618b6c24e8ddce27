import datetime

import pytest

from ngsfmt.core.errors import InputError
from tests.leveling.formats.instruments.levels import (
    GERMAN,
    about,
    dini,
    ends,
    level,
    m5_row,
    read,
    rec500,
    rec500_row,
    told,
)

each_layout = pytest.mark.parametrize("row", [m5_row, rec500_row])


def struck(row):
    start = 29 if row.startswith("For") else 16
    return row[:start] + "#####" + row[start + 5 :]


def aside(row, point="S1"):
    return row("KD1", about(point), ("Rz", "1.2345"), ("HD", "12.000"), ("Z", "55.0000"))


def collimation_test(row, arcsec, date="17.06.2024"):
    shot = row("TO", "Justierung A1", ("R", "1.5000"), ("HD", "15.000"))
    result = row("TO", "Justierung", ("c_", arcsec), unit="DMS")
    return [
        *[shot] * 4,
        result,
        row("TO", f"{date}   08:30:00"),
        row("TO", "Curva OFF/Refract OFF"),
    ]


@each_layout
@pytest.mark.parametrize("words", [GERMAN, {**GERMAN, "start": "Doorg.begin"}])
def test_no_text_is_relied_on(tmp_path, row, words):
    line = level(method="aBFFB")
    survey = read(tmp_path, dini(line, row, words=words, name="K01"))
    assert survey.runnings.dh_m[0] == pytest.approx(line.dh_m, abs=3e-4)
    assert (survey.runnings.field_line[0], told(survey)) == ("K01", [])


def test_a_heading_in_another_script_opens_a_line(tmp_path):
    rows = dini(level()) + dini(level("B 1 C", seed=2))
    rows[0] = rows[17] = m5_row("TO", f"{'ÿþ ýü':23}   1")
    survey = read(tmp_path, rows)
    assert (ends(survey), told(survey)) == ([("A", "B"), ("B", "C")], [])


@each_layout
def test_fields_that_touch_are_cut_by_column(tmp_path, row):
    rows = dini(level("ABCDEFGH B"), row, name="0210")
    rows[3] = rows[3].replace("09:00:10", "-4.5 C  ")
    back, fore = read(tmp_path, rows).sights
    assert (back["point"], back["time_s"], back["measurements"]) == ("ABCDEFGH", 9 * 3600, 3)
    assert (fore["temp_c"], fore["time_s"], fore["measurements"]) == (-4.5, None, 3)


@each_layout
def test_struck_rows_and_intermediate_sights_are_kept_out_of_the_sums(tmp_path, row):
    good, bad = dini(level(), row), dini(level("A 1 9 3 B", seed=2), row)
    again = [*map(struck, bad[5:8]), row("TO", f"{'Station repeated':26}1")]
    sights = [aside(row), struck(aside(row)), good[6], good[7], aside(row, "S2")]
    survey = read(tmp_path, [*good[:5], *again, good[5], *sights, *good[8:]])
    assert survey.setups.dh_m.tolist() == read(tmp_path, good).setups.dh_m.tolist()
    assert survey.sights.superseded.sum() == 3
    assert (survey.sights.setup == 1).sum() == 7
    assert told(survey) == []


@each_layout
def test_a_line_closed_and_continued_after_another_is_one_running(tmp_path, row):
    line = level("A 1 B 2 C")
    whole = dini(line, row)
    part = dini(line._replace(points=line.points[:3], setups=line.setups[:2]), row)
    other = dini(level("D 1 E", seed=2), row, name="2")
    resumed = row("TO", f"{'Cont-Line':26}1")
    survey = read(tmp_path, [*part, *other, resumed, *whole[8:], resumed, *whole[-3:]])
    assert (ends(survey), told(survey)) == ([("A", "C"), ("D", "E")], [])
    assert survey.runnings.setups.tolist() == [4, 2]
    assert (survey.runnings.start_s[0], survey.runnings.end_s[0]) == (32400, 32590)


def test_empty_lines_and_repeated_names(tmp_path):
    rows = dini(level())
    survey = read(tmp_path, [*rows[:2], *rows, *dini(level("C 1 D", seed=2))])
    assert (ends(survey), told(survey)) == ([("A", "B"), ("C", "D")], [])
    assert survey.runnings.file_line.tolist() == [3, 20]


def test_totals_are_compared_where_no_height_is_stored_for_each_setup(tmp_path):
    rows = dini(level(), results=False)
    rows[4] = dini(level(seed=2), results=False)[4]
    assert [rule for rule, _ in told(read(tmp_path, rows))] == ["instrument-total-mismatch"]


def test_a_line_that_was_not_closed_is_pointed_out(tmp_path):
    survey = read(tmp_path, dini(level())[:8])
    assert (ends(survey), told(survey)) == ([("A", "2")], [("doubtful-line", 6)])


def test_a_flagged_reading_is_not_used_nor_replaced_by_the_next(tmp_path):
    rows = dini(level())
    survey = read(tmp_path, [*rows[:6], rows[6][:-1] + "E", *rows[6:]])
    assert [(a[:2], b[:2]) for a, b in ends(survey)] == [("A", "1@"), ("2@", "B")]
    assert told(survey) == [("broken-line", 6), ("malformed-record", 7)]
    assert survey.notices[1].columns == (119, 119)


def test_a_flagged_intermediate_sight_breaks_nothing(tmp_path):
    rows = dini(level())
    survey = read(tmp_path, [*rows[:6], aside(m5_row)[:-1] + "E", *rows[6:]])
    assert (ends(survey), told(survey)) == ([("A", "B")], [("malformed-record", 7)])


def test_a_rec500_number_cut_short_is_no_reading(tmp_path):
    rows = rec500(level())
    assert ("malformed-record", 7) in told(read(tmp_path, [*rows[:6], rows[6][:48]]))


@each_layout
def test_a_collimation_test_counts_for_the_lines_below_it(tmp_path, row):
    lines = dini(level(), row), dini(level("B 1 C", seed=2), row)
    survey = read(tmp_path, [*lines[0], *collimation_test(row, "-10.3"), *lines[1]])
    (check,) = survey.equipment.collimation_checks
    assert (check.date, check.time_s) == (datetime.date(2024, 6, 17), 8.5 * 3600)
    errors = [one["collimation_mm_per_m"] for one in survey.runnings]
    assert errors == [None, pytest.approx(-0.05, abs=1e-4)]
    assert ((survey.sights.kind == "single").sum(), told(survey)) == (4, [])


@pytest.mark.parametrize(("order", "month"), [("", None), ("dmy", 6), ("mdy", 5)])
def test_day_and_month_are_not_guessed(tmp_path, order, month):
    rows = collimation_test(m5_row, "1.0", "05.06.2024") + dini(level())
    survey = read(tmp_path, rows, date_order=order)
    assert getattr(survey.equipment.collimation_checks[0].date, "month", None) == month
    assert told(survey) == [("reading-assumed", 6)] * (not order)


def test_a_collimation_error_in_another_unit_is_named_and_skipped(tmp_path):
    rows = [row.replace("DMS ", "mgon") for row in collimation_test(m5_row, "1.0")]
    survey = read(tmp_path, rows + dini(level()))
    assert (survey.equipment.collimation_checks, told(survey)) == ((), [("unused-readings", 5)])


@pytest.mark.parametrize(("unit", "unit_m"), [("ft", 0.3048), ("in", 0.0254)])
def test_feet_and_inches(tmp_path, unit, unit_m):
    line = level()
    rows = dini(line, unit=unit, unit_m=unit_m)
    with pytest.raises(InputError, match="--foot"):
        read(tmp_path, rows)
    survey = read(tmp_path, rows, foot="international")
    assert survey.runnings.dh_m[0] == pytest.approx(line.dh_m, abs=1e-4)
    assert (survey.runnings.start_height_m[0], told(survey)) == (pytest.approx(100), [])


def test_rec500_states_no_unit(tmp_path):
    line = level()
    assert "metres are assumed" in read(tmp_path, rec500(line)).notices[0].message
    assert read(tmp_path, rec500(line), unit="m").notices == ()
    in_feet = rec500(line, unit_m=0.3048)
    with pytest.raises(InputError, match="--unit ft"):
        read(tmp_path, in_feet)
    survey = read(tmp_path, in_feet, unit="ft", foot="international")
    assert survey.runnings.dh_m[0] == pytest.approx(line.dh_m, abs=1e-4)


@each_layout
def test_a_total_station_file_says_what_it_holds(tmp_path, row):
    angles = row("PI1", f"{101:27}", ("D", "45.678"), ("Hz", "123.4567"), ("V1", "99.8765"))
    position = row("PI1", f"{101:27}", ("Y", "1000.000"), ("X", "2000.000"), ("Z", "50.000"))
    with pytest.raises(
        InputError, match=r"no leveling observations.*2 rows of angles.*1 row of co"
    ):
        read(tmp_path, [angles, angles, position])


def test_a_line_may_be_resumed_with_its_method_or_its_height(tmp_path):
    line = level("A 1 B 2 C")
    whole = dini(line)
    part = dini(line._replace(points=line.points[:3], setups=line.setups[:2]))
    for resumed in ([m5_row("TO", f"{'Cont-Line':19}BF     1")], [whole[7]]):
        survey = read(tmp_path, [*part, *resumed, *whole[8:]])
        assert (ends(survey), told(survey)) == ([("A", "C")], [])
