"""The network, with what fails marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ngsfmt.reports import tables
from ngsfmt.reports.plots.drawing import BAD, DENSE, frame, legend_above, name_label, points
from ngsfmt.reports.plots.layout import MOST_PARTS, Layout, Places, layout_of
from ngsfmt.reports.plots.svg import BLUE, INK, RED, WIDTH_IN, plot_style, svg_of
from ngsfmt.survey.columns import Bools, Ints
from ngsfmt.validation.results import Result
from ngsfmt.words import counted

_MOST_DOTS = 600
_MOST_LABELS = 70
_MOST_LOOPS = 200
_LABEL_PT = 7.0


@plot_style()
def network_plot(result: Result) -> tuple[str, str]:
    """The SVG and its caption."""
    evidence, network = result.evidence, result.evidence.network
    sections = network.sections
    failing = tables.to_relevel(result)
    failing |= tables.against_limits(result, "section_misclosure_mm", len(sections))[1]
    urgent = np.zeros(len(network.marks), dtype=bool)
    urgent[np.r_[sections.from_index[failing], sections.to_index[failing]]] = True
    layout = layout_of(network, urgent)
    places = layout.places
    axes, points_per_unit = _axes(layout)

    start, end = places[sections.from_index], places[sections.to_index]
    crossing = sections.sum(evidence.survey.runnings.is_crossing[sections.runnings]) > 0
    is_dense = len(sections) > DENSE
    open_loops = _shade_loops(axes, result, places)
    thin, thick = (0.4, 1.2) if is_dense else (1.1, 3.0)
    for rows, label, style in (
        (~failing & ~crossing, "section", {"color": BLUE, "linewidth": thin}),
        (crossing, "crossing", {"color": INK, "linewidth": 1.6, "linestyle": (0, (2, 1.5))}),
        (failing & ~crossing, "", {"color": RED, "linewidth": thick}),
    ):
        _segments(axes, start[rows], end[rows], label=label, **style)
    if failing.any():
        middle = (start + end)[failing] / 2
        middle = middle if len(middle) <= _MOST_DOTS else middle[:0]
        cross: dict[str, Any] = BAD | {"markersize": 9}
        points(axes, middle.real, middle.imag, **cross)
        axes.plot([], [], label="failing section", linewidth=thick, **cross)
    _marks(axes, result, places)
    is_junction = np.bincount(np.r_[network.links.tail, network.links.head], None, len(places)) > 0
    merit = 4 * urgent + 2 * network.marks.is_control + is_junction
    merit = merit * np.isfinite(places) if is_dense else (merit + 1) * np.isfinite(places)
    named = np.argsort(-merit, kind="stable")[: min((merit > is_dense).sum(), 10 * _MOST_LABELS)]
    _label(axes, network.marks.name, places, named, urgent, points_per_unit)
    legend_above(axes)
    figure: Any = axes.figure
    return svg_of(figure), _caption(result, layout, open_loops)


def _axes(layout: Layout) -> tuple[Axes, float]:
    """Axes of one scale both ways, as tall as the network needs; and that scale."""
    drawn = layout.places[np.isfinite(layout.places)]
    low, high = (
        complex(drawn.real.min(), drawn.imag.min()),
        complex(drawn.real.max(), drawn.imag.max()),
    )
    span, middle = high - low, (high + low) / 2
    span_x = max(span.real, 1e-6 if layout.is_map else 3.0)
    height_in = float(np.clip(5 * span.imag / span_x + 1.3, 1.8, 5.2))
    figure, axes = frame(height_in)
    if layout.is_map:
        axes.set(xlabel="km east", ylabel="km north")
    else:
        figure.subplots_adjust(left=0.01, right=0.99, bottom=0.01)
        axes.set_axis_off()
    box = axes.get_position()
    width_pt, height_pt = box.width * WIDTH_IN * 72, box.height * height_in * 72
    scale = min((width_pt - 90) / span_x, (height_pt - 36) / max(span.imag, 1e-9))
    half_x, half_y = width_pt / scale / 2, height_pt / scale / 2
    axes.set_xlim(middle.real - half_x, middle.real + half_x)
    axes.set_ylim(middle.imag - half_y, middle.imag + half_y)
    return axes, scale


def _segments(axes: Axes, start: Places, end: Places, **style: Any) -> None:
    if len(start):
        path = np.column_stack([start, end, np.full(len(start), complex(np.nan, np.nan))]).ravel()
        axes.plot(path.real, path.imag, rasterized=len(start) > DENSE, **style)


def _shade_loops(axes: Axes, result: Result, places: Places) -> int:
    """Hatch the worst of the loops that miss their limit, and count them all."""
    loops = result.evidence.network.loops
    limit_mm, beyond = tables.against_limits(result, "loop_misclosure_mm", len(loops))
    rows = np.flatnonzero(beyond)
    worst = rows[tables.highest(tables.strain(loops.misclosure_mm, limit_mm)[rows], _MOST_LOOPS)]
    rings = [ring for row in worst if np.isfinite(ring := places[loops.marks_of(row)]).all()]
    paths = [
        Path(np.c_[ring.real, ring.imag][[*range(len(ring)), 0]], closed=True) for ring in rings
    ]
    if paths:
        looks: dict[str, Any] = {"facecolor": "#fbeaea", "edgecolor": RED, "linewidth": 0}
        patch = PathPatch(Path.make_compound_path(*paths), hatch="///", **looks)
        patch.set(label="failing loop", rasterized=sum(map(len, rings)) > DENSE)
        axes.add_artist(patch)
    return len(rows)


def _marks(axes: Axes, result: Result, places: Places) -> None:
    network, sections = result.evidence.network, result.evidence.network.sections
    control, is_few = network.marks.is_control, len(places) <= _MOST_DOTS
    returns = np.zeros(len(places), dtype=bool)
    returns[sections.from_index[sections.from_index == sections.to_index]] = True
    for rows, label, marker, size, fill in (
        (returns, "run back to its start", "o", 14, "none"),
        (~control & is_few, "mark", "o", 4.5 if len(places) < 100 else 2.5, "white"),
        (control, "control", "^", 7 if is_few else 4, INK),
    ):
        style = {"marker": marker, "markersize": size, "markerfacecolor": fill, "color": INK}
        points(
            axes, places[rows].real, places[rows].imag, label=label, **style, markeredgewidth=0.8
        )


def _label(axes: Axes, names: Any, places: Places, rows: Ints, bold: Bools, scale: float) -> None:
    """Name the marks in turn, each beside its dot where it covers no other name or dot."""
    dots = places[np.isfinite(places)] * scale if len(places) <= _MOST_DOTS else places[:0]
    taken = [(dot.real - 2.5, dot.real + 2.5, dot.imag - 2.5, dot.imag + 2.5) for dot in dots]
    boxes = np.array(taken).reshape(-1, 4)
    (left, right), middle = np.array(axes.get_xlim()) * scale, np.nanmean(places)
    for row in rows:
        text, at = name_label(names[row]), places[row] * scale
        width = 0.6 * _LABEL_PT * len(text)
        out_x, out_y = (
            1 if one >= 0 else -1
            for one in ((places[row] - middle).real, (places[row] - middle).imag)
        )
        for side_x, side_y in ((out_x, out_y), (out_x, -out_y), (-out_x, out_y), (-out_x, -out_y)):
            x0, x1 = sorted(at.real + side_x * np.array([3, 3 + width]))
            y0, y1 = sorted(at.imag + side_y * np.array([3, 4 + _LABEL_PT]))
            hits = (boxes[:, 0] < x1) & (boxes[:, 1] > x0) & (boxes[:, 2] < y1) & (boxes[:, 3] > y0)
            if left <= x0 and x1 <= right and not hits.any():
                boxes = np.vstack([boxes, [x0, x1, y0, y1]])
                axes.text(
                    (x0 if side_x > 0 else x1) / scale,
                    (y0 + 1.5) / scale,
                    text,
                    fontsize=_LABEL_PT,
                    fontweight="bold" if bold[row] else "normal",
                    horizontalalignment="left" if side_x > 0 else "right",
                )
                break
        if len(boxes) - len(taken) >= (_MOST_LABELS if len(dots) else _MOST_LABELS // 5):
            return


def _caption(result: Result, layout: Layout, open_loops: int) -> str:
    network = result.evidence.network
    if layout.is_map:
        text = "The marks by their positions; sections are drawn straight."
    else:
        text = "A schematic, not to scale: too few marks have positions."
    if layout.guessed:
        text += f" {counted(layout.guessed, 'mark')} without one lie among their neighbours."
    if not layout.is_map and network.part_count > MOST_PARTS:
        text += f" {MOST_PARTS} of {network.part_count:,} parts: failing ones, then the largest."
    if open_loops > _MOST_LOOPS:
        text += f" The worst {_MOST_LOOPS} of {open_loops:,} failing loops are hatched."
    if len(network.marks) > _MOST_DOTS:
        text += f" Of {len(network.marks):,} marks, only control is marked."
    return text + " Names are given where there is room."
