"""Which points of a field file are marks, and which runnings are copies."""

import pytest

import ngsfmt
from tests.helpers import found
from tests.leveling.formats.instruments.levels import (
    WRITERS,
    dini,
    ends,
    gsi,
    level,
    read,
    save,
    told,
)

each_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def listing(folder, *names):
    (folder / "marks.csv").write_text("\n".join(["mark", *names]), encoding="utf-8")
    return folder / "marks.csv"


@each_format
def test_lines_that_reuse_turning_points_stay_apart(tmp_path, run, write):
    path = save(tmp_path, write(level("A 1 2 B")) + write(level("C 1 2 D", seed=2)))
    assert ends(ngsfmt.read(path)) == [("A", "B"), ("C", "D")]
    first, second = (run("convert", path, "--to", "csv") for _ in range(2))
    assert first == second
    assert all(count in first.err for count in ("2 runnings", "6 setups", "4 marks"))


@each_format
@pytest.mark.parametrize("how", ["list", "input", "pattern"])
def test_a_line_is_cut_at_named_marks(tmp_path, write, how):
    line = level("BM1 1 BM2 2 3 BM3")
    path, marks = save(tmp_path, write(line)), listing(tmp_path, "BM2")
    more = {"list": {"marks": marks}, "input": {}, "pattern": {"mark_pattern": "BM.*"}}[how]
    survey = ngsfmt.read(path, *[marks] * (how == "input"), **more)
    assert ends(survey) == [("BM1", "BM2"), ("BM2", "BM3")]
    assert survey.runnings.setups.tolist() == [2, 3]
    sums = [sum(one.dh_m for one in part) for part in (line.setups[:2], line.setups[2:])]
    assert survey.runnings.dh_m == pytest.approx(sums, abs=3e-4)
    assert [one["start_height_m"] for one in survey.runnings] == [100, None]


def test_a_mark_that_only_its_foresight_names(tmp_path):
    rows = dini(level("A BM2 B"))
    rows[5] = rows[5].replace("BM2", "   ")
    assert ends(read(tmp_path, rows, mark_pattern="BM.*")) == [("A", "BM2"), ("BM2", "B")]


@each_format
def test_a_turning_point_named_like_a_mark_is_pointed_out(tmp_path, write):
    path = save(tmp_path, write(level("A 1 2 B")) + write(level("B 7 2", seed=2)))
    result = ngsfmt.check(path)
    assert ends(result.survey) == [("A", "B"), ("B", "2")]
    assert [tuple(one.marks) for one in found(result, "turning-point-clash")] == [("2",)]


def test_broken_lines_do_not_meet_at_a_turning_point_but_do_at_a_mark(tmp_path):
    one, other = gsi(level("A M 2 3 B")), gsi(level("C 5 2 3 D", seed=2))
    rows = [*one[:9], *one[10:], *other[:9], *other[10:]]
    survey = read(tmp_path, rows, mark_pattern="M")
    assert len({mark for pair in ends(survey) for mark in pair}) == 9
    joined = read(tmp_path, rows, marks=listing(tmp_path, "2"))
    assert [pair for pair in ends(joined) if "2" in pair] == [("A", "2"), ("C", "2")]


@each_format
def test_the_same_file_twice_is_counted_once(tmp_path, write):
    rows = write(level())
    survey = ngsfmt.read(save(tmp_path, rows), save(tmp_path, rows, "copy.raw"))
    assert (ends(survey), told(survey)) == ([("A", "B")], [("duplicate-running", 0)])


@each_format
def test_a_running_in_two_downloads_is_counted_once(tmp_path, write):
    monday, tuesday = write(level()), write(level("B 1 C", seed=2))
    survey = ngsfmt.read(save(tmp_path, monday), save(tmp_path, monday + tuesday, "both.raw"))
    assert (ends(survey), told(survey)) == ([("A", "B"), ("B", "C")], [("duplicate-running", 1)])
    assert (len(survey.setups), len(survey.sights)) == (6, 12)


@each_format
def test_a_line_downloaded_before_it_was_finished_is_counted_once(tmp_path, write):
    line = level("A 1 B 2 C")
    part = line._replace(points=line.points[:3], setups=line.setups[:2])
    survey = ngsfmt.read(save(tmp_path, write(part)), save(tmp_path, write(line), "later.raw"))
    assert (ends(survey), told(survey)) == ([("A", "C")], [("duplicate-running", 1)])


@each_format
def test_equal_results_from_other_readings_are_two_runnings(tmp_path, write):
    line = level("A B")
    rows = write(line)
    line.setups[0].shots[:] = [
        s._replace(reading_m=s.reading_m + 0.1) for s in line.setups[0].shots
    ]
    survey = read(tmp_path, rows + write(line))
    assert survey.runnings.dh_m[0] == survey.runnings.dh_m[1]
    assert told(survey) == []
