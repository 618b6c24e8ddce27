import datetime

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ngsfmt
from ngsfmt.core.errors import InputError
from ngsfmt.leveling.formats.bluebook.codes import TOLERANCES_MM
from ngsfmt.leveling.model import Calibration, CollimationCheck, Level, LineHeading, Setups
from tests.helpers import ROOT, running, survey_of
from tests.leveling.formats.bluebook.samples import (
    DAY,
    EQUIPMENT,
    JOB,
    MARKS,
    RUNS,
    hgz,
    index,
    saved,
    survey,
)


def of_code(lines, code):
    return [line for line in lines if line[6:10] == code]


def abstract(lines):
    return [(r[14:39].strip(), float(r[41:49]), float(r[51:61])) for r in of_code(lines, "*30*")]


def refusal(*arguments, **more):
    with pytest.raises(InputError) as caught:
        hgz(*arguments, **more)
    return str(caught.value)


def read_back(folder, lines):
    again = ngsfmt.read(saved(folder, lines))
    assert again.notices == ()
    return again


def notes(*arguments, **more):
    return " ".join(ngsfmt.write(survey(*arguments, **more), to="hgz").notes)


def test_fields_stand_in_their_columns():
    lines = hgz()
    assert {len(line) for line in lines} == {80}
    assert lines[0] == "000010*A1*VERTOBS TESTAG" + "Test Agency".ljust(48) + "20240601"
    assert lines[1].rstrip() == "000020*10*L100         2024050620240506MM4.0  12CO    ABCTESTAG"
    assert lines[-1].rstrip() == "000180*A1*"
    assert of_code(lines, "*30*")[0][10:] == (
        "0001" + "A".ljust(25) + "KM   0.000" + "MT1500.00000" + "KK0001" + "400000" + "1050000"
    )
    assert of_code(lines, "*41*")[0][10:] == (
        "240506" "0001" "0002" "S" "0800" "0825" "C" "18.0" "21.0" "0" "2" "012"
        "F" "501.0" "499.0" "KM1.000" "MT   1.23456" "ABC"
    )  # fmt: skip


def test_the_tolerances_are_the_rule_books():
    assert ngsfmt.load_rule_book("fgcc-1984").rules["section-misclosure"].limits == TOLERANCES_MM


def test_all_that_is_missing_is_listed_at_once():
    with pytest.raises(InputError) as caught:
        ngsfmt.write(survey_of([running("A", "B", 1.0)]), to="hgz")
    for words in (
        *(f"[job] {key}" for key in ("code", "agency_code", "agency_name", "title", "date")),
        *("[job] order", "[job] time_zone", "[[lines]]", "[[levels]]", "[[rods]]"),
        *(f"field log: {key}" for key in ("date", "start", "end_temp_c", "sun", "wind")),
        *("observer", "[[collimation_checks]]", "height_m", "lat_deg", "runnings.csv:2"),
    ):
        assert words in str(caught.value)


def test_incomplete_equipment_and_lines_are_named():
    rods = (attrs.evolve(EQUIPMENT.rods[0], serial="", calibrations=()),)
    equipment = attrs.evolve(EQUIPMENT, levels=(Level("dna", serial="1"),), rods=rods)
    runs = [RUNS[0], (*RUNS[1], {"line": "other"}), (*RUNS[2], {"line": "main"})]
    said = refusal(runs, equipment=equipment, lines=(LineHeading("main"), LineHeading("spare")))
    for words in ("dna: code", "r1: serial", "r1: calibrations", "'r2'", "main: number", "'other'"):
        assert words in said
    assert "field log: line (main or spare), for 1 running: A to B" in said


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"observer": "Alice"}, "the observer 'Alice' does not fit its 3 columns"),
        ({"dh_m": -1234.5}, "the difference '-1234.5' does not fit its 10 columns"),
        ({"setups": 1000}, "the setups"),
        ({"sun": 3}, "the sun '3' is not allowed"),
        ({"to_mark": "B" * 26}, "does not fit its 25 columns"),
        ({"to_mark": "\N{GREEK CAPITAL LETTER OMEGA}"}, "no spelling in ASCII"),
        ({"to_mark": "Á"}, "would get one designation"),
        ({"end_s": 100}, "the end is before the start"),
    ],
)
def test_a_value_that_does_not_fit_is_named(columns, words):
    assert words in refusal([(*RUNS[0], columns)])


