"""When each running is made, and in what weather."""

import datetime
from collections.abc import Sequence

import numpy as np

from ngsfmt.core.clock import parse_time_zone, utc_offset_h
from ngsfmt.core.columns import Floats, Ints
from .planned_runnings import PlannedRunning
from .random_numbers import RandomNumbers

TIME_ZONE = "America/Denver"
_SETUP_S = 180.0
CHECK_S = 9 * 3600.0  # the day begins with a collimation check
_FIRST_START_S, _LAST_END_S, _REST_S = CHECK_S + 900, 16 * 3600.0, 300.0
_FIRST_DAY = datetime.date(2025, 6, 2)


class Schedule:
    """When each running and each setup is made, and each day's weather."""

    def __init__(self, planned: Sequence[PlannedRunning], random: RandomNumbers) -> None:
        """One crew makes the runnings in turn, every day."""
        days, starts_s, day, clock_s = [], [], 0, _FIRST_START_S
        for running in planned:
            if clock_s + running.setups * _SETUP_S > _LAST_END_S:
                day, clock_s = day + 1, _FIRST_START_S
            days.append(day)
            starts_s.append(clock_s)
            clock_s += running.setups * _SETUP_S + _REST_S
        # Of each running.
        self.day, self.start_s = np.array(days), np.array(starts_s)
        self.setups = np.array([running.setups for running in planned])
        self.end_s = self.start_s + self.setups * _SETUP_S
        # Of each setup: its running, its place in that from 0, and its middle by the clock.
        self.running = np.repeat(np.arange(len(planned)), self.setups)
        self.place = np.arange(len(self.running)) - np.searchsorted(self.running, self.running)
        self.clock_s = self.start_s[self.running] + (self.place + 0.5) * _SETUP_S
        # Of each day. However long the survey, it does not run into the future.
        count = day + 1
        first = _FIRST_DAY.replace(year=_FIRST_DAY.year - count // 365)
        self.date, zone = np.datetime64(first) + np.arange(count), parse_time_zone(TIME_ZONE)
        self.utc_offset_h = np.array([utc_offset_h(zone, day, None) for day in self.date.tolist()])
        self.mean_temp_c = random.uniform(18, 26, count)
        self.sun = np.floor(random.uniform(0.5, 3, count))
        self.wind = np.floor(random.uniform(0, 2, count))

    def temp_c(self, day: Ints, clock_s: Floats) -> Floats:
        """The air's temperature, highest at 15:00. The rods follow it."""
        return np.asarray(self.mean_temp_c[day] + 7 * np.cos((clock_s / 3600 - 15) * np.pi / 12))

    def delta_t_c(self, day: Ints, clock_s: Floats) -> Floats:
        """Upper minus lower temperature: the sun warms the ground, most of all at 13:00."""
        sunshine = (1 + self.sun[day]) * np.cos((clock_s / 3600 - 13) * np.pi / 14)
        return np.asarray(-0.35 * sunshine)
