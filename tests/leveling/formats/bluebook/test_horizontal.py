import datetime

import pytest

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.helpers import running, survey_of
from tests.leveling.formats.bluebook.samples import (
    MARKS,
    RUNS,
    edited,
    record,
    saved,
    survey,
    values_of,
)

TYPED = [
    record("*H2*", c11="HZTLOBS OTHER ANOTHER AGENCY", c73="20030102"),
    record("*20*", c11="A DIRECTION, WHICH IS SKIPPED"),
    record(
        "*45*", c11="000101", c30="JKL", c36="004 9911071030R0002", c64="   -12345", c73="01500042"
    ),
    record("*46*", c11="A REMARK"),
    record("*47*", c11="0001", c55="391"),
    record("*45*", c11="000201", c40="99", c51="0003", c64="2.5"),
    record("*47*", c11="0002"),
    record("*80*", c11="0001HILL", c45="33301550000S151123000000E"),
    record("*86*", c11="0001", c17="  12345A12Y88"),
    record("*80*", c11="0002DALE", c45="393000     N0773000     W"),
    record("*86*", c11="0002", c17=" 11.110K12N88"),
    record("*H2*"),
]


def test_implied_points_and_stations(tmp_path):
    read = ngsfmt.read(saved(tmp_path, TYPED))
    (first, second), (hill, dale) = read.runnings, read.marks
    assert read.notices == ()
    assert [first[key] for key in ("from_mark", "to_mark", "dh_m", "sigma_mm", "length_km")] == [
        *("HILL", "DALE", -1.2345, 1.5, 0.42)
    ]
    assert (first["date"], first["start_s"], first["utc_offset_h"]) == (
        datetime.date(1999, 11, 7),
        37800,
        -5,
    )
    assert (second["to_mark"], second["dh_m"], second["date"]) == ("0003", 2.5, None)
    assert (hill["lat_deg"], hill["lon_deg"]) == pytest.approx((-33.5043056, 151.2083333))
    assert (dale["lat_deg"], dale["lon_deg"], dale["height_source"]) == (39.5, -77.5, "gps")
    assert (hill["height_m"], list(read.marks.is_control)) == (12.345, [True, False])


def test_an_unchanged_file_is_handed_back_whole(tmp_path):
    assert ngsfmt.write(ngsfmt.read(saved(tmp_path, TYPED)), to="hztl").text.splitlines() == TYPED


def test_the_writer_puts_each_parsed_value_in_its_columns(tmp_path):
    first = record("*H2*", c11="HZTLOBS OTHER ANOTHER AGENCY", c73="20030102")
    down = {"c11": "000701", "c30": "JKL", "c36": "004 9911071030R0012"}
    up = {"c11": "001201", "c30": "MN", "c36": "016 0212312359Z0007"}
    hill = record("*80*", c11="0007HILL", c45="33301551234S151123000000E")
    dale = record("*80*", c11="0012DALE", c45="39300000000N077300598765W")
    implied_points = [
        *(first, record("*45*", **down, c64="   -12345", c73="01500042")),
        *(record("*47*", c11="0007"), record("*45*", **up, c64="    12351", c73="00851234")),
        *(record("*47*", c11="0012"), hill, record("*86*", c11="0007", c17="  12345A12Y")),
        *(dale, record("*86*", c11="0012", c17="  -1110K12Y"), record("*H2*")),
    ]
    expected = [
        *(first, record("*45*", **down, c64=" -1.23450", c73="1.500.42")),
        record("*47*", c11="0007", c58="OTHER"),
        record("*45*", **up, c64="  1.23510", c73="0.8512.3"),
        record("*47*", c11="0012", c58="OTHER"),
        *(hill, record("*86*", c11="0007", c17=" 12.345 12")),
        *(dale, record("*86*", c11="0012", c17=" -1.110"), record("*H2*")),
    ]
    parsed = values_of(ngsfmt.read(saved(tmp_path, implied_points)))
    assert ngsfmt.write(parsed, to="hztl").text.splitlines() == [
        f"{10 * n:06d}{line[6:]}" for n, line in enumerate(expected, 1)
    ]


@pytest.mark.parametrize(
    ("code", "column", "text", "rule", "runnings"),
    [
        ("*45*", 70, "O", "malformed-record", 1),
        ("*45*", 42, "0231", "malformed-record", 1),
        ("*80*", 56, " ", "malformed-record", 2),
        ("*47*", 11, "0009", "record-order", 2),
    ],
)
def test_faults(tmp_path, code, column, text, rule, runnings):
    lines, line = edited(TYPED, code, column, text)
    read = ngsfmt.read(saved(tmp_path, lines))
    assert [(one.rule, one.line) for one in read.notices] == [(rule, line)]
    assert len(read.runnings) == runnings


def test_a_file_cut_short(tmp_path):
    read = ngsfmt.read(saved(tmp_path, TYPED[:6]))
    assert [(one.rule, one.line) for one in read.notices] == [("missing-record", 6)] * 2


def test_a_data_set_without_leveling(tmp_path):
    with pytest.raises(InputError, match="no leveling observations"):
        ngsfmt.read(saved(tmp_path, [*TYPED[:2], TYPED[-1]]))


def test_a_survey_comes_back(tmp_path):
    runs = [
        (*RUNS[0], {"sigma_mm": 0.85}),
        ("B", "C", -123.45678, {"kind": "optical"}),
        (*RUNS[2], {"rejected": True}),
        ("C", "D", 3.0, {"kind": "gnss"}),
    ]
    marks = [
        MARKS[0] | {"order": "1-I", "height_m": 1500.123},
        MARKS[1] | {"height_m": 3.0, "order": "3", "height_source": "gps"},
    ]
    written = ngsfmt.write(survey(runs, marks, simulated=True), tmp_path / "job.txt", to="hztl")
    again = ngsfmt.read(tmp_path / "job.txt")
    first, second = again.runnings
    assert (again.notices, again.job.simulated) == ((), True)
    assert (first["dh_m"], first["sigma_mm"], first["start_s"]) == (
        1.23456,
        0.85,
        8 * 3600 + 12 * 60,
    )
    assert (second["to_mark"], second["dh_m"], second["kind"]) == ("C", -123.4568, "optical")
    assert list(again.marks.is_control) == [True, False, False]
    assert (again.marks[0]["height_m"], again.marks[1]["lat_deg"]) == pytest.approx(
        (1500.123, 40.005), abs=1e-9
    )
    for words in ("GNSS crossing", "rejected, so left out: 1 running: C to B", "0.1 mm"):
        assert words in " ".join(written.notes)


def test_nothing_is_invented():
    with pytest.raises(InputError, match=r"(?s)\[job\] code.*field log: date"):
        ngsfmt.write(survey_of([running("A", "B", 1.0)]), to="hztl")
