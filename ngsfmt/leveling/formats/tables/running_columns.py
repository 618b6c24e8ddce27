"""Runnings as the columns of their table."""

import numpy as np

from ngsfmt.core.columns import Column, Dates, Floats, Texts, known
from ngsfmt.leveling.model import Job, Runnings, Survey
from ngsfmt.leveling.model.tables import PROVENANCE

_DAY_MS = 86_400_000
_HEADINGS = {"from_mark": "from", "to_mark": "to"}
_ALWAYS = ("from", "to", "dh_m")


def table_columns(runnings: Runnings) -> dict[str, Column]:
    """from, to, dh_m, and every other column that has a value, under the table's headings."""
    columns = {_HEADINGS.get(name, name): column for name, column in runnings.columns().items()}
    date, offset_h = runnings.date, runnings.utc_offset_h
    timed = known(runnings.start_s) | known(runnings.end_s)
    columns["start_s"] = _iso(date, runnings.start_s, offset_h)
    no_date = np.datetime64("NaT", "D")
    ended = np.where(known(runnings.end_s), date, no_date)
    columns["end_s"] = _iso(ended, runnings.end_s, offset_h)
    # ISO 8601 has no zone for a date alone.
    columns["utc_offset_h"] = np.where(timed, np.nan, offset_h)
    return {
        name.removesuffix("_s"): column
        for name, column in columns.items()
        if name in _ALWAYS or (name not in ("date", *PROVENANCE) and known(column).any())
    }


def left_out(survey: Survey, table: str) -> tuple[str, ...]:
    """A sentence for each part of the survey that the table has no place for."""
    equipment = survey.equipment
    parts = {
        "what is listed about the marks; --to marks writes that": len(survey.marks),
        "the setups and rod readings; --to setups writes them": len(survey.setups),
        "the levels, rods and collimation checks themselves; --to json keeps them": (
            equipment.levels or equipment.rods or equipment.collimation_checks
        ),
        "the job, its order and its lines' headings; --to json keeps them": survey.job != Job(),
    }
    return tuple(f"{table} does not carry {part}" for part in parts if parts[part])


def _iso(date: Dates, clock_s: Floats, offset_h: Floats) -> Texts:
    """As much of date, time and zone as is known."""
    dated, timed = known(date), known(clock_s)
    texts = np.full(len(date), "", dtype=object)
    texts[dated & ~timed] = date[dated & ~timed].astype(str)
    if not timed.any():
        return texts
    ms = np.rint(clock_s[timed] * 1000).astype(np.int64)
    days = np.where(dated, date.astype(np.int64), 0)[timed]
    moments = (days * _DAY_MS + ms).astype("datetime64[ms]").astype(str).tolist()
    offsets, which = np.unique(offset_h[timed], return_inverse=True)
    zones = np.array([_zone(offset) for offset in offsets.tolist()], dtype=object)[which]
    texts[timed] = [
        moment[0 if has_date else 11 :].removesuffix(".000") + zone
        for moment, has_date, zone in zip(moments, dated[timed].tolist(), zones, strict=True)
    ]
    return texts


def _zone(offset_h: float) -> str:
    if np.isnan(offset_h):
        return ""
    hours, minutes = divmod(round(abs(offset_h) * 60), 60)
    return f"{'-' if offset_h < 0 else '+'}{hours:02}:{minutes:02}"
