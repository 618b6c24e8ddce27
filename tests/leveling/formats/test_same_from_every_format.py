"""What follows from several columns is derived after reading, so formats cannot differ in it."""

import random
import re

import attrs
import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.corrections import correct
from tests.helpers import running, survey_of
from tests.leveling.formats.bluebook import samples

ROD_COLUMNS = "rod_standard_temp_c,rod_expansion_per_c"


def saved(folder, text, name="survey.txt"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def invented(seed):
    """A survey with all that the six corrections need, to the digits that a Blue Book keeps."""
    rng = random.Random(seed)
    runs = []
    heights_m = {name: rng.uniform(-10, 10) for name in "ABC"}
    for start, end in ("AB", "BC", "CB", "BA"):
        back_m = rng.randrange(490, 510)
        columns = {
            "back_m": back_m,
            "fore_m": 1000 - back_m,
            "delta_t_c": rng.randrange(-90, 0) / 100,
        }
        columns |= {name: rng.randrange(-100, 400) / 10 for name in ("start_temp_c", "end_temp_c")}
        runs.append((start, end, round(heights_m[end] - heights_m[start], 5), columns))
    level = attrs.evolve(samples.EQUIPMENT.levels[0], method="micrometer")
    return samples.survey(runs, equipment=attrs.evolve(samples.EQUIPMENT, levels=(level,)))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("to", ["csv", "hgz", "json", "geojson"])
def test_one_survey_gets_the_same_corrections_from_each_format(tmp_path, to, seed):
    survey = ngsfmt.read(saved(tmp_path, ngsfmt.write(invented(seed), to="json").text, "first"))
    marks = saved(tmp_path, ngsfmt.write(survey, to="marks").text, "marks.csv")
    copy = ngsfmt.read(saved(tmp_path, ngsfmt.write(survey, to=to).text), marks=marks)
    expected, found = correct(survey).by_kind, correct(copy).by_kind
    for name, correction in expected.items():
        assert np.isfinite(correction.mm).all(), name
        assert found[name].mm == pytest.approx(correction.mm, abs=1e-9), name
    # NGS 34, eq. 2, for rods of 8e-7 per degree that were standardized at 20 C.
    by_hand_mm = [
        ((row["start_temp_c"] + row["end_temp_c"]) / 2 - 20) * 8e-7 * row["dh_m"] * 1000
        for row in invented(seed).runnings
    ]
    assert found["rod_temperature"].mm == pytest.approx(by_hand_mm)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("to", ["setups", "csv", "json"])
def test_field_files_and_their_log_get_the_same_corrections_once_converted(tmp_path, to, seed):
    ngsfmt.simulate(tmp_path / "job", seed=seed, marks=4)
    survey = ngsfmt.read(tmp_path / "job")
    path = saved(tmp_path, ngsfmt.write(survey, to=to).text)
    found = correct(ngsfmt.read(path, marks=tmp_path / "job" / "marks.csv")).by_kind
    assert np.isfinite(found["rod_temperature"].mm).all()
    for name, correction in correct(survey).by_kind.items():
        assert found[name].mm == pytest.approx(correction.mm, abs=1e-9, nan_ok=True), name


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("start_temp_c,end_temp_c", "28,32"),
        ("end_temp_c", "30"),
        ("air_temp_c,start_temp_c", "30,5"),
        ("rod_temp_c,air_temp_c", "30,5"),
    ],
)
def test_the_rods_are_as_warm_as_the_air_unless_they_were_measured(tmp_path, headings, cells):
    text = f"from,to,dh_m,{ROD_COLUMNS},{headings}\nA,B,10,20,1e-6,{cells}\n"
    survey = ngsfmt.read(saved(tmp_path, text))
    assert correct(survey).by_kind["rod_temperature"].mm == pytest.approx([0.1])
    assert survey.runnings[0]["rod_temp_c"] == 30


def test_each_piece_of_a_running_keeps_its_mean_temperature(tmp_path):
    rows = [f"{a},{b},10,20,1e-6,25,35" for a, b in ("AB", "BC", "CD")]
    text = "\n".join([f"back_point,fore_point,dh_m,{ROD_COLUMNS},start_temp_c,end_temp_c", *rows])
    survey = ngsfmt.read(saved(tmp_path, text + "\n"), mark_pattern="[A-D]")
    assert correct(survey).by_kind["rod_temperature"].mm == pytest.approx([0.1] * 3)


def test_setups_without_sight_lengths_give_their_mean_gradient(tmp_path):
    text = "back_point,fore_point,dh_m,setup_delta_t_c,running_length_km\n"
    survey = ngsfmt.read(saved(tmp_path, text + "A,1,1,-0.4,0.2\n1,B,1,-0.6,0.2\n"))
    # NGS 34, eq. 4: sights of 50 m, a gradient of -0.5 C, and 400 half-centimetres.
    assert correct(survey).by_kind["refraction"].mm == pytest.approx([1e-5 * 70 * 0.5 * 400])


def test_the_exports_weight_by_the_order_that_adjust_takes(tmp_path):
    rows = [running("A", "B", 1, 4, order="1-I"), running("B", "C", 1, 4, order="2-I")]
    survey = survey_of([*rows, running("C", "A", -2, 4)])
    sigmas_mm = [2 * 1.1, 2 * 2.1, 2 * 2.1]
    assert ngsfmt.adjust(survey).adjustment.weights.sigma_mm == pytest.approx(sigmas_mm)
    gama = ngsfmt.read(saved(tmp_path, ngsfmt.write(survey, to="gama").text))
    assert gama.runnings.sigma_mm == pytest.approx(sigmas_mm)
    starnet = ngsfmt.write(survey, to="starnet").text
    assert "at 0.0021 m per root km" in starnet
    assert re.findall(r"^L .* 4000.0(.*)", starnet, re.MULTILINE) == [" 0.0022", "", ""]
