"""The files that a survey came from, and what was noticed in reading them."""

import attrs


@attrs.frozen
class Notice:
    """One thing to tell the user, and where. The rule book gives `rule` its severity and cure."""

    rule: str
    message: str
    file: str = ""
    line: int = 0
    marks: tuple[str, ...] = ()
    value: float | None = None
    limit: float | None = None
    columns: tuple[int, int] | None = None  # first and last, counted from 1
    source_text: str = ""  # the line itself, for carets to stand under


@attrs.frozen
class Source:
    """An input file and how much was read from it."""

    path: str
    format: str
    sha256: str
    runnings: int = 0
    setups: int = 0
    marks: int = 0
    # The reader's own records, for its writer to keep what the model has no place for.
    native: object = attrs.field(default=None, eq=False, repr=False)
