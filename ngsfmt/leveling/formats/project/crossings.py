"""The [[crossings]] of survey.toml, each made one weighted running."""

import datetime
from typing import Annotated, Any

import attrs

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.validation import OneOf
from ngsfmt.io.project.entries import Entry, TimeOfDay
from ngsfmt.leveling.crossings import Transfer, bounds, transfer_height
from ngsfmt.leveling.model import LevelingRule, Notice, Runnings, Survey
from ngsfmt.leveling.model.tables import GNSS_CROSSING, OPTICAL_CROSSING

Values = dict[str, Any]

_MOST_RISE_M = 200  # from the geoid's lowest point to its highest
_Length = Annotated[float, bounds.LENGTH_M]
_Difference = Annotated[float, bounds.DIFFERENCE_M]
_Error = Annotated[float, bounds.ERROR_MM]
_Azimuth = Annotated[float, bounds.AZIMUTH_DEG]
_Slope = Annotated[float, bounds.SLOPE_ARCSEC]


@attrs.frozen
class _Base:
    """[crossings.base]: a line to the crossing's first mark, both leveled and observed by GNSS."""

    from_: str
    length_m: _Length
    gnss_dh_m: _Difference
    gnss_sigma_mm: _Error
    leveled_dh_m: _Difference
    leveled_sigma_mm: _Error
    azimuth_deg: _Azimuth | None = None
    correlation: Annotated[float, bounds.CORRELATION] | None = None


_ANY = {
    "kind": Annotated[str, OneOf((OPTICAL_CROSSING, GNSS_CROSSING))],
    **dict.fromkeys(("from", "to", "line"), str),
    "length_m": _Length,
    "date": datetime.date,
    "start": TimeOfDay,
    "end": TimeOfDay,
}
# A crossing gives either its result, or the GNSS observations to compute one from.
_RESULT = {"dh_m": _Difference, "sigma_mm": _Error}
_GNSS = {"gnss_dh_m": _Difference, "gnss_sigma_mm": _Error}
_LAYOUT = {
    "azimuth_deg": _Azimuth,
    "xi_arcsec": _Slope,
    "eta_arcsec": _Slope,
    "tolerance_mm": _Error,
    "base": _Base,
}


def read_crossings(project: Entry) -> Survey:
    """A running for each table. Method II's base goes into its crossing, and is no running."""
    rows, notices = [], []
    for entry in project.entries("crossings"):
        values = _checked(entry)
        marks = values["from"], values["to"]
        if "gnss_dh_m" in values:
            transfer, remarks = _transfer(entry, values)
            values |= {"dh_m": transfer.dh_m, "sigma_mm": transfer.sigma_mm}
            for remark in remarks:
                message = f"{marks[0]} to {marks[1]}: {remark.message}"
                place = {"file": entry.file.name, "line": entry.place["file_line"], "marks": marks}
                notices.append(attrs.evolve(remark, message=message, **place))
        rows.append(_running(values) | entry.place)
    return Survey(Runnings.from_rows(rows), notices=tuple(notices))


def _checked(entry: Entry) -> Values:
    every = _ANY | _RESULT | _GNSS | _LAYOUT
    values = entry.values(every, required=("kind", "from", "to", "length_m"))
    if values["from"] == values["to"]:
        raise entry.fault("the crossing ends where it begins", "Name the far mark.", "to")
    observed = [key for key in values if key in _GNSS | _LAYOUT]
    if observed and values["kind"] == OPTICAL_CROSSING:
        cure = 'Give its dh_m and sigma_mm, or make it kind = "gnss".'
        raise entry.fault("does not belong to an optical crossing", cure, observed[0])
    if observed and (results := [key for key in values if key in _RESULT]):
        cure = (
            "Give dh_m and sigma_mm for a finished height difference, "
            "or gnss_dh_m and gnss_sigma_mm for an ellipsoidal one."
        )
        raise entry.fault(f"cannot stand beside {observed[0]}", cure, results[0])
    needed = [*(_GNSS if observed else _RESULT)]
    if "xi_arcsec" in values or "eta_arcsec" in values:
        needed += ["xi_arcsec", "eta_arcsec"]
    return entry.values(every, required=needed)


def _transfer(entry: Entry, values: Values) -> tuple[Transfer, list[Notice]]:
    base: _Base | None = values.get("base")
    if base and base.from_ in (values["from"], values["to"]):
        cure = f"The base ends at {values['from']}. Name the mark where it begins."
        raise entry.fault("is a mark of the crossing itself", cure, "base", "from")
    transfer = transfer_height(
        (values["length_m"], values["gnss_dh_m"]),
        (base.length_m, base.gnss_dh_m, base.leveled_dh_m) if base else None,
        sigma_bc_mm=values["gnss_sigma_mm"],
        sigma_ab_mm=(base.gnss_sigma_mm, base.leveled_sigma_mm) if base else None,
        correlation=base.correlation if base else None,
        azimuth_bc_deg=values.get("azimuth_deg"),
        azimuth_ab_deg=base.azimuth_deg if base else None,
        slope=(values["xi_arcsec"], values["eta_arcsec"]) if "xi_arcsec" in values else None,
        tolerance_mm=values.get("tolerance_mm"),
    )
    if abs(transfer.rise_m) > _MOST_RISE_M:
        cause = f"the base's differences would make the quasigeoid rise {transfer.rise_m:,.0f} m"
        raise entry.fault(cause, "Give its length and both differences in metres.", "base")
    remarks = [*transfer.warnings]
    for unchecked in transfer.not_checked:
        remarks.append(Notice(LevelingRule.CROSSING_NOT_CHECKED, unchecked.reason))
    if base and transfer.sigma_mm:
        leveled_mm = base.leveled_sigma_mm * transfer.length_m / base.length_m
        message = (
            f"method II gives {transfer.dh_m:+.4f} m, sigma {transfer.sigma_mm:.2f} mm. The "
            f"leveled base from {base.from_} is {(leveled_mm / transfer.sigma_mm) ** 2:.0%} of "
            "that variance and is not added as a running; if it is one of the survey's, the "
            "adjustment ignores that it is used twice"
        )
        remarks.append(Notice(LevelingRule.CROSSING_BASE_USED, message))
    return transfer, remarks


def _running(values: Values) -> Values:
    start_s, end_s = values.get("start"), values.get("end")
    if start_s is not None and end_s is not None and end_s < start_s:
        end_s += DAY_S  # through the night
    return {
        **{key: values.get(key) for key in ("kind", "dh_m", "sigma_mm", "line", "date")},
        "from_mark": values["from"],
        "to_mark": values["to"],
        "length_km": values["length_m"] / 1000,
        "start_s": start_s,
        "end_s": end_s,
    }
