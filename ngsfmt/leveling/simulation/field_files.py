"""A day's simulated runnings as a digital level stores them, observed back, fore, fore, back."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ngsfmt.leveling.model import Runnings, Survey
from .plan import FORMATS

RAW = "raw"  # the folder of the field files
_UNITS_PER_M = 100_000  # both instruments store hundredths of a millimetre


class Station(NamedTuple):
    """A setup's four sights, and the line's totals after it."""

    points: list[str]
    readings: list[int]
    lengths: list[int]
    sds: list[int]
    rise: int
    back: int
    fore: int


def field_files(survey: Survey, to: str) -> tuple[dict[str, str], Runnings]:
    """A file a day, and the runnings with their places in them."""
    texts, files, file_lines = {}, [], []
    dated = zip(survey.runnings.date.tolist(), _stations(survey), strict=True)
    for day, runnings in groupby(dated, key=lambda pair: pair[0]):
        name = f"simulated-{day}{FORMATS[to]}"
        rows = [_m5_row(1, "TO", name)] if to == "m5" else []
        for line, (_, stations) in enumerate(runnings, 1):
            files.append(f"{RAW}/{name}")
            file_lines.append(at := len(rows) + 1)
            rows += _m5_running(stations, line, at) if to == "m5" else _gsi_running(stations, at)
        texts[files[-1]] = "\r\n".join([*rows, ""])
    return texts, survey.runnings.replace(file=files, file_line=file_lines)


def _stations(survey: Survey) -> list[list[Station]]:
    """The stations of each running."""
    sights, setups = survey.sights, survey.setups
    points = sights.point.reshape(-1, 4).tolist()
    readings, lengths, sds = (
        np.rint(metres * _UNITS_PER_M).astype(np.int64).reshape(-1, 4).tolist()
        for metres in (sights.reading_m, sights.length_m, sights.sd_mm / 1000)
    )
    runnings: list[list[Station]] = [[] for _ in range(len(survey.runnings))]
    twice_rise = back = fore = 0
    for running, *read in zip(setups.running.tolist(), points, readings, lengths, sds, strict=True):
        if not runnings[running]:
            twice_rise = back = fore = 0
        _, (b1, f1, f2, b2), length, _ = read
        twice_rise, back, fore = twice_rise + b1 - f1 - f2 + b2, back + length[0], fore + length[1]
        runnings[running].append(Station._make([*read, twice_rise // 2, back, fore]))
    return runnings


def _gsi_running(stations: list[Station], block: int) -> Iterator[str]:
    """GSI-16. `block` is the number of the first row."""
    yield f"*41{block:04}+00000000?......2 "
    yield f"*11{block + 1:04}+{stations[0].points[0]:0>16} 83..18{0:+017} "
    block, differences = block + 2, 0
    for station in stations:
        sights = zip((331, 332, 336, 335), *station[:4], strict=True)
        for row, (index, point, reading, length, sd) in enumerate(sights, block):
            yield (
                f"*11{row:04}+{point:0>16} 32...8{length:+017} {index}.08{reading:+017} "
                f"390...{3:+017} 391.08{sd:+017} "
            )
        b1, f1, f2, b2 = station.readings
        difference = (b1 - f1) - (b2 - f2)
        differences += difference
        yield (
            f"*11{block + 4:04}+{station.points[1]:0>16} 571.08{difference:+017} "
            f"572.08{differences:+017} 573..8{station.back - station.fore:+017} "
            f"574..8{station.back + station.fore:+017} 83..08{station.rise:+017} "
        )
        block += 5


def _m5_row(address: int, kind: str, information: str, *values: str) -> str:
    blocks = "".join(f"{value:22}|" for value in (*values, "", "", "")[:3])
    return f"For M5|Adr {address:5}|{kind:3} {information:27}|{blocks} "


def _m5_value(name: str, units: int, decimals: int = 5) -> str:
    return f"{name:2} {units / _UNITS_PER_M:14.{decimals}f} m"


def _m5_running(stations: list[Station], line: int, address: int) -> Iterator[str]:
    def point(name: str, note: str = "") -> str:
        return f"{name:>8}{note:>15}{line:4}"

    rows = [
        ["TO", f"{'Start-Line':17}BFFB  {line:4}"],
        ["KD1", point(stations[0].points[0]), "", "", _m5_value("Z", 0)],
    ]
    for station in stations:
        sights = zip(("Rb", "Rf", "Rf", "Rb"), *station[:4], strict=True)
        for kind, name, reading, length, sd in sights:
            values = _m5_value(kind, reading), _m5_value("HD", length, 3), _m5_value("sR", sd)
            rows.append(["KD1", point(name, "3"), *values])
        rows.append(["KD1", point(station.points[1]), "", "", _m5_value("Z", station.rise)])
    last = stations[-1]
    sums = _m5_value("Db", last.back, 2), _m5_value("Df", last.fore, 2), _m5_value("Z", last.rise)
    rows += [
        ["KD1", point(last.points[1]), _m5_value("Sh", last.rise)],
        ["KD2", point(last.points[1], f"{len(stations)}      "), *sums],
        ["TO", f"{'End-Line':23}{line:4}"],
    ]
    return (_m5_row(number, *row) for number, row in enumerate(rows, address))
