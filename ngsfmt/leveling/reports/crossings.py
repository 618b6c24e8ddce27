"""A crossing's plan or transfer, as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from ngsfmt.core.words import folded
from ngsfmt.leveling.crossings import Plan, Slope, Transfer
from ngsfmt.leveling.crossings.siting import MOST_SPAN_M
from ngsfmt.reporting.json_result import json_text

FORMAT_VERSION = 1
SIGNS = (
    "xi and eta are slopes: the quasigeoid's rise to the north and the east. "
    "Deflections of the vertical have the opposite sign."
)
_AZIMUTHS_DEG = range(0, 180, 15)
_WIDTH = 96


def crossing_json(what: Plan | Transfer) -> str:
    """The JSON document. What could not be computed, or has no limit, is null."""
    body = _plan_document(what) if isinstance(what, Plan) else _transfer_document(what)
    return json_text({"format_version": FORMAT_VERSION} | body)


def crossing_text(what: Plan | Transfer) -> str:
    """The result for a person to read. A transfer's warnings are left to `warnings_text`."""
    lines = _plan_lines(what) if isinstance(what, Plan) else _transfer_lines(what)
    return "".join(f"{line}\n" for line in lines)


def warnings_text(transfer: Transfer) -> str:
    """A line for each warning."""
    return "".join(f"warning {warning.rule}: {warning.message}\n" for warning in transfer.warnings)


def azimuths_text(azimuth_deg: float) -> str:
    """A line's two directions."""
    first_deg = round(azimuth_deg, 1) % 180
    return f"{first_deg:.1f} or {first_deg + 180:.1f}"


def _plan_document(plan: Plan) -> dict[str, Any]:
    slope, intended_deg = plan.slope, plan.azimuth_deg
    grid = {"file": slope.grid} | _named(slope, "lat_deg", "lon_deg", "cell_km")
    return {
        **_named(plan, "steepest_azimuth_deg", "level_azimuth_deg"),
        **_named(slope, "xi_arcsec", "eta_arcsec", "steepest_mm_per_km"),
        "grid": grid if slope.grid else None,
        "order": plan.tolerance.order or None,
        **_named(plan, "length_m", "tolerance_mm", "azimuth_tolerance_deg"),
        "longest_at_any_azimuth_m": plan.longest_at_any_azimuth_m,
        "intended": None if intended_deg is None else _direction(plan, intended_deg),
        "by_azimuth": [_direction(plan, azimuth_deg) for azimuth_deg in _AZIMUTHS_DEG],
        "notes": list(_plan_notes(plan)),
    }


def _direction(plan: Plan, azimuth_deg: float) -> dict[str, float | None]:
    return {
        "azimuth_deg": azimuth_deg,
        "slope_mm_per_km": plan.slope.mm_per_km(azimuth_deg),
        "rise_mm": plan.slope.rise_mm(plan.length_m, azimuth_deg) if plan.length_m else None,
        "longest_m": plan.longest_m(azimuth_deg),
    }


def _transfer_document(transfer: Transfer) -> dict[str, Any]:
    return {
        **_named(transfer, "method", "dh_m", "sigma_mm", "length_m", "gnss_dh_m", "rise_m"),
        **_named(transfer, "correlation", "assumptions"),
        "warnings": [_named(one, "rule", "message", "value", "limit") for one in transfer.warnings],
        "not_checked": [gap._asdict() for gap in transfer.not_checked],
    }


