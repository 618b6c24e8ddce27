"""Faults in our own files, whose layout is certain."""

import random

import pytest

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.leveling.formats.bluebook.samples import RUNS, edited, hgz, index, put, saved, typed

LINES = hgz([("A", "B", 1.3, {"rejected": True}), *RUNS])


def faults(folder, lines):
    return [(one.rule, one.line, one.columns) for one in ngsfmt.read(saved(folder, lines)).notices]


def unnumbered(lines):
    return [put(line, 1, " " * 6) for line in lines]


def without(lines, *codes):
    return [line for line in lines if line[6:10] not in codes]


@pytest.mark.parametrize(
    ("code", "column", "text", "rule", "columns"),
    [
        ("*41*", 71, "O", "malformed-record", (68, 77)),
        ("*41*", 68, "    130000", "malformed-record", (68, 77)),
        ("*41*", 68, "   1.3 000", "malformed-record", (68, 77)),
        ("*41*", 68, " " * 10, "malformed-record", (68, 77)),
        ("*41*", 66, "YD", "malformed-record", (66, 67)),
        ("*41*", 59, "  ", "malformed-record", (61, 65)),
        ("*41*", 61, "-1.00", "malformed-record", (61, 65)),
        ("*41*", 11, "240230", "malformed-record", (11, 16)),
        ("*41*", 25, "J", "malformed-record", (25, 25)),
        ("*41*", 30, "0860", "malformed-record", (30, 33)),
        ("*41*", 35, "180.", "malformed-record", (35, 38)),
        ("*41*", 43, "3", "malformed-record", (43, 43)),
        ("*41*", 45, "12 ", "malformed-record", (45, 47)),
        ("*41*", 81, "X", "malformed-record", (81, 81)),
        ("*30*", 68, "406000", "malformed-record", (68, 73)),
        ("*30*", 68, "910000", "malformed-record", (68, 73)),
        ("*30*", 62, "\t", "malformed-record", (62, 67)),
        ("*11*", 11, "É", "malformed-record", (11, 80)),
        ("*40*", 65, "x", "malformed-record", (65, 69)),
        ("*43*", 29, "X", "malformed-record", (29, 29)),
        ("*A1*", 73, "20241301", "malformed-record", (73, 80)),
        ("*10*", 47, "13", "malformed-record", (47, 48)),
        ("*10*", 42, "8.0", "tolerance-mismatch", (40, 48)),
        ("*10*", 40, "FT.050", "tolerance-mismatch", (40, 48)),
        ("*10*", 24, "20240507", "impossible-time", (24, 39)),
        ("*41*", 30, "0759", "impossible-time", (26, 33)),
        ("*41*", 21, "0099", "serial-number", (21, 24)),
        ("*11*", 1, "000020", "sequence-number", (1, 6)),
        ("*40*", 20, "9", "undeclared-equipment", (17, 27)),
        ("*40*", 43, "9", "undeclared-equipment", (40, 50)),
    ],
)
def test_one_fault_is_one_finding_at_its_columns(tmp_path, code, column, text, rule, columns):
    lines, line = edited(LINES, code, column, text)
    assert faults(tmp_path, lines) == [(rule, line, columns)]


@pytest.mark.parametrize(
    ("code", "column", "text"),
    [
        ("*10*", 40, "FT.017"),
        ("*41*", 68, "+1.3      "),
        ("*41*", 59, "MT1000."),
        ("*30*", 42, "0       "),
    ],
)
def test_other_spellings_are_no_fault(tmp_path, code, column, text):
    assert faults(tmp_path, edited(LINES, code, column, text)[0]) == []


def test_a_faulty_file_is_rejected_with_every_finding(tmp_path, run):
    lines, first = edited(LINES, "*30*", 68, "4O")
    lines, second = edited(lines, "*41*", 71, "O", which=2)
    ran = run("check", saved(tmp_path, lines[:-1]), "--format", "json")
    found = {(one["rule"], one["line"]) for one in ran.json["findings"]}
    assert (ran.status, ran.json["verdict"], len(ran.json["runnings"])) == (1, "rejected", 4)
    expected = {("malformed-record", first), ("malformed-record", second)}
    assert found >= expected | {("missing-record", len(lines) - 1)}
    assert "^" * 10 in run("check", tmp_path / "job.hgz").out


@pytest.mark.parametrize(
    "codes", [["*10*"], ["*11*"], ["*22*"], ["*40*"], ["*41*", "*43*"], ["*A1*"]]
)
def test_required_records(tmp_path, codes):
    assert {rule for rule, *_ in faults(tmp_path, without(LINES, *codes))} == {"missing-record"}


def test_an_empty_equipment_record_costs_no_running(tmp_path):
    survey = ngsfmt.read(saved(tmp_path, edited(LINES, "*40*", 11, " " * 70)[0]))
    assert {one.rule for one in survey.notices} == {"malformed-record"}
    assert list(survey.runnings.level) == [""] * 5


def test_records_out_of_order(tmp_path):
    lines = unnumbered(LINES)
    moved = [*lines[:-1], lines[index(lines, "*20*")], lines[-1]]
    assert faults(tmp_path, moved) == [("record-order", len(lines), (7, 10))]
    assert faults(tmp_path, [*lines[:2], *lines[1:]]) == [("record-order", 3, (7, 10))]
    assert faults(tmp_path, [*lines[:-1], "      *B2*"]) == [("record-order", len(lines), (7, 10))]


