"""A format that has only `recognise` and `read` gets provenance and the schema for nothing."""

import attrs
import pytest

import ngsfmt
from ngsfmt.io.reading import enforce_schema
from ngsfmt.io.registry import Format
from ngsfmt.leveling.formats.catalogue import FORMATS
from ngsfmt.leveling.formats.field_lines import FieldLine, FieldSetup, Sight, survey_of_lines
from ngsfmt.leveling.model import Marks, Runnings, Survey


def recognise(file):
    return file.head.startswith("TOY")


def read(file, options):
    """Below the first line, `run FROM TO DH_M LENGTH_KM` or `mark NAME LON_DEG`."""
    runnings, marks = [], []
    for line, text in enumerate(file.lines[1:], 2):
        match text.split():
            case ["run", start, end, dh_m, length_km]:
                ends = {"from_mark": start, "to_mark": end, "file_line": line}
                runnings.append(ends | {"dh_m": float(dh_m), "length_km": float(length_km)})
            case ["mark", name, lon_deg]:
                marks.append({"name": name, "lon_deg": float(lon_deg), "file_line": line})
    return Survey(Runnings.from_rows(runnings), Marks.from_rows(marks))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.setitem(FORMATS.readers, "toy", Format("tests.io", "toy", "Toy", ".test_reading"))
    monkeypatch.chdir(tmp_path)
    lines = ["TOY", "run A B 1.5 1", "run B C 1 -2", "run B A -1.5 1", "mark A 255", "mark B 400"]
    (tmp_path / "day.toy").write_text("\n".join(lines), encoding="utf-8")
    return "day.toy"


def test_every_row_gets_its_files_name(toy):
    survey = ngsfmt.read(toy)
    rows = [*survey.runnings, *survey.marks]
    assert [(row["file"], row["file_line"]) for row in rows] == [(toy, 2), (toy, 4), (toy, 5)]
    assert [(source.path, source.format) for source in survey.sources] == [(toy, "toy")]


def test_an_impossible_value_is_a_malformed_record_with_its_file_and_line(toy):
    result = ngsfmt.check(toy)
    length, longitude = (one for one in result.findings if one.rule == "malformed-record")
    assert (length.file, length.line, longitude.line) == (toy, 3, 6)
    assert "length_km is -2" in length.message
    assert result.verdict == "rejected"


def test_a_longitude_past_180_is_west(toy):
    assert ngsfmt.read(toy).marks.lon_deg.tolist() == [-105]


def three_runnings():
    """A-B, B-C and C-D from lines 10, 20 and 30, each one setup with an intermediate sight."""
    lines = []
    for line, (start, end) in zip((10, 20, 30), ("AB", "BC", "CD"), strict=True):
        sights = [
            Sight("back", start, 1.5, 30, line + 1),
            Sight("intermediate", "X", 1.4, 10, line + 2),
            Sight("fore", end, 1.25, 30, line + 3),
        ]
        lines.append(FieldLine(line, [FieldSetup(sights)]))
    return survey_of_lines("", lines)


@pytest.mark.parametrize(
    ("table", "column", "row", "noticed", "sights_kept"),
    [
        ("runnings", "length_km", 1, [20], [11, 12, 13, 31, 32, 33]),
        ("setups", "back_m", 1, [21, 20], [11, 12, 13, 31, 32, 33]),
        ("sights", "length_m", 5, [23, 20], [11, 12, 13, 31, 32, 33]),
        ("sights", "length_m", 4, [22], [11, 12, 13, 21, 23, 31, 32, 33]),
    ],
)
def test_a_running_goes_with_a_row_that_it_is_summed_from(table, column, row, noticed, sights_kept):
    survey = three_runnings()
    values = getattr(survey, table)[column].copy()
    values[row] = -2
    survey = attrs.evolve(survey, **{table: getattr(survey, table).replace(**{column: values})})
    survey = enforce_schema(survey, "day")
    assert [(one.file, one.line) for one in survey.notices] == [("day", line) for line in noticed]
    assert survey.sights.file_line.tolist() == sights_kept
    running_lines = survey.runnings.file_line[survey.setups.running[survey.sights.setup]]
    assert running_lines.tolist() == [line // 10 * 10 for line in sights_kept]
    assert len(survey.runnings) == len(survey.setups) == len(set(running_lines))
