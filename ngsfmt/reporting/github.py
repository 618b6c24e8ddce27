"""Findings as GitHub Actions workflow commands, which become annotations on the files."""

from collections.abc import Iterable, Iterator

from ngsfmt.core.errors import InputError
from ngsfmt.rules.book import ERROR, INFO, WARNING
from ngsfmt.rules.findings import Outcome, tally
from ngsfmt.rules.verdict import INCOMPLETE
from . import wording
from .batch import UNREADABLE, Judged
from .blocks import printable
from .gaps import gaps_of

_COMMANDS = {ERROR: "error", WARNING: "warning", INFO: "notice"}
_MOST_FINDINGS = 50  # GitHub shows fewer still, and keeps the rest in the log
_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _DATA | str.maketrans({":": "%3A", ",": "%2C"})


def github_text(batch: Iterable[Judged]) -> str:
    """For each data set: its verdict with what was not checked, then its findings."""
    return "".join(command for judged in batch for command in _commands(judged))


def _commands(judged: Judged) -> Iterator[str]:
    result = judged.result
    if isinstance(result, InputError):
        where = {"file": judged.path_for(result.file).as_posix(), "line": result.line}
        yield _command("error", [result.cause, result.cure], **where, title=UNREADABLE)
        return
    lines = [
        f"{judged.input}: {result.verdict} {wording.headline(result)}",
        *wording.steps(result, judged.presentation),
        *(f"Not checked: {', '.join(g.rules)}: {g.told()}" for g in gaps_of(result.judgement)),
    ]
    level = "warning" if result.verdict == INCOMPLETE else "notice"
    yield _command(level, lines, title=f"ngsfmt {result.verdict}")
    for outcome in result.judgement.failed:
        yield from _findings(judged, outcome)


def _findings(judged: Judged, outcome: Outcome) -> Iterator[str]:
    rule = outcome.rule
    title = f"{rule.code} {rule.name}"
    for finding in outcome.findings(_MOST_FINDINGS):
        first, last = finding.columns or (0, 0)
        yield _command(
            _COMMANDS[finding.severity],
            [wording.message_of(finding), "" if rule.waived else rule.fix],
            file=judged.path_for(finding.file).as_posix(),
            line=finding.line,
            col=first,
            endColumn=last,
            title=title,
        )
    if (more := len(outcome.failing) - _MOST_FINDINGS) > 0:
        text = f"{judged.input}: {more:,} more ({tally(outcome.counts)} in all)"
        yield _command(_COMMANDS[outcome.severity], [text], title=title)


def _command(name: str, lines: list[str], **properties: object) -> str:
    given = (f"{k}={printable(str(v)).translate(_PROPERTY)}" for k, v in properties.items() if v)
    message = "\n".join(map(printable, filter(None, lines)))
    return f"::{name} {','.join(given)}::{message.translate(_DATA)}\n"
