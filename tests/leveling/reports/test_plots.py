from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from ngsfmt.leveling.reports.plots import charts
from ngsfmt.leveling.reports.plots.mark_placement import MOST_PARTS, placement_of
from ngsfmt.leveling.reports.plots.network import network_plot
from tests.helpers import both_ways
from tests.leveling.reports.surveys import checked, line_of, triangle


def laid_out(rows, marks=(), urgent=()):
    network = checked(rows, marks).evidence.network
    placement = placement_of(network, np.isin(network.marks.name, urgent))
    return placement, dict(zip(network.marks.name, placement.places, strict=True))


def grid(side):
    ways = [[f"{i}_{j}" for j in range(side)] for i in range(side)]
    return [row for way in (*ways, *zip(*ways, strict=True)) for row in line_of(way)]


def test_a_map_spans_the_date_line_and_places_a_mark_without_a_position():
    marks = [
        {"name": "A", "lat_deg": 0, "lon_deg": 179.99},
        {"name": "C", "lat_deg": 0.01, "lon_deg": -179.99},
    ]
    placement, at = laid_out(line_of("ABC"), marks)
    # At the equator a degree is 111.32 km of longitude and 110.57 km of latitude.
    assert at["C"] - at["A"] == pytest.approx(2.2264 + 1.1057j, abs=1e-3)
    assert at["B"] == pytest.approx((at["A"] + at["C"]) / 2)
    assert (placement.is_map, placement.guessed) == (True, 1)


@pytest.mark.parametrize(
    "rows",
    [
        grid(5),
        line_of([f"M{n}" for n in range(60)]) + both_ways("M30", "SPUR", 1.0),
        [row for n in range(6) for row in both_ways("HUB", f"M{n}", 1.0)],
        triangle() + line_of("PQRS") + line_of("XY"),
    ],
    ids=["grid", "line", "star", "parts"],
)
def test_a_schematic_keeps_neighbours_near_and_all_marks_apart(rows):
    placement, at = laid_out(rows)
    assert not placement.is_map
    assert max(abs(at[row["from_mark"]] - at[row["to_mark"]]) for row in rows) < 1.6
    assert min(abs(a - b) for a, b in combinations(at.values(), 2)) > 0.4
    assert np.ptp(placement.places.real) < 4 * np.ptp(placement.places.imag)


def test_of_many_parts_the_failing_are_drawn():
    rows = [row for n in range(MOST_PARTS + 5) for row in both_ways(f"A{n}", f"B{n}", 1.0)]
    last = f"A{MOST_PARTS + 4}"
    placement, at = laid_out(rows, urgent=[last])
    assert np.isfinite(placement.places).sum() == 2 * MOST_PARTS
    assert np.isfinite(at[last])


def test_a_failing_section_differs_by_more_than_colour():
    svg, _ = network_plot(checked(triangle()))
    styles = [one.get("style", "") for one in ElementTree.fromstring(svg).iter()]
    assert any("#a31515; stroke-width: 2.8" in one for one in styles)
    assert "#a31515" not in network_plot(checked(line_of("ABC")))[0]


def test_one_blunder_does_not_flatten_the_misclosures():
    svg, caption = charts.misclosure_plot(checked(line_of("ABCD") + both_ways("D", "E", 1, 1, 900)))
    assert "off the scale" in svg
    assert "900.0" in caption


def test_dense_plots_become_small_images():
    result = checked(grid(40))
    for svg, _ in (network_plot(result), charts.residuals_plot(result)):
        assert 'href="data:image/png' in svg
        assert len(svg) < 600_000