def test_a_new_day_or_observer_needs_a_new_group(tmp_path):
    lines, line = edited(LINES, "*41*", 78, "XYZ", which=-1)
    assert faults(tmp_path, lines) == [("record-order", line, (78, 80))]
    lines, line = edited(LINES, "*41*", 11, "240507", which=-1)
    assert faults(tmp_path, lines) == [
        ("record-order", line, (11, 16)),
        ("impossible-time", line, (11, 16)),
    ]


def test_a_rejection_must_follow_its_running(tmp_path):
    lines, line = edited(LINES, "*43*", 21, "0003")
    assert ("record-order", line, (11, 24)) in faults(tmp_path, lines)


def test_a_running_is_not_used_if_its_rejection_cannot_be_read(tmp_path):
    survey = ngsfmt.read(saved(tmp_path, edited(LINES, "*43*", 29, "X")[0]))
    assert list(survey.runnings.dh_m) == [run[2] for run in RUNS]


def test_one_crew_is_not_in_two_places(tmp_path):
    lines, line = edited(LINES, "*41*", 26, "0950", which=-1)
    assert faults(tmp_path, lines) == [("impossible-time", line, (26, 33))]
    assert faults(tmp_path, edited(LINES, "*41*", 26, "0955", which=-1)[0]) == []
    # 0950 in the next zone west is an hour later.
    assert faults(tmp_path, edited(LINES, "*41*", 25, "T0950", which=-1)[0]) == []


def test_the_abstract_must_follow_from_the_runnings(tmp_path):
    mark_c = index(LINES, "*30*", 2) + 1
    changed = edited(LINES, "*41*", 68, "  -0.50100", which=2)[0]
    assert faults(tmp_path, changed) == [("abstract-mismatch", mark_c, (52, 61))]
    changed = edited(LINES, "*30*", 42, "   2.010", which=2)[0]
    assert faults(tmp_path, changed) == [("abstract-mismatch", mark_c, (42, 49))]
    lost = [
        line for line in LINES if line[6:10] != "*41*" or "0003" not in (line[16:20], line[20:24])
    ]
    assert faults(tmp_path, lost) == [("abstract-mismatch", mark_c, (42, 49))]
    assert [rule for rule, *_ in faults(tmp_path, without(LINES, "*43*"))] == ["abstract-mismatch"]


def test_a_number_names_one_mark(tmp_path):
    lines = unnumbered(LINES)
    at = index(lines, "*30*", 2)
    twice = [*lines[: at + 1], put(lines[at], 15, "OTHER"), *lines[at + 1 :]]
    survey = ngsfmt.read(saved(tmp_path, twice))
    assert [(one.rule, one.line) for one in survey.notices] == [("serial-number", at + 2)]
    assert set(survey.runnings.to_mark) == {"A", "B"}
    assert faults(tmp_path, [*lines[: at + 1], *lines[at:]]) == [
        ("serial-number", at + 2, (11, 14))
    ]


def test_two_marks_of_one_designation_are_kept_apart(tmp_path):
    lines, line = edited(LINES, "*30*", 15, "A", which=2)
    survey = ngsfmt.read(saved(tmp_path, lines))
    assert [(one.rule, one.line) for one in survey.notices] == [("shared-designation", line)]
    assert list(survey.ends.marks.name) == ["A", "B", "A (0003)"]
    same_pid = edited(lines, "*30*", 62, "KK0001", which=2)[0]
    assert ("serial-number", line, (11, 14)) in faults(tmp_path, same_pid)


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\r\n"), ("ascii", "\n\n")]
)
def test_a_file_as_an_editor_saves_it(tmp_path, encoding, end):
    path = tmp_path / "saved.txt"
    path.write_bytes((end.join(line.rstrip() for line in LINES) + "\x1a").encode(encoding))
    survey = ngsfmt.read(path)
    assert survey.notices == ()
    assert ngsfmt.write(survey, to="hgz").text.splitlines() == LINES


def test_text_that_is_no_blue_book(tmp_path):
    with pytest.raises(InputError, match="no leveling observations"):
        ngsfmt.read(saved(tmp_path, ["Dear Sir"]), format="hgz")


def damaged(lines, rng):
    lines = list(lines)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at, other, column = rng.randrange(len(lines)), rng.choice(lines), rng.randrange(1, 81)
        line = lines[at]
        lines[at : at + 1] = rng.choice(
            [
                [put(line, column, rng.choice("0019 .-*AFé\0") * rng.choice([1, 1, 4, 10]))],
                [line[:column] + line[column + 1 :]],
                [line[:column]],
                [put(line, 7, other[6:10])],
                [line, other],
                [],
            ]
        )
    return lines


def test_damage_gives_findings_and_never_a_traceback(tmp_path):
    rng, verdicts = random.Random(3), set()
    horizontal = ngsfmt.write(ngsfmt.read(saved(tmp_path, LINES)), to="hztl").text.splitlines()
    for lines in [LINES, typed(), horizontal] * 15:
        try:
            verdicts.add(ngsfmt.check(saved(tmp_path, damaged(lines, rng))).verdict)
        except InputError:
            verdicts.add("refused")
    assert verdicts >= {"rejected", "incomplete"}
    assert "accepted" not in verdicts
