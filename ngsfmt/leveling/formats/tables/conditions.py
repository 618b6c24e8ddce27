"""The columns that say when and how a running was observed."""

import numpy as np

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.columns import Column, Ints, first_known, group_best, known
from ngsfmt.core.errors import InputError
from ngsfmt.io.tabular.numbers import NOTHING
from ngsfmt.io.tabular.sheet import Sheet
from ngsfmt.io.tabular.vocabulary import words
from ngsfmt.leveling.model.tables import GNSS_CROSSING, OPTICAL_CROSSING
from ngsfmt.leveling.orders import ORDERS, parse_order
from .terms import CONDITIONS, WHEN

_OPTICAL = {"crossing", "river", "optical", "valley", "water"}
_GNSS = {"gnss", "gps"}
_LEVELING = {"leveled", "levelled", "leveling", "levelling"}
_ORDINARY = {*_LEVELING, "level", "spirit", "ordinary", "normal"}  # of a running's kind
_LEVELED = {*_LEVELING, "adjusted", *NOTHING}  # of a height's source


def conditions_of(sheet: Sheet) -> dict[str, Column]:
    """The Runnings columns for those of terms.WHEN and terms.CONDITIONS that the table has."""
    columns = {term.name: column_of(sheet, term.name) for term in CONDITIONS if term.name in sheet}
    return columns | (times_of(sheet) if any(term.name in sheet for term in WHEN) else {})


def per_running(columns: dict[str, Column], rows: Ints, running: Ints) -> dict[str, Column]:
    """One value for each running from those of its rows: the first, or for an end the last.

    `running` numbers the running of each of the `rows`, in order and from 0.
    """
    order = np.arange(1, len(rows) + 1)
    stated = {}
    for name, column in columns.items():
        score = known(column)[rows] * (order if name.startswith("end_") else order[::-1])
        stated[name] = column[rows[group_best(running, score, running[-1] + 1)]]
    return stated


def column_of(sheet: Sheet, name: str) -> Column:
    """A column that the table has. Orders, kinds and sources are spelt in many ways."""
    if name == "order":
        return sheet.choices(name, _order, f"is not an order and class: {', '.join(ORDERS)}")
    if name == "kind":
        return sheet.choices(name, _kind, "is not leveling, optical or gnss")
    if name == "height_source":
        return sheet.choices(name, lambda cell: "" if cell.lower() in _LEVELED else cell, "")
    return sheet.column(name)


def times_of(sheet: Sheet) -> dict[str, Column]:
    """date, start_s, end_s and utc_offset_h, from whichever of terms.WHEN the table has."""
    day, start, end = (sheet.moments(name) for name in ("date", "start", "end"))
    is_another_day = abs(start.date - day.date) > np.timedelta64(0, "D")
    sheet.refuse(is_another_day, "start", "is not on the row's date")
    date = first_known(start.date, day.date, end.date)
    start_s = first_known(start.clock_s, day.clock_s)
    zones = start.utc_offset_h, day.utc_offset_h, end.utc_offset_h, sheet.numbers("utc_offset_h")
    offset_h = first_known(*zones)
    # The end goes by the start's day and clock, also across a change to summer time.
    days = np.where(known(end.date), (end.date - date).astype(np.int64), 0)
    end_s = end.clock_s + days * DAY_S + np.nan_to_num(offset_h - end.utc_offset_h) * 3600
    end_s += DAY_S * (~known(end.date) & (end_s < start_s))
    is_early = (days < 0) & ~known(end_s) | (end_s < np.nan_to_num(start_s))
    sheet.refuse(is_early, "end", "is before the start")
    return {"date": date, "start_s": start_s, "end_s": end_s, "utc_offset_h": offset_h}


def _order(cell: str) -> str | None:
    try:
        return "" if cell.lower() in NOTHING else parse_order(cell.removesuffix(".0"))
    except InputError:
        return None


def _kind(cell: str) -> str | None:
    said = set() if cell.lower() in NOTHING else set(words(cell))
    if said <= _ORDINARY:
        return ""
    if not said <= _OPTICAL | _GNSS | _ORDINARY or (said & _GNSS and "optical" in said):
        return None
    return GNSS_CROSSING if said & _GNSS else OPTICAL_CROSSING
