"""A result as a JSON document; templates/result.schema.json describes every key.

What could not be computed is NaN or None here, and orjson writes both as null.
"""

from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any

import numpy as np
import orjson

from ngsfmt.core.columns import Column, known, plain
from ngsfmt.leveling.analysis.evidence import Evidence, Solution
from ngsfmt.leveling.reports import facts, wording
from ngsfmt.leveling.reports.tables import against_limits
from ngsfmt.leveling.results import Accuracy, Adjusted, Result
from ngsfmt.reporting.batch import Judged
from ngsfmt.reporting.blocks import printable
from ngsfmt.rules.book import SEVERITIES, Rule
from ngsfmt.rules.findings import Finding
from ngsfmt.version import VERSION

FORMAT_VERSION = 1
_INDENT_UP_TO_BYTES = 2_000_000

Document = dict[str, Any]


def json_text(document: Document) -> str:
    """Indented while a person might still read it."""
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
    try:
        data = orjson.dumps(document, option=options)
    except orjson.JSONEncodeError:  # a file's name need not be valid Unicode
        document = _in_unicode(document)
        data = orjson.dumps(document, option=options)
    if len(data) <= _INDENT_UP_TO_BYTES:
        data = orjson.dumps(document, option=options | orjson.OPT_INDENT_2)
    return data.decode()


def _in_unicode(value: Any) -> Any:
    if isinstance(value, dict):
        return {_in_unicode(key): _in_unicode(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_in_unicode, value))
    return printable(value) if isinstance(value, str) else value


def adjusted_document(result: Adjusted) -> Document:
    """What `adjust` gives."""
    rules = {one.rule.name: one.rule for one in result.outcomes}
    severities = {level: sum(one.counts[level] for one in result.outcomes) for level in SEVERITIES}
    return {
        "format_version": FORMAT_VERSION,
        **_provenance(result),
        "counts": {"findings": severities, **facts.counts_of(result)},
        "findings": [_finding(one, rules) for one in result.findings],
        "runnings": _runnings(result),
        "adjustment": _adjustment(result),
    }


def check_document(result: Result) -> Document:
    """What `check` gives."""
    evidence, judgement, network = result.evidence, result.judgement, result.evidence.network
    network_check = evidence.network_check
    return {
        "format_version": FORMAT_VERSION,
        "verdict": result.verdict,
        "order": {
            "intended": result.order,
            "assumed": not evidence.order_is_stated,
            "best_met": result.best_met,
            "held_back_by": judgement.held_back_by,
        },
        "rule_book": judgement.book.name,
        **_provenance(evidence),
        "counts": {
            "findings": judgement.counts,
            **facts.counts_of(evidence),
            "lines": len(network.lines.chains),
            "loops": len(network.loops),
        },
        "findings": [_finding(one, judgement.book.rules) for one in result.findings],
        "not_checked": [
            {"rule": one.rule, "reason": one.reason, "could_reject": one.could_reject}
            for one in result.not_checked
        ],
        "waivers": [
            {"rule": one.rule.name, "reason": one.rule.waived}
            for one in wording.waived_rules(result)
        ],
        "releveling": _releveling(result),
        "blunders": _blunders(evidence),
        "runnings": _runnings(evidence),
        "sections": _sections(result),
        "loops": _loops(result),
        "ties": _ties(result),
        "adjustment": _adjustment(evidence),
        "accuracy": {
            **_accuracy(result.accuracy),
            "variance_factor_ratio": network_check.ratio,
            "ratio_is_approximate": (
                None if network_check.ratio is None else network_check.is_approximate
            ),
            "by_line": [
                {"line": one.line or None, "intended": one.intended, **_accuracy(one)}
                for one in result.accuracy_by_line
            ],
        },
    }


def batch_document(batch: Iterable[Judged]) -> Document:
    """What `check --each` gives: for each input a result or an error, never both."""
    entries = []
    for judged in batch:
        entry: Document = {"input": judged.input, "result": None, "error": None}
        if isinstance(judged.result, Result):
            entry["result"] = check_document(judged.result)
        else:
            keys = ("cause", "cure", "file", "line")
            entry["error"] = {key: getattr(judged.result, key) or None for key in keys}
        entries.append(entry)
    return {"format_version": FORMAT_VERSION, "results": entries}


def _rows(columns: Mapping[str, Column | list[Any]]) -> list[Document]:
    values = [
        one if isinstance(one, list) else plain(one) if one.dtype == object else one.tolist()
        for one in columns.values()
    ]
    return list(map(dict, map(zip, repeat(tuple(columns)), zip(*values, strict=True))))


def _provenance(solution: Solution) -> Document:
    keys = ("path", "format", "sha256", "runnings", "setups", "marks")
    return {
        "ngsfmt_version": VERSION,
        "simulated": solution.survey.job.simulated,
        "inputs": [{key: getattr(one, key) for key in keys} for one in facts.sources_of(solution)],
    }


def _finding(finding: Finding, rules: Mapping[str, Rule]) -> Document:
    rule = rules[finding.rule]
    return {
        "rule": finding.rule,
        "code": finding.code,
        "severity": finding.severity,
        "message": finding.message,
        "file": finding.file or None,
        "line": finding.line or None,
        "columns": finding.columns,
        "marks": finding.marks,
        "sections": finding.sections,
        "value": finding.value,
        "limit": finding.limit,
        "basis": rule.basis,
        "fix": rule.fix,
        "waived": finding.waived or None,
    }


