"""When each running is made, and in what weather."""

import datetime
from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.clock import parse_time_zone, utc_offset_h
from ngsfmt.core.columns import Dates, Floats, Ints
from .planned_runnings import Outing
from .random_numbers import Chance

TIME_ZONE = "America/Denver"
SETUP_S = 180.0
CHECK_S = 9 * 3600.0  # the day begins with a collimation check
_FIRST_START_S, _LAST_END_S, _REST_S = CHECK_S + 900, 16 * 3600.0, 300.0
_FIRST_DAY = datetime.date(2025, 6, 2)


@attrs.frozen(eq=False)
class Diary:
    """Each running's day and start, and each day's weather."""

    day: Ints
    start_s: Floats
    date: Dates
    utc_offset_h: Floats
    mean_temp_c: Floats
    sun: Floats
    wind: Floats

    @classmethod
    def of(cls, outings: Sequence[Outing], chance: Chance) -> "Diary":
        """One crew makes the runnings in turn, every day."""
        days, starts_s, day, clock_s = [], [], 0, _FIRST_START_S
        for outing in outings:
            if clock_s + outing.setups * SETUP_S > _LAST_END_S:
                day, clock_s = day + 1, _FIRST_START_S
            days.append(day)
            starts_s.append(clock_s)
            clock_s += outing.setups * SETUP_S + _REST_S
        count = day + 1
        # However long the survey, it does not run into the future.
        first = _FIRST_DAY.replace(year=_FIRST_DAY.year - count // 365)
        date, zone = np.datetime64(first) + np.arange(count), parse_time_zone(TIME_ZONE)
        return cls(
            day=np.array(days),
            start_s=np.array(starts_s),
            date=date,
            utc_offset_h=np.array([utc_offset_h(zone, one, None) for one in date.tolist()]),
            mean_temp_c=chance.uniform(18, 26, count),
            sun=np.floor(chance.uniform(0.5, 3, count)),
            wind=np.floor(chance.uniform(0, 2, count)),
        )

    def temp_c(self, day: Ints, clock_s: Floats) -> Floats:
        """The air's temperature, highest at 15:00. The rods follow it."""
        return np.asarray(self.mean_temp_c[day] + 7 * np.cos((clock_s / 3600 - 15) * np.pi / 12))

    def delta_t_c(self, day: Ints, clock_s: Floats) -> Floats:
        """Upper minus lower temperature: the sun warms the ground, most of all at 13:00."""
        sunshine = (1 + self.sun[day]) * np.cos((clock_s / 3600 - 13) * np.pi / 14)
        return np.asarray(-0.35 * sunshine)
