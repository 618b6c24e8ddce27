import random
import sys
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from pytest import approx

from ngsfmt import InputError
from ngsfmt.leveling.formats.geoid_grid import geoid_slope, geoid_slope_map
from tests.leveling.crossings.grids import NO_DATA, STEP_DEG, plane, write_geotiff, write_gtx

pyproj = pytest.importorskip("pyproj")

WRITERS = {
    "point.gtx": write_gtx,
    "point.tif": write_geotiff,
    "area.tif": partial(write_geotiff, is_area=True),
    "matrix.tif": partial(write_geotiff, matrix=True),
}


@pytest.fixture(params=WRITERS)
def write(request, tmp_path):
    return partial(WRITERS[request.param], tmp_path / request.param)


def arcsec(slope):
    return slope.xi_arcsec, slope.eta_arcsec


@pytest.mark.parametrize("slope", [(7, 12), (-3, 0), (0, -2), (0, 0)])
@pytest.mark.parametrize(("lat", "lon"), [(51, 23), (-33.9, -70.6), (0, 0)])
def test_a_plane_gives_its_slopes(write, slope, lat, lon):
    grid = write(plane(*slope, lat), lat, lon)
    assert arcsec(geoid_slope(grid, lat, lon)) == approx(slope, abs=0.001)
    # Between nodes, at an edge and in the corners; the meridians converge a little.
    for up, right in ((0.3, -1.6), (4.8, 0), (-5, -5), (5, 5)):
        found = geoid_slope(grid, lat + up * STEP_DEG, lon + right * STEP_DEG)
        assert arcsec(found) == approx(slope, abs=0.03)
    assert found.cell_km == approx(1.85, abs=0.01)


@pytest.mark.parametrize(
    ("middle", "asked"),
    [(270, -90), (270, 270), (-90, 270), (180, -179.99), (180, 179.99), (-180, 180), (0, 359.99)],
)
def test_longitudes_run_either_way_and_across_the_date_line(write, middle, asked):
    grid = write(plane(7, 12, 52), 52, middle)
    assert arcsec(geoid_slope(grid, 52, asked)) == approx((7, 12), abs=0.002)


@pytest.mark.parametrize(("lat", "lon"), [(51.09, 23), (51, 22.91), (51, -23), (23, 51)])
def test_outside_the_grid(write, lat, lon):
    with pytest.raises(InputError, match="outside the grid") as caught:
        geoid_slope(write(plane(7, 12, 51), 51, 23), lat, lon)
    assert "latitudes 50.9167 to 51.0833 and longitudes 22.9167 to 23.0833" in caught.value.cure


@pytest.mark.parametrize(
    "hole",
    [np.s_[5, 5], np.s_[:5], np.s_[:, 7], np.s_[0], np.s_[:, -1], np.s_[0, 0], np.s_[-1, 4:6]],
    ids=["node", "half", "column", "south edge", "east edge", "corner", "pair on an edge"],
)
@pytest.mark.parametrize("slope", [(7, 12), (0, 5), (-5, 0)])
def test_missing_nodes_never_give_a_wrong_slope(tmp_path, hole, slope):
    heights = plane(*slope, 0)
    heights[hole] = NO_DATA
    area = geoid_slope_map(write_gtx(tmp_path / "a.gtx", heights, 0, 0), (-0.1, -0.1, 0.1, 0.1))
    has = ~np.isnan(area.xi_arcsec)
    assert has.mean() > 0.2
    assert abs(area.xi_arcsec[has] - slope[0]).max() < 0.01
    assert abs(area.eta_arcsec[has] - slope[1]).max() < 0.01


