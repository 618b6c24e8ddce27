"""Findings on the terminal."""

from collections.abc import Sequence

from ngsfmt.validation.findings import Outcome


def findings_text(outcomes: Sequence[Outcome]) -> str:
    """A line for each of the first findings of each rule."""
    findings = (finding for one in outcomes for finding in one.findings(5))
    return "".join(
        f"{f.file}:{f.line}: {f.severity} {f.code} {f.rule}: {f.message}\n" for f in findings
    )
