"""Networks that GNU Gama 2.33 adjusted."""

import json

import pytest

import ngsfmt
from tests.helpers import found, running, survey_of


def test_heights_and_statistics(reference):
    folders = sorted((reference / "networks").iterdir())
    assert len(folders) >= 17
    for folder in folders:
        gama = json.loads((folder / "expected.json").read_text("utf-8"))["gama"]
        datum = "free" if folder.name.endswith("_free") else "fixed"
        ours = ngsfmt.adjust(
            folder / "observations.csv", marks=folder / "control.csv", datum=datum
        ).adjustment
        assert ours.dof == gama["dof"]
        assert ours.sigma0 == pytest.approx(gama["sigma0"], rel=1e-4)
        sd_mm = dict(zip(ours.marks, ours.sd_apriori_mm, strict=True))
        for mark, theirs in gama["heights"].items():
            assert ours.heights[mark] == pytest.approx(theirs["height_m"], abs=1e-6)
            assert sd_mm[mark] == pytest.approx(theirs["sd_apriori_mm"], abs=1e-3)
        for name, tolerance in (("residual_mm", 1e-3), ("redundancy", 1e-4)):
            theirs = [one[name] for one in gama["observations"]]
            assert getattr(ours, name) == pytest.approx(theirs, abs=tolerance)


def test_a_real_wrong_mark_is_named_alone(reference):
    def blunders(name):
        folder = reference / "networks" / name
        result = ngsfmt.check(folder / "observations.csv", marks=folder / "control.csv")
        return found(result, "blunder-suspected")

    (finding,) = blunders("fire_bananas_blunder")
    assert finding.line == 121  # data row 120
    assert "fits if it began at 101-02-09043" in finding.message
    assert not blunders("fire_bananas")


# W. Niemeier, Ausgleichungsrechnung (2008), by way of F. Krumm's Geodetic Network Adjustment
# Examples and Gama's tests: from, to, dh in m, km at 1 mm per root km, and Gama's residual in mm.
NIEMEIER = [
    ("1", "2", -8.206, 0.621118, -2.2148),
    ("1", "3", -5.734, 1.204819, 4.2961),
    ("2", "3", 2.481, 0.450450, -2.4891),
    ("2", "4", -4.433, 0.8, 1.5681),
    ("3", "4", -6.909, 1.0, -0.9428),
    ("3", "5", -18.872, 1.098901, 0.7892),
    ("3", "6", 4.035, 0.440529, -0.7646),
    ("4", "5", -11.962, 0.719424, 0.7319),
    ("5", "6", 22.904, 0.833333, 1.4463),
]


@pytest.mark.parametrize(
    ("datum", "listed_m", "height_m", "sd_mm"),
    [
        (
            "fixed",
            {"6": 67.228},
            [68.923468, 60.715254, 63.193765, 56.283822, 44.322554, 67.228],
            [3.1221, 2.5961, 1.9680, 2.6257, 2.3020, 0],
        ),
        (
            "free",
            {"1": 68.927, "3": 63.193, "5": 44.324},
            [68.924873, 60.716658, 63.195169, 56.285226, 44.323958, 67.229404],
            [1.7519, 1.6498, 1.1349, 1.9386, 1.5997, 2.0003],
        ),
    ],
)
def test_niemeiers_network(datum, listed_m, height_m, sd_mm):
    marks = [{"name": name, "height_m": m, "fixed": True} for name, m in listed_m.items()]
    survey = survey_of([running(*row[:4]) for row in NIEMEIER], marks)
    ours = ngsfmt.adjust(survey, datum=datum, sigma_km_mm=1).adjustment
    assert ours.height_m == pytest.approx(height_m, abs=1e-6)
    assert ours.sd_mm == pytest.approx(sd_mm, abs=1e-4)
    assert ours.residual_mm == pytest.approx([row[4] for row in NIEMEIER], abs=1e-4)
    assert (ours.dof, ours.sigma0) == (4, pytest.approx(3.39418, abs=1e-5))
