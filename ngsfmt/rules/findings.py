"""What a measure gives the engine, and what the engine makes of it."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Ints
from ngsfmt.rules.book import ERROR, INFO, SEVERITIES, WARNING, Rule, RuleBook

ACCEPTED, REJECTED, INCOMPLETE = "accepted", "rejected", "incomplete"
PASSED, FAILED, NOT_CHECKED, NOT_APPLICABLE = "passed", "failed", "not checked", "not applicable"


class Place(NamedTuple):
    """One measured item in words, and where to find it."""

    text: str
    file: str = ""
    line: int = 0
    marks: tuple[str, ...] = ()
    sections: tuple[int, ...] = ()


@attrs.frozen(eq=False, kw_only=True)
class Measured:
    """A value for each item of some kind. Words are made only for the items that are shown."""

    value: Floats  # NaN where the data are lacking
    noun: str  # what an item is
    describe: Callable[[int], Place]
    unit: str | None = None  # None: the limit would mean nothing to the reader
    lacking: str = ""  # what data a NaN stands for
    applies: Bools | None = None  # None: to every item
    scale: Floats | float = 1.0  # multiplies the limit
    lenient_scale: Floats | None = None  # between the two limits, only warn
    doubtful: Bools | None = None  # only warn
    is_bound: Bools | None = None  # the true value is unknown, but no better than this
    classes: Ints | None = None  # each item's own intended class, in a mixed survey
    section: Ints | None = None  # the one piece of field work that each item belongs to


@attrs.frozen
class Finding:
    """A broken rule or a doubt, at one place."""

    rule: str
    code: str
    severity: str
    message: str
    file: str = ""
    line: int = 0
    marks: tuple[str, ...] = ()
    value: float | None = None
    limit: float | None = None
    sections: tuple[int, ...] = ()  # places in Network.sections
    columns: tuple[int, int] | None = None
    source_text: str = ""
    waived: str = ""


@attrs.frozen
class NotChecked:
    """A rule that lacked its data, for all items or for some."""

    rule: str
    reason: str
    could_reject: bool


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """How a survey fared under one rule. Counts are exact; findings are made on demand."""

    rule: Rule
    noun: str = ""
    checked: int = 0
    unchecked: int = 0
    reason: str = ""  # why some went unchecked
    failing: Ints = attrs.Factory(lambda: np.zeros(0, dtype=np.intp))  # errors, then the worst
    errors: int = 0  # the first so many of `failing`
    finding: Callable[[int], Finding]  # from a place in `failing`
    worst: tuple[float, float] | None = None  # the value nearest to or farthest past its limit
    measured: Measured | None = None
    limits: Floats | None = None  # for each measured item

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each severity."""
        counts = dict.fromkeys(SEVERITIES, 0)
        counts[ERROR] = self.errors
        counts[lesser_severity(self.rule)] = len(self.failing) - self.errors
        return counts

    @property
    def status(self) -> str:
        """Failed, not checked (wholly or in part), passed, or not applicable."""
        if len(self.failing):
            return FAILED
        if self.unchecked:
            return NOT_CHECKED
        return PASSED if self.checked else NOT_APPLICABLE

    def findings(self, most: int | None = None) -> Iterator[Finding]:
        """The findings, most serious first."""
        return map(self.finding, range(len(self.failing))[:most])


def lesser_severity(rule: Rule) -> str:
    """The severity of those of a rule's findings that are not errors."""
    return INFO if rule.waived or rule.severity == INFO else WARNING


@attrs.frozen(eq=False)
class Judgement:
    """A survey's outcome under every rule of a book, for its intended class."""

    book: RuleBook
    intended: str
    outcomes: tuple[Outcome, ...]  # in the book's order
    broken: dict[str, tuple[str, ...]]  # for each class, the rules that would reject the survey

    @cached_property
    def counts(self) -> dict[str, int]:
        """The number of findings of each severity."""
        return {level: sum(one.counts[level] for one in self.outcomes) for level in SEVERITIES}

    @cached_property
    def failed(self) -> tuple[Outcome, ...]:
        """The outcomes with findings, most serious first."""
        failed = (one for one in self.outcomes if len(one.failing))
        return tuple(sorted(failed, key=lambda one: [not one.counts[s] for s in SEVERITIES]))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every finding, most serious first."""
        every = (finding for one in self.failed for finding in one.findings())
        return tuple(sorted(every, key=lambda finding: SEVERITIES.index(finding.severity)))

    @cached_property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """What lacked its data, those that could reject the survey first."""
        lacking = (
            NotChecked(one.rule.name, one.reason, _could_reject(one.rule))
            for one in self.outcomes
            if one.unchecked
        )
        return tuple(sorted(lacking, key=lambda one: not one.could_reject))

    @property
    def verdict(self) -> str:
        """Rejected on any error; incomplete if a rule that could reject lacked its data."""
        if self.counts[ERROR]:
            return REJECTED
        return INCOMPLETE if any(one.could_reject for one in self.not_checked) else ACCEPTED

    @property
    def best_met(self) -> str | None:
        """The best class under which nothing that could be checked is an error."""
        return next((name for name, rules in self.broken.items() if not rules), None)

    @property
    def held_back_by(self) -> tuple[str, ...]:
        """The rules that keep the survey from the class above `best_met`, or from the least."""
        classes = list(self.broken)
        place = classes.index(self.best_met) if self.best_met else len(classes)
        return self.broken[classes[place - 1]] if place else ()


def _could_reject(rule: Rule) -> bool:
    return (rule.severity == ERROR or rule.incomplete) and not rule.waived
