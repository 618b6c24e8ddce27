"""How a survey fared under one rule."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints
from ngsfmt.core.words import counted
from .book import ERROR, INFO, SEVERITIES, WARNING, Rule
from .measures import Measuring, Need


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
    sections: tuple[int, ...] = ()  # the pieces of field work that it concerns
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
    measure: Measuring | None = None  # None if the readers raise the rule
    unit: str | None = None
    has_figures: bool = True  # a finding's value and limit mean something to a reader
    need: Need | None = None  # of the unchecked items
    checked: int = 0
    unchecked: int = 0
    lacking: str = ""  # that in words, with their share; or what a reader said
    failing: Ints = attrs.Factory(lambda: np.zeros(0, dtype=np.intp))  # errors, then the worst
    errors: int = 0  # the first so many of `failing`
    finding: Callable[[int], Finding]  # from a place in `failing`
    worst: tuple[float, float] | None = None  # the value nearest to or farthest past its limit
    limits: Floats | None = None  # for each measured item
    section: Ints | None = None  # the same

    def __reduce__(self) -> tuple[Callable[[], "Outcome"], tuple[()]]:
        # What words a finding cannot be pickled, so the findings themselves are.
        fields = attrs.asdict(self, recurse=False)
        fields["finding"] = tuple(self.findings()).__getitem__
        return partial(Outcome, **fields), ()

    @property
    def reason(self) -> str:
        """Why some items went unchecked."""
        return f"needs {self.lacking}" if self.need else self.lacking

    @property
    def could_reject(self) -> bool:
        """Whether what was not checked stands in the way of acceptance."""
        rule = self.rule
        return bool(
            self.unchecked and (rule.severity == ERROR or rule.incomplete) and not rule.waived
        )

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each severity."""
        counts = dict.fromkeys(SEVERITIES, 0)
        counts[ERROR] = self.errors
        counts[lesser_severity(self.rule)] = len(self.failing) - self.errors
        return counts

    @property
    def severity(self) -> str:
        """That of the first finding."""
        return ERROR if self.errors else lesser_severity(self.rule)

    def findings(self, most: int | None = None) -> Iterator[Finding]:
        """The findings, most serious first."""
        return map(self.finding, range(len(self.failing))[:most])


def lesser_severity(rule: Rule) -> str:
    """The severity of those of a rule's findings that are not errors."""
    return INFO if rule.waived or rule.severity == INFO else WARNING


_NOUNS = {ERROR: "error", WARNING: "warning", INFO: "note"}


def tally(counts: Mapping[str, int]) -> str:
    """'2 errors, 1 warning'; empty if there are none."""
    return ", ".join(counted(counts[level], _NOUNS[level]) for level in SEVERITIES if counts[level])
