"""The map that the paper proposes: how steep the quasigeoid is, and which way is level."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ngsfmt.leveling.crossings import SlopeMap
from ngsfmt.reporting.plots import drawing
from ngsfmt.reporting.plots.drawing import GREY, INK

# Light enough throughout for dark strokes to show on it.
_SHADES = LinearSegmentedColormap.from_list("slope", ["#f7fafc", "#b4cfe5", "#5590c2"])
_STROKES = 22  # along the map's longer side
_NO_DATA: dict[str, Any] = {"facecolor": "white", "edgecolor": GREY, "hatch": "////", "zorder": 0.1}


def slope_map_figure(area: SlopeMap) -> Figure:
    """Shading for the steepest slope, and a stroke along the level direction."""
    lat, lon, slope = area.lat_deg, area.lon_deg, area.steepest_mm_per_km
    # True shape at the middle latitude.
    stretch = 1 / np.cos(np.radians(area.middle_deg[0]))
    tallness = float(np.ptp(lat) * stretch / np.ptp(lon))
    height_in = float(np.clip(5.3 * tallness, 1.8, 6.5)) + 1.2
    title = f"Slope of the geoid in {Path(area.grid).name} (cells of {area.cell_km:.1f} km)"
    figure, axes = drawing.titled_frame(height_in, title, "compressed", aspect=stretch)
    least, most = np.nanmin(slope), np.nanmax(slope)
    levels = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, max(most, least + 1) * 1.001)
    shading = axes.contourf(lon, lat, np.ma.masked_invalid(slope), levels, cmap=_SHADES)
    drawing.style_axes(figure.colorbar(shading, label="Steepest slope, mm a km").ax)
    _draw_strokes(axes, area, tallness, stretch)
    if np.isnan(slope).any():
        behind = axes.fill_between(lon[[0, -1]], lat[0], lat[-1], label="No data", **_NO_DATA)
        behind.set(linewidth=0, hatch_linewidth=drawing.HATCH_PT)
    axes.set(xlim=lon[[0, -1]], ylim=lat[[0, -1]])
    axes.xaxis.set_major_locator(MaxNLocator(int(np.clip(7 / tallness, 1, 6))))
    axes.yaxis.set_major_locator(MaxNLocator(int(np.clip(10 * tallness, 1, 6))))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _angle((x + 180) % 360 - 180, "EW")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _angle(y, "NS")))
    drawing.legend(figure, loc="outside lower center", ncols=2)
    return figure


def _draw_strokes(axes: Axes, area: SlopeMap, tallness: float, stretch: float) -> None:
    counts = _STROKES * min(tallness, 1), _STROKES * min(1 / tallness, 1)
    steps = [round((len(area.lat_deg) - 1) / max(count, 1)) for count in counts]
    # Evenly spaced, with equal margins.
    last = len(area.lat_deg) - 1
    rows, columns = (slice((last % step + step) // 2, last, step) for step in steps)
    xi, eta = area.xi_arcsec[rows, columns], area.eta_arcsec[rows, columns]
    lon, lat = np.meshgrid(area.lon_deg[columns], area.lat_deg[rows])
    # Square to the slope, on the ground and then in the map's own degrees.
    north, east = -eta, xi / np.cos(np.radians(lat))
    size = np.hypot(north * stretch, east)
    has = size > 0
    half = 0.33 * np.ptp(area.lon_deg) * max(tallness, 1) / _STROKES / size[has]
    ends = np.array([[-1], [1], [np.nan]])
    x, y = lon[has] + ends * east[has] * half, lat[has] + ends * north[has] * half
    label = "Level direction: cross along it"
    axes.plot(x.T.ravel(), y.T.ravel(), color=INK, linewidth=1, solid_capstyle="round", label=label)


def _angle(degrees: float, sides: str) -> str:
    size = abs(round(degrees, 6))
    return f"{size:.8g}°{'' if size in (0, 180) else sides[int(degrees < 0)]}"
