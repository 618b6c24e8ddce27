"""The summaries that `check` and `adjust` print."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence

from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.reports import facts, tables, wording
from ngsfmt.leveling.results import Adjusted, Result
from ngsfmt.reporting.batch import Judged
from ngsfmt.reporting.screen import (
    BLANK,
    COLUMNS,
    Line,
    fact_lines,
    height_of,
    line,
    table_lines,
    text_of,
)
from ngsfmt.rules.book import ERROR, INFO, WARNING
from ngsfmt.rules.findings import ACCEPTED, INCOMPLETE, REJECTED, Finding, Outcome

_SCREEN_LINES = 23  # and one for the prompt
_TABLE_ROWS = 15
_ADJUSTED_ROWS = 50
_FINDINGS = {ERROR: 5, WARNING: 3, INFO: 2}
_UNREAD = "not checked"
_STYLES = {
    **dict.fromkeys((ERROR, REJECTED, _UNREAD), "bold red"),
    **dict.fromkeys((WARNING, INCOMPLETE), "bold yellow"),
    INFO: "bold cyan",
    ACCEPTED: "bold green",
}
_MORE = "--all shows every finding, section, loop and height; --report writes a report."


def findings_text(outcomes: Sequence[Outcome]) -> str:
    """The first findings of each rule, with exact counts of the rest, and the cure."""
    return text_of(one for outcome in outcomes for one in _rule_lines(outcome, False))


def verdict_line(result: Result) -> Line:
    """The verdict, the class and the counts."""
    return line((result.verdict.upper(), _STYLES[result.verdict]), " ", wording.headline(result))


def check_lines(result: Result, everything: bool = False) -> list[Line]:
    """The verdict and what to do, then the grounds. Without errors or warnings: one screen."""
    counts = result.judgement.counts
    head, known = _head(result), [BLANK, *fact_lines(_facts(result))]
    if not (everything or counts[ERROR] or counts[WARNING]):
        return _one_screen(result, head, known)
    most = None if everything else _TABLE_ROWS
    # The corrections have a line of their own among the facts.
    failed = [one for one in result.judgement.failed if everything or not _is_told(one)]
    return [
        *head,
        *table_lines(tables.releveling_table(result, None if everything else 2 * _TABLE_ROWS), 7),
        *(one for outcome in failed for one in (BLANK, *_rule_lines(outcome, everything))),
        *known,
        *_tables(result, most),
        *_gap_lines(result, named=None if everything else 3),
        BLANK,
        *([] if everything else [line((_MORE, "dim"))]),
        verdict_line(result),  # by now the first one has scrolled away
    ]


def batch_lines(batch: Iterable[Judged], everything: bool = False) -> list[Line]:
    """Each data set's verdict, errors and warnings, then all the verdicts again."""
    lines, verdicts = [], []
    for judged in batch:
        result = judged.result
        lines.append(line((f"== {judged.input}", "bold")))
        if isinstance(result, Result):
            grave = [one for one in result.judgement.failed if wording.worst_severity(one) != INFO]
            if everything:
                lines += check_lines(result, everything)
            else:
                lines += _head(result) + table_lines(
                    tables.releveling_table(result, _TABLE_ROWS), 7
                )
                lines += [one for outcome in grave for one in _rule_lines(outcome, False)]
                lines += _gap_lines(result, named=0)
        else:
            lines += [line(text) for text in str(result).split("\n")]
        lines.append(BLANK)
        verdicts.append((result.verdict if isinstance(result, Result) else _UNREAD, judged.input))
    lines += [line((f"{one.upper():12}", _STYLES[one]), name) for one, name in verdicts]
    counts = Counter(verdict for verdict, _ in verdicts)
    tally = ", ".join(f"{count:,} {verdict}" for verdict, count in counts.items())
    return [*lines, line((f"{counted(len(verdicts), 'data set')}: {tally}", "bold"))]


def adjust_lines(result: Adjusted, everything: bool = False) -> list[Line]:
    """How the survey was adjusted, the heights, and the largest residuals."""
    adjustment = result.adjustment
    method = f"by {'condition' if adjustment.method == 'conditions' else 'observation'} equations"
    method += ", from section means" * adjustment.section_means
    rows = [
        ("Read", facts.read(result)),
        ("Order", [] if _order_is_idle(result) else [facts.ASSUMED_ORDER]),
        ("Corrections", facts.corrections(result)),
        ("Weights", facts.weights(result)),
        ("Fit", facts.fit(result)),
        ("Datum", facts.datum(result)),
        ("Heights", [result.corrections.height_system]),
    ]
    shown = [tables.heights_table(result, None if everything else _ADJUSTED_ROWS, detail=True)]
    if adjustment.dof:
        shown.append(tables.residuals_table(result, None if everything else _TABLE_ROWS))
    lines = [
        line(("ADJUSTED", "bold"), f" {method}, on a {adjustment.datum.kind} datum"),
        *_simulated(result.survey.job.simulated),
        BLANK,
        *fact_lines(rows),
        *(one for table in shown for one in table_lines(table)),
    ]
    if any(len(table) < table.total for table in shown):
        lines += [
            BLANK,
            line(("--all shows every row; so do --format csv and --residuals.", "dim")),
        ]
    return lines


def _order_is_idle(result: Adjusted) -> bool:
    """In an adjustment the order matters only for default sigmas."""
    weights = result.adjustment.weights
    return result.order_is_stated or not weights.is_default or bool(weights.is_stated.all())


def _simulated(is_simulated: bool) -> list[Line]:
    return [line(("  " + facts.SIMULATED, "yellow"))] * is_simulated


