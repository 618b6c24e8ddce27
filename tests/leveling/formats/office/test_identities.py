"""Marks known by designation or by PID, as datasheets and runnings are read together."""

import pytest

import ngsfmt
from ngsfmt.leveling.model import Runnings, Setups, Survey
from tests.leveling.formats.office.samples import cells, noticed, sheet

LOWER = "NAVD 88 ORTHO HEIGHT -  500.000 (meters)  1640.42  (feet) ADJUSTED"
TWINS = sheet(), sheet("ZZ0002", height=LOWER)


@pytest.fixture
def between(saved):
    """A running between two marks, read with lists of marks."""

    def read(start, end, *lists):
        marks = [saved(text, f"list{n}") for n, text in enumerate(lists)]
        return ngsfmt.read(saved(f"from,to,dh_m\n{start},{end},1\n"), marks=marks)

    return read


@pytest.mark.parametrize("name", ["Q 1", "ZZ0001"])
def test_a_mark_is_found_by_designation_or_by_pid(between, name):
    survey = between(name, "NEW", sheet())
    assert cells(survey.ends.marks, "name", "height_m") == [(name, 1000), ("NEW", None)]
    assert not survey.notices


def test_a_table_can_give_a_pid_the_crews_name(between):
    survey = between("BM1", "NEW", "mark,pid\nBM1,ZZ0001\n", sheet())
    assert cells(survey.marks, "name", "height_m") == [("BM1", 1000)]


def test_a_mark_observed_under_both_names_is_pointed_out(between):
    assert noticed(between("Q 1", "ZZ0001", sheet())) == [("ambiguous-mark", 3)]


@pytest.mark.parametrize("lists", [TWINS, ["".join(TWINS)]])
def test_sheets_with_one_designation_stay_two_marks(between, lists):
    survey = between("Q 1", "NEW", *lists)
    assert cells(survey.marks, "name", "height_m") == [
        ("Q 1 (ZZ0001)", 1000),
        ("Q 1 (ZZ0002)", 500),
    ]
    assert [notice.rule for notice in survey.notices] == ["ambiguous-mark"]
    by_pid = between("ZZ0002", "ZZ0001", *lists)
    assert by_pid.ends.marks.height_m.tolist() == [500, 1000]
    chosen = between("Q 1", "NEW", *lists, "mark,pid\nQ 1,ZZ0002\n")
    assert chosen.ends.marks.height_m[0] == 500
    assert not by_pid.notices + chosen.notices


def test_namesakes_read_earlier_are_still_in_doubt(between, read):
    earlier = ngsfmt.write(read("".join(TWINS)), to="json").text
    assert [one.rule for one in between("Q 1", "NEW", earlier).notices] == ["ambiguous-mark"]
    assert between("Q 1 (ZZ0002)", "ZZ0001", earlier).ends.marks.height_m.tolist() == [500, 1000]


def test_one_sheet_twice_is_one_mark(between):
    survey = between("Q 1", "NEW", sheet() + sheet())
    assert (len(survey.marks), survey.notices) == (1, ())


def test_a_line_is_cut_where_it_passes_a_pid(saved):
    setups = Setups.of(running=0, from_point=["A", "ZZ0001"], to_point=["ZZ0001", "B"], dh_m=[1, 2])
    line = Survey(Runnings.of(from_mark=["A"], to_mark="B", dh_m=3), setups=setups)
    survey = ngsfmt.read(saved(ngsfmt.write(line, to="json").text), marks=saved(sheet(), "sheet"))
    assert cells(survey.runnings, "to_mark", "dh_m") == [("ZZ0001", 1), ("B", 2)]
    assert survey.ends.marks.is_control.tolist() == [False, True, False]
