import datetime
import random

import pytest

import ngsfmt
from tests.helpers import ROOT, found
from tests.leveling.formats.project.fuzzing import spoil_and_check
from tests.leveling.formats.project.projects import TABLE, gsi, noticed, project, read, refusal

RODS = (
    "[[rods]]\nid = 'r1'\n[[rods.calibrations]]\n{}\n[[rods]]\nid = 'r2'\n[[rods.calibrations]]\n{}"
)


def test_the_job_and_its_lines(tmp_path):
    toml = (
        "[job]\ntitle = ' Río '\norder = 'First order, class II'\ndate = '2025-06-30'\ncode = ''\n"
        "[[lines]]\nid = 7\npart = 2\nstates = 'CO'\norder = 3"
    )
    survey = read(tmp_path, toml)
    job, (line,) = survey.job, survey.job.lines
    assert (job.title, job.order, job.date) == ("Río", "1-II", datetime.date(2025, 6, 30))
    assert (line.id, line.part, line.states) == ("7", "2", ("CO",))
    assert {(row["line"], row["order"]) for row in survey.runnings} == {("7", "3")}


@pytest.mark.parametrize(
    ("toml", "line", "words"),
    [
        ("[job]\ntitel = 'x'", 3, "Did you mean 'title'"),
        ("[[level]]\nid = 'x'", 2, "Did you mean 'levels'"),
        ("order = '1-I'", 2, "below [job]"),
        ("[job]\norder = '1-III'", 3, "not an order"),
        ("[job]\ntime_zone = 'Denver'", 3, "not a time zone"),
        ("[job]\ndate = '6/3/25'", 3, "year-month-day"),
        ("[job]\nsimulated = 'no'", 3, "true or false"),
        ("[job]\ntitle = 1.5", 3, "quotes"),
        ("[[job]]", 2, "one table"),
        ("levels = ['a']", 2, "[[levels]]"),
        ("[[levels]]\nid = 'a'\n[[levels]]\nid = 'b'\nmethod = 'barcode'", 6, "'bar-code'"),
        ("[[levels]]\nid = 'a'\n\n[[levels]]\nid = 'a'", 6, "already declared on line 2"),
        ("[[levels]]\nserial = 1", 2, "id is missing"),
        ("[[levels]]\nid = 'a'\nleast_count_mm = nan", 4, "not a number that can be used"),
        ("[[levels]]\nid = 'a'\nleast_count_mm = '0,1'", 4, "not a number"),
        (RODS.format("temp_c = 20", "expansion_per_c = 0.8"), 9, "not between"),
        (RODS.format("nominal_m = [1, 2]\nactual_m = [1]", ""), 6, "2 nominal_m and 1"),
        (RODS.format("nominal_m = [1, 2]\nactual_m = [0.02, 0.03]", ""), 6, "not errors"),
        (RODS.format("detailed = true", ""), 4, "two different points"),
        (RODS.format("table = 'r.csv'\nactual_m = [1]", ""), 5, "given twice"),
        (RODS.format("[[rods.calibrations]]", ""), 4, "different date"),
        ("[[collimation_checks]]\ndate = 2025-01-01\nlevel = 'a'\narcsec = 1", 4, "has the id 'a'"),
        ("[levels]\nid = 'a'\n[[collimation_checks]]\ndate = 2025-01-01", 4, "mm_per_m or arcsec"),
        ("[levels]\nid = 'a'\n[[collimation_checks]]\ntime = '25:00'", 5, "not a time"),
        ("[[levels]]\nid = 'a'\nstadia_factor = 0.5", 4, "0.5 is not between 1 and 1000"),
        ("[[levels]]\nid = 'a'\nfile = 'b'", 4, "unknown key"),
        ("[job]\nlines = []", 3, "unknown key"),
        ("[[rejections]]\nentry = 1", 3, "unknown key"),
        ("[waivers]\nodd-setups = ''", 3, "no reason"),
        ("[job]\ntitle = unquoted", 3, "not valid TOML"),
    ],
)
def test_a_fault_is_told_with_its_line(tmp_path, toml, line, words):
    error = refusal(tmp_path, toml)
    assert (error.file, error.line) == (str(tmp_path / "survey.toml"), line)
    assert words in str(error)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format_version = 2\n[novelty]", "Upgrade ngsfmt"),
        ("# nothing yet", "format_version = 1"),
        ("format_version = true", "no such version"),
        ("from,to,dh_m\nA,B,1", "not valid TOML"),
        ("format_version = 1", "no leveling observations"),
    ],
)
def test_a_poor_survey_toml_is_still_taken_for_one(tmp_path, text, words):
    (tmp_path / "survey.toml").write_text(text, encoding="utf-8")
    with pytest.raises(ngsfmt.InputError, match=words):
        ngsfmt.check(tmp_path)


def test_a_choice_in_any_case_and_blanks_in_a_list(tmp_path):
    toml = "[[levels]]\nid = 1\nmethod = ' Bar-Code'\n[[lines]]\nid = 1\nstates = ['', 'CO', ' ']"
    survey = read(tmp_path, toml)
    assert (survey.equipment.levels[0].method, survey.job.lines[0].states) == ("bar-code", ("CO",))


