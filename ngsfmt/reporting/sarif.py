"""Findings as SARIF 2.1.0, for code-scanning services. All data sets share one run."""

from collections.abc import Iterable
from urllib.parse import quote

from ngsfmt.core.errors import InputError
from ngsfmt.rules.book import ERROR, INFO, WARNING, Rule
from ngsfmt.rules.findings import Finding
from ngsfmt.version import VERSION
from . import wording
from .batch import Judged
from .json_result import json_text
from .presentation import Document

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {ERROR: "error", WARNING: "warning", INFO: "note"}


def sarif_text(batch: Iterable[Judged]) -> str:
    """Every finding is a result. What was not checked, or not read, is a notification."""
    rules: dict[str, Rule] = {}
    results, notifications, verdicts = [], [], []
    for judged in batch:
        result = judged.result
        if isinstance(result, InputError):
            where = _location(judged, result.file, result.line)
            notifications.append(_notification("error", f"{result.cause}. {result.cure}", where))
            verdicts.append({"input": judged.input, "verdict": None})
            continue
        verdicts.append({"input": judged.input, "verdict": result.verdict})
        for outcome in result.judgement.failed:
            rules.setdefault(outcome.rule.name, outcome.rule)
            index = list(rules).index(outcome.rule.name)
            results += [_result(judged, finding, index) for finding in outcome.findings()]
        for one in result.not_checked:
            level = "warning" if one.could_reject else "note"
            text = f"{one.rule} was not checked: {one.reason}"
            notifications.append(_notification(level, text, _location(judged, "", 0)))
    driver = {"name": "ngsfmt", "version": VERSION, "rules": list(map(_rule, rules.values()))}
    invocation = {
        "executionSuccessful": all(one["verdict"] for one in verdicts),
        "toolExecutionNotifications": notifications,
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": results,
        "properties": {"verdicts": verdicts},
    }
    return json_text({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _rule(rule: Rule) -> Document:
    return {
        "id": rule.name,
        "shortDescription": {"text": f"{rule.code} {rule.name}"},
        "fullDescription": {"text": rule.why},
        "help": {"text": f"{rule.fix} Source: {wording.clause(rule)}."},
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
    }


def _message(text: str) -> Document:
    # Brackets would make a link of a mark's name (SARIF section 3.11.6).
    return {"text": text.strip().replace("[", r"\[").replace("]", r"\]")}


def _notification(level: str, text: str, location: Document) -> Document:
    return {"level": level, "message": _message(text), "locations": [location]}


def _result(judged: Judged, finding: Finding, rule_index: int) -> Document:
    result = {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.severity],
        "message": _message(finding.message),
        "locations": [_location(judged, finding.file, finding.line, finding.columns)],
        "properties": {
            name: getattr(finding, name) for name in ("code", "marks", "value", "limit")
        },
    }
    if finding.waived:
        result["suppressions"] = [{"kind": "external", "justification": finding.waived}]
    return result


def _location(
    judged: Judged, file: str, line: int, columns: tuple[int, int] | None = None
) -> Document:
    path = judged.path_for(file)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
    place: Document = {"artifactLocation": {"uri": uri}}
    if file and line:
        place["region"] = {"startLine": line}
        if columns:  # SARIF's end lies after the last character
            place["region"] |= {"startColumn": columns[0], "endColumn": columns[1] + 1}
    return {"physicalLocation": place}
