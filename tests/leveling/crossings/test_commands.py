from xml.etree import ElementTree

import pytest
from pytest import approx

from tests.leveling.crossings.grids import plane, write_gtx

TABLE_1 = "crossing transfer --ab 350 2.0 2.016 --bc 420 4.0"


@pytest.fixture
def ngsfmt(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: run(*line.split())


@pytest.fixture
def grid(tmp_path):
    pytest.importorskip("pyproj")
    return write_gtx(tmp_path / "geoid.gtx", plane(7, 12, -34), -34, 290)


def test_plan_as_json(ngsfmt):
    line = "crossing plan --xi 7 --eta 12 --tolerance 10 --length 420 --azimuth 120 --format json"
    plan = ngsfmt(line).json
    assert plan["steepest_azimuth_deg"] == approx(59.74, abs=0.01)
    assert plan["level_azimuth_deg"] == approx(149.74, abs=0.01)
    assert plan["longest_at_any_azimuth_m"] == approx(148, abs=0.5)
    assert plan["intended"]["longest_m"] == approx(299, abs=0.5)
    assert plan["intended"]["rise_mm"] == approx(10 * 420 / 299, abs=0.02)
    assert plan["intended"] in plan["by_azimuth"]


def test_plan_as_text(ngsfmt):
    ran = ngsfmt("crossing plan --xi 12 --eta 12 --length 1000 --order 1-I --azimuth 140")
    words = " ".join(ran.out.split())
    assert ran.status == 0
    assert words.startswith("Cross at azimuth 135.0 or 315.0 degrees, within 0.35 degrees")
    assert "beyond the tolerance" in words and "(assumed)" in words
    assert "Deflections of the vertical have the opposite sign" in words


@pytest.mark.parametrize("xi", ["-7", "-7.", "-.7e1", "\N{MINUS SIGN}7"])
def test_negative_numbers_in_any_spelling(ngsfmt, xi):
    plan = ngsfmt(f"crossing plan --xi {xi} --eta -12 --format json").json
    assert plan["steepest_azimuth_deg"] == approx(239.74, abs=0.01)


def test_no_slope(ngsfmt):
    assert ngsfmt("crossing plan --xi 0 --eta 0").out.startswith("Cross at any azimuth")
    plan = ngsfmt("crossing plan --xi 0 --eta -0 --format json").json
    assert plan["level_azimuth_deg"] is plan["longest_at_any_azimuth_m"] is None


def test_a_short_crossing_may_go_any_way(ngsfmt):
    assert ngsfmt("crossing plan --xi 0 --eta 2 --length 300").out.startswith("Cross at any")
    assert ngsfmt("crossing plan --xi 0 --eta 2 --length 320").out.startswith("Cross at azimuth")


def test_plan_from_a_grid(ngsfmt, grid):
    plan = ngsfmt("crossing plan --grid geoid.gtx --at -34 -70 --format json").json
    assert plan["level_azimuth_deg"] == approx(149.74, abs=0.01)
    assert plan["grid"]["cell_km"] == approx(1.85, abs=0.01)


def test_transfer_as_json(ngsfmt):
    transfer = ngsfmt(f"{TABLE_1} --format json").json
    assert (transfer["method"], transfer["dh_m"], transfer["sigma_mm"]) == ("II", 4.0192, None)
    assert [one["rule"] for one in transfer["not_checked"]] == ["crossing-not-in-line"]
    sigmas = "--sigma-bc 3 --sigma-ab 2 1.5 --correlation 0"
    assert ngsfmt(f"{TABLE_1} {sigmas} --format json").json["sigma_mm"] == approx(18**0.5)


def test_transfer_downhill_as_text(ngsfmt):
    ran = ngsfmt("crossing transfer --ab 350 -2.0 -2.016 --bc 420 -4.0")
    assert ran.out.startswith("From B to C: -4.0192 m, by method II")
    assert "not known" in ran.out and "Not checked" in ran.out and "not leveling" in ran.out


def test_warnings_go_to_standard_error_and_into_the_json(ngsfmt, grid):
    layout = "--azimuth-bc 60 --grid geoid.gtx --at -34 290"
    ran = ngsfmt(f"crossing transfer --bc 420 4 {layout} --format json")
    assert ran.status == 0 and ran.err.startswith("warning crossing-off-isoline")
    assert ran.json["warnings"][0]["value"] == approx(10 * 420 / 148.5, abs=0.02)


@pytest.mark.parametrize("slopes", ["--xi 7 --eta 12 --length 420 --azimuth 120", "--xi 0 --eta 0"])
def test_the_polar_plot_carries_the_advice(ngsfmt, tmp_path, slopes):
    advice = ngsfmt(f"crossing plan {slopes} --plot plan.svg").out.splitlines()[0]
    assert advice in ElementTree.parse(tmp_path / "plan.svg").getroot().itertext()


def test_pictures_in_other_formats(ngsfmt, tmp_path, grid):
    area = "--area -34.1 -70.2 -33.9 -69.8"
    assert ngsfmt(f"crossing plan --grid geoid.gtx {area} --map a.PNG --plot a.pdf").status == 0
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plan", "no slopes are given"),
        ("plan --xi 7", "Give both --xi and --eta"),
        ("plan --xi 7 --eta 1 --grid geoid.gtx --at -34 -70", "in two ways"),
        ("plan --grid geoid.gtx", "both --grid and --at"),
        ("plan --xi 7,5 --eta 1", "not a number such as"),
        ("plan --xi nan --eta 1", "cannot be nan"),
        ("plan --xi 7 --eta 1 --map a.svg", "a map needs"),
        ("plan --xi 7 --eta 1 --plot a.jpg", ".svg, .png, .pdf"),
        ("plan --xi 7 --eta 1 --plot a.svg -o a.svg", "same name"),
        ("plan --grid geoid.gtx --at -34 70", "outside the grid"),
        ("plan --grid geoid.gtx --at -34 -70 -o geoid.gtx", "never overwritten"),
        ("transfer --ab 350 2 2.016", "--bc"),
        ("transfer --bc 0.42 4", "from 1 to 100,000 m"),
        ("", "STEP"),
    ],
)
def test_bad_input(ngsfmt, tmp_path, grid, line, cause):
    before = grid.read_bytes()
    ran = ngsfmt(f"crossing {line}")
    assert (ran.status, ran.out) == (2, "") and cause in ran.err
    assert list(tmp_path.iterdir()) == [grid] and grid.read_bytes() == before
