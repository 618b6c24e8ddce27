"""Marks, runnings, setups and sights. `file` and `file_line` say where each row came from."""

import attrs
import numpy as np
from attrs import field

from ngsfmt.core.columns import Bools, Dates, Floats, Ints, Texts, first_known, known
from ngsfmt.core.table import DATE, FLAG, INDEX, LINE_NUMBER, NUMBER, TEXT, Table

# Runnings.kind; it is empty for ordinary leveling.
OPTICAL_CROSSING = "optical"
GNSS_CROSSING = "gnss"

# Sights.kind
BACK, FORE, INTERMEDIATE, SINGLE = "back", "fore", "intermediate", "single"


@attrs.frozen(eq=False)
class Marks(Table):
    """Permanent points, and what is known of them."""

    name: Texts = field(metadata=TEXT)
    lat_deg: Floats = field(metadata=NUMBER)
    lon_deg: Floats = field(metadata=NUMBER)  # east positive
    position_step_deg: Floats = field(metadata=NUMBER)  # what the position was rounded to
    height_m: Floats = field(metadata=NUMBER)
    height_source: Texts = field(
        metadata=TEXT
    )  # empty if leveled, else "posted", "reset", "gps"...
    field_height_m: Floats = field(metadata=NUMBER)  # an unadjusted elevation, never control
    fixed: Bools = field(metadata=FLAG)
    order: Texts = field(metadata=TEXT)
    gravity_mgal: Floats = field(metadata=NUMBER)
    pid: Texts = field(metadata=TEXT)
    spsn: Floats = field(metadata=NUMBER)
    structure: Texts = field(metadata=TEXT)  # marks on one structure share a label
    file: Texts = field(metadata=TEXT)
    file_line: Ints = field(metadata=LINE_NUMBER)

    @property
    def is_control(self) -> Bools:
        """Network control has a leveled height of a stated order."""
        return known(self.height_m) & known(self.order) & ~known(self.height_source)

    @property
    def has_position(self) -> Bools:
        """Which marks have both latitude and longitude."""
        return known(self.lat_deg) & known(self.lon_deg)