@pytest.mark.parametrize("cells_off", [0, 0.4, 1.2])
def test_beside_a_missing_node_there_is_no_slope(write, cells_off):
    heights = plane(7, 12, 51)
    heights[5, 5] = NO_DATA
    grid = write(heights, 51, 23)
    with pytest.raises(InputError, match="no data at or next to"):
        geoid_slope(grid, 51 + cells_off * STEP_DEG, 23)
    assert arcsec(geoid_slope(grid, 51, 23 + 2 * STEP_DEG)) == approx((7, 12), abs=0.001)


@pytest.mark.parametrize("name", ["Acme, Inc.gtx", "géoïde +a=1.GTX", "model.bin", "model.tif"])
def test_any_file_name_will_do(tmp_path, name):
    grid = write_gtx(tmp_path / name, plane(7, 12, 51), 51, 23)
    assert arcsec(geoid_slope(grid, 51, 23)) == approx((7, 12), abs=0.001)


def test_files_that_are_no_geoid(tmp_path):
    heights = plane(7, 12, 51)
    whole = write_gtx(tmp_path / "whole.gtx", heights, 51, 23).read_bytes()
    (tmp_path / "short.gtx").write_bytes(whole[:-8])
    (tmp_path / "page.gtx").write_text("<html>" + "Not found. " * 20, encoding="utf-8")
    (tmp_path / "empty.tif").touch()
    write_gtx(tmp_path / "terrain.gtx", heights + 300, 51, 23)
    write_geotiff(tmp_path / "projected.tif", heights, 51, 23, model=1)
    tiff = write_geotiff(tmp_path / "stripless.tif", heights, 51, 23)
    tiff.write_bytes(tiff.read_bytes().replace(b"\x16\x01\x03\x00", b"\x16\x02\x03\x00"))
    causes = {
        "stripless.tif": "not a geoid grid",
        "short.gtx": "cut short",
        "terrain.gtx": "too large or too steep",
        "absent.gtx": "cannot be read",
        **dict.fromkeys(("page.gtx", "empty.tif", "projected.tif"), "not a geoid grid"),
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            geoid_slope(tmp_path / name, 51, 23)


def test_damage_ends_in_a_slope_or_a_clear_error(write):
    grid, chance = write(plane(7, 12, 51, size=3), 51, 23), random.Random(8)
    whole, read = grid.read_bytes(), 0
    for _ in range(40):
        data = bytearray(whole)
        data[chance.randrange(len(data))] = chance.randrange(256)
        grid.write_bytes(data)
        with suppress(InputError):
            read += np.isfinite(arcsec(geoid_slope(grid, 51, 23))).all()
    assert 0 < read < 40


def test_without_pyproj_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(InputError, match=r"(?s)needs pyproj.*pip install"):
        geoid_slope(tmp_path / "any.gtx", 51, 23)


def test_proj_s_network_is_off_while_a_grid_is_open(tmp_path, monkeypatch):
    # A stand-in for the switch, so that the real one is never turned on.
    switched = []
    monkeypatch.setattr(pyproj.network, "is_network_enabled", lambda: True)
    monkeypatch.setattr(pyproj.network, "set_network_enabled", switched.append)
    geoid_slope(write_gtx(tmp_path / "a.gtx", plane(7, 12, 51), 51, 23), 51, 23)
    assert switched == [False, True]


def test_an_area_may_span_the_date_line(tmp_path):
    grid = write_gtx(tmp_path / "a.gtx", plane(7, 12, 52), 52, 180)
    area = geoid_slope_map(grid, (51.95, 179.96, 52.05, -179.94))
    assert area.middle_deg == approx((52, -179.99))
    assert area.steepest_mm_per_km == approx(67.35, abs=0.1)


@pytest.mark.parametrize(
    ("area", "cause"),
    [((52, 22, 50, 24), "empty"), ((10, 10, 11, 11), "no data"), ((50, 22, 90, 24), "latitude")],
)
def test_bad_areas(tmp_path, area, cause):
    with pytest.raises(InputError, match=cause):
        geoid_slope_map(write_gtx(tmp_path / "a.gtx", plane(7, 12, 51), 51, 23), area)
