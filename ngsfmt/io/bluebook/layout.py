"""What a grammar says of records and their fields, and the records themselves."""

import hashlib
import re
from collections.abc import Mapping
from functools import cached_property

import attrs

COLUMNS = 80
CODE_COLUMNS = (7, 10)

TEXT, INTEGER, NUMBER, AMOUNT, DATE, TIME, ANGLE = KINDS = (
    *("TEXT", "INTEGER", "NUMBER", "AMOUNT"),
    *("DATE", "TIME", "ANGLE"),
)
CODE = "CODE"  # a field that the grammar gives as a list of choices, or as a pattern

UNCONFIRMED = (
    "The columns of the observation records are unconfirmed (see: ngsfmt layout); "
    "run NGS's Translev on the file before you submit it."
)


@attrs.frozen
class Field:
    """Some columns of a record."""

    name: str
    first: int  # counted from 1
    width: int
    kind: str
    pattern: re.Pattern[str]
    grade: str
    meaning: str = ""
    choices: tuple[str, ...] = ()
    required: bool = False
    point_optional: bool = False
    implied_decimals: int | None = None
    grammar_line: int = attrs.field(default=0, eq=False)

    @property
    def columns(self) -> tuple[int, int]:
        """The first and the last."""
        return self.first, self.first + self.width - 1

    @property
    def span(self) -> slice:
        """Where the field is in a record's text."""
        return slice(self.first - 1, self.first - 1 + self.width)

    @property
    def words(self) -> str:
        """The name as a message gives it."""
        return self.name.replace("_", " ").replace("spsn", "serial number")


@attrs.frozen
class Shape:
    """One kind of record. Its second field is the record code."""

    name: str
    fields: Mapping[str, Field]

    @property
    def code(self) -> Field:
        """The field that tells this kind from the others."""
        return list(self.fields.values())[1]

    @property
    def label(self) -> str:
        """'*30*', or 'first' for a record that carries the job's code."""
        return self.code.choices[0] if self.code.choices else self.name


@attrs.frozen
class Record:
    """A record as each field's text, unused columns included."""

    kind: str
    fields: Mapping[str, str]


@attrs.frozen(eq=False)
class Layout:
    """Every kind of record in a data set."""

    name: str  # for messages
    text: str  # the grammar
    shapes: Mapping[str, Shape]

    @cached_property
    def fingerprint(self) -> str:
        """The same for two grammars that differ only in grades and comments."""
        stated = sorted(
            f"{shape.name} {field.name} {field.columns} {field.kind} {sorted(field.choices)} "
            f"{field.implied_decimals}"
            for shape in self.shapes.values()
            for field in shape.fields.values()
        )
        return hashlib.sha256("\n".join(stated).encode()).hexdigest()[:8].upper()

    def with_code(self, code: str) -> list[Shape]:
        """The kinds of record that have this code: two for a job's code, else one at most."""
        return [shape for shape in self.shapes.values() if shape.code.pattern.fullmatch(code)]

    def shape_of(self, line: str) -> Shape | None:
        """The kind of record that a line claims to be."""
        shapes = self.with_code(line[CODE_COLUMNS[0] - 1 : CODE_COLUMNS[1]])
        if len(shapes) > 1:
            is_first = line[self.shapes["first"].fields["type"].span].strip()
            return self.shapes["first" if is_first else "last"]
        return shapes[0] if shapes else None

    def record(self, line: str) -> Record | None:
        """A line cut into its fields; None if it has no record's code or is too long."""
        line = line.rstrip(" ").ljust(COLUMNS)
        if len(line) > COLUMNS or not (shape := self.shape_of(line)):
            return None
        return Record(shape.name, {name: line[one.span] for name, one in shape.fields.items()})

    def line(self, record: Record) -> str:
        """A record's 80 columns. A field that it lacks is blank."""
        fields = self.shapes[record.kind].fields
        return "".join(record.fields.get(name, "").ljust(one.width) for name, one in fields.items())


@attrs.frozen
class Choice:
    """The layout that a file is read by, and how far it is trusted."""

    layout: Layout
    is_confirmed: bool  # the columns of its observations are
    is_own: bool = False  # the file names this layout
    is_users: bool = False  # given by --grammar
    lacking: str = ""  # why the layout that the file names is not at hand

    @property
    def uses_assumed(self) -> bool:
        """Whether the fields whose columns are only assumed are read too."""
        return self.is_own or self.is_users
