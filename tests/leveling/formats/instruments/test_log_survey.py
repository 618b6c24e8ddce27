"""What holds for every level's file: methods, totals, and damage."""

import pytest

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.helpers import found
from tests.leveling.formats.instruments.levels import (
    METHODS,
    WRITERS,
    dini,
    ends,
    gsi,
    level,
    read,
    save,
    told,
)

MISMATCH = "instrument-total-mismatch"
each_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


@pytest.mark.parametrize("results", [True, False])
@pytest.mark.parametrize("points", ["A 1 2 3 B", "A _ _ _ B", "A 1 1 1 B"])
@pytest.mark.parametrize("write", [gsi, dini])
def test_every_method_is_read_however_its_points_are_named(tmp_path, write, points, results):
    lines = [level(points, method, seed) for seed, method in enumerate(METHODS)]
    survey = read(tmp_path, [row for line in lines for row in write(line, results=results)])
    assert ends(survey) == [("A", "B")] * len(METHODS)
    assert survey.runnings.dh_m == pytest.approx([line.dh_m for line in lines], abs=3e-4)
    assert survey.runnings.setups.tolist() == [4] * len(METHODS)
    assert told(survey) == []


@each_format
def test_a_bffb_setup_is_one_mean_with_its_discrepancy(tmp_path, write):
    line = level("A B", "BFFB")
    shots = zip(line.setups[0].shots, (1.5, 1.2, 1.2002, 1.4998), (30, 20, 22, 32), strict=True)
    line.setups[0].shots[:] = [s._replace(reading_m=r, length_m=m) for s, r, m in shots]
    survey = read(tmp_path, write(line))
    running = survey.runnings[0]
    assert (running["dh_m"], running["length_km"], running["setups"]) == (0.2998, 0.052, 1)
    assert survey.setups.discrepancy_mm.tolist() == [0.4]
    assert running["digital"] and running["double_simultaneous"]
    assert running["start_height_m"] == 100


@each_format
def test_an_inverted_rod_reads_negative_and_clears_the_ground(tmp_path, write):
    line = level("A ROOF")
    back, fore = line.setups[0].shots
    line.setups[0].shots[:] = back._replace(reading_m=1.5), fore._replace(reading_m=-1.2)
    result = ngsfmt.check(save(tmp_path, write(line)), order="1-I")
    assert result.survey.runnings.dh_m.tolist() == [2.7]
    assert not found(result, "ground-clearance")


@each_format
def test_zeros_are_values(tmp_path, write):
    line = level("A B")._replace(start_m=0.0)
    line.setups[0].shots[:] = [shot._replace(reading_m=1.5) for shot in line.setups[0].shots]
    running = read(tmp_path, write(line)).runnings[0]
    assert (running["dh_m"], running["start_height_m"]) == (0, 0)


@each_format
def test_a_line_back_to_its_start_is_a_loop(tmp_path, run, write):
    line = level("A 1 2 A")
    (loop,) = run("check", save(tmp_path, write(line)), "--format", "json").json["loops"]
    assert abs(loop["misclosure_mm"]) == pytest.approx(abs(line.dh_m) * 1000, abs=0.3)


@pytest.mark.parametrize("write", [gsi, dini])
@pytest.mark.parametrize(("headed", "run_as"), [("BF", "BFFB"), ("BFFB", "BF"), ("BF", "aBF")])
def test_readings_are_taken_as_they_stand_against_the_heading(tmp_path, write, headed, run_as):
    line = level(method=run_as)
    survey = read(tmp_path, write(line._replace(method=headed)))
    assert survey.runnings.dh_m[0] == pytest.approx(line.dh_m, abs=3e-4)
    (notice,) = survey.notices
    assert notice.rule == "method-differs"
    assert f"headed {headed}, but" in notice.message


@each_format
def test_rounding_over_a_long_line_is_no_mismatch(tmp_path, write):
    points = " ".join(["A", *map(str, range(1, 190)), "B"])
    assert told(read(tmp_path, write(level(points, "BFFB")))) == []


