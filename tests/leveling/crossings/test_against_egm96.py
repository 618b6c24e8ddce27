"""The real EGM96 grid, read here with numpy alone. Its 15' cells show only regional slopes."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from ngsfmt.leveling.formats.geoid_grid import geoid_slope, geoid_slope_map
from tests.leveling.crossings.grids import ARCSEC

pyproj = pytest.importorskip("pyproj")

GRID = Path("/usr/share/proj/egm96_15.gtx")
pytestmark = pytest.mark.skipif(not GRID.exists(), reason="needs Debian's package proj-data")


def expected_arcsec(lat, lon):
    heights = np.memmap(GRID, ">f4", "r", offset=40, shape=(721, 1440))

    def height_m(lat, lon):
        (row, up), (column, right) = divmod((lat + 90) * 4, 1), divmod((lon + 180) * 4, 1)
        cell = heights[np.ix_([int(row), int(row) + 1], (int(column) + np.arange(2)) % 1440)]
        return np.array([1 - up, up]) @ cell @ np.array([1 - right, right])

    def between(a, b):
        distance_m = pyproj.Geod(ellps="GRS80").inv(*a[::-1], *b[::-1])[2]
        return (height_m(*b) - height_m(*a)) / distance_m / ARCSEC

    return (
        between((lat - 0.125, lon), (lat + 0.125, lon)),
        between((lat, lon - 0.125), (lat, lon + 0.125)),
    )


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        *((38.63, -90.18), (38.63, 269.82), (28.0, 86.9), (-33.45, -70.67), (0, 0), (51.5, -0.05)),
        *((-16.8, 179.95), (-16.8, 180), (-16.8, -180), (-16.8, -179.9), (71.3, 203.2)),
    ],
)
def test_slopes(lat, lon):
    slope = geoid_slope(GRID, lat, lon)
    assert (slope.xi_arcsec, slope.eta_arcsec) == approx(expected_arcsec(lat, lon), abs=0.001)
    assert slope.cell_km == approx(27.8, abs=0.2)


def test_the_paper_s_steep_place_is_steep_in_deflections():
    # The paper gives +7" and +12" at Krasnystaw, where its quasigeoid falls to the north-east.
    slope = geoid_slope(GRID, 50.98, 23.17)
    assert (slope.xi_arcsec, slope.eta_arcsec) == approx((-7, -12), abs=4)
    assert slope.level_azimuth_deg == approx(150, abs=15)


def test_no_node_of_the_whole_model_is_taken_for_missing():
    area = geoid_slope_map(GRID, (-89.9, -180, 89.9, 180))
    assert np.isfinite(area.steepest_mm_per_km).all()
