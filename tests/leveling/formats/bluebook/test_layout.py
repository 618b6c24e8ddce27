"""`ngsfmt layout`, --grammar, and the layout's version."""

import pytest

import ngsfmt
from ngsfmt.leveling.formats.bluebook.layout_versions import vertical_layout
from tests.leveling.formats.bluebook.samples import RUNS, edited, hgz, index, saved, survey, typed

SWAP = "RUNNING_DIFFERENCE RUNNING_OBSERVER", "RUNNING_OBSERVER RUNNING_DIFFERENCE"


def grammar(folder, *changes):
    text = vertical_layout().text
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "my.lark").write_text(text, encoding="utf-8")
    return str(folder / "my.lark")


def swapped(lines):
    return [one[:67] + one[77:] + one[67:77] if one[6:10] == "*41*" else one for one in lines]


def test_version_1_never_changes():
    # Files in users' archives are read by it. A new layout takes a new version.
    assert vertical_layout("1").fingerprint == "AFFB6E27"


def test_the_layout_shows_columns_and_grades(run):
    rows = [line.split()[:3] for line in run("layout").out.splitlines()]
    assert ["52-61", "elevation", "confirmed"] in rows
    assert ["68-77", "difference", "recalled"] in rows
    assert ["67-73", "excess", "assumed"] in rows


def test_an_unedited_copy_of_the_grammar_is_the_same_layout(tmp_path, run):
    assert run("layout", "-o", tmp_path / "copy.lark").status == 0
    assert (
        ngsfmt.write(survey(), to="hgz", grammar=tmp_path / "copy.lark").text.splitlines() == hgz()
    )


def test_a_file_is_tried_field_by_field(tmp_path, run):
    ran = run("layout", saved(tmp_path, hgz()))
    assert ran.status == 0
    assert "Every field fits.\nThe runnings reproduce" in ran.out
    lines, line = edited(hgz(), "*41*", 71, "O", which=1)
    ran = run("layout", saved(tmp_path, [*lines, "stray"]))
    (misfit,) = (one for one in ran.out.splitlines() if "DOES NOT FIT" in one)
    assert ran.status == 1
    assert misfit.split()[:2] == ["68-77", "difference"]
    assert f"at line {line}" in misfit
    assert f"line {len(lines) + 1}: the line is no record" in ran.out


def test_assumed_fields_and_the_sums_are_tried_too(tmp_path, run):
    assert "'NOT A DA' is not a real date" in run("layout", saved(tmp_path, typed())).out
    ran = run("layout", saved(tmp_path, edited(hgz(), "*41*", 71, "2")[0]))
    assert (ran.status, "do not reproduce" in ran.out) == (1, True)
    assert run("layout", saved(tmp_path, ["from,to,dh_m"])).status == 2


def test_a_grammar_moves_a_field_for_writing_and_reading(tmp_path):
    mine = grammar(tmp_path, SWAP)
    lines = ngsfmt.write(survey(), to="hgz", grammar=mine).text.splitlines()
    assert lines[index(lines, "*41*")].endswith("MTABC   1.23456")
    again = ngsfmt.read(saved(tmp_path, lines), grammar=mine)
    assert (again.notices, list(again.runnings.dh_m)) == ((), [run[2] for run in RUNS])
    (notice,) = ngsfmt.read(tmp_path / "job.hgz").notices
    assert (notice.rule, "--grammar" in notice.message) == ("layout-misfit", True)


def test_a_grammar_makes_anothers_file_fit_and_its_assumed_fields_count(tmp_path):
    path = saved(tmp_path, swapped([line for line in hgz() if "NGSFMT" not in line]))
    assert len(ngsfmt.read(path).runnings) == 0
    runnings = ngsfmt.read(path, grammar=grammar(tmp_path, SWAP)).runnings
    assert (runnings.dh_m[0], runnings.rod_excess_mm_per_m[0]) == (1.23456, -0.012)