@pytest.mark.parametrize(("error_mm", "is_found"), [(0.005, False), (0.04, True)])
def test_an_altered_reading_is_found_beyond_the_rounding(tmp_path, error_mm, is_found):
    line = level()
    rows = gsi(line)
    shots = line.setups[1].shots
    shots[0] = shots[0]._replace(reading_m=shots[0].reading_m + error_mm / 1000)
    rows[5] = gsi(line)[5]
    survey = read(tmp_path, rows)
    assert told(survey) == [(MISMATCH, 8)] * is_found
    for notice in survey.notices:
        assert (notice.marks, notice.limit) == (("A", "B"), 0.02)
        assert notice.value == pytest.approx(error_mm, abs=0.02)


def test_errors_too_small_for_one_setup_are_found_over_the_line(tmp_path):
    line = level(" ".join(["A", *map(str, range(1, 60)), "B"]))
    for setup in line.setups:
        setup.shots[:] = [one._replace(reading_m=round(one.reading_m, 5)) for one in setup.shots]
    rows = gsi(line)
    for setup in line.setups:
        setup.shots[0] = setup.shots[0]._replace(reading_m=setup.shots[0].reading_m + 1e-5)
    rows[2::3] = gsi(line)[2::3]
    assert [rule for rule, _ in told(read(tmp_path, rows))] == [MISMATCH]


@pytest.mark.parametrize("write", [gsi, dini])
def test_an_altered_length_is_found(tmp_path, write):
    line = level()
    rows = write(line)
    line.setups[0].shots[0] = line.setups[0].shots[0]._replace(length_m=20.0)
    rows[2] = write(line)[2]
    (notice,) = read(tmp_path, rows).notices
    assert notice.rule == MISMATCH
    assert "length" in notice.message


@each_format
@pytest.mark.parametrize("method", ["BF", "BFFB"])
@pytest.mark.parametrize("is_cut", [False, True])
def test_a_lost_reading_breaks_the_line_and_is_not_replaced(tmp_path, write, method, is_cut):
    rows = write(level(method=method))
    whole = read(tmp_path, rows)
    for line in whole.sights.file_line[whole.sights.setup == 1]:
        rest = [rows[line - 1][:9]] * is_cut
        survey = read(tmp_path, [*rows[: line - 1], *rest, *rows[line:]])
        assert survey.setups.dh_m.tolist() == whole.setups.dh_m[[0, 2, 3]].tolist()
        (start, stop), (resume, end) = ends(survey)
        assert (start, stop[:2], resume[:2], end) == ("A", "1@", "2@", "B")
        rules = [rule for rule, _ in told(survey)]
        assert sorted(rules) == ["broken-line", *["malformed-record"] * is_cut]
        assert not is_cut or ("malformed-record", line) in told(survey)
        assert len(survey.sights) == len(whole.sights) - 1


@pytest.mark.parametrize("method", METHODS)
def test_without_names_or_results_no_setup_is_made_of_its_neighbours(tmp_path, method):
    rows = dini(level("A _ _ _ B", method), results=False)
    whole = read(tmp_path, rows)
    for line in whole.sights.file_line:
        try:
            survey = read(tmp_path, rows[: line - 1] + rows[line:])
        except InputError as error:
            assert "make no whole setup" in error.cause
            continue
        assert set(survey.setups.dh_m) < set(whole.setups.dh_m)
        assert ("A", "B") not in ends(survey)


@pytest.mark.parametrize("write", [gsi, dini])
@pytest.mark.parametrize(
    ("lost", "kept"),
    [(0, [("1@", "B")]), (1, [("A", "1@"), ("2@", "B")])],
)
def test_a_missing_setup_is_not_summed_across(tmp_path, write, lost, kept):
    rows = write(level())
    del rows[2 + 3 * lost : 5 + 3 * lost]
    survey = read(tmp_path, rows)
    assert [(a[:2], b[:2]) for a, b in ends(survey)] == kept
    assert [rule for rule, _ in told(survey)] == ["broken-line"]


