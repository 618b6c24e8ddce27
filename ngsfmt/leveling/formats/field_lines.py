"""What every reader of rod readings shares: sights, to setups, to runnings."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from ngsfmt.core.columns import group_best, group_sum
from ngsfmt.leveling.model import Runnings, Setups, Sights, Survey
from ngsfmt.leveling.model.tables import BACK, FORE
from ngsfmt.leveling.model.turning_points import sum_setups


class Sight(NamedTuple):
    """One rod reading; the fields are columns of Sights."""

    kind: str
    point: str
    reading_m: float
    length_m: float
    file_line: int
    superseded: bool = False
    measurements: float = math.nan
    sd_mm: float = math.nan
    wire_check_mm: float = math.nan
    time_s: float = math.nan
    temp_c: float = math.nan


@attrs.define
class FieldSetup:
    """The sights from one position: at least one back and one fore that count."""

    sights: list[Sight]
    delta_t_c: float = math.nan


@attrs.define
class FieldLine:
    """An unbroken chain of setups. `columns` are Runnings columns that the file states."""

    file_line: int
    setups: list[FieldSetup] = attrs.Factory(list)
    columns: dict[str, Any] = attrs.Factory(dict)


def survey_of_lines(file: str, lines: Sequence[FieldLine], loose: Sequence[Sight] = ()) -> Survey:
    """A running for each line that has a setup. `loose` sights belong to none, and are kept."""
    lines = [line for line in lines if line.setups]
    positions = [setup for line in lines for setup in line.setups]
    read = [*(sight for setup in positions for sight in setup.sights), *loose]
    counts = [*(len(setup.sights) for setup in positions), len(loose)]
    sights = Sights.of(
        **dict(zip(Sight._fields, zip(*read, strict=True), strict=False)),
        setup=np.repeat([*range(len(positions)), -1], counts),
        file=file,
    )
    setups = setups_of(sights, len(positions)).replace(
        running=np.repeat(np.arange(len(lines)), [len(line.setups) for line in lines]),
        delta_t_c=[setup.delta_t_c for setup in positions],
        file=file,
    )
    stated = Runnings.from_rows({"file_line": line.file_line} | line.columns for line in lines)
    runnings = stated.or_else(**sum_setups(setups, sights, len(lines)))
    return Survey(runnings, setups=setups, sights=sights)


def setups_of(sights: Sights, count: int) -> Setups:
    """Each setup's mean difference and lengths, and its first difference minus its last."""
    summed = sights.take(sights.is_summed)
    reading_m, length_m, spread_m, point, repeated = {}, {}, {}, {}, {}
    for kind in (BACK, FORE):
        side = summed.take(summed.kind == kind)
        number = np.bincount(side.setup, minlength=count)
        first = np.cumsum(number) - number
        reading_m[kind] = group_sum(side.setup, side.reading_m, count) / number
        measured = np.isfinite(side.length_m)
        lengths = group_sum(side.setup, measured, count)
        total_m = group_sum(side.setup, np.where(measured, side.length_m, 0), count)
        length_m[kind] = total_m / np.where(lengths > 0, lengths, np.nan)
        spread_m[kind] = side.reading_m[first] - side.reading_m[first + number - 1]
        point[kind], repeated[kind] = side.point[first], number > 1
    discrepancy_mm = ((spread_m[BACK] - spread_m[FORE]) * 1000).round(6)
    return Setups.of(
        from_point=point[BACK],
        to_point=point[FORE],
        dh_m=(reading_m[BACK] - reading_m[FORE]).round(9),
        back_m=length_m[BACK].round(9),
        fore_m=length_m[FORE].round(9),
        discrepancy_mm=np.where(repeated[BACK] & repeated[FORE], discrepancy_mm, np.nan),
        file_line=summed.file_line[group_best(summed.setup, -summed.file_line, count)],
    )
