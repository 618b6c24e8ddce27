"""What the calls beside read, check and adjust return prints briefly, and pickles."""

import pickle
import shutil

import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.crossings import Slope, SlopeMap
from tests.helpers import ROOT


def started(folder):
    shutil.copytree(ROOT / "examples" / "first-order" / "raw", folder / "job")
    for number in range(30):
        (folder / "job" / f"photograph-{number}.jpg").touch()
    return ngsfmt.init(folder / "job")


def slope_map(_):
    degrees, slopes = np.linspace(50, 51, 91), np.full((91, 91), 7.0)
    return SlopeMap("model.gtx", 1.9, degrees, degrees, slopes, slopes)


# Each call, and a part of what it returns that must come through a pickle.
RETURNED = {
    "conditions": (lambda _: ngsfmt.adjust_by_conditions(np.ones(500), np.eye(500)), "residuals"),
    "error": (lambda _: ngsfmt.InputError("cause", "cure", file="a.csv", line=7), "__dict__"),
    "init": (started, "files"),
    "layout": (lambda _: ngsfmt.layout(), "grammar"),
    "plan": (lambda _: ngsfmt.plan_crossing((7, 12), length_m=420), "azimuth_tolerance_deg"),
    "simulation": (lambda folder: ngsfmt.simulate(folder, marks=30), "true_height_m"),
    "slope": (lambda _: Slope(7, 12, "model.gtx", 50, 20, 1.9), "level_azimuth_deg"),
    "slope map": (slope_map, "steepest_mm_per_km"),
    "transfer": (lambda _: ngsfmt.transfer_height((4200, 4.0), (350, 2.0, 2.5)), "warnings"),
}


@pytest.mark.parametrize("name", RETURNED)
def test_it_prints_in_three_lines_and_pickles(name, tmp_path):
    call, part = RETURNED[name]
    returned = call(tmp_path)
    assert len(repr(returned)) <= 240
    assert "\n" not in repr(returned)
    copy = pickle.loads(pickle.dumps(returned))
    assert repr(copy) == repr(returned)
    np.testing.assert_equal(getattr(copy, part), getattr(returned, part))
