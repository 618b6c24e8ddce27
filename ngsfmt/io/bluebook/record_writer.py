"""Values set into their fields. What does not fit is named, and never cut."""

import datetime
import math
import unicodedata
from typing import Any, NamedTuple

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted, listed
from . import layout as kinds
from .layout import Field, Layout, Record

# What Unicode does not decompose.
_SPELLED = str.maketrans(
    dict(zip("ØøÐðĐđŁłıĦħ", "OoDdDdLliHh", strict=True))
    | {"ß": "ss", "Æ": "AE", "æ": "ae", "Œ": "OE", "œ": "oe", "Þ": "TH", "þ": "th"}
    | dict.fromkeys("\u2018\u2019\u02bb\u02bc", "'")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-")
    | {"\u2044": "/", "\t": " ", "\n": " ", "\r": " "}
)
_MOST_SHOWN = 100


class Figure(NamedTuple):
    """A number, with the decimals that it should have and the fewest that will do."""

    value: float | None
    decimals: int
    fewest: int = 0


def in_ascii(text: str) -> str:
    """The text without accents. What has no spelling in ASCII stays."""
    if text.isascii() and text.isprintable():
        return text.strip()
    letters = unicodedata.normalize("NFKD", text).translate(_SPELLED)
    return "".join(one for one in letters if not unicodedata.combining(one)).strip()


def spelled(figure: Figure, width: int) -> str:
    """The number with its point, and as many of its decimals as the width holds."""
    text = ""
    for decimals in range(figure.decimals, figure.fewest - 1, -1):
        text = f"{figure.value:z#.{decimals}f}"
        if len(text) > width and decimals and text.lstrip("-").startswith("0."):
            # The leading zero gives way only to a digit that says something.
            if decimals > figure.fewest and text.endswith("0"):
                continue
            text = text.replace("0.", ".", 1)
        if len(text) <= width:
            break
    return text


@attrs.define
class RecordWriter:
    """Makes a file's records, and keeps every problem so that all can be told at once."""

    layout: Layout
    records: list[Record] = attrs.Factory(list)
    missing: dict[str, None] = attrs.Factory(dict)  # these four are ordered sets
    unfit: dict[str, None] = attrs.Factory(dict)
    blanks: dict[str, None] = attrs.Factory(dict)
    notes: dict[str, None] = attrs.Factory(dict)
    _folded: dict[str, str] = attrs.Factory(dict)

    def lacks(self, what: str) -> None:
        """Something without which the file cannot be written."""
        self.missing[what] = None

    def refuses(self, what: str) -> None:
        """A value that the format cannot hold."""
        self.unfit[what] = None

    def leaves_blank(self, what: str) -> None:
        """Something that NGS will want, but without which the file can be written."""
        self.blanks[what] = None

    def note(self, sentence: str) -> None:
        """Something that the file does not carry, or carries changed."""
        self.notes[sentence] = None

    def ascii(self, text: str) -> str:
        """The text folded to ASCII, which the notes will tell."""
        folded = in_ascii(text)
        if folded != text.strip():
            self._folded[text] = folded
        return folded

    def add(self, kind: str, owner: str, /, **values: Any) -> None:
        """Add a record about `owner`. None, NaN and "" leave a field blank."""
        shape = self.layout.shapes[kind]
        texts = {shape.code.name: shape.label}
        for name, value in values.items():
            number = value.value if isinstance(value, Figure) else value
            if number is None or number == "" or number != number:
                continue
            if field := shape.fields.get(name):
                texts[name] = self._text(field, value, owner)
            else:
                self.note(f"{self.layout.name} has no {kind}'s {name}: not carried.")
        self.records.append(Record(kind, texts))

    def finished(self, what: str) -> tuple[str, tuple[str, ...]]:
        """The text with its sequence numbers, and the notes; or else every problem."""
        if self.missing or self.unfit:
            raise self._error(what)
        if self._folded:
            changes = [f"{old!r} as {new!r}" for old, new in self._folded.items()]
            self.note(f"Blue Book text is ASCII, so these are written: {listed(changes)}.")
        lines = []
        # Sequence numbers are optional, so a file too long for them has none.
        is_numbered = len(self.records) < 100_000
        for number, record in enumerate(self.records, 1):
            sequence = {"sequence": f"{number * 10:06d}" if is_numbered else ""}
            lines.append(self.layout.line(Record(record.kind, {**record.fields, **sequence})))
        blanks = (f"Left blank, though NGS will want it: {one}." for one in self.blanks)
        return "\n".join(lines) + "\n", (*blanks, *self.notes)

    def _error(self, what: str) -> InputError:
        cause = f"{what} cannot be written yet"
        for heading, items in (
            ("Missing", list(self.missing)),
            ("Cannot be written as it is", list(self.unfit)),
            ("Wanted by NGS, but may be left blank", list(self.blanks)),
        ):
            if len(items) > _MOST_SHOWN:
                more = len(items) - _MOST_SHOWN
                items = [*items[:_MOST_SHOWN], f"and {counted(more, 'other')}"]
            if items:
                cause += f"\n  {heading}:" + "".join(f"\n    - {item}" for item in items)
        cure = "Put these right in survey.toml and its tables; `ngsfmt init FOLDER` starts them."
        return InputError(cause, cure)

    def _text(self, field: Field, value: Any, owner: str) -> str:
        if field.kind in (kinds.TEXT, kinds.CODE):
            value = str(value)
            text = self.ascii(value)
        else:
            text = _numeric(field, value)
        why = ""
        if field.kind in (kinds.AMOUNT, kinds.ANGLE, kinds.INTEGER) and "-" in text:
            why = "cannot be negative"
        elif len(text) > field.width:
            why = f"does not fit its {counted(field.width, 'column')}"
        elif not field.pattern.fullmatch(text.ljust(field.width)):
            why = "has no spelling in ASCII" if field.kind == kinds.TEXT else "is not allowed there"
        if why:
            shown = f"{value.value:g}" if isinstance(value, Figure) else str(value)
            self.refuses(f"{owner}: the {field.words} {shown!r} {why}")
        return text.ljust(field.width)


def _numeric(field: Field, value: Any) -> str:
    if field.kind == kinds.DATE:
        day: datetime.date = value
        return f"{day.year:04d}{day.month:02d}{day.day:02d}"[-field.width :]
    figure = value if isinstance(value, Figure) else Figure(value, 0)
    number = float(figure.value or 0)
    if not math.isfinite(number):
        return str(number)
    if field.kind == kinds.TIME:
        return "{:02d}{:02d}".format(*divmod(int(number // 60) % 1440, 60))
    if field.kind == kinds.ANGLE:
        scale = 10 ** (field.implied_decimals or 0)
        minutes, seconds = divmod(round(abs(number) * 3600 * scale), 60 * scale)
        digits = (minutes // 60 * 100 + minutes % 60) * 100 * scale + seconds
        return f"{'-' if number < 0 else ''}{digits}".zfill(field.width)
    if field.kind == kinds.INTEGER:
        return f"{int(number):0{field.width}d}" if number.is_integer() else f"{number:g}"
    text = spelled(figure, field.width)
    if len(text) > field.width and field.implied_decimals == figure.fewest:
        # Without its point the number has one more column.
        text = text.replace(".", "")
    return text if field.point_optional else text.rjust(field.width)
