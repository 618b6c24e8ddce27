"""The Python calls behind the commands."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.core.words import listed
from ngsfmt.io import storage
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.io.rule_books import BAR_CODE, STANDARD, load_rule_book
from ngsfmt.io.storage import PathLike
from ngsfmt.leveling.formats.catalogue import FORMATS
from ngsfmt.leveling.formats.reading import read_survey
from ngsfmt.leveling.model import Survey
from ngsfmt.leveling.orders import ORDERS
from ngsfmt.rules.book import RuleBook
from ngsfmt.rules.engine import grade
from ngsfmt.rules.findings import Outcome

if TYPE_CHECKING:
    from ngsfmt.leveling.results import Adjusted, Result

Paths = PathLike | Sequence[PathLike]


def read(*inputs: Paths, marks: Paths = (), **options: Any) -> Survey:
    """Read files of any known format, a survey.toml, or a folder that holds one.

    `marks` are tables of marks, NGS datasheets or Blue Book files. `options` say what the files
    do not: format, mark_pattern, time_zone, encoding, unit, foot, date_order, decimal, sheet,
    columns, stadia_factor, grammar.
    """
    return read_survey(_paths(*inputs), _paths(marks), Options(**options))


def check(
    *inputs: Paths | Survey,
    order: str | None = None,
    marks: Paths = (),
    network: Paths | Survey = (),
    rules: PathLike | RuleBook | None = None,
    waive: Mapping[str, str] | None = None,
    sigma_km_mm: float | None = None,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> "Result":
    """Correct, adjust under minimal constraints, and judge a survey or the files of one.

    `network` holds existing observations, for the variance factor ratio. `rules` is a rule book's
    name or file, and `waive` maps rule names to reasons. `progress` is told of each stage.
    """
    from ngsfmt.leveling import pipeline

    progress("Reading")
    survey = _survey(inputs, marks, options)
    book = _rule_book(survey, rules).waiving(waive or {})
    # A faulty submission deserves its findings even if no observation could be read from it.
    if not any(one.errors or one.unchecked for one in grade(book, survey.notices)):
        _need_observations(survey)
    existing = None
    if network:
        existing = _survey(
            [network], (), {} if isinstance(network, Survey) else options | {"format": ""}
        )
        _need_observations(existing)
    return pipeline.check(survey, book, progress, order or "", _sigma(sigma_km_mm), existing)


def adjust(
    *inputs: Paths | Survey,
    marks: Paths = (),
    datum: str | None = None,
    hold: str | Sequence[str] = (),
    sigma_km_mm: float | None = None,
    order: str | None = None,
    method: str = "observations",
    section_means: bool = False,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> "Adjusted":
    """Correct and adjust a survey or the files of one.

    `datum` is "minimal", "fixed" or "free"; without it the fixed marks are held, or else one in
    each part. A running without its own sigma gets `sigma_km_mm`, or its order's, per root km.
    """
    from ngsfmt.leveling import pipeline
    from ngsfmt.leveling.results import Adjusted

    progress("Reading")
    survey = _survey(inputs, marks, options)
    _need_observations(survey)
    held = [hold] if isinstance(hold, str) else hold
    solution = pipeline.solve(
        survey, progress, order or "", _sigma(sigma_km_mm), datum or "", held, method, section_means
    )
    return Adjusted(**attrs.asdict(solution, recurse=False), outcomes=reading_outcomes(survey))


def write(
    what: "Survey | Result | Adjusted",
    path: PathLike | None = None,
    to: str | None = None,
    **options: Any,
) -> Written:
    """Write a survey in a format, or a result as a report; without `path`, only return it.

    `to` may be left out where the path's suffix tells it. The file is written whole or not at
    all, and never over an input. The returned notes say what the format could not carry.
    """
    suffix = Path(path).suffix.lower() if path else ""
    if isinstance(what, Survey):
        format = FORMATS.writer(to, suffix)
        if format.needs_observations and not len(what.runnings):
            _need_observations(what)
        written = format.module.write(what, Options(**options))
    else:
        from ngsfmt.leveling import reports

        written = Written(reports.render(what, to or reports.kind_for(suffix), **options))
    if path:
        storage.write_atomically(
            path, written.text, [*input_paths(what), options.get("grammar") or ""]
        )
    return written


def input_paths(what: "Survey | Result | Adjusted") -> list[str]:
    """Every file that went into a survey or a result."""
    if isinstance(what, Survey):
        return [source.path for source in what.sources]
    from ngsfmt.leveling.results import Result

    paths = input_paths(what.survey)
    if isinstance(what, Result):
        existing = what.evidence.existing
        paths += [*what.judgement.book.files, *(input_paths(existing.survey) if existing else ())]
    return paths


def reading_outcomes(survey: Survey) -> tuple[Outcome, ...]:
    """What the readers noticed, graded, with the survey's waivers applied."""
    if not survey.notices:
        return ()
    book = load_rule_book()
    waived = {one.rule: one.reason for one in survey.job.waivers if one.rule in book.rules}
    return tuple(one for one in grade(book.waiving(waived), survey.notices) if len(one.failing))


def _rule_book(survey: Survey, rules: PathLike | RuleBook | None) -> RuleBook:
    """The user's book or the survey's own, with the waivers that the survey carries."""
    book = rules or (BAR_CODE if survey.runnings.digital.any() else STANDARD)
    book = book if isinstance(book, RuleBook) else load_rule_book(book)
    if tuple(book.classes) != ORDERS:
        cure = f'Begin it with extends = "{STANDARD}", and leave out [classes].'
        raise InputError("the rule book's classes are not leveling's", cure, file=book.name)
    for one in survey.job.waivers:
        # A built-in rule that this book leaves out needs no waiver.
        if one.rule in book.rules or one.rule not in load_rule_book().rules:
            try:
                book = book.waiving({one.rule: one.reason})
            except InputError as error:
                raise InputError(
                    error.cause, error.cure, file=one.file, line=one.file_line
                ) from None
    return book


def _paths(*given: Paths) -> list[PathLike]:
    return [
        path for one in given for path in ([one] if isinstance(one, str | os.PathLike) else one)
    ]


def _survey(inputs: Sequence[Paths | Survey], marks: Paths, options: dict[str, Any]) -> Survey:
    paths = [one for one in inputs if not isinstance(one, Survey)]
    if len(paths) == len(inputs):
        return read(*paths, marks=marks, **options)
    if len(inputs) > 1 or marks or options or not isinstance(inputs[0], Survey):
        raise TypeError("a Survey comes alone: give other files, marks and options to read()")
    return inputs[0]


def _need_observations(survey: Survey) -> None:
    if survey.runnings.rejected.all():
        found = listed([f"{s.path} ({FORMATS.title(s.format)})" for s in survey.sources])
        first = "".join(f"; {n.file}:{n.line}: {n.message}" for n in survey.notices[:1])
        why = "every running is rejected in" if len(survey.runnings) else "there is no running in"
        cure = "Give field files, a table of runnings, a Blue Book file or a survey.toml."
        raise InputError(f"no leveling observations: {why} {found or 'the input'}{first}", cure)


def _sigma(sigma_km_mm: float | None) -> float | None:
    if sigma_km_mm is not None and not (math.isfinite(sigma_km_mm) and sigma_km_mm > 0):
        raise InputError(f"a sigma of {sigma_km_mm} mm cannot be used", "Give one above zero.")
    return sigma_km_mm
