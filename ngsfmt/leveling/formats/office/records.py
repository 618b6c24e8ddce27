"""What the office readers share: a line through its grammar, and values that make no sense."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ngsfmt.core.columns import Bools, Column, known
from ngsfmt.core.table import Table
from ngsfmt.io.input_file import InputFile
from ngsfmt.leveling.model import Marks, Notice, Runnings, Setups, Sights
from ngsfmt.leveling.model.tables import (
    BACK,
    FORE,
    GNSS_CROSSING,
    INTERMEDIATE,
    OPTICAL_CROSSING,
    SINGLE,
)
from ngsfmt.leveling.orders import ORDERS

if TYPE_CHECKING:
    pass

T = TypeVar("T", bound=Table)

LARGEST = 1e9
_DAYS_S = 100 * 86400
# Wide on purpose: they stop what is impossible, and the rule books judge what is unlikely.
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("dh_m", "height_m", "field_height_m"), (-1e5, 1e5)),
    **dict.fromkeys(("back_m", "fore_m", "longest_sight_m", "setups"), (0, 1e8)),
    **dict.fromkeys(("start_s", "end_s", "time_s"), (-_DAYS_S, _DAYS_S)),
    **dict.fromkeys(("sun", "wind"), (0, 2)),
    "length_km": (0, 1e5),
    "sigma_mm": (1e-6, 1e6),
    "lat_deg": (-90, 90),
    "lon_deg": (-180, 360),
    "position_step_deg": (0, 1),
    "gravity_mgal": (9e5, 1e6),
    "utc_offset_h": (-24, 24),
}
_REQUIRED: dict[type[Table], tuple[str, ...]] = {
    Runnings: ("from_mark", "to_mark", "dh_m"),
    Marks: ("name",),
    Setups: ("dh_m",),
    Sights: ("kind",),
}
_CHOICES: dict[tuple[type[Table], str], tuple[str, ...]] = {
    (Runnings, "order"): ORDERS,
    (Marks, "order"): ORDERS,
    (Runnings, "kind"): (OPTICAL_CROSSING, GNSS_CROSSING),
    (Sights, "kind"): (BACK, FORE, INTERMEDIATE, SINGLE),
}


def faults(table: Table) -> dict[int, str]:
    """The rows that hold an impossible value, in order, each with the first thing wrong."""
    found: dict[int, str] = {}
    for name, column in table.columns().items():
        for wrong, message in _tests(type(table), name, column):
            for row in np.flatnonzero(wrong).tolist():
                found.setdefault(row, message.format(column[row]))
    return dict(sorted(found.items()))


def _tests(kind: type[Table], name: str, column: Column) -> Iterator[tuple[Bools, str]]:
    if name in _REQUIRED[kind]:
        yield ~known(column), f"{name} is missing"
    if column.dtype.kind == "f":
        least, most = _RANGES.get(name, (-LARGEST, LARGEST))
        message = f"{name} is {{:g}}, and must lie between {least:g} and {most:g}"
        yield (column < least) | (column > most), message
    if choices := _CHOICES.get((kind, name)):
        message = f"{name} is {{!r}}, and must be one of {', '.join(choices)}"
        yield known(column) & ~np.isin(column, choices), message


def sound(file: InputFile, table: T, notices: list[Notice]) -> T:
    """The table without its impossible rows, each of which is added to the notices."""
    table = table.replace(file=file.name)
    keep = np.ones(len(table), dtype=bool)
    lines = table.columns()["file_line"]
    for row, message in faults(table).items():
        keep[row] = False
        notices.append(file.malformed_element(message, int(lines[row])))
    return table.take(keep)