def test_closing_totals_show_that_the_last_setups_or_all_are_missing(tmp_path):
    rows = dini(level())
    survey = read(tmp_path, rows[:11] + rows[14:] + rows[:2] + rows[14:])
    assert ends(survey) == [("A", "3@day.raw:10")]
    assert [rule for rule, _ in told(survey)] == ["broken-line"] * 2
    assert "between 3 and B" in survey.notices[0].message
    assert "had 4 setups" in survey.notices[1].message


@pytest.mark.parametrize("write", [gsi, dini])
def test_a_damaged_result_costs_no_readings(tmp_path, write):
    rows = write(level())
    rows[7] = rows[7][:20]
    survey = read(tmp_path, rows)
    assert (ends(survey), told(survey)) == ([("A", "B")], [("malformed-record", 8)])


@pytest.mark.parametrize("write", [gsi, dini])
def test_a_flat_battery_and_a_second_download_joined_on(tmp_path, write):
    first, second = write(level()), write(level("C 1 2 D", seed=2))
    survey = read(tmp_path, [*first[:9], first[9][:40], "\x1a" + second[0], *second[1:]])
    assert ends(survey) == [("A", "2@day.raw:7"), ("C", "D")]
    assert told(survey) == [("broken-line", 9), ("malformed-record", 10)]


@pytest.mark.parametrize("write", [gsi, dini])
def test_a_file_that_begins_within_a_line_does_not_begin_on_a_mark(tmp_path, write):
    survey = read(tmp_path, write(level())[5:])
    assert (ends(survey), told(survey)) == ([("1@day.raw:1", "B")], [("broken-line", 1)])


def test_a_line_left_at_a_backsight_ends_at_its_last_whole_setup(tmp_path):
    survey = read(tmp_path, gsi(level("A 1 B C"))[:9] + gsi(level("D E"))[:3])
    assert ends(survey) == [("A", "B")]
    assert told(survey) == [("unused-readings", 9), ("unused-readings", 12)]
    assert survey.sights.setup.tolist() == [0, 0, 1, 1, -1, -1]


def test_a_renamed_backsight_is_one_point_if_the_level_carried_its_height(tmp_path):
    rows = gsi(level())
    rows[5] = rows[5].replace("+00000001", "+00000077", 1)
    survey = read(tmp_path, rows)
    assert (ends(survey), told(survey)) == ([("A", "B")], [("doubtful-line", 6)])
    assert "after 1 is named 77" in survey.notices[0].message


def test_unnamed_ends_join_nothing(tmp_path):
    survey = read(tmp_path, dini(level("A 1 _")) + dini(level("_ 1 B", seed=2)))
    assert len({mark for pair in ends(survey) for mark in pair} - {""}) == 4
    assert [rule for rule, _ in told(survey)] == ["doubtful-line"] * 2


@pytest.mark.parametrize("fault", [{"reading_m": 15.1}, {"length_m": -25.0}, {"length_m": 2500.0}])
def test_a_reading_that_no_level_can_take_is_a_damaged_row(tmp_path, fault):
    line = level()
    line.setups[3].shots[1] = line.setups[3].shots[1]._replace(**fault)
    survey = read(tmp_path, dini(line))
    assert len(survey.setups) == 3
    assert ("malformed-record", 13) in told(survey)


@each_format
@pytest.mark.parametrize(
    ("end", "encoding"), [("\n", "utf-8-sig"), ("\r", "utf-8"), ("\r\n\r\n", "utf-16")]
)
def test_a_file_that_an_editor_saved_reads_the_same(tmp_path, write, end, encoding):
    rows = write(level())
    (tmp_path / "saved").write_bytes(end.join(map(str.rstrip, rows)).encode(encoding))
    survey = ngsfmt.read(tmp_path / "saved")
    assert survey.runnings.dh_m.tolist() == read(tmp_path, rows).runnings.dh_m.tolist()
    assert told(survey) == []


@each_format
def test_a_title_above_the_records_is_skipped_but_a_garbled_reading_is_not(tmp_path, write):
    rows = write(level())
    survey = read(tmp_path, ["River road, 17 June 2024", "Crew 2", *rows])
    assert (ends(survey), told(survey)) == ([("A", "B")], [("reading-assumed", 1)])
    assert ("malformed-record", 1) in told(read(tmp_path, ["~" + rows[2], *rows]))
