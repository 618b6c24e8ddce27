"""What `check` and `adjust` return."""

from functools import cached_property

import attrs
import numpy as np

from ngsfmt.core.columns import Ints, group_best, known
from ngsfmt.leveling.adjustment import Adjustment
from ngsfmt.leveling.analysis.evidence import Evidence, Solution
from ngsfmt.leveling.model import Survey
from ngsfmt.leveling.orders import ORDERS
from ngsfmt.leveling.releveling import Releveling, plan_releveling
from ngsfmt.rules.book import ChecklistItem, Rule
from ngsfmt.rules.findings import Finding, Judgement, NotChecked, Outcome


@attrs.frozen(eq=False, kw_only=True)
class Adjusted(Solution):
    """An adjustment, and what the readers found on the way."""

    outcomes: tuple[Outcome, ...]

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the readers found."""
        return tuple(finding for one in self.outcomes for finding in one.findings())


@attrs.frozen
class Accuracy:
    """The worst elevation difference accuracy of a survey or of a part of it."""

    worst_b: float | None
    pair: tuple[str, ...]
    intended: str
    provisional: str | None  # None without b, or below the least class
    line: str = ""


def provisional_class(b: float, intended: str, rule: Rule) -> str | None:
    """The best class whose limit b meets; the intended one if b is within the rule's margin."""
    for name, limit in rule.limits.items():
        if b <= limit * (1 + rule.margin * (name == intended)):
            return name
    return None


@attrs.frozen(eq=False)
class Result:
    """A checked survey."""

    evidence: Evidence
    judgement: Judgement

    @property
    def survey(self) -> Survey:
        """What was read."""
        return self.evidence.survey

    @property
    def order(self) -> str:
        """The order and class that the survey was judged by."""
        return self.evidence.order

    @property
    def adjustment(self) -> Adjustment:
        """The minimally constrained adjustment."""
        return self.evidence.adjustment

    @property
    def verdict(self) -> str:
        """'accepted', 'rejected' or 'incomplete': this program's finding, not NGS's decision."""
        return self.judgement.verdict

    @property
    def best_met(self) -> str | None:
        """The best class under which nothing that could be checked is an error."""
        return self.judgement.best_met if len(self.evidence.network.sections) else None

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Every finding, most serious first."""
        return self.judgement.findings

    @property
    def not_checked(self) -> tuple[NotChecked, ...]:
        """The rules that lacked their data."""
        return self.judgement.not_checked

    @cached_property
    def releveling(self) -> Releveling:
        """The sections to run again."""
        return plan_releveling(self.evidence, self.judgement)

    @property
    def checklist(self) -> tuple[ChecklistItem, ...]:
        """What no file can show, for the intended class."""
        items = self.judgement.book.checklist.values()
        return tuple(one for one in items if not one.classes or self.order in one.classes)

    @cached_property
    def accuracy(self) -> Accuracy:
        """The worst b of all pairs of marks, and the class that it gives."""
        b = self.evidence.section_b
        return self._accuracy(int(np.nanargmax(b)) if known(b).any() else -1)

    @cached_property
    def accuracy_by_line(self) -> tuple[Accuracy, ...]:
        """The same for each named line and each class; empty if the survey has neither."""
        lines, classes = self.evidence.network.lines, self.evidence.section_classes
        named = lines.labels[lines.chains.of_section]
        if classes is None and not known(named).any():
            return ()
        key = np.unique(named.astype(str), return_inverse=True)[1] * len(ORDERS)
        keys, group = np.unique(key + (0 if classes is None else classes), return_inverse=True)
        worst: Ints = group_best(group, np.nan_to_num(self.evidence.section_b, nan=-1), len(keys))
        return tuple(self._accuracy(one, named[one], True) for one in worst)

    def _accuracy(self, section: int, line: str = "", own_class: bool = False) -> Accuracy:
        intended = self.order
        if own_class and self.evidence.section_classes is not None:
            intended = ORDERS[self.evidence.section_classes[section]]
        if section < 0 or np.isnan(b := float(self.evidence.section_b[section])):
            return Accuracy(None, (), intended, None, line)
        sections, names = self.evidence.network.sections, self.evidence.network.marks.name
        pair = names[sections.from_index[section]], names[sections.to_index[section]]
        rule = next((r for r in self.judgement.book.rules.values() if r.measure == "worst_b"), None)
        provisional = provisional_class(b, intended, rule) if rule else None
        return Accuracy(b, pair, intended, provisional, line)