def _named(source: object, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def _plan_lines(plan: Plan) -> Iterator[str]:
    slope = plan.slope
    yield advice(plan)
    if plan.length_m is None and slope.steepest_arcsec:
        yield "Give --length to learn how closely to keep that azimuth."
    yield ""
    yield _row("Slopes", f'xi {slope.xi_arcsec:+.2f}" north, eta {slope.eta_arcsec:+.2f}" east')
    if slope.grid:
        yield _row("From", f"{slope.grid} at {slope.lat_deg:.5f}, {slope.lon_deg:.5f}")
    if slope.steepest_azimuth_deg is not None and slope.level_azimuth_deg is not None:
        uphill = f"{slope.steepest_azimuth_deg:.1f} degrees"
        yield _row("Steepest azimuth", f"{uphill}, rising {slope.steepest_mm_per_km:.1f} mm a km")
        yield _row("Level azimuth", f"{azimuths_text(slope.level_azimuth_deg)} degrees")
    in_all = f": {plan.tolerance_mm:.2f} mm" if plan.tolerance.order and plan.length_m else ""
    yield _row("Tolerance", f"{plan.tolerance}{in_all}")
    yield _row("At any azimuth", _longest(plan.longest_at_any_azimuth_m, "up to "))
    if plan.azimuth_deg is not None:
        found = _longest(plan.longest_m(plan.azimuth_deg), "up to ")
        if plan.rise_mm is not None and plan.tolerance_mm:
            verdict = "beyond" if abs(plan.rise_mm) > plan.tolerance_mm else "within"
            found += f"; {plan.length_m:,g} m rises {plan.rise_mm:+.1f} mm, {verdict} the tolerance"
        yield _row(f"At {plan.azimuth_deg:.1f} degrees", found)
    if slope.steepest_arcsec:
        yield f"\n  {'Azimuth':>10}  {'Rise, mm a km':>13}  {'Longest crossing':>16}"
        for one in _AZIMUTHS_DEG:
            rise, longest = f"{slope.mm_per_km(one):+.1f}", _longest(plan.longest_m(one))
            yield f"  {f'{one} ({one + 180})':>10}  {rise:>13}  {longest:>16}"
    yield ""
    for note in _plan_notes(plan):
        yield folded(note, _WIDTH, "- ")


def advice(plan: Plan) -> str:
    """The plan in one sentence."""
    level_deg, within_deg = plan.level_azimuth_deg, plan.azimuth_tolerance_deg
    if level_deg is None:
        return "Cross at any azimuth: the quasigeoid is level here."
    if within_deg == 90:
        return f"Cross at any azimuth: {plan.length_m:,g} m stays within the tolerance."
    cross = f"Cross at azimuth {azimuths_text(level_deg)} degrees"
    if within_deg is None:
        return f"{cross}."
    return f"{cross}, within {within_deg:.2f} degrees for {plan.length_m:,g} m."


def _plan_notes(plan: Plan) -> Iterator[str]:
    yield SIGNS
    yield (
        f"The slope is taken as exact and uniform; do not rely on that past {MOST_SPAN_M:,.0f} m "
        f'(assumed). An error of 1" in it is {Slope(1, 0).steepest_mm_per_km:.1f} mm a km.'
    )
    if plan.slope.cell_km:
        yield (
            f"The grid's cells are {plan.slope.cell_km:.1f} km across. It shows nothing finer, "
            "such as the pull of a valley's sides."
        )
    if plan.tolerance.order:
        yield (
            "FGCC has no rule for GNSS crossings. The class's elevation difference accuracy b "
            "stands in as the tolerance (assumed)."
        )


def _transfer_lines(transfer: Transfer) -> Iterator[str]:
    how = "marks on an isoline" if transfer.method == "I" else "slope measured on a leveled base"
    yield f"From B to C: {transfer.dh_m:+.4f} m, by method {transfer.method} ({how})"
    yield ""
    yield _row("GNSS difference", f"{transfer.gnss_dh_m:+.4f} m in {transfer.length_m:,g} m")
    yield _row("Quasigeoid's rise", f"{transfer.rise_m:+.4f} m")
    needs = "--sigma-bc" if transfer.method == "I" else "both --sigma-bc and --sigma-ab"
    sigma_mm = transfer.sigma_mm
    yield _row("Sigma", f"not known: give {needs}" if sigma_mm is None else f"{sigma_mm:.2f} mm")
    yield from (_row("Assumed", assumption) for assumption in transfer.assumptions)
    for one in transfer.not_checked:
        yield _row("Not checked", f"{one.reason[0].upper()}{one.reason[1:]}.")
    yield "\nThis is not leveling. NGS must agree before it joins a submitted line."


def _row(label: str, text: str) -> str:
    return folded(text, _WIDTH, f"  {label:<19}")


def _longest(length_m: float | None, lead: str = "") -> str:
    if length_m is None:
        return "no limit"
    if length_m > 10_000:
        return "over 10 km"
    return f"{lead}{length_m:,.0f} m" if length_m >= 1 else "under 1 m"
