import datetime

import pytest

from ngsfmt.core.errors import InputError
from tests.leveling.formats.instruments.levels import ends, level, read, told, topcon


@pytest.mark.parametrize("method", ["BF", "BFFB", "BBFF"])
@pytest.mark.parametrize("scale", "2378")
def test_each_scale_and_method(tmp_path, method, scale):
    line = level(method=method)
    survey = read(tmp_path, topcon(line, scale))
    (running,) = survey.runnings
    assert running["dh_m"] == pytest.approx(line.dh_m, abs=3e-4)
    assert running["length_km"] == pytest.approx(0.2, abs=0.008)
    assert (running["date"], running["start_s"]) == (datetime.date(2024, 6, 17), 9 * 3600)
    assert (running["field_line"], ends(survey)) == ("J1", [("A", "B")])
    (notice,) = survey.notices
    assert "second hand" in notice.message


def test_readings_are_checked_against_the_stored_heights(tmp_path):
    rows = topcon(level())
    rows[3] = topcon(level(seed=2))[3]
    assert told(read(tmp_path, rows)) == [("instrument-total-mismatch", 5)]


def test_a_start_height_with_a_decimal_fewer(tmp_path):
    rows = topcon(level(), "3")
    survey = read(tmp_path, [rows[0].replace("+10000000", "+1000000"), *rows[1:]])
    assert (survey.runnings.start_height_m[0], told(survey)) == (100, [])


def test_intermediate_sights_and_a_pause(tmp_path):
    rows = topcon(level())
    aside = "k,28,+150000,+9000,+5500000,3,0,S1,1,0901,K,"
    survey = read(tmp_path, [*rows[:2], aside, *rows[2:5], "w,28,2,K,", *rows[5:]])
    assert (ends(survey), told(survey), len(survey.sights)) == ([("A", "B")], [], 9)


def test_feet_are_refused_for_their_scale_is_not_known(tmp_path):
    with pytest.raises(InputError, match="feet") as error:
        read(tmp_path, topcon(level(), "9"))
    assert error.value.line == 2