@attrs.frozen(eq=False)
class Runnings(Table):
    """Passes between two marks, as observed: `dh_m` is to minus from, uncorrected."""

    from_mark: Texts = field(metadata=TEXT)
    to_mark: Texts = field(metadata=TEXT)
    dh_m: Floats = field(metadata=NUMBER)
    length_km: Floats = field(metadata=NUMBER)
    sigma_mm: Floats = field(metadata=NUMBER)
    setups: Floats = field(metadata=NUMBER)
    back_m: Floats = field(metadata=NUMBER)
    fore_m: Floats = field(metadata=NUMBER)
    longest_sight_m: Floats = field(metadata=NUMBER)
    # Instruments give times without dates, and logs dates without times, so the two are apart.
    date: Dates = field(metadata=DATE)
    start_s: Floats = field(metadata=NUMBER)  # by the local clock, from midnight of `date`
    end_s: Floats = field(metadata=NUMBER)  # past 86,400 on the next day
    utc_offset_h: Floats = field(metadata=NUMBER)  # local minus UTC
    line: Texts = field(metadata=TEXT)  # the survey's line: a chain of sections
    order: Texts = field(metadata=TEXT)  # where a mixed survey departs from the job's
    rejected: Bools = field(metadata=FLAG)
    rejection_reason: Texts = field(metadata=TEXT)
    kind: Texts = field(metadata=TEXT)
    observer: Texts = field(metadata=TEXT)
    rod_excess_mm_per_m: Floats = field(metadata=NUMBER)
    rod_temp_c: Floats = field(metadata=NUMBER)
    rod_standard_temp_c: Floats = field(metadata=NUMBER)
    rod_expansion_per_c: Floats = field(metadata=NUMBER)
    collimation_mm_per_m: Floats = field(metadata=NUMBER)
    delta_t_c: Floats = field(metadata=NUMBER)  # observed, upper minus lower
    predicted_delta_t_c: Floats = field(metadata=NUMBER)
    air_temp_c: Floats = field(metadata=NUMBER)
    start_temp_c: Floats = field(metadata=NUMBER)
    end_temp_c: Floats = field(metadata=NUMBER)
    sun: Floats = field(metadata=NUMBER)  # code 0 to 2
    wind: Floats = field(metadata=NUMBER)  # code 0 to 2
    level: Texts = field(metadata=TEXT)  # Level.id
    rod_1: Texts = field(metadata=TEXT)  # Rod.id of the rod that stood on the first mark
    rod_2: Texts = field(metadata=TEXT)
    digital: Bools = field(metadata=FLAG)  # a bar-code level, which corrects its own collimation
    double_simultaneous: Bools = field(metadata=FLAG)  # two differences at every setup
    start_height_m: Floats = field(metadata=NUMBER)  # keyed in by the crew; often just 0 or 100
    field_line: Texts = field(metadata=TEXT)  # the instrument's name for the line
    file: Texts = field(metadata=TEXT)
    file_line: Ints = field(metadata=LINE_NUMBER)

    @property
    def route_km(self) -> Floats:
        """The stated length, or else the sum of the sights."""
        return first_known(self.length_km, (self.back_m + self.fore_m) / 1000)

    @property
    def is_crossing(self) -> Bools:
        """Which runnings span an obstacle, optically or by GNSS."""
        return known(self.kind)

    def utc_s(self, clock_s: Floats) -> Floats:
        """A local clock time of each running as seconds since 1970 UTC; NaN if it is unknown."""
        days = np.where(known(self.date), self.date.astype(np.int64), np.nan)
        return np.asarray(days * 86400 + clock_s - self.utc_offset_h * 3600)


@attrs.frozen(eq=False)
class Setups(Table):
    """Instrument positions, sorted by running and in the order of the work."""

    running: Ints = field(metadata=INDEX)
    from_point: Texts = field(metadata=TEXT)
    to_point: Texts = field(metadata=TEXT)
    dh_m: Floats = field(metadata=NUMBER)  # the mean, where two differences were read
    back_m: Floats = field(metadata=NUMBER)
    fore_m: Floats = field(metadata=NUMBER)
    discrepancy_mm: Floats = field(metadata=NUMBER)  # first difference minus second
    delta_t_c: Floats = field(metadata=NUMBER)  # upper minus lower
    file: Texts = field(metadata=TEXT)
    file_line: Ints = field(metadata=LINE_NUMBER)


@attrs.frozen(eq=False)
class Sights(Table):
    """Every rod reading. Only back and fore sights that belong to a setup enter a sum."""

    setup: Ints = field(metadata=INDEX)  # -1 outside any
    kind: Texts = field(metadata=TEXT)
    point: Texts = field(metadata=TEXT)
    reading_m: Floats = field(metadata=NUMBER)  # above the rod's foot; negative if it is inverted
    length_m: Floats = field(metadata=NUMBER)
    superseded: Bools = field(metadata=FLAG)  # struck out or repeated by the crew
    measurements: Floats = field(metadata=NUMBER)  # how many the level averaged
    sd_mm: Floats = field(metadata=NUMBER)
    wire_check_mm: Floats = field(metadata=NUMBER)  # three-wire: upper interval minus lower
    time_s: Floats = field(metadata=NUMBER)  # by the local clock, from midnight
    temp_c: Floats = field(metadata=NUMBER)  # inside the level
    file: Texts = field(metadata=TEXT)
    file_line: Ints = field(metadata=LINE_NUMBER)

    @property
    def is_summed(self) -> Bools:
        """Which readings make up the setups' differences."""
        on_line = (self.kind == BACK) | (self.kind == FORE)
        return np.asarray(on_line & (self.setup >= 0) & ~self.superseded)
