"""The verdict and the findings in words that the terminal, the reports and CI share."""

import re
from collections.abc import Mapping, Sequence

import attrs

from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.orders import ORDER_NAMES, ORDERS
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import printable
from ngsfmt.rules.book import CONFIRMED, ERROR, INFO, SEVERITIES, WARNING, Rule
from ngsfmt.rules.findings import ACCEPTED, REJECTED, Finding, Outcome

NOT_NGS = "This is ngsfmt's finding; acceptance is NGS's decision."
_NOUNS = {ERROR: "error", WARNING: "warning", INFO: "note"}
_EXCERPT_CHARACTERS = 120


def tally(counts: Mapping[str, int]) -> str:
    """'2 errors, 1 warning'; empty if there are none."""
    return ", ".join(counted(counts[one], _NOUNS[one]) for one in SEVERITIES if counts[one])


def worst_severity(outcome: Outcome) -> str:
    """The severity of a failed rule's first finding."""
    return next(one for one in SEVERITIES if outcome.counts[one])


def headline(result: Result) -> str:
    """What follows the verdict: 'as third-order: 2 errors'."""
    counts, name = result.judgement.counts, ORDER_NAMES[result.order]
    found = tally(counts) if counts[ERROR] else f"no errors, {tally(counts)}".rstrip(", ")
    assumed = "" if result.evidence.order_is_stated else " (assumed)"
    return f"{'as' if result.verdict in (ACCEPTED, REJECTED) else 'for'} {name}{assumed}: {found}"


def steps(result: Result) -> list[str]:
    """What to do, most serious first. Each rule's own cure stands with its findings."""
    failed = [one for one in result.judgement.failed if one.errors]
    asked = result.releveling.asked_by if failed else {}
    in_input = [one for one in failed if not one.rule.measure]
    others = [
        one
        for one in failed
        if one.rule.measure and not (one.rule.name in asked and asked[one.rule.name].any())
    ]
    todo = []
    if in_input:
        todo.append(f"Mend {_errors(in_input, ' in the input')}.")
    has_blunder = any(one.rule.measure == "blunder_statistic" for one in failed)
    if has_blunder:
        explained = sum(bool(one.cause) for one in result.evidence.blunders.found)
        slips = f"Check the field record for {counted(explained, 'blunder')} with a likely cause."
        todo += [slips] * bool(explained)
    if failed and len(result.releveling):
        todo.append(f"Relevel {releveling_size(result)}.")
    if others:
        # A blunder spoils the accuracy and the ties too.
        verb = "Check again, and resolve what is left of" if has_blunder else "Resolve"
        todo.append(f"{verb} {_errors(others, '')}.")
    best = result.best_met
    if failed and best and ORDERS.index(best) > ORDERS.index(result.order):
        todo.append(f"Or submit as {ORDER_NAMES[best]}, the best class met.")
    if open_rules := sum(one.could_reject for one in result.not_checked):
        todo.append(f"Supply the data for {counted(open_rules, 'rule')} that could reject it.")
    if warnings := result.judgement.counts[WARNING]:
        todo.append(f"Look into {counted(warnings, 'warning')}.")
    return todo


def _errors(outcomes: Sequence[Outcome], where: str) -> str:
    names = listed([one.rule.name for one in outcomes], 4)
    return f"{counted(sum(one.errors for one in outcomes), 'error')}{where}: {names}"


def releveling_size(result: Result) -> str:
    """'3 sections, 2.410 km one way'."""
    km = result.releveling.length_km
    length = "of unknown length" if km is None else f"{km:,.3f} km one way"
    return f"{counted(len(result.releveling), 'section')}, {length}"


def best_class(result: Result) -> list[str]:
    """The best class met, how far that goes, and what denies the next."""
    best, denying = result.best_met, result.judgement.held_back_by
    if best is None:
        return ["none", *([f"third-order is denied by {listed(denying, 3)}"] if denying else [])]
    is_open = any(one.could_reject for one in result.not_checked)
    lines = [ORDER_NAMES[best] + (", as far as could be checked" if is_open else "")]
    if ORDERS.index(best) < ORDERS.index(result.order):
        lines.append("an upgrade is possible, not granted" + f": try --order {best}")
    if denying:
        lines.append(f"held back from {ORDERS[ORDERS.index(best) - 1]} by {listed(denying, 2)}")
    return lines


