import shutil

import pytest

import ngsfmt
from tests.helpers import found
from tests.leveling.formats.project.projects import gsi, noticed, project, read, refusal, routes

# The three runnings begin on lines 1, 9 and 17.
RERUN = {
    "a.gsi": gsi("A 1 B", "B 1 A", "A 1 B").replace(
        "0019+0000000A 32...8+02000000", "0019+0000000A 32...8+02000001"
    )
}


def table(name, **keys):
    pairs = ({"reason": "seen in the book"} | keys).items()
    return f"[[{name}]]\n" + "".join(f"{key.rstrip('_')} = {value!r}\n" for key, value in pairs)


def reject(**keys):
    return table("rejections", **keys)


def rename(point, new_name, **keys):
    return table("renames", point=point, new_name=new_name, **keys)


@pytest.mark.parametrize(
    ("keys", "row"),
    [
        ({"from_": "B", "to": "A"}, 1),
        ({"file": "A.GSI", "file_line": 17}, 2),
        ({"file": "a.gsi", "file_line": 8}, 0),
        ({"file": "./a.gsi", "file_line": 5, "from_": "A"}, 0),
    ],
)
def test_a_rejection_and_its_reason_reach_the_findings(tmp_path, keys, row):
    result = ngsfmt.check(project(tmp_path, reject(**keys), RERUN))
    assert result.survey.runnings.rejected.tolist() == [n == row for n in range(3)]
    assert "seen in the book" in found(result, "rejected-running")[0].message


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        (reject(from_="A", to="B"), "A to B at a.gsi:1 and A to B at a.gsi:17"),
        (reject(file="a.gsi"), "there are 3 runnings"),
        (reject(from_="A", to="C"), "no running from A to C"),
        (reject(file="a.gsi", file_line=9, from_="A"), "there is B to A at a.gsi:9"),
        (reject(file="a.gsi", file_line=500), "no running"),
        (reject(file="b.gsi", file_line=1), "no file of observations is named b.gsi"),
        (reject(file_line=1), "needs its file"),
        (reject(file="a.gsi", file_line=0), "not a line number"),
        (reject(), "no running is named"),
        (reject(to="A", reason=" "), "reason is missing"),
        (reject(to="A") + reject(from_="B"), "line 2 already rejects"),
        (rename("C", "D"), "no point 'C'"),
        (rename("A", "D", file="b.gsi"), "0 input files"),
        (rename("A", "D") + rename("A", "E"), "renamed twice"),
        (rename("A", "D", to="A") + rename("A", "E", to="A"), "renamed twice"),
        (rename("1", "D", to="A"), "not an end"),
        (rename("A", "D", from_="A"), "there are 2 runnings"),
    ],
)
def test_a_correction_that_does_not_pick_one_thing(tmp_path, toml, words):
    error = refusal(tmp_path, toml, RERUN)
    assert error.line >= 2 and words in str(error)


def test_a_line_of_a_table_picks_only_its_own_row(tmp_path):
    assert read(tmp_path, reject(file="r.csv", file_line=5)).runnings.rejected.tolist() == [
        0,
        0,
        0,
        1,
    ]
    for line in (1, 6):
        assert "no running" in refusal(tmp_path, reject(file="r.csv", file_line=line)).cause


def test_a_rename_everywhere_includes_the_lists_and_is_reported(tmp_path):
    files = {"a.gsi": gsi("Q412 B"), "m.csv": "mark,height_m\nQ 412,10\nB,11\n"}
    toml = rename("Q412", "Q 412") + rename("B", "R 412")
    result = ngsfmt.check(project(tmp_path, toml, files))
    survey = result.survey
    assert survey.ends.marks.height_m.tolist() == [10, 11]
    assert survey.sights.point.tolist() == ["Q 412", "R 412"]
    first = found(result, "point-renamed")[0]
    assert (first.line, first.severity) == (2, "info") and "seen in the book" in first.message


def test_renames_apply_at_once_and_one_files_comes_first(tmp_path):
    files = {"a.gsi": gsi("A B"), "b.gsi": gsi("B 1 A")}
    toml = rename("A", "C", file="b.gsi") + rename("A", "B") + rename("B", "A")
    assert routes(read(tmp_path, toml, files)) == ["B-A", "A-C"]