def test_what_else_cannot_be_written_is_told_together():
    marks = [
        MARKS[0] | {"lat_deg": -14.3, "spsn": 7},
        {"name": "B", "spsn": 7},
        MARKS[2] | {"spsn": 0},
    ]
    line = attrs.evolve(JOB.lines[0], states=("CO", "WY", "UT", "NM"))
    said = refusal(marks=marks, code="1A", title="word " * 70, lines=(line,))
    for words in ("latitude '-14.3' cannot be negative", "same spsn, 7", "spsn 0", "'1A'"):
        assert words in said
    assert "4 records" in said
    assert "more than 3 states" in said


def test_accents_are_folded_with_a_note():
    written = ngsfmt.write(survey([("A", "Peñón Ø", 1.0)]), to="hgz")
    assert "Penon O" in written.text
    assert written.text.isascii()
    assert "'Peñón Ø' as 'Penon O'" in " ".join(written.notes)
    assert "unconfirmed" in written.notes[-1]


def test_serial_numbers_are_kept_and_the_rest_do_not_move():
    marks = [MARKS[0], MARKS[1] | {"spsn": 1}, {"name": "elsewhere", "spsn": 2}]

    def numbers(runs):
        return {r[14:39].strip(): r[10:14] for r in of_code(hgz(runs, marks), "*30*")}

    assert numbers(RUNS) == {"A": "0003", "B": "0001", "C": "0004"}
    assert numbers([*RUNS, ("A", "AA", 1.0)]) == numbers(RUNS) | {"AA": "0005"}


def test_a_spur_follows_its_mark_and_the_line_goes_on(tmp_path):
    runs = [("A", "B", 1), ("B", "C", 2), ("C", "D", 3), ("S", "B", -0.5, {"length_km": 0.2})]
    lines = hgz(runs)
    assert abstract(lines) == [
        ("A", 0, 1500),
        ("B", 1, 1501),
        ("S", 1.2, 1501.5),
        ("C", 2, 1503),
        ("D", 3, 1506),
    ]
    read_back(tmp_path, lines)


def test_work_that_began_in_the_middle_is_listed_from_an_end():
    lines = hgz([("B", "C", 2), ("C", "D", 3), ("B", "A", -1)])
    assert abstract(lines) == [("A", 0, 1500), ("B", 1, 1501), ("C", 2, 1503), ("D", 3, 1506)]


def test_a_loop_is_followed_round_and_lists_each_mark_once(tmp_path):
    lines = hgz([("A", "B", 1), ("B", "C", 2), ("C", "A", -3.004)])
    assert abstract(lines) == [("A", 0, 1500), ("B", 1, 1501), ("C", 2, 1503)]
    assert len(read_back(tmp_path, lines).runnings) == 3


def test_a_stated_order_is_kept():
    line = attrs.evolve(JOB.lines[0], marks=("C", "A", "Z"))
    runs = [("A", "B", 1), ("B", "C", 2)]
    assert abstract(hgz(runs, lines=(line,))) == [("C", 0, 1503), ("B", 1, 1501), ("A", 2, 1500)]
    assert "reaches Z" in notes(runs, lines=(line,))


def test_each_line_is_a_part_and_elevations_carry_across(tmp_path):
    headings = (
        LineHeading("one", "L1", marks=("A", "B")),
        LineHeading("two", "L1", "2", order="2-I", marks=("B", "C")),
    )
    lines = hgz(lines=headings)
    assert len(of_code(lines, "*A1*")) == 4
    assert [one[:2] for one in abstract(lines)] == [("A", 0), ("B", 1), ("B", 0), ("C", 1)]
    assert abstract(lines)[3][2] == pytest.approx(1500 + 1.23436 - 0.5002, abs=3e-4)
    again = read_back(tmp_path, lines)
    assert list(again.runnings.line) == ["L1", "L1", "L1/2", "L1/2"]
    assert list(again.runnings.order) == ["1-II", "1-II", "2-I", "2-I"]


