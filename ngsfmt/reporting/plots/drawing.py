"""What all plots share: the style, the frame, and ways to draw any amount of data.

The style is in no global setting, so give every text `**TEXT` and every line its colour and width.
Colour never carries a meaning alone: what is marked also differs in shape, weight or dashes.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ngsfmt.core.columns import Floats
from ngsfmt.reporting.blocks import printable

INK, BLUE, RED, GREY, PALE = "#1c2530", "#2c6a9e", "#a31515", "#66717d", "#e3e8ed"
WIDTH_IN = 6.8  # within the margins of both Letter and A4
TEXT_PT, HATCH_PT = 8.5, 0.5
TEXT: dict[str, Any] = {"fontsize": TEXT_PT, "color": INK, "parse_math": False}  # a mark may be $x$
TITLE: dict[str, Any] = TEXT | {"fontsize": 9, "fontweight": "bold"}
DENSE = 2_000  # more points than this are thinned, and go into the page as an image
THINNED = " Points that would cover each other are drawn once."
GOOD: dict[str, Any] = {"marker": "o", "color": BLUE, "markersize": 4, "markeredgewidth": 0}
BAD: dict[str, Any] = {"marker": "x", "color": RED, "markersize": 6, "markeredgewidth": 1.6}
_CELLS = 400
_LONGEST_NAME = 20


def frame(height_in: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes. Fixed margins cost a fraction of the time of fitted ones."""
    figure = Figure(figsize=(WIDTH_IN, height_in))
    figure.subplots_adjust(0.105, 0.46 / height_in, 0.98, 1 - 0.3 / height_in, 0.3, 0.3)
    panels = figure.subplots(rows, columns, **options)
    for axes in figure.axes:
        style_axes(axes)
        axes.grid(color=PALE, linewidth=0.5)
        axes.spines[["right", "top"]].set_visible(False)
        axes.ticklabel_format(useOffset=False)
    return figure, panels


def titled_frame(height_in: float, title: str, layout: Any, **options: Any) -> tuple[Figure, Any]:
    """A figure that stands alone and its axes, with the margins fitted by that `layout` engine."""
    figure = Figure(figsize=(WIDTH_IN, height_in), layout=layout)
    figure.suptitle(title, wrap=True, **TITLE | {"fontsize": 10})
    return figure, style_axes(figure.add_subplot(**options))


def style_axes(axes: Axes) -> Axes:
    """Thin grey edges and ticks behind the data, and small labels."""
    axes.set_axisbelow(True)
    axes.spines[:].set(edgecolor=GREY, linewidth=0.6)
    axes.tick_params(colors=GREY, labelsize=TEXT_PT)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(**TEXT)
        axis.offsetText.set_fontsize(TEXT_PT)
    return axes


def legend_above(axes: Axes) -> None:
    """The key in one row, where it hides no data."""
    if axes.get_legend_handles_labels()[0]:
        spacing = {"borderaxespad": 0.2, "columnspacing": 1.3, "handletextpad": 0.4}
        legend(axes, loc="lower right", bbox_to_anchor=(1, 1), ncols=7, **spacing)


def legend(owner: Axes | Figure, **options: Any) -> None:
    """The key to whatever has a label."""
    key = owner.legend(frameon=False, fontsize=TEXT_PT, labelcolor=INK, **options)
    for swatch in key.get_patches():
        swatch.set_hatch_linewidth(HATCH_PT)


def points(axes: Axes, x: Floats, y: Floats, **style: Any) -> None:
    """Those of the points that are known."""
    rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if len(rows) > DENSE:
        cells = [(v - v.min()) / (np.ptp(v) or 1) * (_CELLS - 1) // 1 for v in (x[rows], y[rows])]
        rows = rows[np.unique(cells[0] * _CELLS + cells[1], return_index=True)[1]]
        style |= {"rasterized": True, "markersize": style["markersize"] / 2}
        style["markeredgewidth"] = style.get("markeredgewidth", 1) / 2
    if len(rows):
        axes.plot(x[rows], y[rows], linestyle="none", **style)


def name_label(name: str) -> str:
    """A mark's name, short enough for a plot. Its end often tells it from the others."""
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else f"{name[:11]}\u2026{name[-8:]}"
