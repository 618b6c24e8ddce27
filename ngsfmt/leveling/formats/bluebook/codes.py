"""What the Blue Book's codes stand for."""

from collections.abc import Mapping

ORDERS = {"11": "1-I", "12": "1-II", "21": "2-I", "22": "2-II", "30": "3"}
# FGCC 1984, section 3.5: a section's misclosure, in mm per root km.
TOLERANCES_MM = {"1-I": 3.0, "1-II": 4.0, "2-I": 6.0, "2-II": 8.0, "3": 12.0}

# Hours east of Greenwich. There is no J.
ZONES_H = (
    {"Z": 0.0}
    | {letter: float(hours) for hours, letter in enumerate("ABCDEFGHIKLM", 1)}
    | {letter: float(-hours) for hours, letter in enumerate("NOPQRSTUVWXY", 1)}
)

METHODS = {"C": "centre-wire", "T": "three-wire", "B": "bar-code"}
ROD_UNITS = {"CM": "cm", "HC": "half-cm", "CF": "centifoot", "CY": "centiyard"}
ROD_SCALES = {"1": "single", "2": "double", "B": "bar-code"}
ROD_MATERIALS = {"I": "invar", "W": "wood", "M": "metal", "F": "fiberglass"}
STANDARDS = {"N": "national", "M": "maker"}
REJECTED_IN_THE_FIELD = "rejected in the field"

DATUMS = ("NAVD88", "NGVD29")
HEIGHT_DATUMS = {"NAVD88": "88", "NGVD29": "29"}
SIMULATED = "SIMULATED DATA, NOT FOR SUBMISSION"
CROSSING_COMMENT = "OPTICAL CROSSING"
# An end time before the start is the next day's only if the running then took no longer.
OVERNIGHT_S = 6 * 3600


def units_m(foot_m: float) -> dict[str, float]:
    """The length of each unit."""
    return {"MT": 1.0, "KM": 1000.0, "FT": foot_m, "SM": 5280 * foot_m}


def code_of(value: str | None, codes: Mapping[str, str]) -> str:
    """The code that stands for a value; empty if there is none."""
    return next((code for code, meaning in codes.items() if meaning == value), "")