def test_a_rejected_running_has_its_record_and_no_part_in_the_elevations(tmp_path):
    lines = hgz([("A", "B", 1.3, {"rejected": True}), *RUNS, ("C", "D", 4, {"rejected": True})])
    assert lines[index(lines, "*41*") + 1][6:29] == "*43*240506000100020800O"
    assert abstract(lines)[1] == ("B", 1, 1501.23436)
    assert list(read_back(tmp_path, lines).runnings.rejected) == [True, *[False] * 4, True]


def test_a_gradient_is_carried_without_inventing_temperatures(tmp_path):
    setups = Setups.of(running=[1, 1, 2, 2], delta_t_c=[-0.2, -0.4, -0.2, np.nan])
    source = attrs.evolve(survey([(*RUNS[0], {"delta_t_c": 0.0}), *RUNS[1:]]), setups=setups)
    lines = ngsfmt.write(source, to="hgz").text.splitlines()
    assert [r[30:52].strip() for r in of_code(lines, "*43*")] == ["", ""]
    gradients = read_back(tmp_path, lines).runnings.delta_t_c
    np.testing.assert_allclose(gradients, [0, -0.3, np.nan, np.nan])


def test_only_an_optical_crossing_is_written(tmp_path):
    runs = [("C", "D", 2.0, {"kind": "optical"}), *RUNS, ("D", "E", 3.0, {"kind": "gnss"})]
    lines = hgz(runs)
    assert [r[6:10] for r in lines[-3:-1]] == ["*41*", "*42*"]
    assert list(read_back(tmp_path, lines).runnings.kind) == ["", "", "", "", "optical"]
    assert "GNSS crossing is not leveling, and is left out: D to E" in notes(runs)
    assert "no leveling observations" in refusal(runs[-1:])


def test_the_job_comes_back(tmp_path):
    line = attrs.evolve(JOB.lines[0], releveled=True, comments=("A remark",), title="long " * 20)
    job = read_back(tmp_path, hgz(simulated=True, datum="NAVD 88", lines=(line,))).job
    expected = attrs.evolve(
        line, id="L100", order="1-II", title=line.title.strip(), marks=tuple("ABC")
    )
    assert job == attrs.evolve(
        JOB, title=expected.title, simulated=True, datum="NAVD88", lines=(expected,)
    )


def test_an_optical_level_and_its_rods_come_back(tmp_path):
    level = Level("dna", "231", "9", method="micrometer", reversible=True, stadia_factor=333.3)
    points = Calibration(
        DAY, nominal_m=(0.2, 1, 2, 2.5, 2.9), actual_m=(0.2, 1.00001, 2.00002, 2.50002, 2.90003)
    )
    table = attrs.evolve(points, detailed=True)
    rods = tuple(
        attrs.evolve(rod, unit="half-cm", scale="double", calibrations=(one,))
        for rod, one in zip(EQUIPMENT.rods, (points, table), strict=True)
    )
    equipment = attrs.evolve(EQUIPMENT, levels=(level,), rods=rods)
    lines = hgz([(*RUNS[0], {"double_simultaneous": True})], equipment=equipment)
    # 501 m is 300.9 half centimetres at a factor of 333.
    assert of_code(lines, "*41*")[0][47:58] == "F300.9299.7"
    again = read_back(tmp_path, lines)
    row, (first, second) = again.runnings[0], again.equipment.rods
    assert (row["back_m"], row["fore_m"]) == pytest.approx((501, 499), abs=0.09)
    assert (row["digital"], row["double_simultaneous"]) == (False, True)
    assert (again.equipment.levels[0].method, again.equipment.levels[0].reversible) == (
        "micrometer",
        True,
    )
    assert first.calibrations[0].actual_m == points.actual_m
    assert second.calibrations[0].detailed
    assert row["rod_excess_mm_per_m"] == pytest.approx(points.excess_and_index()[0], abs=1e-5)


def test_a_digital_levels_collimation_is_not_corrected_twice(tmp_path):
    collimation = ngsfmt.check(saved(tmp_path, hgz())).evidence.corrections.by_kind["collimation"]
    assert "instrument" in collimation.statuses[collimation.status_index[0]]


