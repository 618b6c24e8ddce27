import numpy as np
from pytest import approx

from ngsfmt.leveling.crossings import SlopeMap, plan_crossing
from ngsfmt.leveling.reports.plots.crossing_map import slope_map_figure
from ngsfmt.leveling.reports.plots.crossing_polar import polar_figure


def test_the_shading_ends_at_the_longest_crossing():
    axes = polar_figure(plan_crossing((7, 12), tolerance_mm=10)).axes[0]
    angle, length_m = axes.patches[0].get_xy().T
    drawn_m = np.interp([59.74, 120], np.degrees(angle), length_m, period=360)
    assert drawn_m == approx([148, 299], abs=1)
    # North is up and east is to the right.
    middle, north, east = axes.transData.transform([(0, 0), (0, 100), (np.pi / 2, 100)])
    assert np.sign(np.round([north - middle, east - middle])).tolist() == [[0, 1], [1, 0]]


def test_the_map_s_strokes_lie_along_the_level_azimuth():
    lat, lon = np.linspace(59.99, 60.01, 91), np.linspace(179.98, 180.02, 91)
    area = SlopeMap("a.gtx", 1.9, lat, lon, np.full((91, 91), 7.0), np.full((91, 91), 12.0))
    figure = slope_map_figure(area)
    figure.draw_without_rendering()
    axes = figure.axes[0]
    start, end = axes.transData.transform(axes.lines[0].get_xydata()[:2])
    assert np.degrees(np.arctan2(*(end - start))) % 180 == approx(149.74, abs=0.05)
    assert {label.get_text()[-1] for label in axes.get_xticklabels()} >= {"E", "W"}