def test_calibrations_by_excess_and_by_points(tmp_path):
    by_points = "nominal_m = [1, 2, 3]\nactual_m = [1.00014, 2.00018, 3.00022]"
    survey = read(tmp_path, RODS.format("excess_mm_per_m = '2e-2'\ndetailed = 'False'", by_points))
    assert survey.runnings.rod_excess_mm_per_m == pytest.approx([0.03] * 4)


def test_a_detailed_table_is_looked_up_rod_by_rod(tmp_path):
    # Rod 1's graduation at 1.5 m is 0.3 mm too high, and only rod 1 is read there.
    tables = {
        "r1.csv": "nominal (cm);actual (mm)\n125;1250,0\n150;1500,3\n",
        "r2.csv": "nominal_m,actual_m\n1.25,1.25\n1.5,1.5\n",
    }
    toml = RODS.format(*(f"table = '{name}'\ndetailed = true" for name in tables))
    files, inputs = tables | {"a.gsi": gsi("A B")}, "files = '*'"
    result = ngsfmt.check(project(tmp_path, toml, files, inputs))
    assert result.evidence.corrections.by_kind["rod_scale"].mm == pytest.approx([0.3])
    assert len(found(result, "first-rod-assumed")) == 1
    assert [one.format for one in result.survey.sources].count("rod calibration") == 2

    result = ngsfmt.check(project(tmp_path, toml, files, inputs, "from,to,rod_1\nA,B,r2\n"))
    assert result.evidence.corrections.by_kind["rod_scale"].mm == pytest.approx([0])
    assert not found(result, "first-rod-assumed")


def test_a_bad_point_in_a_calibration_table_stops_the_reading(tmp_path):
    files = {"c.csv": "nominal_m,actual_m\n1,1\n2,2.O\n3,3\n"}
    error = refusal(tmp_path, RODS.format("table = 'c.csv'", ""), files, "")
    assert (error.file, error.line) == (str(tmp_path / "c.csv"), 3)


def test_a_check_in_arcseconds_reaches_the_sole_level(tmp_path):
    toml = "[[levels]]\nid = 'L'\n[[collimation_checks]]\n"
    toml += "date = 2025-06-02\ntime = 08:30:00\narcsec = 10"
    survey = read(tmp_path, toml, log="file,date\nr.csv,2025-06-02\n")
    assert survey.equipment.collimation_checks[0].time_s == 30600
    assert survey.runnings.collimation_mm_per_m == pytest.approx([0.04848] * 4, abs=1e-5)


def test_with_two_levels_none_is_assumed(tmp_path):
    survey = read(tmp_path, "[[levels]]\nid = 'a'\n[[levels]]\nid = 'b'")
    assert set(survey.runnings.level) == {""}


def test_a_table_may_name_only_declared_levels(tmp_path):
    files = {"r.csv": "from,to,dh_m,level\nA,B,1,dna-1\nB,A,-1,dna1\n"}
    assert len(read(tmp_path, "", files).runnings) == 2
    error = refusal(tmp_path, "[[levels]]\nid = 'dna-1'", files)
    assert (error.line, "Did you mean 'dna-1'" in error.cure) == (3, True)


def test_a_waiver_reaches_the_findings(tmp_path):
    files = {"r.csv": TABLE.replace("-1.501", "-1.515")}
    result = ngsfmt.check(project(tmp_path, "[waivers]\nsection-misclosure = 'agreed'", files))
    assert [one.waived for one in found(result, "section-misclosure")] == ["agreed"]
    assert result.survey.job.waivers[0].file_line == 3


def test_a_crossing_can_be_renamed_and_logged_but_gets_no_rods(tmp_path):
    toml = (
        "[[rods]]\nid = 'r'\n"
        "[[crossings]]\nkind = 'optical'\nfrom = 'C'\nto = 'D'\n"
        "length_m = 400\ndh_m = 1\nsigma_mm = 2\n"
        "[[renames]]\npoint = 'C'\nnew_name = 'E'\nreason = 'stamped E'"
    )
    survey = read(tmp_path, toml, log="from,to,observer\nE,D,AB\n")
    crossing = survey.runnings[4]
    assert (crossing["from_mark"], crossing["observer"], crossing["rod_1"]) == ("E", "AB", None)
    assert not noticed(survey, "log-row-unmatched")


def test_bosconia_shows_its_two_misprints():
    result = ngsfmt.check(ROOT / "examples" / "bosconia")
    assert (result.order, result.verdict) == ("1-I", "incomplete")
    assert len(found(result, "implausible-expansion")) == 1
    chords = found(result, "section-shorter-than-chord")
    assert [("CS-1272" in one.marks) for one in chords] == [True, True]


def test_no_damage_to_a_project_gives_a_traceback(tmp_path):
    outcomes = {spoil_and_check(tmp_path / str(n), random.Random(n)) for n in range(25)}
    assert "refused" in outcomes and len(outcomes) > 1
