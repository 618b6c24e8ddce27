"""The chapters that judge: findings, classification, compliance, and what is left to a person."""

from collections.abc import Sequence

import numpy as np

from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.orders import ORDER_NAMES
from ngsfmt.leveling.reports import facts, wording
from ngsfmt.leveling.reports.tables import Most, section_anchor
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import (
    Block,
    Checklist,
    Column,
    Facts,
    Findings,
    Paragraph,
    Shown,
    Signature,
    Table,
    numbers,
    words,
)
from ngsfmt.rules.book import CONFIRMED, WARNING
from ngsfmt.rules.findings import ACCEPTED, NOT_APPLICABLE, REJECTED, Finding, Outcome

_MOST_LINKS = 8
_STEP_OF_MEASURE = {
    "blunder_statistic": 2,
    "chi_square_ratio": 2,
    "worst_b": 3,
    "variance_factor_ratio": 4,
}
_STEPS = (
    "Compliance with the specifications",
    "Weights, and freedom from blunders",
    "Provisional accuracy",
    "Agreement with the network",
)


def findings(result: Result, most: Most) -> tuple[list[Block], list[int]]:
    """Each broken rule with its worst findings, and the sections that those link to."""
    groups = [(one, list(one.findings(most))) for one in result.judgement.failed]
    between = _sections_between(result, [f for _, found in groups for f in found])
    blocks: list[Block] = []
    linked: list[int] = []
    for outcome, found in groups:
        shown = []
        for one in found:
            sections = one.sections or between.get(frozenset(one.marks), ())
            linked += sections[:_MOST_LINKS]
            links = [(str(s + 1), section_anchor(s)) for s in sections[:_MOST_LINKS]]
            place, excerpt = wording.place_of(one), wording.excerpt(one)
            more = len(sections) - len(links)
            shown.append(Shown(one, place, excerpt, _figures(outcome, one), links, more))
        severity, counts = wording.worst_severity(outcome), wording.tally(outcome.counts)
        source, more = wording.clause(outcome.rule), len(outcome.failing) - len(shown)
        blocks.append(Findings(outcome.rule, severity, counts, source, shown, more))
    return blocks, linked


def _sections_between(
    result: Result, found: Sequence[Finding]
) -> dict[frozenset[str], tuple[int, ...]]:
    """A reader's finding knows its marks, but not their section."""
    wanted = {mark for one in found if not one.sections for mark in one.marks}
    sections, names = result.evidence.network.sections, result.evidence.network.marks.name
    is_wanted = np.fromiter(map(wanted.__contains__, names), bool, len(names))
    rows = np.flatnonzero(is_wanted[sections.from_index] & is_wanted[sections.to_index])
    between: dict[frozenset[str], tuple[int, ...]] = {}
    for row in rows.tolist():
        pair = frozenset((names[sections.from_index[row]], names[sections.to_index[row]]))
        between[pair] = (*between.get(pair, ()), row)
    return between


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{float(f'{value:.4g}'):zg}"


def _figures(outcome: Outcome, finding: Finding) -> str:
    """Value and limit, unless they are ratios or flags that would tell the reader nothing."""
    unit = outcome.measured.unit if outcome.measured else None
    is_plain = unit is not None or outcome.rule.measure in ("", "blunder_statistic")
    if finding.value is None or finding.limit is None or not is_plain:
        return ""
    unit = f" {unit}" if unit else ""
    return f"value {_amount(finding.value)}{unit}, limit {_amount(finding.limit)}{unit}"


def not_checked(result: Result) -> list[Block]:
    """The rules that lacked their data, by the data that would allow them."""
    gaps = wording.gaps(result)
    needs = [gap.needs.removeprefix("needs ") for gap in gaps]
    columns = [
        words("What is needed", needs),
        words("Rules", [", ".join(gap.rules) for gap in gaps]),
        words("Could reject", ["yes" if gap.could_reject else "no" for gap in gaps]),
    ]
    return [Table(f"{counted(len(result.not_checked), 'rule')} lacked their data", columns)]


def _status(outcomes: Sequence[Outcome]) -> str:
    if any(one.errors for one in outcomes):
        return "failed"
    if any(one.rule.waived and len(one.failing) for one in outcomes):
        return "waived" if len(outcomes) == 1 else "with waivers"
    if any(one.unchecked for one in outcomes) or not outcomes:
        is_begun = any(one.checked for one in outcomes)
        return "partly checked" if is_begun else "not checked"
    if any(one.counts[WARNING] for one in outcomes):
        return "warning"
    return "noted" if all(len(one.failing) for one in outcomes) else "passed"


