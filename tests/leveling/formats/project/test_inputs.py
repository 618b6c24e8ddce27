import pytest

import ngsfmt
from tests.helpers import found
from tests.leveling.formats.level_books.test_levelbook import WIRES
from tests.leveling.formats.project.projects import (
    TABLE,
    gsi,
    noticed,
    project,
    read,
    refusal,
    routes,
)

TWO_DAYS = {"raw/new.GSI": gsi("A 1 B"), "raw/old/b.gsi": gsi("B 1 C")}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ("'raw/*.gsi'", ["A-B"]),
        ("'**/*.gsi'", ["A-B", "B-C"]),
        (r"['raw\old\b.gsi', 'RAW\New.gsi']", ["B-C", "A-B"]),
        (r'"raw\new.GSI"', ["A-B"]),  # TOML reads a line feed into this
        ("['raw/new.GSI', 'raw/old/../*']", ["A-B"]),
    ],
)
def test_paths_as_windows_users_write_them(tmp_path, files, expected):
    survey = read(tmp_path, files=TWO_DAYS, inputs=f"files = {files}")
    assert routes(survey) == expected
    assert not survey.notices


def test_a_wildcard_passes_over_the_projects_other_files(tmp_path):
    files = {"r.csv": TABLE, "m.csv": "mark\nA\n", "~$r.csv": "lock"}
    survey = read(tmp_path, "", files, "files = '*'\nmarks = 'm.csv'", "file,sun\nr.csv,1\n")
    assert [one.format for one in survey.sources] == ["project", "marks", "csv", "field log"]


def test_the_log_is_an_input_and_is_never_overwritten(tmp_path):
    survey = read(tmp_path, log="file,sun\nr.csv,1\n")
    with pytest.raises(ngsfmt.InputError, match="never overwritten"):
        ngsfmt.write(survey, tmp_path / "log.csv")


def test_a_missing_file_is_told_at_its_own_line(tmp_path):
    error = refusal(tmp_path, inputs="files = [\n'r.csv',\n'rr.csv',\n]")
    assert (error.line, error.cure) == (6, "Did you mean 'r.csv'?")


def test_a_project_that_lists_itself(tmp_path):
    assert "cannot be an input" in refusal(tmp_path, inputs="files = 'survey.toml'").cause
    assert "cannot be an input" in refusal(tmp_path, inputs="marks = 'survey.toml'").cause
    assert len(read(tmp_path).runnings) == 4


def test_headings_mapped_for_the_project_and_for_one_file(tmp_path):
    files = {
        "a.csv": "P,Q,Salto (m)\nA,B,1\n",
        "b.csv": "P,Q,Caida (m)\nB,C,2\n",
        "m.csv": "Vertice,Nivel (m)\nA,100\n",
    }
    toml = (
        "[columns]\nfrom = 'P'\nto = 'Q'\ndh_m = 'Salto (m)'\n"
        "mark = 'Vertice'\nheight_m = 'Nivel (m)'\n"
        "[[file_options]]\nfiles = 'b.csv'\ncolumns = { dh_m = 'Caida (m)' }"
    )
    survey = read(tmp_path, toml, files, "files = ['a.csv', 'b.csv']\nmarks = 'm.csv'")
    assert (survey.runnings.dh_m.tolist(), survey.marks.height_m.tolist()) == ([1, 2], [100])


def test_a_files_options_win_over_the_projects_and_the_commands_over_both(tmp_path):
    files = {"a.csv": "from,to,dh_ft\nA,B,1000\n", "b.csv": "from,to,dh_ft\nB,C,1000\n"}
    toml = "[[file_options]]\nfiles = 'b.csv'\nfoot = 'us-survey'"
    project(tmp_path, toml, files, "files = '*.csv'\nfoot = 'international'")
    assert ngsfmt.read(tmp_path).runnings.dh_m == pytest.approx([304.8, 304.8006096], abs=1e-7)
    assert ngsfmt.read(tmp_path, foot="international").runnings.dh_m == pytest.approx(
        [304.8] * 2, abs=1e-7
    )
    assert len(ngsfmt.read(tmp_path, format="project").runnings) == 2


