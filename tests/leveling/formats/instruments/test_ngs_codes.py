import datetime

import pytest

from tests.leveling.formats.instruments.levels import code, ends, gsi, level, read, told

DAY = code(1, 61724, 3, 243, 1)


def test_the_blocks_give_a_section_its_day_equipment_times_and_weather(tmp_path):
    rows = gsi(level("12 1 13"))
    head = [DAY, code(2, 331234, -25, 501, 502), code(11, 2345, 2, 680)]
    tail = [code(99, 15, 2, 770, 12), code(9999)]
    later = gsi(level("13 14", seed=2))
    survey = read(tmp_path, [*head, *rows[:5], code(33, 700, 691), *rows[5:], *tail, *later])
    first, second = survey.runnings
    assert first | {"date": datetime.date(2024, 6, 17), "observer": "3", "level": "331234"} == first
    assert first | {"rod_1": "502", "rod_2": "501", "wind": 1, "sun": 2} == first
    assert (first["start_s"], first["end_s"]) == (23.75 * 3600, 24.25 * 3600)
    assert (first["start_temp_c"], first["end_temp_c"]) == pytest.approx((20, 25))
    assert first["collimation_mm_per_m"] == pytest.approx(-2.5 / 206.265, rel=1e-5)
    assert [one["delta_t_c"] for one in survey.setups] == [pytest.approx(-0.5), None, None]
    assert (second["date"], second["start_s"], second["rod_1"]) == (None, None, "501")
    (notice,) = survey.notices
    assert "recalled and not verified" in notice.message


def test_a_temperature_that_no_crew_works_in_is_doubted_and_the_running_is_kept(tmp_path):
    in_celsius = code(1, 61724, 3, 243, 0)
    survey = read(tmp_path, [in_celsius, code(11, 800, 1, 850), *gsi(level("12 1 13"))])
    assert (ends(survey), survey.runnings[0]["start_temp_c"]) == ([("12", "13")], None)
    assert ("doubtful-line", 2) in told(survey)


def test_sections_within_one_line_are_runnings(tmp_path):
    rows = gsi(level("11 1 12 2 13"))
    between = [code(99, 900, 1, 200, 0), code(11, 905, 1, 205)]
    survey = read(tmp_path, [code(11, 800, 1, 190), *rows[:8], *between, *rows[8:]])
    assert ends(survey) == [("11", "12"), ("12", "13")]
    assert survey.runnings.start_s.tolist() == [8 * 3600, 9 * 3600 + 300]
    assert survey.runnings[0]["start_temp_c"] is None
    assert "gives their scale" in survey.notices[0].message


@pytest.mark.parametrize(
    "block",
    [code(1, 131724, 3, 243, 1), code(11, 875, 1, 200), code(99, 900, 1, 200, 13), code(11)],
)
def test_a_block_that_does_not_fit_is_not_used(tmp_path, block):
    rows = gsi(level())
    alone = read(tmp_path, [*rows[:5], block, code(2, 1, 1, 1, 1), *rows[5:]])
    assert (ends(alone), alone.notices, alone.runnings[0]["level"]) == ([("A", "B")], (), None)
    among_others = read(tmp_path, [DAY, *rows[:5], block, *rows[5:]])
    assert (ends(among_others), told(among_others)[-1]) == ([("A", "B")], ("doubtful-line", 7))


@pytest.mark.parametrize("method", ["BF", "BFFB"])
@pytest.mark.parametrize(("points", "head"), [("A 1 2 3 B", [DAY]), ("A 1 1 2 B", [])])
def test_code_22_rejects_a_setup_that_the_level_still_sums(tmp_path, method, points, head):
    line = level(points, method)
    rows, end = gsi(line), 2 + 2 * (len(method) + 1)
    survey = read(tmp_path, [*head, *rows[:end], code(22), *rows[end:]])
    assert ends(survey) == [("A", "B")]
    assert survey.runnings.dh_m[0] == pytest.approx(line.dh_m - line.setups[1].dh_m, abs=3e-5)
    assert survey.sights.superseded.sum() == len(method)
    assert {notice.rule for notice in survey.notices} == {"reading-assumed"}


def test_a_crews_own_code_22_rejects_nothing(tmp_path):
    rows = gsi(level())
    survey = read(tmp_path, [*rows[:8], code(22), *rows[8:]])
    assert (len(survey.setups), told(survey)) == (4, [("doubtful-line", 9)])
