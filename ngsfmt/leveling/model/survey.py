"""A survey: everything that was read, in no file's format."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import repeat
from typing import Any, ClassVar

import attrs
import numpy as np

from ngsfmt.core import provenance
from ngsfmt.core.columns import Bools, Floats, Ints, first_known, group_sum, known, numbered
from ngsfmt.core.job import Job
from ngsfmt.core.provenance import InputRule, Notice
from ngsfmt.core.words import counted
from ngsfmt.leveling.orders import ORDERS
from .equipment import CollimationCheck, Equipment
from .tables import Marks, Runnings, Setups, Sights


@attrs.frozen
class Source(provenance.Source):
    """An input file and how much leveling was read from it."""

    runnings: int = 0
    setups: int = 0
    marks: int = 0

    @property
    def counts(self) -> dict[str, int]:
        """How many of each thing were read."""
        return {"running": self.runnings, "setup": self.setups, "mark": self.marks}


@attrs.frozen(eq=False)
class Ends:
    """The marks that the runnings touch, in order of appearance, and each running's two."""

    marks: Marks
    from_index: Ints
    to_index: Ints
    of_listed: Ints  # each listed mark's row in `marks`; -1 if no running touches it

    def for_listed(self, flags: Bools) -> Bools:
        """A flag of `marks` for each listed mark; false where no running touches it."""
        return np.asarray(np.append(flags, False)[self.of_listed])


@attrs.frozen(eq=False, repr=False)
class Survey:
    """Observations and all that is known about them. `marks` holds only the listed ones."""

    kind: ClassVar[str] = "leveling"
    runnings: Runnings = attrs.Factory(Runnings.of)
    marks: Marks = attrs.Factory(Marks.of)
    setups: Setups = attrs.Factory(Setups.of)
    sights: Sights = attrs.Factory(Sights.of)
    equipment: Equipment = attrs.Factory(Equipment)
    job: Job = attrs.Factory(Job)
    notices: tuple[Notice, ...] = ()
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        counts = self.counts | {"file": len(self.sources), "notice": len(self.notices)}
        return f"<Survey: {', '.join(counted(count, noun) for noun, count in counts.items())}>"

    @cached_property
    def ends(self) -> Ends:
        """The runnings' marks as numbers, joined to what is listed about them."""
        in_turn = np.column_stack([self.runnings.from_mark, self.runnings.to_mark]).ravel()
        names, index = numbered(in_turn.tolist())
        row_of = {name: row for row, name in enumerate(self.marks.name.tolist())}
        rows = np.fromiter(map(row_of.get, names, repeat(-1)), np.intp, len(names))
        of_listed = np.full(len(self.marks), -1, dtype=np.intp)
        of_listed[rows[rows >= 0]] = np.flatnonzero(rows >= 0)
        # Row -1 is the blank one added here.
        marks = Marks.concatenate([self.marks, Marks.of(name=[""])]).take(rows)
        return Ends(marks.replace(name=names), index[0::2].copy(), index[1::2].copy(), of_listed)

    @property
    def mark_count(self) -> int:
        """The marks that runnings touch, and those that are only listed."""
        return len(self.ends.marks) + int((self.ends.of_listed < 0).sum())

    @property
    def counts(self) -> dict[str, int]:
        """How many there are of each thing, by its name."""
        return {"running": len(self.runnings), "setup": len(self.setups), "mark": self.mark_count}

    @property
    def stated_order(self) -> str:
        """The job's order, or else the least that its runnings state; empty if none does."""
        orders = self.runnings.order
        return self.job.order or max(set(orders[known(orders)]), key=ORDERS.index, default="")

    @cached_property
    def setup_counts(self) -> Ints:
        """How many setups were read of each running."""
        return np.bincount(self.setups.running, minlength=len(self.runnings))

    @property
    def mean_delta_t_c(self) -> Floats:
        """Each running's observed gradient: its setups' mean if all have one, or else its own."""
        setups, counts = self.setups, self.setup_counts
        sums_c = group_sum(setups.running, setups.delta_t_c, len(counts))
        return first_known(sums_c / np.where(counts, counts, np.nan), self.runnings.delta_t_c)

    def noting(self, *notices: Notice) -> "Survey":
        """The same survey with more notices."""
        return attrs.evolve(self, notices=self.notices + notices) if notices else self

    def with_runnings(self, **columns: Any) -> "Survey":
        """The same survey with these columns, or single values, in place of its runnings' own."""
        return attrs.evolve(self, runnings=self.runnings.replace(**columns))

    def with_checks(self, checks: Iterable[CollimationCheck]) -> "Survey":
        """The same survey with these collimation checks in place of its own."""
        equipment = attrs.evolve(self.equipment, collimation_checks=tuple(checks))
        return attrs.evolve(self, equipment=equipment)

    def without(self, refused: Mapping[str, Bools]) -> "Survey":
        """The survey without these rows of each table.

        A running is a sum, so it goes, with a notice, if one of its setups or summed sights does.
        """
        runnings, sights = self.runnings, self.sights
        is_spoilt = np.zeros(len(runnings), dtype=bool)
        is_spoilt[self.setups.running[refused["setups"]]] = True
        is_spoilt[self.setups.running[sights.setup[refused["sights"] & sights.is_summed]]] = True
        notices = []
        for row in np.flatnonzero(is_spoilt & ~refused["runnings"]).tolist():
            route = f"{runnings.from_mark[row]} to {runnings.to_mark[row]}"
            message = f"{route} is left out: one of its setups has an impossible value"
            notices.append(runnings.notice(row, InputRule.MALFORMED_RECORD, message))
        survey = attrs.evolve(
            self, marks=self.marks.take(~refused["marks"]), sights=sights.take(~refused["sights"])
        )
        return survey.keeping(~is_spoilt & ~refused["runnings"]).noting(*notices)

    def keeping(self, runnings: Bools) -> "Survey":
        """The survey with only these runnings, and their setups and sights."""
        kept_setups = runnings[self.setups.running]
        setups = self.setups.take(kept_setups)
        sights = self.sights.take(np.append(kept_setups, True)[self.sights.setup])
        setup_index = np.append(np.cumsum(kept_setups) - 1, -1)
        return attrs.evolve(
            self,
            runnings=self.runnings.take(runnings),
            setups=setups.replace(running=(np.cumsum(runnings) - 1)[setups.running]),
            sights=sights.replace(setup=setup_index[sights.setup]),
        )
