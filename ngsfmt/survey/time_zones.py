"""Local clock times tied to UTC."""

import datetime
import re
import zoneinfo

import attrs
import numpy as np

from ngsfmt.errors import InputError
from ngsfmt.survey.columns import known, numbered
from ngsfmt.survey.model import Survey


def parse_time_zone(name: str) -> datetime.tzinfo:
    """The zone that 'America/Denver', 'UTC' or '-07:00' stands for."""
    if offset := re.fullmatch(r"(?:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.upper()):
        span = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return datetime.timezone(-span if offset[1] == "-" else span)
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        cure = "Give a name such as America/Denver, or an offset such as -07:00."
        raise InputError(f"{name!r} is not a time zone", cure) from None


def utc_offset_h(zone: datetime.tzinfo, day: datetime.date, time_s: float | None) -> float:
    """Local minus UTC at that local time, or at noon."""
    clock = datetime.timedelta(seconds=43200 if time_s is None else time_s)
    offset = zone.utcoffset(datetime.datetime.combine(day, datetime.time()) + clock)
    return (offset or datetime.timedelta()).total_seconds() / 3600


def in_time_zone(survey: Survey, name: str) -> Survey:
    """Give the zone to every dated running and collimation check that states none."""
    zone, runnings = parse_time_zone(name), survey.runnings
    rows = np.flatnonzero(known(runnings.date) & ~known(runnings.utc_offset_h))
    hour_s = np.nan_to_num(runnings.start_s[rows], nan=43200) // 3600 * 3600
    hours, index = numbered(zip(runnings.date[rows].tolist(), hour_s.tolist(), strict=True))
    offsets_h = runnings.utc_offset_h.copy()
    offsets_h[rows] = np.array([utc_offset_h(zone, *hour) for hour in hours])[index]
    checks = tuple(
        attrs.evolve(check, utc_offset_h=utc_offset_h(zone, check.date, check.time_s))
        if check.date and check.utc_offset_h is None
        else check
        for check in survey.equipment.collimation_checks
    )
    return attrs.evolve(
        survey,
        runnings=runnings.replace(utc_offset_h=offsets_h),
        equipment=attrs.evolve(survey.equipment, collimation_checks=checks),
    )
