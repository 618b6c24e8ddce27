"""The network, with what fails marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ngsfmt.core.columns import Bools, Ints
from ngsfmt.core.words import counted
from ngsfmt.leveling.measures.closures import loop_misclosure_mm, section_misclosure_mm
from ngsfmt.leveling.reports import tables
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import highest
from ngsfmt.reporting.plots import drawing
from ngsfmt.reporting.plots.drawing import BAD, BLUE, DENSE, INK, RED, TEXT, WIDTH_IN
from ngsfmt.reporting.plots.settings import default_settings
from ngsfmt.reporting.plots.svg import extent_pt, svg_of
from .mark_placement import MOST_PARTS, Placement, Places, placement_of

_MOST_DOTS = 600
_MOST_LABELS = 70
_MOST_LOOPS = 200
_MOST_POINTS = 10_000  # of one line; the rasterizer overflows on much longer ones
_LABEL_PT = 7.0
_RING_PT = 12.0
_LIGHT_BLUE = "#9dbad3"  # a dense network must leave the red standing out, in grey too


@default_settings()
def network_plot(result: Result) -> tuple[str, str]:
    """The SVG and its caption."""
    network, sections = result.evidence.network, result.evidence.network.sections
    failing = tables.to_relevel(result)
    failing |= tables.against_limits(result, section_misclosure_mm, len(sections))[1]
    urgent = np.zeros(len(network.marks), dtype=bool)
    urgent[np.r_[sections.from_index[failing], sections.to_index[failing]]] = True
    placement = placement_of(network, urgent)
    places = placement.places
    figure, axes, points_per_unit = _frame(placement)
    open_loops = _shade_loops(axes, result, places)
    _sections(axes, result, places, failing, _RING_PT / points_per_unit)
    _marks(axes, result, places)
    is_few = len(places) <= _MOST_DOTS
    is_junction = np.bincount(np.r_[network.links.tail, network.links.head], None, len(places)) > 0
    merit = 8 * urgent + 4 * network.marks.is_control + 2 * (is_junction & is_few)
    merit = (merit + (len(places) <= _MOST_LABELS)) * np.isfinite(places)
    named = np.argsort(-merit, kind="stable")[: min((merit > 0).sum(), 10 * _MOST_LABELS)]
    if not is_few and len(named) > _MOST_LABELS:
        named = named[: urgent.sum()] if urgent.sum() <= _MOST_LABELS else named[:0]
    _label(axes, network.marks.name, places, named, urgent, points_per_unit)
    drawing.legend_above(axes)
    return svg_of(figure), _caption(result, placement, open_loops)


def _sections(axes: Axes, result: Result, places: Places, failing: Bools, radius: float) -> None:
    """Straight from mark to mark; a running that returns to its mark is a ring."""
    sections = result.evidence.network.sections
    start, end = places[sections.from_index], places[sections.to_index]
    returns = sections.from_index == sections.to_index
    crossing = sections.sum(result.survey.runnings.is_crossing[sections.runnings]) > 0
    ring = radius * (1j - 1j * np.exp(1j * np.linspace(0, 2 * np.pi, 25)))
    thin, thick, blue = (0.4, 1.2, _LIGHT_BLUE) if len(sections) > DENSE else (1.1, 2.8, BLUE)
    for rows, label, style in (
        (~failing & ~crossing, "section", {"color": blue, "linewidth": thin}),
        (crossing, "crossing", {"color": INK, "linewidth": 2.2, "linestyle": (0, (1.2, 1.2))}),
        (failing & ~crossing, "", {"color": RED, "linewidth": thick}),
    ):
        strokes = np.c_[start[rows & ~returns], end[rows & ~returns]]
        _strokes(axes, [strokes, start[rows & returns, None] + ring], label=label, **style)
    if failing.any():
        middle = ((start + end) / 2 + 2j * radius * returns)[failing]
        cross: dict[str, Any] = BAD | {"markersize": 8}
        if len(middle) <= _MOST_DOTS:
            drawing.points(axes, middle.real, middle.imag, **cross)
        axes.plot([], [], label="failing section", linewidth=thick, **cross)


def _frame(placement: Placement) -> tuple[Figure, Axes, float]:
    """Axes of one scale both ways, as tall as the network needs; and that scale."""
    drawn = placement.places[np.isfinite(placement.places)]
    low = complex(drawn.real.min(), drawn.imag.min())
    high = complex(drawn.real.max(), drawn.imag.max())
    span, middle = high - low, (high + low) / 2
    span_x = max(span.real, 1e-6 if placement.is_map else 3.0)
    height_in = float(np.clip(5 * span.imag / span_x + 1.5, 1.6, 4.6))
    figure, axes = drawing.frame(height_in)
    if placement.is_map:
        axes.set(xlabel="km east", ylabel="km north")
    else:
        figure.subplots_adjust(left=0.01, right=0.99, bottom=0.01)
        axes.set_axis_off()
    box = axes.get_position()
    across_pt, height_pt = box.width * WIDTH_IN * 72, box.height * height_in * 72
    scale = min((across_pt - 90) / span_x, (height_pt - 54) / max(span.imag, 1e-9))
    half_x, half_y = across_pt / scale / 2, height_pt / scale / 2
    axes.set_xlim(middle.real - half_x, middle.real + half_x)
    axes.set_ylim(middle.imag - half_y, middle.imag + half_y)
    return figure, axes, scale


def _strokes(axes: Axes, groups: list[Places], label: str, **style: Any) -> None:
    """Each row of each group is one stroke. As one line with gaps, they are drawn much faster."""
    gap = complex(np.nan, np.nan)
    path = np.concatenate([np.c_[rows, np.full(len(rows), gap)].ravel() for rows in groups])
    for start in range(0, len(path), _MOST_POINTS):
        piece = path[start : start + _MOST_POINTS + 1]
        axes.plot(piece.real, piece.imag, label=label, rasterized=len(path) > 3 * DENSE, **style)
        label = ""


def _shade_loops(axes: Axes, result: Result, places: Places) -> int:
    """Hatch the worst of the loops that miss their limit, and count them all."""
    loops = result.evidence.network.loops
    limit_mm, beyond = tables.against_limits(result, loop_misclosure_mm, len(loops))
    rows = np.flatnonzero(beyond)
    worst = rows[highest(tables.strain(loops.misclosure_mm, limit_mm)[rows], _MOST_LOOPS)]
    rings = [ring for row in worst if np.isfinite(ring := places[loops.marks_of(row)]).all()]
    paths = [
        Path(np.c_[ring.real, ring.imag][[*range(len(ring)), 0]], closed=True) for ring in rings
    ]
    if paths:
        patch = PathPatch(Path.make_compound_path(*paths), facecolor="#fbeaea", edgecolor=RED)
        patch.set(linewidth=0, hatch="///", hatch_linewidth=drawing.HATCH_PT)
        patch.set(label="failing loop", rasterized=sum(map(len, rings)) > DENSE)
        axes.add_artist(patch)
    return len(rows)


def _marks(axes: Axes, result: Result, places: Places) -> None:
    control, is_few = result.evidence.network.marks.is_control, len(places) <= _MOST_DOTS
    for rows, label, marker, size, fill in (
        (~control & is_few, "mark", "o", 4.5 if len(places) < 100 else 2.5, "white"),
        (control, "control", "^", 7 if is_few else 4, INK),
    ):
        style = {"marker": marker, "markersize": size, "markerfacecolor": fill, "color": INK}
        at = places[rows]
        drawing.points(axes, at.real, at.imag, label=label, markeredgewidth=0.8, **style)


def _label(axes: Axes, names: Any, places: Places, rows: Ints, bold: Bools, scale: float) -> None:
    """Name the marks in turn, each beside its dot where it covers no other name or dot."""
    dots = places[np.isfinite(places)] * scale if len(places) <= _MOST_DOTS else places[:0]
    taken = [(dot.real - 2.5, dot.real + 2.5, dot.imag - 2.5, dot.imag + 2.5) for dot in dots]
    boxes = np.array(taken).reshape(-1, 4)
    (left, right), middle = np.array(axes.get_xlim()) * scale, np.nanmean(places)
    for row in rows:
        text, at = drawing.name_label(names[row]), places[row] * scale
        weight = "bold" if bold[row] else "normal"
        width, outward = extent_pt(text, _LABEL_PT, weight)[0], places[row] - middle
        out_x, out_y = (1 if part >= 0 else -1 for part in (outward.real, outward.imag))
        for side_x, side_y in ((out_x, out_y), (out_x, -out_y), (-out_x, out_y), (-out_x, -out_y)):
            x0, x1 = sorted(at.real + side_x * np.array([3, 3 + width]))
            y0, y1 = sorted(at.imag + side_y * np.array([3, 4 + _LABEL_PT]))
            hits = (boxes[:, 0] < x1) & (boxes[:, 1] > x0) & (boxes[:, 2] < y1) & (boxes[:, 3] > y0)
            if left <= x0 and x1 <= right and not hits.any():
                boxes = np.vstack([boxes, [x0, x1, y0, y1]])
                x, alignment = (x0, "left") if side_x > 0 else (x1, "right")
                font: dict[str, Any] = TEXT | {"fontsize": _LABEL_PT, "fontweight": weight}
                axes.text(x / scale, (y0 + 1.5) / scale, text, ha=alignment, **font)
                break
        if len(boxes) - len(taken) >= (_MOST_LABELS if len(dots) else _MOST_LABELS // 5):
            return


def _caption(result: Result, placement: Placement, open_loops: int) -> str:
    network = result.evidence.network
    if placement.is_map:
        text = "The marks by their positions; sections are drawn straight."
    else:
        text = "A schematic, not to scale: too few marks have positions."
    if placement.guessed:
        text += f" {counted(placement.guessed, 'mark')} without one lie among their neighbours."
    if not placement.is_map and network.part_count > MOST_PARTS:
        text += f" {MOST_PARTS} of {network.part_count:,} parts: failing ones, then the largest."
    if open_loops > _MOST_LOOPS:
        text += f" The worst {_MOST_LOOPS} of {open_loops:,} failing loops are hatched."
    if len(network.marks) > _MOST_DOTS:
        text += f" Of {len(network.marks):,} marks, only control is marked."
    return text + " Names are given where there is room."
