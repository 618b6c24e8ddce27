"""Runnings, from *41* and *42* with the *40* above them and the *43* below."""

import attrs
import numpy as np

from ngsfmt.core.clock import DAY_S
from ngsfmt.core.columns import Bools, Column, Floats, Ints, first_known, known
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.leveling.model import Runnings
from ngsfmt.leveling.model.tables import OPTICAL_CROSSING
from . import codes
from .read_equipment import Groups
from .record_order import MISSING, ORDER
from .serial_numbers import SERIAL, MarkList

_AIR_C = Runnings.schema()["air_temp_c"]
_STADIA = {"F": 1, "H": 2}  # full and half intercepts
_WEATHER = {"0": 0, "1": 1, "2": 2}
_REJECTIONS = {"F": codes.REJECTED_IN_THE_FIELD, "O": "rejected in the office"}


@attrs.frozen(eq=False)
class Observations:
    """A row for every *41* and *42*, faulty or not, in the file's order."""

    runnings: Runnings
    part: Ints
    from_spsn: Floats
    to_spsn: Floats
    is_usable: Bools
    may_be_rejected: Bools  # it has a *43* whose columns are not known


def read_observations(
    data: DataSet, marks: MarkList, groups: Groups, years: Floats, units_m: dict[str, float]
) -> Observations:
    """Every observation record, with what the records around it add."""
    blocks = data["running"], data["crossing"]
    leveled, crossed = (_passages(block, marks, years, units_m) for block in blocks)
    both = [_leveled(data, leveled, groups), crossed.replace(kind=OPTICAL_CROSSING)]
    in_order = np.argsort(np.concatenate([block.line for block in blocks]))

    def joined(*columns: Column) -> Column:
        return np.concatenate(columns)[in_order]

    runnings = Runnings.concatenate(both).take(in_order)
    is_faulty = joined(*(block.is_faulty for block in blocks))
    observations = Observations(
        runnings,
        joined(*(block.part for block in blocks)),
        from_spsn=joined(*(block.number("from_spsn") for block in blocks)),
        to_spsn=joined(*(block.number("to_spsn") for block in blocks)),
        is_usable=~is_faulty & known(runnings.from_mark) & known(runnings.to_mark),
        may_be_rejected=np.zeros(len(runnings), dtype=bool),
    )
    return _corrected(data, observations, years)


def _passages(block: Block, marks: MarkList, years: Floats, units_m: dict[str, float]) -> Runnings:
    """What a running and a crossing both state."""
    ends = {}
    for end in ("from", "to"):
        spsn = block.number(f"{end}_spsn")
        rows = marks.rows(block.part, spsn)
        ends[f"{end}_mark"] = marks.named(rows)
        for row in np.flatnonzero(known(spsn) & (rows < 0)):
            label = marks.block.label
            message = f"no {label} record of this part has the serial number {spsn[row]:04.0f}"
            block.misfit(SERIAL, message, row, f"{end}_spsn")
    start_s, end_s = block.number("start"), block.number("end")
    is_overnight = (end_s < start_s) & (end_s + DAY_S - start_s <= codes.OVERNIGHT_S)
    return Runnings.of(
        **ends,
        dh_m=block.measure("difference", "difference_unit", units_m),
        length_km=(block.measure("length", "length_unit", units_m) / 1000).round(12),
        date=block.date("date", years[block.part]),
        start_s=start_s,
        end_s=end_s + is_overnight * DAY_S,
        utc_offset_h=block.coded("zone", codes.ZONES_H),
        file_line=block.line,
    )


def _leveled(data: DataSet, runnings: Runnings, groups: Groups) -> Runnings:
    block = data["running"]
    group = _group_of(data, runnings, groups)
    stated = groups.columns.take(group)
    sums = (block.measure(f"{side}_stadia", "stadia_unit", _STADIA) for side in ("back", "fore"))
    back_m, fore_m = ((total * groups.intercept_m[group]).round(9) for total in sums)
    if "stadia_factor" not in data["level"].fields:
        # The sums were taken to be in metres. Only a length that agrees can show that they are.
        length_m = runnings.length_km * 1000
        differs = abs(back_m + fore_m - length_m) > 10 + 0.01 * length_m
        back_m, fore_m = (np.where(differs, np.nan, one) for one in (back_m, fore_m))
    start_c, end_c = (block.celsius(f"{end}_temperature", _AIR_C) for end in ("start", "end"))
    taken = ("level", "rod_1", "rod_2", "collimation_mm_per_m", "digital", "double_simultaneous")
    return runnings.replace(
        **{name: getattr(stated, name) for name in taken},
        back_m=back_m,
        fore_m=fore_m,
        setups=block.positive("setups"),
        start_temp_c=start_c,
        end_temp_c=end_c,
        wind=block.coded("wind", _WEATHER),
        sun=block.coded("sun", _WEATHER),
        observer=block.text("observer"),
    )


