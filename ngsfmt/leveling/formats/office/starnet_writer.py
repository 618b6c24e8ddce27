"""A survey as a STAR*NET data file for a level adjustment."""

import json
import math
import re
from collections.abc import Iterable

from ngsfmt.core.words import counted, listed
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.model import Survey
from .export import Difference, Exchange, decimal

_LONGEST_NAME = 15
_UNFIT = re.compile(r"[^A-Za-z0-9_./+()-]")


def write(survey: Survey, options: Options) -> Written:
    """E lines for the heights and L lines for the runnings, in metres."""
    exchange = Exchange.of(survey)
    station = _stations(n for one in exchange.differences for n in (one.from_mark, one.to_mark))
    changed = {name: one for name, one in station.items() if one != name}
    separator = ":" if any("-" in one for one in station.values()) else "-"
    weight = f"{decimal(exchange.sigma_km_mm / 1000)} m per root km"
    lines = [
        f"# {exchange.heading[:400]}",
        f"# In the project options, weight levels by length, at {weight}.",
        "# lengths: distance",
        *(f"# station {one} is {json.dumps(name)}" for name, one in changed.items()),
        ".UNITS Meters",
        f".SEPARATOR {separator}",
        "",
    ]
    for point in exchange.points:
        if not math.isnan(point.height_m):
            line = f"E {station[point.name]} {decimal(point.height_m)}{' !' if point.held else ''}"
            lines.append(_remarked(line, point.remark))
    lines.append("")
    for running in exchange.differences:
        line = _level(running, f"{station[running.from_mark]}{separator}{station[running.to_mark]}")
        lines.append(f"# {running.left_out}: {line}" if running.left_out else line)
    notes = [*exchange.notes, "STAR*NET takes its default weight from the project, not this file"]
    if changed:
        pairs = listed([f"{name!r} as {one}" for name, one in changed.items()], 3)
        what = counted(len(changed), "name")
        notes.append(f"STAR*NET cannot hold {what}; comments list the stand-ins: {pairs}")
    return Written("\n".join(lines) + "\n", tuple(notes))


def _level(running: Difference, stations: str) -> str:
    # Beside a standard error the length is not used, but its place must be filled.
    length = "0" if math.isnan(running.length_km) else decimal(round(running.length_km * 1000, 9))
    error = "" if math.isnan(running.sigma_mm) else f" {decimal(running.sigma_mm / 1000)}"
    return _remarked(f"L {stations} {decimal(running.dh_m)} {length}{error}", running.remark)


def _remarked(line: str, remark: str) -> str:
    return f"{line} # {remark}" if remark else line


def _stations(names: Iterable[str]) -> dict[str, str]:
    """A different station name for each mark: its own, wherever STAR*NET allows."""
    station = {name: _UNFIT.sub("_", name)[:_LONGEST_NAME] for name in names}
    taken = {name for name, one in station.items() if name == one}
    count = 0
    for name, nearest in station.items():
        if nearest != name:
            while station[name] in taken:
                count += 1
                station[name] = f"{nearest[: _LONGEST_NAME - len(str(count)) - 1]}_{count}"
            taken.add(station[name])
    return station
