"""Misclosures, profiles, corrections, residuals and ties. Each gives its SVG and its caption."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ngsfmt.core.columns import Bools, Floats, Ints, known
from ngsfmt.leveling.analysis.ties import Ties
from ngsfmt.leveling.corrections.statuses import BY_INSTRUMENT
from ngsfmt.leveling.measures.closures import line_misclosure_mm, section_misclosure_mm
from ngsfmt.leveling.measures.control import new_minus_published_mm
from ngsfmt.leveling.orders import ORDERS
from ngsfmt.leveling.reports import facts, tables
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import highest
from ngsfmt.reporting.plots import drawing
from ngsfmt.reporting.plots.drawing import BAD, BLUE, DENSE, GOOD, GREY, INK, PALE, RED, TEXT
from ngsfmt.reporting.plots.settings import default_settings
from ngsfmt.reporting.plots.svg import extent_pt, svg_of

_MOST_NAMED_TIES = 20
_OFF_SCALE = 3  # times the limit or the median; one blunder must not flatten all the rest
_DASHES = ("--", "-.", ":", (0, (6, 2)), (0, (6, 2, 1, 2, 1, 2)))


def _judged(axes: Axes, x: Floats, y: Floats, beyond: Bools, limit: float) -> str:
    """Points within and beyond their limit; the wildest are drawn at the edge."""
    largest = float(np.nanmax(abs(y), initial=0))
    usual = float(np.quantile(abs(y[known(y)]), 0.5, method="lower")) if largest else 0.0
    edge = min(max(largest, limit), _OFF_SCALE * max(limit, usual)) or largest or 1.0
    off = abs(y) > edge
    drawing.points(axes, x[~beyond & ~off], y[~beyond & ~off], label="within the limit", **GOOD)
    drawing.points(axes, x[beyond & ~off], y[beyond & ~off], label="beyond it", **BAD)
    for sign, marker in ((1, "^"), (-1, "v")):
        rows = off & (sign * y > 0)
        label = "off the scale" if sign > 0 or not (off & (y > 0)).any() else ""
        style = BAD | {"marker": marker, "markeredgewidth": 0, "markersize": 8, "label": label}
        drawing.points(axes, x[rows], np.full(rows.sum(), sign * edge), **style)
    axes.set_ylim(-1.12 * edge, 1.12 * edge)
    axes.axhline(0, color=GREY, linewidth=0.6)
    remark = drawing.THINNED if known(y).sum() > DENSE else ""
    return remark + (f" The largest is {largest:,.1f} in size." if off.any() else "")


@default_settings()
def misclosure_plot(result: Result) -> tuple[str, str]:
    """Each double-run section against the tolerance curve of its class."""
    sections, classes = result.evidence.network.sections, result.evidence.section_classes
    beyond = tables.against_limits(result, section_misclosure_mm, len(sections))[1]
    outcome = result.judgement.outcome_of(section_misclosure_mm)
    limits = outcome.rule.limits if outcome else {}
    orders = [result.order] if classes is None else [ORDERS[rank] for rank in np.unique(classes)]
    longest_km = float(np.nanmax(sections.length_km[known(sections.misclosure_mm)])) or 0.001
    km = np.linspace(0, 1, 60) ** 2 * 1.06 * longest_km
    figure, axes = drawing.frame(2.9)
    widest_mm = 0.0
    for order, dashes in zip([name for name in orders if name in limits], _DASHES, strict=False):
        mm = limits[order] * np.sqrt(km)
        label = f"{order}: {limits[order]:g} mm \u221akm"
        curve = np.r_[km[::-1], km], np.r_[-mm[::-1], mm]
        axes.plot(*curve, color=INK, linewidth=0.9, linestyle=dashes, label=label)
        axes.fill_between(km, -mm, mm, color=PALE, alpha=0.45, linewidth=0)
        widest_mm = max(widest_mm, mm[-1])
    remark = _judged(axes, sections.length_km, sections.misclosure_mm, beyond, widest_mm)
    axes.set(xlabel="Length of the section, km", ylabel="Misclosure, mm", xlim=(0, km[-1]))
    drawing.legend_above(axes)
    return svg_of(figure), "Forward plus backward, for each section run both ways." + remark


@default_settings()
def profile_plot(result: Result, chosen: Ints, most_drawn: int) -> tuple[str, str]:
    """The chosen lines end to end: their heights above, their summed misclosures below."""
    network, height_m = result.evidence.network, result.adjustment.height_m
    sections, lines = network.sections, network.lines.chains
    is_double = known(sections.misclosure_mm)
    in_km = bool(known(lines.sum(sections.length_km)[chosen]).all())
    outcome = result.judgement.outcome_of(line_misclosure_mm)
    limit_mm, beyond = tables.against_limits(result, line_misclosure_mm, len(lines))
    beyond |= abs(lines.sum(np.nan_to_num(sections.misclosure_mm))) > limit_mm + 1e-7
    has_sums = bool(lines.sum(is_double)[chosen].any())
    height_in, panel_count = (4.0, 2) if has_sums else (2.4, 1)
    figure, panels = drawing.frame(height_in, panel_count, sharex=True, squeeze=False)
    upper, lower = panels[0, 0], panels[-1, 0]
    figure.subplots_adjust(hspace=0.28)
    origin, middles = 0.0, []
    for line in chosen:
        marks, rows = lines.marks_of(line), lines.sections_of(line)
        steps = sections.length_km[rows] if in_km else np.ones(len(rows))
        x = origin + np.r_[0, np.cumsum(steps)]
        looks = {"rasterized": len(rows) > DENSE, "marker": "." if len(rows) < 40 else ""}
        upper.plot(x, height_m[marks], color=INK, linewidth=1, **looks)
        if has_sums and is_double[rows].any():
            sum_mm = np.r_[0, np.cumsum(np.nan_to_num(sections.misclosure_mm[rows]))]
            colour, width = (RED, 2.4) if beyond[line] else (BLUE, 1.2)
            lower.plot(x, sum_mm, color=colour, linewidth=width, **looks)
            double_km = np.r_[0, np.cumsum(np.where(is_double[rows], steps, 0))]
            if outcome and in_km and double_km[-1] > 0:
                few = np.unique((np.linspace(0, 1, 80) ** 2 * len(rows)).round().astype(int))
                band_mm = limit_mm[line] * np.sqrt(double_km[few] / double_km[-1])
                lower.fill_between(x[few], -band_mm, band_mm, color=PALE, linewidth=0)
        for axes in panels[:, 0] if origin else ():
            axes.axvline(origin, color=GREY, linewidth=0.6, linestyle=":")
        middles.append((origin + x[-1]) / 2)
        origin = x[-1]
    _line_numbers(upper, chosen, middles, origin)
    upper.set_ylabel("Height, m")
    for axes in panels[:, 0]:
        axes.xaxis.grid(False)
    if has_sums:
        lower.set_ylabel("Summed misclosure, mm")
        lower.fill_between([], [], [], color=PALE, label="the limit so far")
        if beyond[chosen].any():
            lower.plot([], [], color=RED, linewidth=2.4, label="ends beyond it")
        drawing.legend_above(lower)
    lower.set_xlabel("Distance leveled, km" if in_km else "Sections (some lengths are unknown)")
    sums = ", and the running sum of section misclosures," if has_sums else ""
    caption = f"Adjusted heights{sums} along each line, numbered as in the abstract."
    if len(chosen) < len(lines):
        caption += f" {len(chosen)} of {len(lines):,} lines are in this plot."
    if len(lines) > most_drawn:
        caption += " Failing lines are drawn first, then the longest."
    return svg_of(figure), caption


def _line_numbers(axes: Axes, chosen: Ints, middles: list[float], total: float) -> None:
    last = -np.inf
    for line, middle in zip(chosen, middles, strict=True):
        text = f"Line {line + 1}" if len(chosen) <= 4 else str(line + 1)
        if middle - last >= 0.013 * len(text) * total:
            axes.text(middle, 1.03, text, transform=axes.get_xaxis_transform(), ha="center", **TEXT)
            last = middle


@default_settings()
def corrections_plot(result: Result) -> tuple[str, str]:
    """Each of the six, running by running."""
    by_kind = result.evidence.corrections.by_kind
    figure, panels = drawing.frame(3.6, 2, 3)
    figure.subplots_adjust(hspace=0.5, wspace=0.36)
    number = np.arange(1.0, len(result.survey.runnings) + 1)
    for axes, (kind, correction) in zip(panels.ravel(), by_kind.items(), strict=True):
        axes.set_title(facts.correction_name(kind).capitalize(), loc="left", y=1, **drawing.TITLE)
        if known(correction.mm).any():
            axes.axhline(0, color=GREY, linewidth=0.6)
            drawing.points(axes, number, correction.mm, **GOOD | {"markersize": 3})
            axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
            axes.yaxis.set_major_locator(MaxNLocator(4))
        else:
            by_level = BY_INSTRUMENT in correction.counts()
            axes.set(xticks=[], yticks=[], facecolor="#f3f5f7")
            axes.spines[:].set_visible(False)
            text = "applied by the level" if by_level else "not applied"
            axes.text(0.5, 0.5, text, ha="center", va="center", **TEXT | {"color": GREY})
    figure.supxlabel("Running", **TEXT)
    figure.supylabel("Correction, mm", x=0.005, **TEXT)
    caption = "What was added to each running. Each panel has its own scale."
    return svg_of(figure), caption + (drawing.THINNED if len(number) > DENSE else "")


@default_settings()
def residuals_plot(result: Result) -> tuple[str, str]:
    """Each running's normalized residual against the blunder test's threshold."""
    value = result.adjustment.normalized_residual
    threshold = result.evidence.blunders.test.threshold
    figure, axes = drawing.frame(2.6)
    for sign, label in ((1, f"threshold, {threshold:.2f}"), (-1, "")):
        axes.axhline(sign * threshold, color=INK, linewidth=0.9, linestyle="--", label=label)
    number = np.arange(1.0, len(value) + 1)
    remark = _judged(axes, number, value, abs(value) > threshold, threshold)
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    axes.set(xlabel="Running", ylabel="Normalized residual")
    drawing.legend_above(axes)
    caption = "Each residual over its a priori sigma. A blunder also raises its neighbours'."
    return svg_of(figure), caption + remark


@default_settings()
def ties_plot(result: Result, ties: Ties) -> tuple[str, str]:
    """New minus published between neighbouring control marks, on a bar as long as the limit."""
    limit_mm, beyond = tables.against_limits(result, new_minus_published_mm, len(ties))
    mm, names = ties.difference_mm, result.evidence.network.marks.name
    rows = highest(tables.strain(mm, limit_mm), _MOST_NAMED_TIES)
    figure, axes = drawing.frame(0.95 + 0.22 * len(rows))
    pairs = zip(names[ties.from_index[rows]], names[ties.to_index[rows]], strict=True)
    labels = [f"{drawing.name_label(a)} to {drawing.name_label(b)}" for a, b in pairs]
    widest_pt = max(extent_pt(label, drawing.TEXT_PT)[0] for label in labels)
    figure.subplots_adjust(left=min(0.8, (12 + widest_pt) / 72 / drawing.WIDTH_IN))
    y = np.arange(len(rows), dtype=np.float64)
    band_mm = np.nan_to_num(limit_mm[rows])
    axes.barh(y, 2 * band_mm, 0.6, -band_mm, color=PALE, label="allowed")
    axes.axvline(0, color=GREY, linewidth=0.6)
    mm, beyond = mm[rows], beyond[rows]
    drawing.points(axes, mm[~beyond], y[~beyond], label="within it", **GOOD | {"markersize": 6})
    drawing.points(axes, mm[beyond], y[beyond], label="beyond", **BAD)
    edge_mm = 1.1 * max(band_mm.max(), abs(mm).max(), 0.1)
    axes.set(xlabel="New minus published, mm", xlim=(-edge_mm, edge_mm), ylim=(len(y) - 0.4, -0.6))
    axes.set_yticks(y, labels, **TEXT)
    axes.yaxis.grid(False)
    drawing.legend_above(axes)
    caption = "The new difference of height against the published one."
    if len(rows) < len(ties):
        caption += f" The worst {len(rows)} of {len(ties):,} pairs."
    return svg_of(figure), caption