@pytest.mark.parametrize("marks", ["mark_names = ['12', 'BM5']", "mark_pattern = '12|BM5'"])
def test_a_rename_decides_what_is_a_mark(tmp_path, marks):
    toml = rename("12", "TP12") + rename("13", "BM5")
    survey = read(tmp_path, toml, {"a.gsi": gsi("A 12 13 B")}, f"files = 'a.gsi'\n{marks}")
    assert routes(survey) == ["A-BM5", "BM5-B"]


def test_one_end_of_one_running(tmp_path):
    toml = rename("B", "C", file="a.gsi", file_line=17) + rename("B", "D", to="A")
    log = "file,file_line,from,to,sun\na.gsi,17,A,B,2\na.gsi,9,D,A,1\n"
    survey = read(tmp_path, toml, RERUN, log=log)
    assert routes(survey) == ["A-B", "D-A", "A-C"]
    assert "".join(survey.sights.point) == "A11BD11AA11C"
    assert "".join(survey.setups.to_point) == "1B1A1C"
    # The log may use the old name or the new.
    assert [row["sun"] for row in survey.runnings] == [None, 1, 2]


def test_of_a_loop_the_closing_end_is_renamed(tmp_path):
    assert routes(read(tmp_path, rename("A", "B", to="A"), {"a.gsi": gsi("A 1 A")})) == ["A-B"]


def errors_in_reading(folder):
    return [
        f.rule for f in ngsfmt.check(folder).findings if f.code[0] in "DI" and f.severity == "error"
    ]


def test_rejecting_a_running_clears_its_mismatch_and_no_other(tmp_path):
    files = {
        "a.gsi": gsi("A 1 B", "B 1 C", "C 1 D").replace("83..08+00050000", "83..08+00051000", 2)
    }
    assert errors_in_reading(project(tmp_path, "", files)) == ["instrument-total-mismatch"] * 2
    survey = read(tmp_path, reject(from_="A"), files)
    assert [one.marks for one in noticed(survey, "instrument-total-mismatch")] == [("B", "C")]
    assert [one.marks for one in noticed(survey, "fault-in-rejected-running")] == [("A", "B")]


def test_a_mismatch_stands_until_every_piece_of_the_line_is_rejected(tmp_path):
    files = {"a.gsi": gsi("A B C", "C D").replace("83..08+00025000", "83..08+00026000", 1)}
    inputs = "files = 'a.gsi'\nmark_names = 'B'"
    survey = read(tmp_path, reject(from_="A"), files, inputs)
    assert "not rejected with it: B to C" in noticed(survey, "instrument-total-mismatch")[0].message
    assert not errors_in_reading(
        project(tmp_path, reject(from_="A") + reject(from_="B"), files, inputs)
    )


def test_a_damaged_line_can_be_rejected_whole(tmp_path):
    rows = gsi("A 1 2 B", "B C", "C D").splitlines()
    rows[5] = rows[5][:20] + "??" + rows[5][22:]
    files = {"a.gsi": "\n".join(rows)}
    before = set(errors_in_reading(project(tmp_path, "", files)))
    assert before == {"broken-line", "malformed-record"}
    for toml in (reject(from_="A"), reject(from_="B"), reject(from_="A") + reject(from_="B")):
        assert set(errors_in_reading(project(tmp_path, toml, files))) == before
    assert not errors_in_reading(project(tmp_path, reject(from_="A") + reject(to="B"), files))


def test_the_two_edited_lines_of_a_real_file(tmp_path, reference):
    shutil.copy(next((reference / "field" / "gsi").glob("hu_gsi16*")), tmp_path / "a.gsi")
    toml = reject(file="a.gsi", file_line=256) + reject(file="a.gsi", file_line=534)
    assert len(errors_in_reading(project(tmp_path, "", {}, "files = 'a.gsi'"))) == 2
    assert not errors_in_reading(project(tmp_path, toml, {}, "files = 'a.gsi'"))
