"""What the report's plots share: the frame, and ways to draw any amount of data."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ngsfmt.core.columns import Floats
from ngsfmt.reporting.blocks import printable
from ngsfmt.reporting.plots.svg import BLUE, RED, WIDTH_IN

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
    return figure, figure.subplots(rows, columns, **options)


def legend_above(axes: Axes) -> None:
    """The key in one row, where it hides no data."""
    if axes.get_legend_handles_labels()[0]:
        spacing = {"borderaxespad": 0.2, "columnspacing": 1.3, "handletextpad": 0.4}
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=7, **spacing)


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


def width_pt(text: str, size_pt: float) -> float:
    """How wide a label is in matplotlib's font, which is no narrower than a browser's."""
    font = FontProperties(size=size_pt)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def name_label(name: str) -> str:
    """A mark's name, short enough for a plot. Its end often tells it from the others."""
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else f"{name[:11]}\u2026{name[-8:]}"
