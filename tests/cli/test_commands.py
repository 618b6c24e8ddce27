import os
import subprocess
import sys

import pytest

from ngsfmt import api
from ngsfmt.cli import build_parser
from tests.helpers import ROOT, write_table

BOSCONIA = ROOT / "examples" / "bosconia"


def section(path, a="A", b="B", back_m=-1.0):
    rows = [{"from": a, "to": b, "dh_m": 1.0}, {"from": b, "to": a, "dh_m": back_m}]
    return write_table(path, [row | {"length_km": 1} for row in rows])


def process(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=False, **options)


def test_exit_status(run, tmp_path):
    good, bad = section(tmp_path / "good.csv"), section(tmp_path / "bad.csv", back_m=-1.1)
    calls = (good,), (good, "--strict"), (bad,), (tmp_path / "absent.csv",), (good, "--order", "9")
    assert [run("check", *call).status for call in calls] == [0, 1, 1, 2, 2]


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"Dear Sir,\n", "recognised"), (bytes(range(256)), "")]
)
@pytest.mark.parametrize("command", [("check",), ("adjust",), ("convert", "--to", "csv")])
def test_a_file_that_is_no_survey_is_named_with_a_cure(run, tmp_path, command, content, cause):
    (tmp_path / "x.dat").write_bytes(content)
    ran = run(*command, tmp_path / "x.dat")
    assert (ran.status, ran.out) == (2, "")
    assert "x.dat" in ran.err
    assert cause in ran.err
    assert len(ran.err.splitlines()) > 1


@pytest.mark.parametrize("command", [("check",), ("adjust",), ("convert", "--to", "csv")])
def test_marks_alone_are_no_survey(run, command):
    ran = run(*command, BOSCONIA / "marks.csv")
    assert ran.status == 2
    assert "no leveling observations" in ran.err


@pytest.mark.parametrize(
    "call", [("check", "-o"), ("adjust", "-o"), ("adjust", "--residuals"), ("convert", "-o")]
)
def test_output_never_overwrites_an_input(run, tmp_path, call):
    runnings, marks = section(tmp_path / "r.csv"), write_table(tmp_path / "m.csv", [{"mark": "A"}])
    for target in (runnings, marks):
        before = target.read_bytes()
        ran = run(call[0], runnings, "--marks", marks, call[1], target)
        assert (ran.status, target.read_bytes()) == (2, before)


def test_wildcards_that_the_shell_left(run, tmp_path):
    folder = tmp_path / "job [1]"
    folder.mkdir()
    section(folder / "day1.csv")
    section(folder / "day2.csv", "B", "C")
    assert len(run("check", folder / "day?.csv", "--format", "json").json["runnings"]) == 4
    assert "no file matches" in run("check", folder / "*.gsi").err


def test_a_folder_without_a_project_points_to_init(run, tmp_path):
    assert "ngsfmt init" in run("check", tmp_path).err


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_closed_pipe_is_no_error(tmp_path, stream):
    reader, writer = os.pipe()
    os.close(reader)
    command = [
        sys.executable,
        "-m",
        "ngsfmt",
        "convert",
        section(tmp_path / "r.csv"),
        "--to",
        "csv",
    ]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writer}
    done = subprocess.run(command, check=False, **streams)
    os.close(writer)
    assert done.returncode == 0
    assert (done.stdout or done.stderr).startswith((b"from,to", b"read 2 runnings"))


def test_without_a_command_the_commands_are_listed(run):
    ran = run()
    assert ran.status == 2
    assert "convert" in ran.err


def test_a_windows_code_page_loses_no_name(tmp_path):
    runnings = section(tmp_path / "r.csv", "Репер", "Ørsted")
    done = process(
        "-m", "ngsfmt", "adjust", runnings, env=os.environ | {"PYTHONIOENCODING": "cp437"}
    )
    assert done.returncode == 0
    assert "Репер" in done.stdout.decode("utf-8")


@pytest.mark.parametrize("arguments", [["--help"], ["explain", "F101"]])
def test_help_and_explain_load_neither_scipy_nor_matplotlib(arguments):
    done = process("-X", "importtime", "-m", "ngsfmt", *arguments)
    assert done.returncode == 0
    assert b"ngsfmt.cli" in done.stderr
    assert b"scipy" not in done.stderr
    assert b"matplotlib" not in done.stderr


def test_every_commands_help_has_an_example(run):
    usage = build_parser().format_help()
    names = [
        line.split()[0] for line in usage.splitlines() if line[:4] == "    " and line[4] != " "
    ]
    assert len(names) == 9
    for name in names:
        assert f"example:\n  ngsfmt {name}" in run(name, "--help").out


def test_explain_and_rules(run):
    assert "60 (1-II)" in run("explain", "f101").out
    assert "recalled" in run("explain", "running-outlier").out
    assert "Did you mean 'sight-too-long'" in run("explain", "sight-to-long").err
    rules = {rule["name"]: rule for rule in run("rules", "--format", "json").json["rules"]}
    assert rules["loop-misclosure"]["at_most"]["1-II"] == 5
    assert all(name in run("rules").out for name in rules)


def test_a_fault_of_the_program_does_not_exit_as_if_errors_were_found(run, monkeypatch):
    monkeypatch.delenv("NGSFMT_DEBUG")
    monkeypatch.setattr(api, "read", lambda *_, **__: 1 / 0)
    ran = run("convert", BOSCONIA, "--to", "csv")
    assert ran.status == 2
    assert "a fault in ngsfmt itself" in ran.err


def test_a_checkout_runs_without_being_installed():
    # -S leaves out the editable install's mapping of the data folders, and only that.
    libraries = os.pathsep.join(path for path in sys.path if "-packages" in path)
    environment = os.environ | {"PYTHONPATH": libraries}
    done = process("-S", "-m", "ngsfmt", "check", "examples/first-order", cwd=ROOT, env=environment)
    assert done.stdout.startswith(b"ACCEPTED"), done.stderr
