"""The [[crossings]] of survey.toml, each made one weighted running."""

from typing import Any

import attrs

from ngsfmt.core.clock import DAY_S
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.project import entries as kinds
from ngsfmt.io.project.entries import Entry, Kind, choice, number, text
from ngsfmt.leveling.crossings import Transfer, bounds, transfer_height
from ngsfmt.leveling.model import LevelingRule, Notice, Runnings, Survey
from ngsfmt.leveling.model.tables import GNSS_CROSSING, OPTICAL_CROSSING

Values = dict[str, Any]

_MOST_RISE_M = 200  # from the geoid's lowest point to its highest
_LENGTH, _DIFFERENCE, _ERROR, _AZIMUTH, _SLOPE = (
    number(one.least, one.most)
    for one in (
        bounds.LENGTH_M,
        bounds.DIFFERENCE_M,
        bounds.ERROR_MM,
        bounds.AZIMUTH_DEG,
        bounds.SLOPE_ARCSEC,
    )
)
_ANY: dict[str, Kind] = {
    "kind": choice((OPTICAL_CROSSING, GNSS_CROSSING)),
    **dict.fromkeys(("from", "to", "line"), text),
    "length_m": _LENGTH,
    "date": kinds.date,
    "start": kinds.time_s,
    "end": kinds.time_s,
}
# A crossing gives either its result, or the GNSS observations to compute one from.
_RESULT: dict[str, Kind] = {"dh_m": _DIFFERENCE, "sigma_mm": _ERROR}
_GNSS: dict[str, Kind] = {"gnss_dh_m": _DIFFERENCE, "gnss_sigma_mm": _ERROR}
_LAYOUT: dict[str, Kind] = {
    "azimuth_deg": _AZIMUTH,
    "xi_arcsec": _SLOPE,
    "eta_arcsec": _SLOPE,
    "tolerance_mm": _ERROR,
    "base": kinds.nested,
}
_BASE: dict[str, Kind] = {
    "from": text,
    "length_m": _LENGTH,
    **_GNSS,
    "leveled_dh_m": _DIFFERENCE,
    "leveled_sigma_mm": _ERROR,
}
_BASE_OPTIONAL: dict[str, Kind] = {
    "azimuth_deg": _AZIMUTH,
    "correlation": number(bounds.CORRELATION.least, bounds.CORRELATION.most),
}


def read_crossings(file: InputFile, tables: list[Values], options: Options) -> Survey:
    """A running for each table. Method II's base goes into its crossing, and is no running."""
    rows, notices = [], []
    for entry in Entry(file, (), {"crossings": tables}).entries("crossings"):
        values = _checked(entry)
        marks = values["from"], values["to"]
        if "gnss_dh_m" in values:
            transfer, remarks = _transfer(entry, values)
            values |= {"dh_m": transfer.dh_m, "sigma_mm": transfer.sigma_mm}
            for remark in remarks:
                message = f"{marks[0]} to {marks[1]}: {remark.message}"
                place = {"file": file.name, "line": entry.place["file_line"], "marks": marks}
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
    base: Values = {}
    if "base" in values:
        if not isinstance(values["base"], dict):
            cure = "Write [crossings.base] below the crossing's own keys, and the base's below it."
            raise entry.fault("must be one table", cure, "base")
        base = entry.entry("base").values(_BASE | _BASE_OPTIONAL, required=_BASE)
        if base["from"] in (values["from"], values["to"]):
            cure = f"The base ends at {values['from']}. Name the mark where it begins."
            raise entry.fault("is a mark of the crossing itself", cure, "base", "from")
    transfer = transfer_height(
        (values["length_m"], values["gnss_dh_m"]),
        (base["length_m"], base["gnss_dh_m"], base["leveled_dh_m"]) if base else None,
        sigma_bc_mm=values["gnss_sigma_mm"],
        sigma_ab_mm=(base["gnss_sigma_mm"], base["leveled_sigma_mm"]) if base else None,
        correlation=base.get("correlation"),
        azimuth_bc_deg=values.get("azimuth_deg"),
        azimuth_ab_deg=base.get("azimuth_deg"),
        slope=(values["xi_arcsec"], values["eta_arcsec"]) if "xi_arcsec" in values else None,
        tolerance_mm=values.get("tolerance_mm"),
    )
    if abs(transfer.rise_m) > _MOST_RISE_M:
        cause = f"the base's differences would make the quasigeoid rise {transfer.rise_m:,.0f} m"
        raise entry.fault(cause, "Give its length and both differences in metres.", "base")
    remarks = [*transfer.warnings]
    remarks += [
        Notice(LevelingRule.CROSSING_NOT_CHECKED, one.reason) for one in transfer.not_checked
    ]
    if base and transfer.sigma_mm:
        leveled_mm = base["leveled_sigma_mm"] * transfer.length_m / base["length_m"]
        message = (
            f"method II gives {transfer.dh_m:+.4f} m, sigma {transfer.sigma_mm:.2f} mm. The "
            f"leveled base from {base['from']} is {(leveled_mm / transfer.sigma_mm) ** 2:.0%} of "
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
