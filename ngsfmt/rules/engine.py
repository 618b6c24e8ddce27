"""Measures compared with a rule book's limits. Nothing here knows a kind of survey."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from inspect import signature
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, known
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.core.provenance import Notice
from ngsfmt.core.validation import Fault, Validator, dotted
from ngsfmt.core.words import counted
from .book import CONFIRMED, ERROR, Rule, RuleBook
from .findings import Finding, Outcome, lesser_severity
from .measures import Measure, Measured
from .verdict import Judgement

# A value exactly on its limit passes, whatever binary fractions make of it.
_ON_THE_LIMIT = 1e-8


def judge(
    book: RuleBook,
    intended: str,
    evidence: object,
    measures: Mapping[str, Measure],
    notices: Sequence[Notice],
) -> Judgement:
    """Apply every rule for the intended class, and learn which classes each would deny."""
    noticed = {outcome.rule.name: outcome for outcome in grade(book, [*notices, *book.notices])}
    outcomes = []
    broken: dict[str, list[str]] = {name: [] for name in book.classes}
    for rule in book.rules.values():
        if rule.measure:
            outcome, denied = _measured(rule, book, intended, evidence, _measure_of(rule, measures))
        else:
            outcome = noticed[rule.name]
            denied = set(book.classes) if outcome.errors else set()
        outcomes.append(outcome)
        for name in denied:
            broken[name].append(rule.name)
    return Judgement(book, intended, tuple(outcomes), {c: tuple(r) for c, r in broken.items()})


def _measured(
    rule: Rule, book: RuleBook, intended: str, evidence: object, measure: Measure
) -> tuple[Outcome, set[str]]:
    """A rule's outcome, and the classes that it denies."""
    take = partial(measure.function, evidence, **_settings(rule, measure))
    measured = take(intended) if measure.by_class else take()
    denied = _denied(rule, measured)
    if measure.by_class and _rejects(rule):
        others = (name for name in rule.limits if name != intended)
        denied &= {intended}
        denied |= {name for name in others if name in _denied(rule, take(name))}
    return _outcome(rule, book, intended, measure, measured), denied


def grade(book: RuleBook, notices: Sequence[Notice]) -> list[Outcome]:
    """The outcome of each rule without a measure, from the readers' notices."""
    by_rule: dict[str, list[Notice]] = {n: [] for n, rule in book.rules.items() if not rule.measure}
    for notice in notices:
        by_rule[notice.rule].append(notice)
    return [_graded(book.rules[name], raised) for name, raised in by_rule.items()]


def _graded(rule: Rule, notices: list[Notice]) -> Outcome:
    severity = ERROR if _rejects(rule) else lesser_severity(rule)

    def finding(place: int) -> Finding:
        fields = attrs.asdict(notices[place], recurse=False)
        fields["rule"] = rule.name
        return Finding(code=rule.code, severity=severity, waived=rule.waived, **fields)

    unchecked = notices if rule.incomplete else []
    return Outcome(
        rule=rule,
        unchecked=len(unchecked),
        lacking="; ".join(notice.message for notice in unchecked[:3]),
        failing=np.arange(len(notices)),
        errors=len(notices) if severity == ERROR else 0,
        finding=finding,
    )


def _measure_of(rule: Rule, measures: Mapping[str, Measure]) -> Measure:
    if rule.measure not in measures:
        cause = f"the rule {rule.name} names an unknown measure, {rule.measure!r}"
        raise InputError(cause, suggest(rule.measure, measures), file=rule.file, line=rule.line)
    return measures[rule.measure]


def _settings(rule: Rule, measure: Measure) -> Mapping[str, Any]:
    """A user's settings, held to the measure's own parameters before it is called."""
    if not rule.file:
        return rule.settings
    parameters = list(signature(measure.function).parameters.values())[1 + measure.by_class :]
    types = {parameter.name: parameter.annotation for parameter in parameters}
    # Books of version 1 may give a flag as 0 or 1.
    flags = {k: bool(v) for k, v in rule.settings.items() if types.get(k) is bool and v in (0, 1)}
    try:
        return Validator().given(types, {**rule.settings, **flags}, required=types)
    except Fault as fault:
        key = f"{dotted(fault.path)}: " if fault.path else ""
        cause = f"the settings of {rule.name} do not suit its measure: {key}{fault.cause}"
        cure = "Compare them with a built-in rule's: ngsfmt explain RULE."
        raise InputError(cause, cure, file=rule.file, line=rule.line) from None