def _group_of(data: DataSet, runnings: Runnings, groups: Groups) -> Ints:
    """The *40* that governs each *41*; -1 if none does."""
    block, opening = data["running"], data["equipment"]
    group = np.searchsorted(opening.line, block.line) - 1
    group[np.append(opening.part, -1)[group] != block.part] = -1
    for row in np.flatnonzero((group < 0) & (np.diff(block.part, prepend=-1) > 0)):
        message = f"no {opening.label} record comes before this running to name its equipment"
        block.recalled(MISSING, message, row)
    day, observer = groups.columns.date[group], block.text("observer")
    for row in np.flatnonzero(known(day) & known(runnings.date) & (day != runnings.date)):
        message = (
            f"the running is of {runnings.date[row]}, but its {opening.label} record, "
            f"at line {opening.line[group[row]]}, of {day[row]}"
        )
        block.recalled(ORDER, message, row, "date")
    is_named = ~block.is_faulty & (group >= 0) & known(observer)
    changes = (np.diff(group) == 0) & (observer[1:] != observer[:-1]) & is_named[1:] & is_named[:-1]
    for row in np.flatnonzero(changes) + 1:
        message = f"the observer changes to {observer[row]} without a new {opening.label} record"
        block.recalled(ORDER, message, row, "observer")
    return np.asarray(group)


def _corrected(data: DataSet, observed: Observations, years: Floats) -> Observations:
    """Each *43* applied to the running that it follows."""
    block, runnings = data["correction"], observed.runnings
    if not len(block):
        return observed
    upper_c, lower_c = (block.celsius(f"{at}_temperature", _AIR_C) for at in ("upper", "lower"))
    gradient_c = block.measure("gradient", "temperature_unit", {"C": 1, "F": 5 / 9})
    before = data.line[np.searchsorted(data.line, block.line) - 1]
    row = np.searchsorted(runnings.file_line, before, side="right") - 1

    def of_running(column: Column, missing: object = np.nan) -> Column:
        return np.asarray(np.append(column, np.array([missing], dtype=column.dtype))[row])

    follows = of_running(runnings.file_line, 0) == before
    agrees = (
        (of_running(observed.from_spsn) == block.number("from_spsn"))
        & (of_running(observed.to_spsn) == block.number("to_spsn"))
        & (of_running(runnings.date, "NaT") == block.date("date", years[block.part]))
        & ~(abs(of_running(runnings.start_s) - block.number("start")) > 0)
    )
    applies = follows & agrees & ~block.is_faulty
    is_stray = ~follows | (~agrees & of_running(observed.is_usable, False))
    for line in block.line[is_stray & ~block.is_faulty]:
        message = f"the {block.label} record does not follow the running that it names"
        data.log.misfit(ORDER, message, line, block.columns("date", "to_spsn"))
    # A *43* that cannot be read may be a rejection.
    is_usable = observed.is_usable.copy()
    is_usable[row[follows & block.is_faulty]] = False

    rows, reasons = row[applies], np.full(len(runnings), "", dtype=object)
    rejection = block.text("rejection")[applies].tolist()
    reasons[rows] = [_REJECTIONS.get(code, "rejected") if code else "" for code in rejection]
    delta_t_c, may_be_rejected = np.full(len(runnings), np.nan), observed.may_be_rejected.copy()
    delta_t_c[rows] = first_known(gradient_c, (upper_c - lower_c).round(6))[applies]
    may_be_rejected[rows] = "rejection" not in block.fields
    runnings = runnings.replace(
        rejected=known(reasons), rejection_reason=reasons, delta_t_c=delta_t_c
    )
    return attrs.evolve(
        observed, runnings=runnings, is_usable=is_usable, may_be_rejected=may_be_rejected
    )
