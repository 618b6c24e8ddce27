"""Real files, against the results of STAR*NET 13, GNU Gama 2.33 and NGS."""

import json

import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.corrections.geopotential import dynamic_height_m, geopotential_gal_m


@pytest.mark.parametrize("through", [None, "starnet", "geojson", "json"])
def test_starnets_own_adjustment(reference, run, tmp_path, through):
    path = reference / "field/starnet/campus_levels.dat"
    if through:
        assert run("convert", path, "--to", through, "-o", tmp_path / "copy").status == 0
        path = tmp_path / "copy"
    got = run("adjust", path, "--sigma-km", 1.5, "--format", "json").json["adjustment"]
    assert got["dof"] == 49
    assert got["sigma0"] ** 2 * 49 == pytest.approx(40.156, abs=0.002)
    for mark, height_m in {"GPS3": 51.9278, "PITA": 94.8545, "APOG": 117.7601}.items():
        assert got["heights"][mark]["height_m"] == pytest.approx(height_m, abs=6e-5)


@pytest.mark.parametrize("through", [None, "gama", "starnet"])
def test_gamas_own_adjustments(reference, run, tmp_path, through):
    originals = sorted(reference.glob("networks/*/original.gkf"))
    assert len(originals) >= 7
    for path in originals:
        want = json.loads(path.with_name("expected.json").read_text(encoding="utf-8"))["gama"]
        datum = ["--datum", "free"] if path.parent.name.endswith("_free") else []
        if through:
            ngsfmt.write(ngsfmt.read(path), path := tmp_path / "copy", through)
        got = run("adjust", path, *datum, "--format", "json").json["adjustment"]
        assert got["dof"] == want["dof"]
        assert got["sigma0"] == pytest.approx(want["sigma0"], rel=1e-4)
        for mark, height in want["heights"].items():
            mine = got["heights"][mark]
            assert mine["height_m"] == pytest.approx(height["height_m"], abs=1e-6)
            assert mine["sd_apriori_mm"] == pytest.approx(height["sd_apriori_mm"], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "count"),
    [("starnet/campus_combined_3d_with_levels.dat", 60), ("mgl/dk_sections_double_run.obs", 163)],
)
def test_every_running_of_a_real_file_is_read(reference, name, count):
    survey = ngsfmt.read(reference / "field" / name)
    assert len(survey.runnings) == count
    assert "malformed-record" not in {notice.rule for notice in survey.notices}


def test_the_time_in_an_mgl_row_is_the_end_of_its_running(reference):
    runnings = ngsfmt.read(reference / "field/mgl/dk_sections_double_run.obs").runnings
    gap_s = np.diff(runnings.end_s)
    steady = (gap_s > 0) & (gap_s < 3600)
    own, previous = (
        np.corrcoef(gap_s[steady], setups[steady])[0, 1]
        for setups in (runnings.setups[1:], runnings.setups[:-1])
    )
    assert own > 0.8 > 0.5 > previous


def test_datasheets_give_ngss_dynamic_heights(reference):
    names = "az_12_marks_abridged.txt", "tx_ay0713_full_web_page.html"
    survey = ngsfmt.read([reference / "datasheets" / name for name in names])
    marks = survey.marks
    assert (len(marks), survey.notices) == (13, ())
    assert marks.name[marks.is_control].tolist() == ["B 490", "B 61", "V 488", "T 481"]
    dynamic_m = dynamic_height_m(geopotential_gal_m(marks.height_m, marks.gravity_mgal / 1000))
    by_pid = dict(zip(marks.pid, dynamic_m, strict=True))
    assert by_pid["FR0789"] == pytest.approx(2133.166, abs=0.0015)
    assert by_pid["AY0713"] == pytest.approx(257.548, abs=0.0015)
