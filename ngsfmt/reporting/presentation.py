"""What a kind of survey adds to the summary, the report and the JSON that all kinds share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from ngsfmt.rules.findings import Outcome
from .blocks import Chapter, Most, Table

Document = dict[str, Any]
FactRows = list[tuple[str, Sequence[str]]]


@attrs.frozen(kw_only=True)
class Presentation:
    """Each function takes the kind's own result of `check`, unless it says otherwise."""

    # The summary
    remedies: Callable[[Any], list[str]]  # what to do about the errors in the work
    to_observe_again: Callable[[Any, Most], Table]
    facts: Callable[[Any], FactRows]  # the first row says what was read
    tables: Callable[[Any, Most], list[Table]]
    tabled: str  # what their rows are, such as "section, loop and height"
    is_among_facts: Callable[[Outcome], bool]  # so that its findings need not be shown too
    # The report
    key_figures: Callable[[Any], list[tuple[str, str]]]
    chapters: Callable[[Any, bool], list[Chapter]]  # with every row, if told so
    before_submitting: str  # a caution for an accepted survey
    # These also take the result of `adjust`.
    counts: Callable[[Any], Mapping[str, int]]
    json_members: Callable[[Any], Document]
    csv_tables: Mapping[str, Callable[[Any], str]]  # by the output's name; given the evidence
    # This takes only that: how it was adjusted, the facts, and the tables.
    adjustment: Callable[[Any, bool], tuple[str, FactRows, list[Table]]]
