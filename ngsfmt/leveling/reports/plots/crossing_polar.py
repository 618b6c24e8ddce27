"""Where the far mark may stand, seen from the near one (after the paper's figure 5)."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ngsfmt.leveling.crossings import Plan
from ngsfmt.leveling.crossings.siting import MOST_SPAN_M
from ngsfmt.leveling.reports.crossings import advice, azimuths_text
from ngsfmt.reporting.plots.drawing import BLUE, GREY, INK, RED, legend, titled_frame

_COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}
_FILL = "#c5d9ea"


def polar_figure(plan: Plan) -> Figure:
    """Azimuth round the rim and length outwards, shaded as far as the tolerance holds."""
    figure, axes = titled_frame(6.6, advice(plan), "constrained", projection="polar")
    axes.set(theta_direction=-1, theta_offset=np.pi / 2)
    slope, rim_m = plan.slope, _rim_m(plan)
    # Counted from the level azimuth, so that the narrowest lobe is not stepped over.
    azimuths_deg = (plan.level_azimuth_deg or 0) + np.linspace(0, 360, 3601)
    longest_m = [min(plan.longest_m(deg) or np.inf, 1.05 * rim_m) for deg in azimuths_deg.tolist()]
    angles = np.radians(azimuths_deg)
    label = f"Within {plan.tolerance}"
    axes.fill(angles, longest_m, facecolor=_FILL, edgecolor=BLUE, zorder=0.2, label=label)
    _draw_directions(axes, plan, rim_m)
    if plan.length_m:
        label = f"A crossing of {plan.length_m:,g} m"
        circle_m = np.full_like(angles, plan.length_m)
        axes.plot(angles, circle_m, ":", color=INK, linewidth=1.2, zorder=0.3, label=label)
    if plan.azimuth_deg is not None:
        rise = "" if plan.rise_mm is None else f": {plan.rise_mm:+.1f} mm"
        label = f"Intended, {plan.azimuth_deg:.1f}°{rise}"
        ends = np.radians([plan.azimuth_deg] * 2), [0, plan.length_m or rim_m]
        axes.plot(*ends, "o-", color=RED, linewidth=2, markevery=[1], label=label)
    ticks_deg = range(0, 360, 30)
    axes.set_thetagrids(ticks_deg, [_COMPASS.get(deg, f"{deg}°") for deg in ticks_deg])
    axes.set_ylim(0, rim_m)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], prune="lower"))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g} m"))
    axes.set_rlabel_position(_clear_azimuth_deg(plan))
    axes.grid(color=GREY, alpha=0.3, linewidth=0.5)
    for length in axes.get_yticklabels():
        length.set(color=INK, bbox={"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 1})
    slopes = f"ξ {slope.xi_arcsec:+.2f}″ north, η {slope.eta_arcsec:+.2f}″ east"
    axes.set_title(f"Quasigeoid's slopes: {slopes}", fontsize=9, color=GREY, y=1.06)
    legend(figure, loc="outside lower center", ncols=2, handlelength=2.6)
    return figure


def _rim_m(plan: Plan) -> float:
    if plan.length_m:
        return 1.25 * plan.length_m
    longest_m = plan.longest_at_any_azimuth_m or MOST_SPAN_M
    return min(max(4 * longest_m, 300.0), 2 * MOST_SPAN_M)


def _draw_directions(axes: Any, plan: Plan, rim_m: float) -> None:
    level_deg, uphill_deg = plan.level_azimuth_deg, plan.steepest_azimuth_deg
    if level_deg is None or uphill_deg is None:
        return
    through = np.radians([level_deg, level_deg, level_deg + 180, level_deg + 180])
    label = f"Level, {azimuths_text(level_deg)}°"
    axes.plot(through, [rim_m, 0, 0, rim_m], color=INK, linewidth=0.8, label=label)
    uphill = np.radians(uphill_deg)
    label = f"Steepest, {uphill_deg:.1f}°: rising {plan.slope.steepest_mm_per_km:.1f} mm a km"
    axes.plot([uphill] * 2, [0, 0.94 * rim_m], "--", color=INK, linewidth=0.9, label=label)
    head = {"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}
    axes.annotate("", (uphill, 0.995 * rim_m), (uphill, 0.93 * rim_m), arrowprops=head)


def _clear_azimuth_deg(plan: Plan) -> float:
    """Where the lengths can be written, far from every line."""
    level_deg = plan.level_azimuth_deg
    opposite_deg = None if level_deg is None else level_deg + 180
    lines = (level_deg, opposite_deg, plan.steepest_azimuth_deg, plan.azimuth_deg)
    taken = [deg for deg in lines if deg is not None]
    return max(
        (15, 195, 345, 165, 45, 225, 315, 135),
        key=lambda free: min([35, *(abs((free - deg + 180) % 360 - 180) for deg in taken)]),
    )
