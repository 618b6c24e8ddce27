"""Files that name no layout: what is read, what is not, and what is written back."""

import datetime
import string

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.helpers import write_table
from tests.leveling.formats.bluebook.samples import (
    RUNS,
    edited,
    hgz,
    index,
    record,
    saved,
    typed,
    typed_mark,
    typed_running,
)


def rules(survey):
    return [notice.rule for notice in survey.notices]


def with_rerun(dh="2.51000"):
    lines = typed()
    rerun = [typed_running("00070003", "13001350", dh), record("*43*", c11="98071400070003???")]
    return [*lines[:-1], *rerun, lines[-1]]


def test_recalled_fields_are_read_and_assumed_ones_are_not(tmp_path):
    survey = ngsfmt.read(saved(tmp_path, typed()))
    row, mark = survey.runnings[0], survey.marks[0]
    assert rules(survey) == ["layout-used"]
    assert (row["from_mark"], row["to_mark"], row["dh_m"]) == ("K 12", "L 12", 2.5003)
    assert (row["date"], row["start_s"], row["utc_offset_h"]) == (
        datetime.date(1998, 7, 14),
        28800,
        -4,
    )
    assert (row["start_temp_c"], row["end_temp_c"], row["rod_temp_c"]) == (20, 25, 22.5)
    assert (row["wind"], row["sun"], row["setups"], row["back_m"]) == (1, 2, 14, 498.5)
    assert row["rod_excess_mm_per_m"] is row["collimation_mm_per_m"] is None
    assert (mark["lat_deg"], mark["lon_deg"]) == pytest.approx((39.504167, -77.345833))
    assert (mark["field_height_m"], mark["height_m"], mark["spsn"]) == (100, None, 7)
    assert (survey.job.order, survey.job.datum, survey.job.lines[0].id) == (
        "2-I",
        "NAVD88",
        "L200/3",
    )


def test_stadia_sums_of_an_unknown_factor_are_not_lengths(tmp_path):
    lines = edited(typed(), "*41*", 49, "299.0301.0")[0]
    assert ngsfmt.read(saved(tmp_path, lines)).runnings[0]["back_m"] is None


@pytest.mark.parametrize(
    ("code", "column", "text"),
    [
        ("*41*", 71, "O"),
        ("*41*", 68, "  12.50030"),
        ("*41*", 68, "    250030"),
        ("*41*", 66, "FT"),
        ("*41*", 21, "0099"),
        ("*41*", 7, "*44*"),
        ("*30*", 42, "   0.500"),
        ("*30*", 52, "  10000000"),
        ("*30*", 52, " " * 10),
        ("*10*", 47, "XX"),
    ],
)
def test_a_misfit_is_one_notice_and_no_running_is_used(tmp_path, run, code, column, text):
    path = saved(tmp_path, edited(typed(), code, column, text)[0])
    survey = ngsfmt.read(path)
    assert rules(survey) == ["layout-misfit"]
    assert "does not fit this program's layout" in survey.notices[0].message
    assert len(survey.runnings) == 0
    ran = run("check", path, "--format", "json")
    assert (ran.status, ran.json["verdict"]) == (0, "incomplete")


def test_a_confirmed_column_is_an_error_even_so(tmp_path):
    lines = edited(edited(typed(), "*30*", 68, "99")[0], "*41*", 71, "O")[0]
    assert rules(ngsfmt.read(saved(tmp_path, lines))) == ["malformed-record", "layout-misfit"]


@pytest.mark.parametrize(
    ("code", "column", "text"), [("*10*", 42, "4"), ("*40*", 20, "9"), ("*41*", 30, "0910")]
)
def test_recalled_requirements_only_warn(tmp_path, code, column, text):
    result = ngsfmt.check(saved(tmp_path, edited(typed(), code, column, text)[0]))
    assert [one.severity for one in result.findings if one.rule == "recalled-requirement"] == [
        "warning"
    ]
    assert (result.verdict, len(result.survey.runnings)) == ("incomplete", 4)


def test_the_elevations_show_whether_a_43_rejects(tmp_path):
    assert list(ngsfmt.read(saved(tmp_path, with_rerun())).runnings.rejected) == [0, 0, 0, 0, 1]
    assert not ngsfmt.read(saved(tmp_path, with_rerun("2.50010"))).runnings.rejected.any()


def test_a_43_that_no_elevation_can_settle_is_a_misfit(tmp_path):
    closing = [
        typed_running("00090007", f"{hour}00{hour}50", "-1.25900", "KM 2.00")
        for hour in (13, 14, 15)
    ]
    lines = [*typed()[:-1], *closing, typed()[-1]]
    assert len(ngsfmt.read(saved(tmp_path, lines)).runnings) == 7
    lines.insert(-1, record("*43*", c11="98071400090007"))
    assert rules(ngsfmt.read(saved(tmp_path, lines))) == ["layout-misfit"]