def classification(result: Result, most: Most) -> list[Block]:
    """The best class met, and the four steps of FGCC 1984, section 2."""
    steps: list[list[Outcome]] = [[] for _ in _STEPS]
    for outcome in result.judgement.outcomes:
        if outcome.status != NOT_APPLICABLE:
            steps[_STEP_OF_MEASURE.get(outcome.rule.measure, 1) - 1].append(outcome)
    statuses = list(map(_status, steps))
    told = _step_details(result, steps[0])
    columns = [
        words("Step", [f"{number}. {step}" for number, step in enumerate(_STEPS, 1)]),
        words("Outcome", statuses),
        words("Grounds", told),
    ]
    intended = [ORDER_NAMES[result.order]]
    intended += [] if result.evidence.order_is_stated else [facts.ASSUMED_ORDER]
    lines = result.accuracy_by_line[:most]
    by_line = [
        words("Line", [one.line for one in lines]),
        words("Intended", [one.intended for one in lines]),
        numbers("Worst b", [one.worst_b for one in lines]),
        words("Between", [" and ".join(one.pair) for one in lines]),
        words("Provisional", [one.provisional or "none" * bool(one.pair) for one in lines]),
    ]
    return [
        Facts([("Intended", intended), ("Best class met", wording.best_class(result))]),
        Table("The four steps", columns, failing=[one == "failed" for one in statuses]),
        *([Table("Accuracy by line", by_line, len(result.accuracy_by_line))] * (len(lines) > 1)),
    ]


def _step_details(result: Result, first_step: Sequence[Outcome]) -> list[str]:
    evidence, worst = result.evidence, result.accuracy
    broken = [one.rule.name for one in first_step if one.errors]
    first = f"{counted(sum(bool(one.checked) for one in first_step), 'rule')} checked"
    first += f"; broken: {listed(broken)}" * bool(broken)
    if lacking := sum(bool(one.unchecked) for one in first_step):
        first += f"; {lacking:,} lacked data"
    second = facts.fit(evidence)[0]
    if evidence.adjustment.dof:
        second += f"; {counted(len(evidence.blunders.found), 'blunder')} suspected"
    third = "needs the sections' lengths, and degrees of freedom"
    if worst.worst_b is not None:
        third = f"{facts.accuracy(result)[0]}; the worst pair is {' and '.join(worst.pair)}"
        if (outcome := facts.outcome_of(result, "worst_b")) and outcome.rule.margin:
            third += f". The intended class stands up to {outcome.rule.margin:.0%} past its limit"
    check, outcome = evidence.network_check, facts.outcome_of(result, "variance_factor_ratio")
    fourth = outcome.reason if outcome else "the rule book has no such rule"
    if check.ratio is not None:
        fourth = facts.accuracy(result)[-1]
        fourth += f"; limit {outcome.worst[1]:g}" if outcome and outcome.worst else ""
        fourth += ". Published heights stood in for the network" * check.is_approximate
        fourth += ". So few ties are weak evidence" * check.is_weak
    return [first, second, third, fourth]


def compliance(result: Result) -> list[Block]:
    """Every rule that applies, with its worst value."""
    every = result.judgement.outcomes
    outcomes = [one for one in every if one.status != NOT_APPLICABLE]
    statuses = [_status([one]) for one in outcomes]
    units = [one.measured.unit if one.measured else None for one in outcomes]
    worst = [
        one.worst if unit is not None else None for one, unit in zip(outcomes, units, strict=True)
    ]
    marks = ["" if one.rule.basis == CONFIRMED else f" ({one.rule.basis})" for one in outcomes]
    limits = [
        f"{'' if outcome.rule.at_most else 'at least '}{_amount(pair[1])} {unit}" if pair else ""
        for outcome, pair, unit in zip(outcomes, worst, units, strict=True)
    ]
    links = [f"rule-{one.rule.name}" if len(one.failing) else "" for one in outcomes]
    columns = [
        words("Code", [one.rule.code for one in outcomes]),
        Column("Rule", [one.rule.name for one in outcomes], links=links),
        words("Outcome", statuses),
        Column("Checked", [f"{one.checked:,}" if one.measured else "" for one in outcomes], True),
        Column("Worst", [_amount(pair[0]) if pair else "" for pair in worst], True),
        words("Limit", [(a.strip() + b).strip() for a, b in zip(limits, marks, strict=True)]),
    ]
    note = (
        "Worst is the value nearest to its limit, or farthest past it. A recalled or assumed limit "
        "is not confirmed by its source, and only warns. "
        f"{counted(len(every) - len(outcomes), 'other rule')} found nothing to apply to."
    )
    failing = [one == "failed" for one in statuses]
    return [Table(result.judgement.book.title, columns, note=note, failing=failing)]


def waivers(result: Result) -> list[Block]:
    """The rules that were not allowed to reject the survey, and why."""
    waived = wording.waived_rules(result)
    columns = [
        words("Rule", [one.rule.name for one in waived]),
        numbers("Findings", [len(one.failing) for one in waived], ",.0f"),
        words("Reason given", [one.rule.waived for one in waived]),
    ]
    note = "The verdict rests on these waivers, which NGS may not grant."
    return [Table("Waived rules", columns, note=note)]


def checklist(result: Result) -> list[Block]:
    """What no file can show. Only an accepted survey is ready for a signature."""
    if result.verdict == REJECTED:
        return []
    blocks: list[Block] = []
    if result.checklist:
        blocks.append(Paragraph("No file can show these. Tick each one that is true."))
        blocks.append(Checklist([(one.text, one.source) for one in result.checklist]))
    if result.verdict == ACCEPTED:
        blocks.append(Signature(["Name and title", "Signature", "Date"]))
    return blocks
