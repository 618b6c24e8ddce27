"""Results as text: terminal, JSON, CSV, CI formats and reports. Each loads only what it needs."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ngsfmt.core.errors import InputError, suggest
from ngsfmt.io.storage import PathLike

if TYPE_CHECKING:  # these bring in scipy, which `explain` must not wait for
    from ngsfmt.leveling.results import Adjusted, Result
    from ngsfmt.reporting.batch import Judged

REPORTS = ("html", "md", "txt")
_OF_CHECK = ("text", "json", "sarif", "junit", "github", *REPORTS, "csv", "residuals")
_OF_ADJUST = ("text", "json", "csv", "residuals", "txt")
_BY_SUFFIX = {
    **{f".{kind}": kind for kind in (*REPORTS, "json", "sarif", "csv")},
    ".htm": "html",
    ".markdown": "md",
    ".xml": "junit",
}


def kind_for(suffix: str) -> str:
    """The kind of output that a file's suffix asks for; without one, the summary."""
    if suffix and suffix.lower() not in _BY_SUFFIX:
        cure = f"Use one of: {', '.join(_BY_SUFFIX)}."
        raise InputError(f"the suffix {suffix!r} names no kind of output", cure)
    return _BY_SUFFIX.get(suffix.lower(), "text")


def render(
    result: "Result | Adjusted",
    kind: str,
    *,
    everything: bool = False,
    templates: PathLike | None = None,
    strict: bool = False,
    width: int | None = None,
    colour: bool = False,
) -> str:
    """The result in one kind of output.

    `everything` lifts the caps on tables and findings, `templates` is a folder of the user's own,
    and `strict` makes warnings fail in JUnit. `width` and `colour` are for a terminal.
    """
    from ngsfmt.leveling.results import Adjusted, Result
    from ngsfmt.reporting.batch import Judged

    kinds = _OF_CHECK if isinstance(result, Result) else _OF_ADJUST
    if kind not in kinds:
        what = "a check" if isinstance(result, Result) else "an adjustment"
        raise InputError(f"{what} cannot be written as {kind!r}", suggest(kind, kinds))
    if kind in ("csv", "residuals"):
        from ngsfmt.leveling.reports.csv_tables import heights_csv, residuals_csv

        solution = result.evidence if isinstance(result, Result) else result
        return heights_csv(solution) if kind == "csv" else residuals_csv(solution)
    if kind == "json":
        from ngsfmt.leveling.reports.json_result import adjusted_document, check_document, json_text

        return json_text(
            check_document(result) if isinstance(result, Result) else adjusted_document(result)
        )
    if kind == "text" or isinstance(result, Adjusted):
        from ngsfmt.leveling.reports import terminal
        from ngsfmt.reporting import screen

        if isinstance(result, Result):
            return screen.text_of(terminal.check_lines(result, everything), width, colour)
        return screen.text_of(terminal.adjust_lines(result, everything), width, colour)
    if kind in REPORTS:
        from ngsfmt.reporting.pages import page_text

        return page_text(result, kind, everything, templates)
    return render_each([Judged.alone(result)], kind, strict=strict)


def render_each(
    batch: Iterable["Judged"],
    kind: str,
    *,
    everything: bool = False,
    strict: bool = False,
    width: int | None = None,
    colour: bool = False,
) -> str:
    """Several data sets as one document. No result is kept once it has been put into words."""
    if kind == "sarif":
        from ngsfmt.reporting.sarif import sarif_text

        return sarif_text(batch)
    if kind == "junit":
        from ngsfmt.reporting.junit import junit_text

        return junit_text(batch, strict)
    if kind == "github":
        from ngsfmt.reporting.github import github_text

        return github_text(batch)
    if kind == "json":
        from ngsfmt.leveling.reports.json_result import batch_document, json_text

        return json_text(batch_document(batch))
    from ngsfmt.leveling.reports import terminal
    from ngsfmt.reporting import screen

    return screen.text_of(terminal.batch_lines(batch, everything), width, colour)
