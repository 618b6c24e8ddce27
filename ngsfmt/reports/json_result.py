"""A result as a JSON document. What could not be computed is null."""

from typing import Any

import numpy as np

from ngsfmt.survey.columns import Column, known, plain
from ngsfmt.validation.evidence import Solution
from ngsfmt.validation.findings import Finding
from ngsfmt.validation.results import Adjusted, Result

FORMAT_VERSION = 1


def result_document(result: Result | Adjusted) -> dict[str, Any]:
    """Plain dictionaries and lists."""
    if isinstance(result, Adjusted):
        return {
            "format_version": FORMAT_VERSION,
            "findings": list(map(_finding, result.findings)),
            "runnings": _runnings(result),
            "adjustment": _adjustment(result),
        }
    evidence, accuracy = result.evidence, result.accuracy
    return {
        "format_version": FORMAT_VERSION,
        "verdict": result.verdict,
        "order": {"intended": result.order, "best_met": result.best_met},
        "findings": list(map(_finding, result.findings)),
        "not_checked": [{"rule": one.rule, "reason": one.reason} for one in result.not_checked],
        "runnings": _runnings(evidence),
        "loops": _loops(result),
        "adjustment": _adjustment(evidence),
        "accuracy": {
            "worst_b": accuracy.worst_b,
            "pair": accuracy.pair,
            "provisional": accuracy.provisional,
            "variance_factor_ratio": evidence.network_check.ratio,
        },
    }


def _rows(**columns: Column | list[Any]) -> list[dict[str, Any]]:
    values = [one if isinstance(one, list) else plain(one) for one in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*values, strict=True)]


def _finding(finding: Finding) -> dict[str, Any]:
    names = ("rule", "code", "severity", "message", "marks", "value", "limit")
    place = {"file": finding.file or None, "line": finding.line or None}
    return {name: getattr(finding, name) for name in names} | place


def _runnings(solution: Solution) -> list[dict[str, Any]]:
    runnings, adjustment = solution.survey.runnings, solution.adjustment
    by_kind = solution.corrections.by_kind
    return _rows(
        **{"from": runnings.from_mark, "to": runnings.to_mark},
        dh_m=runnings.dh_m,
        corrected_dh_m=solution.corrections.corrected_dh_m,
        residual_mm=adjustment.residual_mm,
        redundancy=adjustment.redundancy,
        normalized_residual=adjustment.normalized_residual,
        corrections_mm=_rows(**{kind: one.mm for kind, one in by_kind.items()}),
    )


def _loops(result: Result) -> list[dict[str, Any]]:
    network = result.evidence.network
    loops, limits_mm = network.loops, result.limits("loop-misclosure")
    return _rows(
        marks=[network.marks.name[loops.marks_of(loop)].tolist() for loop in range(len(loops))],
        length_km=loops.length_km,
        misclosure_mm=loops.misclosure_mm,
        limit_mm=np.full(len(loops), np.nan) if limits_mm is None else limits_mm,
    )


def _adjustment(solution: Solution) -> dict[str, Any]:
    adjustment = solution.adjustment
    rows = known(adjustment.height_m)
    heights = _rows(
        height_m=adjustment.height_m[rows],
        sd_mm=adjustment.sd_mm[rows],
        sd_apriori_mm=adjustment.sd_apriori_mm[rows],
    )
    return {
        "dof": adjustment.dof,
        "sigma0": adjustment.sigma0,
        "heights": dict(zip(adjustment.marks[rows], heights, strict=True)),
    }