def test_time_zones_by_job_by_file_and_by_command(tmp_path):
    files = {"a.gsi": gsi("A B"), "b.gsi": gsi("B C")}
    toml = "[job]\ntime_zone = 'America/Denver'\n"
    toml += "[[file_options]]\nfiles = 'b.gsi'\ntime_zone = '-05:00'"
    project(tmp_path, toml, files, log="file,date\na.gsi,2025-07-01\nb.gsi,2025-07-01\n")
    assert ngsfmt.read(tmp_path).runnings.utc_offset_h.tolist() == [-6, -5]
    assert ngsfmt.read(tmp_path, time_zone="UTC").runnings.utc_offset_h.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("mark_pattern = '('", "not a valid pattern"),
        ("mark_pattern = 'a{99999999999}'", "not a valid pattern"),
        ("encoding = 'ansi-ish'", "not a text encoding"),
        ("format = 'gis'", "'gsi'"),
        ("columns = 3", "columns = {"),
        ("grammar = '*'", "several files"),
    ],
)
def test_a_bad_option(tmp_path, option, words):
    error = refusal(tmp_path, inputs=option)
    assert (error.line, words in str(error)) == (4, True)


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("from,to,dh_ft\nA,B,10\n", "foot"),
        ("All values in feet\nfrom,to,dh\nA,B,10\n", "unit"),
        ("sta,bs,fs\nA,11.5,\nB,,1.5\n", "unit"),
        ("from,to,dh_m,date\nA,B,1,6/2/2025\n", "date_order"),
        ('from,to,dh_m\nA,B,"1,234"\n', "decimal"),
        (WIRES, "stadia_factor"),
    ],
)
def test_an_error_names_the_key_that_would_answer_it(tmp_path, table, option):
    error = refusal(tmp_path, files={"r.csv": table})
    assert error.option == option
    assert f'In survey.toml, that is {option} = "..."' in error.cure


def test_a_name_that_looks_like_a_flag_asks_for_no_option(tmp_path):
    error = refusal(tmp_path, files={"a--foot.csv": TABLE}, inputs="files = 'a-foot.csv'")
    assert (error.option, error.cure) == ("", "Did you mean 'a--foot.csv'?")


def test_options_for_a_file_that_is_not_read(tmp_path):
    error = refusal(tmp_path, "[[file_options]]\nfiles = 'r.csv'\nunit = 'm'", inputs="")
    assert "not among the inputs" in error.cause


def test_marks_by_name_pattern_list_and_command(tmp_path):
    files = {"a.gsi": gsi("A 1 N 2 BM7 3 L 4 X 5 Z"), "m.csv": "mark\nL\n", "x.csv": "mark\nX\n"}
    inputs = "files = 'a.gsi'\nmarks = 'm.csv'\nmark_names = ['N', 'M']\nmark_pattern = 'BM.*'"
    result = ngsfmt.check(project(tmp_path, "", files, inputs), marks=tmp_path / "x.csv")
    assert routes(result.survey) == ["A-N", "N-BM7", "BM7-L", "L-X", "X-Z"]
    assert [(one.marks, one.line) for one in found(result, "unobserved-mark")] == [(("M",), 6)]


def test_a_second_download_counts_once(tmp_path):
    survey = read(tmp_path, files={"a.gsi": gsi("A B"), "b.gsi": gsi("A B", "B C")})
    assert (routes(survey), len(noticed(survey, "duplicate-running"))) == (["A-B", "B-C"], 1)


def test_a_line_is_divided_at_a_point_named_by_its_pid(tmp_path):
    files = {"day.gsi": gsi("A ZZ0001 B"), "marks.csv": "mark,pid,height_m\nQ 1,ZZ0001,5\n"}
    survey = read(tmp_path, files=files, inputs="files = 'day.gsi'\nmarks = 'marks.csv'")
    assert routes(survey) == ["A-ZZ0001", "ZZ0001-B"]
    assert survey.ends.marks.height_m[1] == 5
