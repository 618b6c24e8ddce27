"""Seventeen networks that GNU Gama 2.33 adjusted."""

import json

import pytest

import ngsfmt
from tests.helpers import found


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
