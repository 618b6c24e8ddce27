"""The end of a broken line is known by a column, whatever it or any mark is called."""

import json

import pytest

import ngsfmt
from tests.leveling.formats.project import projects
from tests.leveling.formats.project.projects import routes

# The setup from 1 to 2 has lost its foresight.
ROWS = projects.gsi("A 1 2 3 B").splitlines(keepends=True)
BROKEN = "".join(ROWS[:6] + ROWS[7:])
REJECTIONS = "".join(
    f"[[rejections]]\n{end}\nreason = 'broken'\n" for end in ("from = 'A'", "to = 'B'")
)


@pytest.fixture
def day(tmp_path):
    (tmp_path / "a.gsi").write_text(BROKEN, encoding="utf-8")
    return tmp_path / "a.gsi"


def stored(survey, version):
    """The survey's JSON. Version 1 has the ends' names alone."""
    document = json.loads(ngsfmt.write(survey, to="json").text)
    assert document["format_version"] == 2
    if version == 1:
        document["format_version"] = 1
        for row in document["runnings"]:
            row.pop("from_break", None)
            row.pop("to_break", None)
    return json.dumps(document)


def test_the_columns_say_which_ends_are_breaks(day):
    breaks = [(row["from_break"], row["to_break"]) for row in ngsfmt.read(day).runnings]
    assert breaks == [(None, "1@a.gsi:4"), ("2@a.gsi:8", None)]


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_break_on_a_mark_gets_the_marks_name(day, version):
    path = day.with_name("survey.json")
    path.write_text(stored(ngsfmt.read(day), version), encoding="utf-8")
    assert routes(ngsfmt.read(path)) == ["A-1@a.gsi:4", "2@a.gsi:8-B"]
    assert routes(ngsfmt.read(path, mark_pattern="1")) == ["A-1", "2@a.gsi:8-B"]
    assert routes(ngsfmt.read(path, mark_pattern="2")) == ["A-1@a.gsi:4", "2-B"]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("pattern", ["", "[12]"])
def test_a_stored_break_is_excused_when_both_sides_are_rejected(day, version, pattern):
    files = {"s.json": stored(ngsfmt.read(day, mark_pattern=pattern), version)}
    survey = projects.read(day.parent, REJECTIONS, files)
    assert [notice.rule for notice in survey.notices] == ["fault-in-rejected-running"]


def test_a_table_of_setups_keeps_a_break_apart_from_other_lines(day):
    ngsfmt.write(ngsfmt.read(day), day.with_name("setups.csv"), to="setups")
    assert routes(ngsfmt.read(day.with_name("setups.csv"))) == ["A-1@a.gsi:4", "2@a.gsi:8-B"]


def test_an_end_that_the_user_renamed_keeps_that_name(tmp_path):
    rename = "[[renames]]\npoint = '1@a.gsi:4'\nnew_name = '1@B'\nreason = 'a mark'\n"
    folder = projects.project(tmp_path, rename, {"a.gsi": BROKEN})
    assert routes(ngsfmt.read(folder, mark_pattern="1")) == ["A-1@B", "2@a.gsi:8-B"]


def test_a_mark_with_an_at_sign_is_not_taken_for_a_break(tmp_path):
    """Rejecting the running from A to C does not excuse a fault between A@B and C."""
    whole = ngsfmt.read(projects.project(tmp_path, "", {"a.gsi": projects.gsi("A 1 C")}))
    document = json.loads(ngsfmt.write(whole, to="json").text)
    place = {"file": document["runnings"][0]["file"], "line": 4}
    document["notices"] = [{"rule": "broken-line", "message": "m", "marks": ["A@B", "C"], **place}]
    rejection = "[[rejections]]\nfrom = 'A'\nreason = 'sank'\n"
    survey = projects.read(tmp_path, rejection, {"s.json": json.dumps(document)})
    assert [notice.rule for notice in survey.notices] == ["broken-line"]