def test_a_loop_may_list_its_first_mark_again(tmp_path):
    lines = typed()
    lines.insert(index(lines, "*40*"), typed_mark("0007", "K 12", "4.000", "99.99900"))
    lines.insert(-1, typed_running("00090007", "13001350", "-1.25110", "KM 2.00"))
    survey = ngsfmt.read(saved(tmp_path, lines))
    assert (rules(survey), len(survey.marks)) == (["layout-used"], 3)


def test_our_file_without_its_version_is_another_programs(tmp_path):
    lines = hgz([("A", "B", 1.3, {"rejected": True}), *RUNS])
    survey = ngsfmt.read(saved(tmp_path, [line for line in lines if "NGSFMT" not in line]))
    assert list(survey.runnings.rejected) == [True, False, False, False, False]
    assert survey.equipment.collimation_checks == ()


def test_english_units(tmp_path):
    lines = typed()
    lines[9:17] = [
        typed_mark("0007", "K 12", "0.000", "100.000", ("SM", "FT")),
        typed_mark("0003", "L 12", "0.500", "400.000", ("SM", "FT")),
        lines[12],
        typed_running("00070003", "08000850", "300.000", "FT2640.", "FT"),
        typed_running("00030007", "09000950", "-300.000", "SM 0.50", "FT"),
    ]
    path = saved(tmp_path, lines)
    runnings = ngsfmt.read(path, foot="international").runnings
    assert runnings.dh_m == pytest.approx([91.44, -91.44], abs=1e-9)
    assert runnings.length_km == pytest.approx([0.804672] * 2)
    unsaid = ngsfmt.read(path)
    assert "foot-not-stated" in rules(unsaid)
    assert unsaid.runnings.dh_m[0] == pytest.approx(91.440183, abs=1e-6)


_UNUSED = [("*Z9*", 67, 72), ("*10*", 64, 80), ("*20*", 22, 80), ("*22*", 22, 80), ("*40*", 51, 80)]


@given(st.lists(st.text(string.printable[:95], min_size=59), min_size=5, max_size=5), st.booleans())
def test_unused_columns_are_written_back(tmp_path_factory, texts, is_stripped):
    lines = typed()
    for (code, first, last), text in zip(_UNUSED, texts, strict=True):
        lines = edited(lines, code, first, text[: last - first + 1])[0]
    path = saved(
        tmp_path_factory.mktemp("any"), [one.rstrip() if is_stripped else one for one in lines]
    )
    survey = ngsfmt.read(path)
    assert rules(survey) == ["layout-used"]
    assert ngsfmt.write(survey, to="hgz").text.splitlines() == lines


def test_added_marks_and_edits_are_not_lost(tmp_path):
    path = saved(tmp_path, hgz())
    marks = write_table(tmp_path / "marks.csv", [{"mark": "B", "pid": "KK0002"}])
    assert "KK0002" in ngsfmt.write(ngsfmt.read(path, marks=marks), to="hgz").text
    survey = ngsfmt.read(path)
    changed = attrs.evolve(survey, runnings=survey.runnings.replace(rejected=[1, 0, 0, 0]))
    assert "*43*" in ngsfmt.write(changed, to="hgz").text
    renamed = attrs.evolve(survey, job=attrs.evolve(survey.job, code="B7"))
    assert ngsfmt.write(renamed, to="hgz").text.splitlines() == [
        one.replace("*A1*", "*B7*") for one in hgz()
    ]


def test_files_are_joined_only_if_their_serial_numbers_agree(tmp_path):
    clashing, apart = (
        saved(tmp_path, typed(), "a.hgz"),
        [one.replace("0003", "0008") for one in typed()],
    )
    ours = saved(tmp_path, hgz(), "b.hgz")
    with pytest.raises(InputError, match="same spsn, 3"):
        ngsfmt.write(ngsfmt.read(clashing, ours), to="hgz")
    joined = ngsfmt.write(ngsfmt.read(saved(tmp_path, apart, "c.hgz"), ours), to="hgz")
    assert joined.text.splitlines() == apart + hgz()


def test_unread_runnings_are_copied_or_refused_but_never_dropped(tmp_path):
    lines = edited(typed(), "*41*", 71, "O")[0]
    path = saved(tmp_path, lines, "misfit.hgz")
    assert ngsfmt.write(ngsfmt.read(path), to="hgz").text.splitlines() == lines
    with pytest.raises(InputError, match="would be lost"):
        ngsfmt.write(ngsfmt.read(path, saved(tmp_path, hgz())), to="hgz")
