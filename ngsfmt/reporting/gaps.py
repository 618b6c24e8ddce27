"""What was not checked, grouped by where the data would come from."""

from collections.abc import Iterable

import attrs

from ngsfmt.core.words import listed
from ngsfmt.rules.findings import Outcome
from ngsfmt.rules.measures import Need
from ngsfmt.rules.verdict import Judgement


@attrs.frozen
class Gap:
    """Data that are lacking, and the rules that wait for them."""

    what: str
    in_brief: str
    rules: tuple[str, ...]
    could_reject: bool
    is_need: bool  # if not, `what` is a reader's whole sentence

    def told(self, verb: str = "needs", *, briefly: bool = False) -> str:
        """Such as 'needs the sections' lengths (length_km)'."""
        what = self.in_brief if briefly else self.what
        return f"{verb} {what}" if self.is_need else what


def gaps_of(judgement: Judgement) -> list[Gap]:
    """The weightiest first. All that one file or option would supply makes one gap."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in judgement.unchecked:
        need = outcome.need
        home = need.home if need and not (need.otherwise or outcome.checked) else ""
        groups.setdefault(home or outcome.reason, []).append(outcome)
    gaps = map(_gap, groups.values())
    return sorted(gaps, key=lambda gap: (not gap.could_reject, -len(gap.rules)))


def _gap(outcomes: list[Outcome]) -> Gap:
    first = outcomes[0]
    needs = list(dict.fromkeys(outcome.need for outcome in outcomes if outcome.need))
    what = brief = first.lacking
    if len(needs) > 1:
        what, brief = f"{_by_owner(needs)} ({needs[0].home})", f"more from {needs[0].home}"
    elif needs and needs[0].otherwise:
        brief = needs[0].brief
    rules = tuple(outcome.rule.name for outcome in outcomes)
    return Gap(what, brief, rules, any(outcome.could_reject for outcome in outcomes), bool(needs))


def _by_owner(needs: Iterable[Need]) -> str:
    """The needs in turn, naming an owner such as "the level's" only once."""
    owned: dict[str, list[str]] = {}
    for need in needs:
        owned.setdefault(need.owner, []).append(need.what)
    return "; ".join(f"{who} {listed(what, len(what))}".lstrip() for who, what in owned.items())