def _head(result: Result) -> list[Line]:
    todo = wording.steps(result)
    lines = [verdict_line(result), *_simulated(result.survey.job.simulated)]
    lines += [line(f"  {number}. {step}", hang=5) for number, step in enumerate(todo, 1)]
    if result.verdict == ACCEPTED:
        lines.append(line("  ", wording.NOT_NGS))
    return lines


def _facts(result: Result) -> list[tuple[str, Sequence[str]]]:
    evidence = result.evidence
    network, sections = evidence.network, evidence.network.sections
    waivers = [f"{one.rule.name}: {one.rule.waived}" for one in wording.waived_rules(result)]
    rows: list[tuple[str, Sequence[str]]] = [
        ("Read", facts.read(evidence, len(network.lines.chains))),
        ("Order", [] if evidence.order_is_stated else [facts.ASSUMED_ORDER]),
        ("Best class", wording.best_class(result)),
        ("Waived", waivers),
    ]
    if not len(sections):
        return rows
    km = float(sections.length_km.sum())
    return [
        *rows,
        ("Sections", facts.closures(result, "section_misclosure_mm", len(sections), km)),
        ("Loops", facts.closures(result, "loop_misclosure_mm", len(network.loops))),
        ("Corrections", facts.corrections(evidence)),
        ("Weights", facts.weights(evidence)),
        ("Adjustment", facts.fit(evidence)),
        ("Datum", facts.datum(evidence)),
        ("Accuracy", facts.accuracy(result)),
    ]


def _tables(result: Result, most: tables.Most) -> list[Line]:
    def cap(count: int) -> tables.Most:
        """A table that is only a little too long is more use whole."""
        return most if most and count > 2 * most else None

    network = result.evidence.network
    return [
        *table_lines(tables.sections_table(result, cap(len(network.sections)))),
        *table_lines(tables.loops_table(result, cap(len(network.loops)))),
        *table_lines(tables.heights_table(result.evidence, cap(len(network.marks)))),
    ]


def _one_screen(result: Result, head: list[Line], known: list[Line]) -> list[Line]:
    """Give the room that is left to what was not checked, then to the notes, then the tables."""
    notes = [one for one in result.judgement.failed if not _is_told(one)]
    brief = ", ".join(f"{len(one.failing):,} {one.rule.name}" for one in notes)
    noted = fact_lines([("Notes", [brief] if notes else [])])
    foot = [line((_MORE, "dim"))]
    room = _SCREEN_LINES - height_of([*head, *known, *foot])
    choices = [_gap_lines(result, 0, most) for most in range(len(result.not_checked) + 1, 0, -1)]
    gaps = next((one for one in choices if height_of(one + noted) <= room), choices[-1])
    room -= height_of(gaps)
    in_full = [BLANK] * bool(notes) + [one for note in notes for one in _rule_lines(note, False)]
    noted = in_full if height_of(in_full) == len(in_full) <= room else noted
    room -= height_of(noted)
    is_small = len(result.evidence.network.sections) < room
    shown = _tables(result, None) if is_small else []
    return [*head, *known, *noted, *(shown if height_of(shown) <= room else []), *gaps, *foot]


def _is_told(outcome: Outcome) -> bool:
    return outcome.rule.measure == "uncorrected_runnings" and outcome.rule.severity == INFO


def _gap_lines(result: Result, named: int | None, most: int | None = None) -> list[Line]:
    """A line for each lack of data. `named` caps the rules named on it, `most` the lines."""
    gaps = wording.gaps(result)
    if not gaps:
        return []
    lines = [line(("Not checked", "bold"), f"  {counted(len(result.not_checked), 'rule')}")]
    for gap in gaps[:most]:
        count = f"  {len(gap.rules):2} "
        rules = listed(gap.rules, len(gap.rules) if named is None else named)
        needs = gap.needs
        if named == 0 and len(count + needs) > COLUMNS:
            needs = textwrap.shorten(gap.in_brief, COLUMNS - len(count), placeholder=" ...")
        needs = needs if len(gap.rules) == 1 else re.sub("^needs ", "need ", needs)
        if named == 0:  # the names come only where they fit
            rules = listed(gap.rules)
            rules *= len(f"{count}{needs}: {rules}") <= COLUMNS
        lines.append(line(count, needs, (f": {rules}" if rules else "", "dim"), hang=5))
    if left := sum(len(gap.rules) for gap in gaps[len(gaps[:most]) :]):
        lines.append(line(f"  {left:2} more {'needs' if left == 1 else 'need'} other data"))
    return [BLANK] * (named != 0) + lines


def _rule_lines(outcome: Outcome, everything: bool) -> list[Line]:
    most, total = _FINDINGS[wording.worst_severity(outcome)], len(outcome.failing)
    # "and 1 more" would take as much room as the finding.
    shown = total if everything or total <= most + 1 else most
    lines = [one for finding in outcome.findings(shown) for one in _finding_lines(finding)]
    if shown < total:
        more = f"  ... and {total - shown:,} more {outcome.rule.name}"
        lines.append(line((f"{more} ({wording.tally(outcome.counts)} in all)", "bold")))
    if not outcome.rule.waived:
        lines.append(line("  ", (outcome.rule.fix, "cyan"), hang=2))
    return lines


def _finding_lines(finding: Finding) -> list[Line]:
    place = f"{wording.place_of(finding)}: " if finding.file else ""
    rule = f"{finding.severity} {finding.code} {finding.rule}"
    style = _STYLES[finding.severity]
    source = zip(wording.excerpt(finding), ("", style), strict=False)
    return [
        line((place, "bold"), (rule, style), ": ", wording.message_of(finding)),
        *(line("    ", piece, hang=None) for piece in source),
    ]