def _releveling(result: Result) -> Document:
    sections = [
        {
            "section": one.section,
            "from": one.marks[0],
            "to": one.marks[1],
            "length_km": one.length_km,
            "rules": one.rules,
            "search": one.search or None,
        }
        for one in result.releveling
    ]
    return {"length_km": result.releveling.length_km, "sections": sections}


def _blunders(evidence: Evidence) -> list[Document] | None:
    if not evidence.adjustment.dof:
        return None
    return [
        {
            "size_mm": one.size_mm,
            "normalized_residual": one.statistic,
            "runnings": one.runnings.tolist(),
            "sections": one.sections.tolist(),
            "cause": one.cause or None,
        }
        for one in evidence.blunders.found
    ]


def _runnings(solution: Solution) -> list[Document]:
    runnings, adjustment = solution.survey.runnings, solution.adjustment
    by_kind = solution.corrections.by_kind
    # A survey has few distinct sets of statuses, so the runnings share them.
    pattern = np.zeros(len(runnings), dtype=np.int64)
    for one in by_kind.values():
        pattern = pattern * len(one.statuses) + one.status_index
    _, first, which = np.unique(pattern, return_index=True, return_inverse=True)
    statuses = [{k: c.statuses[c.status_index[row]] for k, c in by_kind.items()} for row in first]
    return _rows(
        {
            "from": runnings.from_mark,
            "to": runnings.to_mark,
            "file": runnings.file,
            "line": [number or None for number in runnings.file_line.tolist()],
            "crossing": runnings.kind,
            "rejected": runnings.rejected,
            "rejection_reason": runnings.rejection_reason,
            "length_km": runnings.route_km,
            "dh_m": runnings.dh_m,
            "corrected_dh_m": solution.corrections.corrected_dh_m,
            "sigma_mm": adjustment.weights.sigma_mm,
            "residual_mm": adjustment.residual_mm,
            "redundancy": adjustment.redundancy,
            "normalized_residual": adjustment.normalized_residual,
            "corrections_mm": _rows({kind: one.mm for kind, one in by_kind.items()}),
            "correction_status": [statuses[one] for one in which.tolist()],
        }
    )


def _sections(result: Result) -> list[Document]:
    evidence = result.evidence
    sections, names = evidence.network.sections, evidence.network.marks.name
    members = sections.runnings[np.argsort(sections.of_running, kind="stable")].tolist()
    ends = np.cumsum(sections.count).tolist()
    untested = np.full(len(sections), np.nan)
    return _rows(
        {
            "from": names[sections.from_index],
            "to": names[sections.to_index],
            "runnings": [members[a:b] for a, b in zip([0, *ends], ends, strict=False)],
            "length_km": sections.length_km,
            "mean_dh_m": sections.mean_dh_m,
            "misclosure_mm": sections.misclosure_mm,
            "limit_mm": against_limits(result, "section_misclosure_mm", len(sections))[0],
            "b": evidence.section_b,
            "detectable_blunder_mm": (
                evidence.blunders.detectable_mm if evidence.adjustment.dof else untested
            ),
        }
    )


def _loops(result: Result) -> list[Document]:
    loops, names = result.evidence.network.loops, result.evidence.network.marks.name
    return _rows(
        {
            "marks": [names[loops.marks_of(loop)].tolist() for loop in range(len(loops))],
            "length_km": loops.length_km,
            "misclosure_mm": loops.misclosure_mm,
            "limit_mm": against_limits(result, "loop_misclosure_mm", len(loops))[0],
        }
    )


def _ties(result: Result) -> list[Document]:
    ties, names = result.evidence.ties, result.evidence.network.marks.name
    if not ties:
        return []
    return _rows(
        {
            "from": names[ties.from_index],
            "to": names[ties.to_index],
            "length_km": ties.distance_km,
            "new_dh_m": ties.new_dh_m,
            "published_dh_m": ties.published_dh_m,
            "new_minus_published_mm": ties.difference_mm,
            "limit_mm": against_limits(result, "new_minus_published_mm", len(ties))[0],
        }
    )


def _accuracy(accuracy: Accuracy) -> Document:
    return {"worst_b": accuracy.worst_b, "pair": accuracy.pair, "provisional": accuracy.provisional}


def _adjustment(solution: Solution) -> Document:
    adjustment = solution.adjustment
    datum, test, names = adjustment.datum, adjustment.chi_square, adjustment.marks
    rows, unknown = known(adjustment.height_m), np.full(len(names), np.nan)
    keys = ("height_m", "sd_mm", "sd_apriori_mm", "geopotential_gpu", "dynamic_height_m")
    columns = {key: getattr(adjustment, key) for key in keys}
    heights = _rows({key: (unknown if one is None else one)[rows] for key, one in columns.items()})
    return {
        "dof": adjustment.dof,
        "sigma0": adjustment.sigma0,
        "chi_square": test
        and {key: getattr(test, key) for key in ("statistic", "lower", "upper", "passed")},
        "method": adjustment.method,
        "section_means": adjustment.section_means,
        "sigma_km_mm": adjustment.weights.sigma_km_mm,
        "sigma_km_is_default": adjustment.weights.is_default,
        "datum": {
            "kind": datum.kind,
            "held": names[datum.is_held].tolist(),
            "assumed": names[datum.is_assumed].tolist(),
        },
        "height_system": solution.corrections.height_system,
        "heights": dict(zip(names[rows].tolist(), heights, strict=True)),
    }
