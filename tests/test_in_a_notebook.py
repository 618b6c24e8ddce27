"""What the public calls return can be printed at a prompt and sent to another process."""

import pickle
import subprocess
import sys

import pytest

import ngsfmt
from tests.helpers import ROOT

OUTPUTS = ("text", "json", "csv", "residuals", "md", "sarif", "junit", "github")


@pytest.fixture(scope="module")
def faulty():
    faults = ["blunder", "long-sight", "moved-control"]
    return ngsfmt.check(ngsfmt.simulate(seed=4, shape="grid", marks=40, faults=faults).survey)


def test_everything_prints_briefly(faulty):
    survey, adjusted = faulty.survey, ngsfmt.adjust(faulty.survey)
    shown = [faulty, adjusted, adjusted.adjustment, faulty.releveling, faulty.accuracy]
    shown += [survey, survey.runnings, survey.marks, survey.setups, survey.sights]
    shown += [ngsfmt.load_rule_book(), ngsfmt.write(faulty, to="json"), faulty.not_checked[:1]]
    assert [repr(one) for one in shown if len(repr(one)) > 600] == []
    assert repr(faulty).startswith("<Result: leveling rejected, order 1-I; ")
    assert repr(adjusted.adjustment).startswith(f"<Adjustment: {len(survey.marks)} marks, ")


def test_a_result_is_the_same_after_pickling(faulty):
    copy = pickle.loads(pickle.dumps(faulty))
    assert copy.findings == faulty.findings
    assert list(copy.releveling) == list(faulty.releveling) != []
    for to in OUTPUTS:
        assert ngsfmt.write(copy, to=to).text == ngsfmt.write(faulty, to=to).text, to


def test_another_process_can_write_a_pickled_result():
    rules = ROOT / "examples" / "agency-rules.toml"
    result = ngsfmt.check(ROOT / "examples" / "first-order", rules=rules)
    program = "import ngsfmt, pickle, sys; print(ngsfmt.write(pickle.load(sys.stdin.buffer)).text)"
    ran = subprocess.run(
        [sys.executable, "-c", program], input=pickle.dumps(result), capture_output=True, check=True
    )
    assert ran.stdout.decode().split() == ngsfmt.write(result).text.split()


def test_an_adjustment_with_the_readers_findings_pickles(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,dh_m\nA,B,1\nB,C,x\nB,A,-1\n", encoding="utf-8")
    copy = pickle.loads(pickle.dumps(ngsfmt.adjust(tmp_path / "a.csv")))
    assert [(one.rule, one.line) for one in copy.findings] == [("malformed-record", 3)]
    assert copy.adjustment.heights["B"] - copy.adjustment.heights["A"] == pytest.approx(1)


def test_an_error_keeps_its_place_across_processes(tmp_path):
    with pytest.raises(ngsfmt.InputError) as caught:
        ngsfmt.read(tmp_path / "absent.gsi")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, str(copy)) == (str(tmp_path / "absent.gsi"), str(caught.value))