def _rejects(rule: Rule) -> bool:
    return rule.severity == ERROR and not rule.waived


def _excess(rule: Rule, value: Floats, limit: Floats | float) -> Floats:
    """How far each value lies on the wrong side of its limit."""
    if rule.at_most:
        return value - limit * (1 + rule.margin) - _ON_THE_LIMIT
    return limit * (1 - rule.margin) - value - _ON_THE_LIMIT


def _certain(measured: Measured) -> Bools:
    """The items that have a value which could be an error."""
    rows = known(measured.value)
    if measured.applies is not None:
        rows &= measured.applies
    return rows if measured.doubtful is None else rows & ~measured.doubtful


def _denied(rule: Rule, measured: Measured) -> set[str]:
    """The classes under which some item would be an error."""
    if not _rejects(rule) or not (rows := _certain(measured)).any():
        return set()
    scale = measured.scale if measured.lenient_scale is None else measured.lenient_scale
    value, scale = measured.value[rows], np.broadcast_to(scale, len(rows))[rows]
    exceeded = {
        one: (_excess(rule, value, one * scale) > 0).any() for one in {*rule.limits.values()}
    }
    return {name for name, limit in rule.limits.items() if exceeded[limit]}


def _outcome(
    rule: Rule, book: RuleBook, intended: str, measure: Measure, measured: Measured
) -> Outcome:
    names, value = list(book.classes), measured.value
    own = names.index(intended) if measured.classes is None else measured.classes
    factor = np.array([rule.limits.get(name, np.nan) for name in names])[own]
    limit = np.broadcast_to(factor * measured.scale, len(value))
    applies = np.broadcast_to(~np.isnan(factor), len(value))
    if measured.applies is not None:
        applies = applies & measured.applies
    excess = _excess(rule, value, limit)
    fails, judged = applies & (excess > 0), applies & known(excess)
    is_checked = judged if measured.is_bound is None else fails | (judged & ~measured.is_bound)
    is_error = fails & _certain(measured) & _rejects(rule)
    if measured.lenient_scale is not None:
        is_error &= _excess(rule, value, factor * measured.lenient_scale) > 0

    rows = np.flatnonzero(is_checked)
    strain = excess[rows] / np.where(limit[rows] > 0, limit[rows], 1)
    worst = rows[strain.argmax()] if len(rows) else None
    failing = np.flatnonzero(fails)
    failing = failing[np.lexsort((-strain[fails[rows]], ~is_error[failing]))]
    errors, total = int(is_error.sum()), int(applies.sum())

    def finding(place: int) -> Finding:
        item = int(failing[place])
        where = measured.describe(item)
        name = intended if measured.classes is None else names[measured.classes[item]]
        message = where.text + _allowance(rule, book.classes[name], limit[item], measured.unit)
        severity = ERROR if place < errors else lesser_severity(rule)
        found = float(value[item]) if math.isfinite(value[item]) else None
        return Finding(
            *(rule.name, rule.code, severity, message, where.file, where.line, where.marks),
            value=found,
            limit=float(limit[item]),
            sections=where.sections,
            waived=rule.waived,
        )

    return Outcome(
        rule=rule,
        measure=measure.function,
        unit=measured.unit,
        has_figures=measured.has_figures or measured.unit is not None,
        need=measured.lacking if len(rows) < total else None,
        checked=len(rows),
        unchecked=total - len(rows),
        lacking=_lacking(measured, total - len(rows), total),
        failing=failing,
        errors=errors,
        finding=finding,
        worst=None if worst is None else (float(value[worst]), float(limit[worst])),
        limits=limit,
        section=measured.section,
    )


def _allowance(rule: Rule, class_name: str, limit: float, unit: str | None) -> str:
    basis = "" if rule.basis == CONFIRMED else f" (a limit that is {rule.basis}, not confirmed)"
    if unit is None:
        return basis
    figure = f"{float(f'{limit:.3g}') if limit < 100 else round(limit):g} {unit}".rstrip()
    return f"; {class_name} {'allows' if rule.at_most else 'needs'} {figure}{basis}"


def _lacking(measured: Measured, unchecked: int, total: int) -> str:
    if not unchecked:
        return ""
    share = f" (for {unchecked:,} of {counted(total, measured.noun)})" if unchecked < total else ""
    return f"{measured.lacking}{share}"
