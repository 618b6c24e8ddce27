"""Leveling's own members of a result's JSON document."""

import numpy as np

from ngsfmt.core.columns import known
from ngsfmt.leveling.analysis.evidence import Evidence, Solution
from ngsfmt.leveling.measures.closures import loop_misclosure_mm, section_misclosure_mm
from ngsfmt.leveling.measures.control import new_minus_published_mm
from ngsfmt.leveling.results import Accuracy, Result
from ngsfmt.reporting.json_result import json_rows
from ngsfmt.reporting.presentation import Document
from . import facts
from .tables import against_limits


def counts(result: Result | Solution) -> dict[str, int]:
    """How much there is of everything."""
    if isinstance(result, Solution):
        return facts.counts_of(result)
    network = result.evidence.network
    lines, loops = len(network.lines.chains), len(network.loops)
    return facts.counts_of(result.evidence) | {"lines": lines, "loops": loops}


def members(result: Result | Solution) -> Document:
    """The figures of an adjustment, or of a check."""
    if isinstance(result, Solution):
        return {"runnings": _runnings(result), "adjustment": _adjustment(result)}
    evidence, check = result.evidence, result.evidence.network_check
    return {
        "releveling": _releveling(result),
        "blunders": _blunders(evidence),
        "runnings": _runnings(evidence),
        "sections": _sections(result),
        "loops": _loops(result),
        "ties": _ties(result),
        "adjustment": _adjustment(evidence),
        "accuracy": {
            **_accuracy(result.accuracy),
            "variance_factor_ratio": check.ratio,
            "ratio_is_approximate": None if check.ratio is None else check.is_approximate,
            "by_line": [
                {"line": one.line or None, "intended": one.intended, **_accuracy(one)}
                for one in result.accuracy_by_line
            ],
        },
    }


def _releveling(result: Result) -> Document:
    sections = [
        {
            "section": relevel.section,
            "from": relevel.marks[0],
            "to": relevel.marks[1],
            "length_km": relevel.length_km,
            "rules": relevel.rules,
            "search": relevel.search or None,
        }
        for relevel in result.releveling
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
    return json_rows(
        from_=runnings.from_mark,
        to=runnings.to_mark,
        file=runnings.file,
        line=[number or None for number in runnings.file_line.tolist()],
        crossing=runnings.kind,
        rejected=runnings.rejected,
        rejection_reason=runnings.rejection_reason,
        length_km=runnings.route_km,
        dh_m=runnings.dh_m,
        corrected_dh_m=solution.corrections.corrected_dh_m,
        sigma_mm=adjustment.weights.sigma_mm,
        residual_mm=adjustment.residual_mm,
        redundancy=adjustment.redundancy,
        normalized_residual=adjustment.normalized_residual,
        corrections_mm=json_rows(**{kind: one.mm for kind, one in by_kind.items()}),
        correction_status=[statuses[one] for one in which.tolist()],
    )


def _sections(result: Result) -> list[Document]:
    evidence = result.evidence
    sections, names = evidence.network.sections, evidence.network.marks.name
    members = sections.runnings[np.argsort(sections.of_running, kind="stable")].tolist()
    ends = np.cumsum(sections.count).tolist()
    untested = np.full(len(sections), np.nan)
    detectable_mm = evidence.blunders.detectable_mm if evidence.adjustment.dof else untested
    return json_rows(
        from_=names[sections.from_index],
        to=names[sections.to_index],
        runnings=[members[a:b] for a, b in zip([0, *ends], ends, strict=False)],
        length_km=sections.length_km,
        mean_dh_m=sections.mean_dh_m,
        misclosure_mm=sections.misclosure_mm,
        limit_mm=against_limits(result, section_misclosure_mm, len(sections))[0],
        b=evidence.section_b,
        detectable_blunder_mm=detectable_mm,
    )


def _loops(result: Result) -> list[Document]:
    loops, names = result.evidence.network.loops, result.evidence.network.marks.name
    return json_rows(
        marks=[names[loops.marks_of(loop)].tolist() for loop in range(len(loops))],
        length_km=loops.length_km,
        misclosure_mm=loops.misclosure_mm,
        limit_mm=against_limits(result, loop_misclosure_mm, len(loops))[0],
    )


def _ties(result: Result) -> list[Document]:
    ties, names = result.evidence.ties, result.evidence.network.marks.name
    if not ties:
        return []
    return json_rows(
        from_=names[ties.from_index],
        to=names[ties.to_index],
        length_km=ties.distance_km,
        new_dh_m=ties.new_dh_m,
        published_dh_m=ties.published_dh_m,
        new_minus_published_mm=ties.difference_mm,
        limit_mm=against_limits(result, new_minus_published_mm, len(ties))[0],
    )


def _accuracy(accuracy: Accuracy) -> Document:
    return {"worst_b": accuracy.worst_b, "pair": accuracy.pair, "provisional": accuracy.provisional}


def _adjustment(solution: Solution) -> Document:
    adjustment = solution.adjustment
    datum, test, names = adjustment.datum, adjustment.chi_square, adjustment.marks
    rows, unknown = known(adjustment.height_m), np.full(len(names), np.nan)
    keys = ("height_m", "sd_mm", "sd_apriori_mm", "geopotential_gpu", "dynamic_height_m")
    columns = {key: getattr(adjustment, key) for key in keys}
    heights = json_rows(**{k: (unknown if v is None else v)[rows] for k, v in columns.items()})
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
