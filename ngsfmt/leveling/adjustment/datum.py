"""Which marks an adjustment holds, and at what heights."""

from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, first_known, group_best, known
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.leveling.model import Survey
from ngsfmt.leveling.network import Network

DATUMS = ("minimal", "fixed", "free")


@attrs.frozen(eq=False)
class Datum:
    """Each array has a place for every mark."""

    kind: str
    held_m: Floats  # NaN where the mark is not held
    is_assumed: Bools  # held at a height that nobody listed
    defines_free: Bools  # under a free datum, the marks whose changes sum to zero

    @property
    def is_held(self) -> Bools:
        """Which marks keep their height in the result."""
        return known(self.held_m) & ~self.defines_free


def choose_datum(survey: Survey, network: Network, kind: str, hold: Sequence[str] = ()) -> Datum:
    """Hold what `kind` and `hold` ask for, and one mark in each part that is then still loose.

    Without a `kind`: the marks in `hold`, or else the fixed marks, or else one in each part.
    """
    marks, observed = network.marks, network.is_observed
    if kind and kind not in DATUMS:
        raise InputError(f"{kind!r} is not a datum", suggest(kind, DATUMS))
    if kind == "free" and hold:
        raise InputError("a free datum holds no mark", "Leave out --hold or --datum free.")
    kind = kind or ("fixed" if (marks.fixed & observed).any() and not hold else "minimal")
    held = _named(network, hold) | (marks.fixed & observed & (kind == "fixed"))
    has_height = known(marks.height_m) & observed
    held_in_part = np.bincount(network.part[held], minlength=network.part_count)
    for mark in np.flatnonzero(held & ~has_height):
        if marks.fixed[mark] or held_in_part[network.part[mark]] > 1:
            cause = f"{marks.name[mark]} is to be held, but has no height"
            place = {"file": marks.file[mark], "line": int(marks.file_line[mark])}
            raise InputError(cause, "Give it a height_m in the table of marks.", **place)

    assumed_m = first_known(marks.field_height_m, _start_heights_m(survey))
    merit = has_height * (4 + 2 * marks.fixed + marks.is_control) + known(assumed_m) / 2
    rows = np.flatnonzero(observed)
    anchors = rows[group_best(network.part[rows], merit[rows], network.part_count)]
    held[anchors[held_in_part == 0]] = True
    height_m = np.nan_to_num(first_known(marks.height_m, assumed_m))
    free = has_height & (kind == "free")
    # The name says what the datum came to be, which the marks may not have allowed.
    is_fixed = (held_in_part > 1).any() or (kind == "fixed" and held_in_part.any())
    kind = "free" if free.any() else "fixed" if is_fixed else "minimal"
    return Datum(kind, np.where(held, height_m, np.nan), held & ~has_height, free)


def _named(network: Network, names: Sequence[str]) -> Bools:
    chosen = np.zeros(len(network.marks), dtype=bool)
    for name in names:
        is_it = (network.marks.name == name) & network.is_observed
        if not is_it.any():
            observed = network.marks.name[network.is_observed][:50]
            raise InputError(f"no running touches the mark {name!r}", suggest(name, observed))
        chosen |= is_it
    return chosen


def _start_heights_m(survey: Survey) -> Floats:
    """The first height that a crew keyed in at each mark."""
    rows = np.flatnonzero(known(survey.runnings.start_height_m))[::-1]
    height_m = np.full(len(survey.ends.marks), np.nan)
    height_m[survey.ends.from_index[rows]] = survey.runnings.start_height_m[rows]
    return height_m
