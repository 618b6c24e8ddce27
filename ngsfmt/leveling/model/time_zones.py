"""A survey's clock times given their time zone."""

import attrs
import numpy as np

from ngsfmt.core.clock import parse_time_zone, utc_offset_h
from ngsfmt.core.columns import known, numbered
from .survey import Survey


def in_time_zone(survey: Survey, name: str, file: str = "") -> Survey:
    """Give the zone to every dated running and collimation check that states none.

    If a `file` is named, only those in it get the zone.
    """
    zone, runnings = parse_time_zone(name), survey.runnings
    lacks_zone = known(runnings.date) & ~known(runnings.utc_offset_h)
    rows = np.flatnonzero(lacks_zone & (runnings.file == file) if file else lacks_zone)
    hour_s = np.nan_to_num(runnings.start_s[rows], nan=43200) // 3600 * 3600
    hours, index = numbered(zip(runnings.date[rows].tolist(), hour_s.tolist(), strict=True))
    offsets_h = runnings.utc_offset_h.copy()
    offsets_h[rows] = np.array([utc_offset_h(zone, *hour) for hour in hours])[index]
    checks = list(survey.equipment.collimation_checks)
    for at, check in enumerate(checks):
        if check.date and check.utc_offset_h is None and file in ("", check.file):
            offset_h = utc_offset_h(zone, check.date, check.time_s)
            checks[at] = attrs.evolve(check, utc_offset_h=offset_h)
    return survey.with_runnings(utc_offset_h=offsets_h).with_checks(checks)