@attrs.frozen
class Gap:
    """Data that are lacking, and the rules that wait for them."""

    needs: str
    in_brief: str
    rules: tuple[str, ...]
    could_reject: bool


def gaps(result: Result) -> list[Gap]:
    """What was not checked, grouped by where the data would come from; the weightiest first."""
    groups: dict[str, list[tuple[str, str, bool]]] = {}
    for one in result.not_checked:
        # 'needs the rods' scale (survey.toml)' joins all else that survey.toml would supply.
        match = re.fullmatch(r"needs ([^()]+)( \((?!for )[^()]+\))", one.reason)
        what, home = match.groups() if match else ("", one.reason)
        groups.setdefault(home, []).append((what, one.rule, one.could_reject))
    found = []
    for home, members in groups.items():
        whats, rules, could_reject = zip(*members, strict=True)
        needs = f"needs {_without_repeats(whats)}{home}" if whats[0] else home
        brief = f"needs more from {home.strip(' ()')}" if len(set(whats)) > 1 else needs
        found.append(Gap(needs, brief.partition(", or ")[0], rules, any(could_reject)))
    return sorted(found, key=lambda gap: (not gap.could_reject, -len(gap.rules)))


def _without_repeats(phrases: Sequence[str]) -> str:
    """The phrases in turn, naming an owner such as "the level's" only once."""
    by_owner: dict[str, list[str]] = {}
    for phrase in dict.fromkeys(phrases):
        match = re.match(r"the \w+'s? |", phrase)
        owner = match[0] if match else ""
        by_owner.setdefault(owner, []).append(phrase.removeprefix(owner))
    return "; ".join(owner + listed(things, len(things)) for owner, things in by_owner.items())


def waived_rules(result: Result) -> list[Outcome]:
    """The outcomes of the rules that are waived, broken or not."""
    return [one for one in result.judgement.outcomes if one.rule.waived]


def clause(rule: Rule) -> str:
    """A rule's source, marked if its limit is not confirmed."""
    basis = "" if rule.basis == CONFIRMED else f" (limit {rule.basis}, not confirmed)"
    return rule.source + basis


def place_of(finding: Finding) -> str:
    """'file:line:column', as far as they are known."""
    parts: list[object] = [finding.file]
    if finding.file and finding.line:
        parts += [finding.line, *(finding.columns or ())[:1]]
    return ":".join(map(str, parts))


def message_of(finding: Finding) -> str:
    """The message, and the reason if its rule is waived."""
    return finding.message + (f" (waived: {finding.waived})" if finding.waived else "")


def finding_line(finding: Finding) -> str:
    """'file:line: severity CODE rule: message'."""
    what = f"{finding.severity} {finding.code} {finding.rule}: {message_of(finding)}"
    return printable(f"{place_of(finding)}: {what}" if finding.file else what)


def excerpt(finding: Finding) -> list[str]:
    """The source line, cut to the part that matters, and carets under the finding's columns."""
    from rich.cells import cell_len

    if not finding.source_text:
        return []
    first, last = finding.columns or (1, 0)
    first = max(first, 1)
    start = max(0, first - 40) if last > _EXCERPT_CHARACTERS else 0
    text = finding.source_text.rstrip("\r\n").replace("\t", " ")
    piece = text[start : start + _EXCERPT_CHARACTERS]
    lead, tail = "..." * (start > 0), "..." * (len(text) > start + len(piece))
    line = (lead + printable(piece) + tail).rstrip()
    if not finding.columns:
        return [line]
    # A record that is cut short has its fault beyond its end.
    piece = piece.ljust(_EXCERPT_CHARACTERS)
    before, under = piece[: first - 1 - start], piece[first - 1 - start : last - start]
    indent = len(lead) + cell_len(printable(before))
    return [line, " " * indent + "^" * max(1, cell_len(printable(under)))]
