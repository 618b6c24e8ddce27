"""The sums of the readings against the totals that the level stored.

A level sums unrounded readings, so the two may differ by the rounding of what it stored.
"""

from collections.abc import Iterator

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints, known
from ngsfmt.leveling.model import Setups
from .log import Log, changes, latest

# Levels keep lengths to a centimetre, however many decimals they write.
_LENGTH_STEP_M = 0.0102
_BINARY_NOISE = 1e-8


@attrs.frozen(eq=False)
class Stored:
    """The rows that hold totals, and what to compare them with."""

    log: Log
    after: Ints  # the last setup in each row's totals
    setups: Setups
    reading_step_m: Floats  # of each setup
    start_height_m: Floats  # of each setup's line


@attrs.frozen(eq=False)
class Comparison:
    """One quantity, compared over spans of setups, each ending at a row of totals."""

    what: str
    unit: str
    row: Ints  # of Stored.log
    first: Ints  # setup
    last: Ints
    excess: Floats  # the readings' sum minus the level's
    limit: Floats

    @property
    def fails(self) -> Bools:
        """Which spans differ by more than rounding."""
        return np.asarray(abs(self.excess) > self.limit + _BINARY_NOISE)

    def covering(self, spans: Bools, setup_count: int) -> Bools:
        """Which setups lie in these spans."""
        edges = np.bincount(self.first[spans], minlength=setup_count + 1)
        edges -= np.bincount(self.last[spans] + 1, minlength=setup_count + 1)
        return np.asarray(np.cumsum(edges)[:-1] > 0)


def compare(stored: Stored, opens: Bools, from_start: Bools, *, drift: bool) -> list[Comparison]:
    """Compare each total's step from the one before it; heights come first.

    `opens` marks the setups at which an unbroken chain begins, and `from_start` those where it is
    the line's beginning, at which the totals are known. With `drift`, heights are also compared
    over the whole chain, where errors too small to show in one step add up.
    """
    stated = (one for one in _quantities(stored, drift) if known(one[2]).any())
    return [_compared(stored, opens, from_start, quantity) for quantity in stated]


_Quantity = tuple[str, str, Floats, Floats, Floats | None, bool]


def _quantities(stored: Stored, drift: bool) -> Iterator[_Quantity]:
    log, setups = stored.log, stored.setups
    back_m, fore_m = np.nan_to_num(setups.back_m), np.nan_to_num(setups.fore_m)
    yield "height", "mm", log.height_m, setups.dh_m, stored.start_height_m, False
    yield "height difference", "mm", log.sum_m, setups.dh_m, None, False
    if drift:
        yield "height", "mm", log.height_m, setups.dh_m, stored.start_height_m, True
    yield "count of setups", "", log.setups, np.ones(len(setups)), None, False
    yield "length", "m", log.distance_m, back_m + fore_m, None, False
    yield "balance of sight lengths", "m", log.balance_m, back_m - fore_m, None, False
    yield "sum of backsight lengths", "m", log.backs_m, back_m, None, False
    yield "sum of foresight lengths", "m", log.fores_m, fore_m, None, False


def _compared(stored: Stored, opens: Bools, from_start: Bools, quantity: _Quantity) -> Comparison:
    what, unit, totals, each, at_start, whole = quantity
    row = np.flatnonzero(known(totals))
    last, totals, step_m = stored.after[row], totals[row], stored.log.height_step_m[row]
    chain = latest(opens)[last]
    begins = changes(chain)
    base = latest(begins) if whole else np.arange(len(row)) - 1
    from_opening = from_start[chain] & (begins | whole)
    first = np.where(from_opening, chain, last[base] + 1)
    before = np.where(from_opening, 0 if at_start is None else at_start[chain], totals[base])
    sums = np.r_[0, np.cumsum(each)]
    excess = sums[last + 1] - sums[first] - (totals - before)
    count = np.maximum(last + 1 - first, 0)
    if unit == "mm":
        # Two roundings a setup. Over many, 2.5 root n steps are six sigmas of their sum.
        limit = stored.reading_step_m[last] * np.minimum(count, 2.5 * np.sqrt(count))
        limit += np.fmax(step_m, step_m[base])
    else:
        limit = _LENGTH_STEP_M * (count + 1) if unit else np.zeros(len(row))
    has_base = known(excess) & (from_opening | ~begins)
    spans = row[has_base], first[has_base], last[has_base]
    return Comparison(what, unit, *spans, excess[has_base], limit[has_base])


def compare_discrepancies(stored: Stored) -> Comparison:
    """Each setup's first difference minus its second. The sign that levels give it is not sure."""
    stored_m = abs(stored.log.discrepancy_m)
    excess = abs(stored.setups.discrepancy_mm[stored.after]) / 1000 - stored_m
    row = np.flatnonzero(known(excess))
    setup = stored.after[row]
    limit = 2.5 * stored.reading_step_m[setup]
    return Comparison("station difference", "mm", row, setup, setup, excess[row], limit)