def test_an_earlier_days_check_keeps_its_date(tmp_path):
    check = CollimationCheck(0.02, "dna", DAY - datetime.timedelta(3), 36000, -6)
    lines = hgz(equipment=attrs.evolve(EQUIPMENT, collimation_checks=(check,)))
    assert [r[10:16] + r[69:74] for r in of_code(lines, "*40*")] == ["240503S1000", "240506     "]
    (again,) = read_back(tmp_path, lines).equipment.collimation_checks
    assert (again.date, again.time_s, again.mm_per_m) == (check.date, 36000, 0.02)


def test_a_new_observer_or_rod_opens_a_new_group():
    runs = [
        RUNS[0],
        RUNS[1],
        (*RUNS[2], {"observer": "XY"}),
        (*RUNS[3], {"observer": "XY", "rod_1": "r2", "rod_2": "r1"}),
    ]
    assert " ".join(r[7:9] for r in hgz(runs) if r[7] == "4") == "40 41 41 40 41 40 41"


@pytest.mark.parametrize(
    "times",
    [
        {"utc_offset_h": 5.5, "start_s": 18000, "end_s": 21600},
        {"utc_offset_h": 13, "start_s": 43200, "end_s": 50400},
        {"utc_offset_h": 10, "start_s": 85800, "end_s": 87000},
    ],
)
def test_the_instant_survives_any_zone_and_midnight(tmp_path, times):
    check = CollimationCheck(0.02, "dna", DAY, 3600, times["utc_offset_h"])
    source = survey(
        [(*RUNS[0], times)], equipment=attrs.evolve(EQUIPMENT, collimation_checks=(check,))
    )
    again = read_back(tmp_path, ngsfmt.write(source, to="hgz").text.splitlines()).runnings
    for name in ("start_s", "end_s"):
        assert again.utc_s(getattr(again, name)) == source.runnings.utc_s(times[name])


def test_a_crew_in_two_places_is_told_when_writing():
    assert "will fault line" in notes([RUNS[0], (*RUNS[1], {"start_s": 29000})])


def test_one_temperature_is_used_with_a_note():
    one = {"start_temp_c": None, "end_temp_c": None, "air_temp_c": 0.0}
    assert of_code(hgz([(*RUNS[0], one)]), "*41*")[0][33:42] == "C0.0 0.0 "
    assert "One temperature stands for both" in notes([(*RUNS[0], one)])


_runs = st.tuples(
    st.sampled_from("ABCDEFG"),
    st.sampled_from("ABCDEFG"),
    st.floats(-99, 99),
    st.fixed_dictionaries({"length_km": st.floats(0, 120), "rejected": st.sampled_from([0, 0, 1])}),
)


@given(st.lists(_runs, min_size=1, max_size=14), st.lists(st.sampled_from("ABCDEFG")))
def test_any_network_reads_back_clean_and_is_rewritten_alike(tmp_path_factory, runs, stated):
    marks = [{"name": name, "height_m": 100.0} for name in "ABCDEFG"]
    lines = hgz(runs, marks, lines=(attrs.evolve(JOB.lines[0], marks=tuple(stated)),))
    again = read_back(tmp_path_factory.mktemp("any"), lines)
    rows = again.runnings
    assert list(zip(rows.from_mark, rows.to_mark, strict=True)) == [run[:2] for run in runs]
    np.testing.assert_allclose(rows.dh_m, [run[2] for run in runs], atol=5.1e-6, rtol=0)
    assert ngsfmt.write(again, to="hgz").text.splitlines() == lines


def test_the_example_is_corrected_alike_from_its_blue_book_file(tmp_path):
    source = ngsfmt.check(ROOT / "examples/first-order")
    ngsfmt.write(source.survey, tmp_path / "example.hgz")
    copy = ngsfmt.check(tmp_path / "example.hgz", marks=ROOT / "examples/first-order/marks.csv")
    assert {finding.severity for finding in copy.findings} == {"info"}
    for kind, correction in source.evidence.corrections.by_kind.items():
        np.testing.assert_allclose(
            copy.evidence.corrections.by_kind[kind].mm, correction.mm, atol=0.03
        )