def test_a_field_graded_confirmed_can_be_in_error(tmp_path):
    change = (
        "// recalled, required: last mark minus first, u",
        "// confirmed, required, 5 implied decimals: u",
    )
    lines = [line for line in hgz() if "NGSFMT" not in line]
    lines = edited(edited(lines, "*41*", 68, "    123456")[0], "*41*", 71, "O", which=1)[0]
    again = ngsfmt.read(saved(tmp_path, lines), grammar=grammar(tmp_path, change))
    assert [one.rule for one in again.notices] == ["malformed-record"]
    assert again.runnings.dh_m[0] == 1.23456


def test_our_file_is_read_by_its_version_and_can_be_moved_to_another(tmp_path):
    mine = grammar(tmp_path, SWAP)
    old = ngsfmt.read(saved(tmp_path, hgz()), grammar=mine)
    assert [one.rule for one in old.notices] == ["layout-used"]
    moved = ngsfmt.write(old, to="hgz", grammar=mine).text.splitlines()
    assert moved[4:] == swapped(hgz())[4:]


def test_a_later_version_is_not_guessed_at(tmp_path):
    later = ngsfmt.read(saved(tmp_path, [one.replace("LAYOUT 1", "LAYOUT 9") for one in hgz()]))
    assert "needs a later ngsfmt" in later.notices[0].message
    assert len(later.runnings) == 0


def test_without_the_method_bar_code_rods_tell_a_digital_level(tmp_path):
    mine = grammar(tmp_path, ("EQUIPMENT_METHOD", "EQUIPMENT_UNUSED_3"))
    ngsfmt.write(survey(), tmp_path / "job.hgz", grammar=mine)
    assert ngsfmt.read(tmp_path / "job.hgz", grammar=mine).runnings.digital.all()


def test_a_field_taken_out_is_noted(tmp_path):
    mine = grammar(tmp_path, ("MARK_PID", "MARK_UNUSED"))
    written = ngsfmt.write(survey(), to="hgz", grammar=mine)
    assert "KK0001" not in written.text
    assert any("mark's pid" in note for note in written.notes)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("MARK_PID: TEXT~6", "MARK_PID: TEXT~7", "take 81 columns"),
        ("MARK_PID: TEXT~6", "MARK_PID: TEXT~5..6", "no fixed width"),
        ("MARK_PID: TEXT~6", "MARK_PID TEXT~6", "not a valid grammar"),
        ("MARK_PID: TEXT~6", "MARK_PID: TXT~6", "not a valid grammar"),
        ("MARK_PID: TEXT~6", "MARK_PID: /(/", "not a valid grammar"),
        ("MARK_PID: TEXT~6", "MARK_PID: DATE~6", "must be of the kind TEXT"),
        ("MARK_PID MARK_LAT", "MARK_PID? MARK_LAT", "plain row of fields"),
        ("MARK_PID", "MARK_PIDD", "Did you mean 'MARK_PID'"),
        ("// confirmed: NGS's permanent", "// NGS's permanent", "has no grade"),
        ("// confirmed: NGS's permanent", "// confirmed, needed: ", "unknown option"),
        ("CORRECTION_REJECTION", "CORRECTION_UNUSED_2", "lacks CORRECTION_REJECTION"),
        ('DIFFERENCE_UNIT: "MT"', 'DIFFERENCE_UNIT: "YD"', "must be a choice among"),
        ("// recalled, required: last mark", "// recalled: last mark", "must stay required"),
        ("RUNNING_START: TIME~4", "RUNNING_START: TIME~5", "cannot be a TIME"),
        (" | crossing | ", " | ", "no record named crossing"),
        ('"*42*"', '"*41*"', "two records have the code"),
        ('SEQUENCE "*30*" MARK_SPSN', 'SEQUENCE MARK_SPSN "*30*"', "columns 7-10"),
        ("start:", "%import common.WS\nstart:", "no % directives"),
    ],
)
def test_a_faulty_grammar_is_refused_clearly(tmp_path, run, old, new, words):
    ran = run("layout", "--grammar", grammar(tmp_path, (old, new)))
    assert ran.status == 2
    assert "my.lark" in ran.err
    assert words in ran.err
