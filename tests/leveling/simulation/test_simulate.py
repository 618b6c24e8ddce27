import re

import attrs
import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.simulation import physics
from ngsfmt.leveling.simulation.plan import FAULTS, Plan
from ngsfmt.leveling.simulation.projects import simulate
from ngsfmt.leveling.simulation.surveys import simulate_survey
from tests.helpers import ROOT, found

EXAMPLE = ROOT / "examples" / "first-order"
NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def test_the_example_is_accepted_without_a_warning(run):
    ran = run("check", EXAMPLE, "--strict", "--format", "json")
    assert (ran.status, ran.json["verdict"]) == (0, "accepted")
    assert [one["rule"] for one in ran.json["findings"]] == ["rejected-running"]


def test_the_example_is_what_its_own_command_makes(tmp_path, run):
    command = re.search(r"Made by: ngsfmt (.*)", (EXAMPLE / "survey.toml").read_text("utf-8"))[1]
    assert run(*(tmp_path if word == "FOLDER" else word for word in command.split())).status == 0
    made, kept = (
        sorted(p for p in one.rglob("*.*") if p.suffix != ".md") for one in (tmp_path, EXAMPLE)
    )
    assert [path.name for path in made] == [path.name for path in kept]
    for paths in zip(made, kept, strict=True):
        new, old = (NUMBER.split(path.read_text("utf-8")) for path in paths)
        assert new[::2] == old[::2]
        # Another machine's sines may round the last digit of a rare reading the other way.
        changed = [(a, b) for a, b in zip(new[1::2], old[1::2], strict=True) if a != b]
        assert len(changed) <= len(new) // 200
        assert all(abs(int(a.replace(".", "")) - int(b.replace(".", ""))) <= 2 for a, b in changed)


@pytest.mark.parametrize("to", ["gsi", "m5"])
def test_the_files_hold_the_survey_that_is_in_memory(tmp_path, to):
    made = simulate(tmp_path, shape="grid", to=to, seed=3, faults=["rerun", "odd-setups"])
    survey = ngsfmt.read(tmp_path)
    assert not survey.notices and survey.job == made.survey.job and survey.job.simulated
    for table in ("runnings", "setups", "sights", "marks"):
        for name, column in getattr(made.survey, table).columns().items():
            read = getattr(getattr(survey, table), name)
            if name in ("file", "file_line", "field_line", "start_height_m"):
                continue
            if column.dtype.kind == "f":
                np.testing.assert_allclose(read, column, rtol=0, atol=1e-9, err_msg=name)
            else:
                assert read.tolist() == column.tolist(), name


@pytest.mark.parametrize("shape", ["line", "loop", "grid"])
@pytest.mark.parametrize("order", ["1-I", "2-I", "3"])
def test_a_clean_survey_is_accepted(shape, order):
    result = ngsfmt.check(simulate(shape=shape, order=order, marks=33).survey)
    assert (result.verdict, result.order, list(result.findings)) == ("accepted", order, [])
    assert len(result.survey.marks) == 33
    assert len(result.evidence.network.loops.length_km) == {"line": 0, "loop": 1, "grid": 4}[shape]


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_found_where_it_was_put(name):
    made = simulate(shape="grid", marks=33, faults=name, seed=2)
    (fault,) = made.faults
    findings = found(ngsfmt.check(made.survey), fault.rule)
    assert findings and all(set(fault.marks) <= set(one.marks) for one in findings)


def errors_mm(made, dh_m):
    truth, runnings = made.true_height_m, made.survey.runnings
    true_m = [
        truth[b] - truth[a] for a, b in zip(runnings.from_mark, runnings.to_mark, strict=True)
    ]
    return (dh_m - true_m) * 1000


def errors_before_and_after_mm():
    made = simulate_survey(Plan(marks=400, sigma_km_mm=0, digital=False))
    corrections = ngsfmt.adjust(made.survey).corrections
    raw_mm = errors_mm(made, made.survey.runnings.dh_m)
    by_kind = {kind: one.mm for kind, one in corrections.by_kind.items()}
    return raw_mm, errors_mm(made, corrections.corrected_dh_m), by_kind


def test_correcting_brings_the_runnings_closer_to_the_truth():
    raw_mm, left_mm, by_kind = errors_before_and_after_mm()
    assert left_mm.std() < raw_mm.std() / 10
    # Eq. 4 fits sights 1.5 m up in air at 10 C and sea level. Here the pressure (0.83), the
    # warmth (0.89) and a higher tripod (0.93) leave 0.7 of that bending.
    bent_mm = by_kind["refraction"] - left_mm
    assert np.polyfit(by_kind["refraction"], bent_mm, 1)[0] == pytest.approx(0.7, abs=0.05)


def test_without_air_each_other_correction_removes_its_error(monkeypatch):
    monkeypatch.setattr(physics, "bending_m", lambda *_: 0)
    raw_mm, left_mm, by_kind = errors_before_and_after_mm()
    left_mm -= by_kind.pop("refraction")
    assert left_mm.std() < 0.02  # the rounding of some twenty readings to 0.01 mm
    for kind, mm in by_kind.items():
        assert (left_mm - mm).std() > 1.2 * left_mm.std(), kind
    shares = np.linalg.lstsq(np.column_stack(list(by_kind.values())), -raw_mm)[0]
    assert shares == pytest.approx([1] * 5, abs=0.15)


def test_corrected_heights_are_closer_to_the_truth(tmp_path):
    made = simulate(tmp_path, marks=30)
    survey = ngsfmt.read(tmp_path)
    blank = dict.fromkeys(("rod_excess_mm_per_m", "rod_expansion_per_c", "delta_t_c"), np.nan)
    bare = attrs.evolve(
        survey,
        runnings=survey.runnings.replace(**blank),
        marks=survey.marks.replace(lat_deg=np.nan),
    )

    def worst_mm(one):
        result = ngsfmt.adjust(one, hold="SIM1")
        truth = [made.true_height_m[name] for name in result.network.marks.name]
        return abs(result.adjustment.height_m - truth).max() * 1000

    assert worst_mm(survey) < 4 < 15 < worst_mm(bare)


def test_the_random_error_has_the_stated_sigma():
    exact, noisy = (
        simulate_survey(Plan(marks=1000, sigma_km_mm=mm)).survey.runnings for mm in (0, 1.1)
    )
    per_root_km = (noisy.dh_m - exact.dh_m) * 1000 / np.sqrt(noisy.length_km)
    assert per_root_km.std() == pytest.approx(1.1, rel=0.05)


def test_the_seed_decides():
    first, again, other = (simulate(seed=seed).survey.runnings.dh_m.tolist() for seed in (5, 5, 6))
    assert first == again != other


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"marks": 2}, "3 to"),
        ({"marks": 10**9}, "3 to"),
        ({"seed": -1}, "negative"),
        ({"shape": "ring"}, "not a shape"),
        ({"to": "hgz"}, "not a format"),
        ({"faults": ["blundre"]}, "'blunder'"),
        ({"marks": 3, "faults": ["blunder"] * 3}, "more marks"),
    ],
)
def test_an_impossible_plan_writes_nothing(tmp_path, keywords, words):
    with pytest.raises(ngsfmt.InputError, match=words):
        simulate(tmp_path / "new", **keywords)
    assert not list(tmp_path.iterdir())


def test_only_an_empty_folder_is_written_to(tmp_path, run):
    (tmp_path / "survey.toml").write_text("mine", encoding="utf-8")
    assert "not empty" in run("simulate", tmp_path).err
    assert run("simulate", tmp_path / "survey.toml").status == 2
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["mine"]
