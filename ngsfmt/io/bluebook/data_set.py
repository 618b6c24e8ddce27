"""A Blue Book file sorted into blocks, one for each kind of record, and the faults found in it."""

import re
from collections.abc import Mapping

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Column, Dates, Floats, Ints, Texts, known
from ngsfmt.core.provenance import InputRule, Notice, NoticeRule
from ngsfmt.core.table import ColumnSchema
from ngsfmt.io.input_file import InputFile
from ngsfmt.rules.book import ASSUMED, CONFIRMED
from . import field_decoding
from .field_decoding import Characters, Decoded
from .layout import CODE_COLUMNS, COLUMNS, Choice, Field, Shape

MALFORMED = InputRule.MALFORMED_RECORD
Span = tuple[int, int]  # of columns, the first and the last
_NOT_PRINTABLE = re.compile(r"[^ -~]")
_SOME_CODE = re.compile(r"\*\d\d\*")


@attrs.define(eq=False)
class Log:
    """What is wrong with a file. In another program's file only what is confirmed is an error."""

    file: InputFile
    is_sure: bool  # the layout is known to be the file's
    certain: list[Notice] = attrs.Factory(list)
    doubts: list[Notice] = attrs.Factory(list)
    misfits: list[Notice] = attrs.Factory(list)

    def confirmed(self, rule: NoticeRule, message: str, line: int, columns: Span) -> None:
        """A fault in any file."""
        self.certain.append(self._notice(rule, message, line, columns))

    def recalled(self, rule: NoticeRule, message: str, line: int, columns: Span) -> None:
        """A fault by a requirement that is only recalled."""
        if self.is_sure:
            self.confirmed(rule, message, line, columns)
        else:
            self.doubts.append(self._notice(InputRule.RECALLED_REQUIREMENT, message, line, columns))

    def misfit(self, rule: NoticeRule, message: str, line: int, columns: Span) -> None:
        """A fault, or else a sign that the file has another layout."""
        notices = self.certain if self.is_sure else self.misfits
        notices.append(self._notice(rule, message, line, columns))

    def _notice(self, rule: NoticeRule, message: str, line: int, columns: Span) -> Notice:
        return attrs.evolve(self.file.malformed(message, int(line), columns), rule=rule)


class Block:
    """The records of one kind. A field that is blank, faulty or not to be used is missing."""

    def __init__(self, data: "DataSet", shape: Shape, rows: Bools, characters: Characters) -> None:
        self.shape, self.label, self.log = shape, shape.label, data.log
        self.line, self.part, self.parts = data.line[rows], data.part[rows], data.parts
        self.fields = {
            name: field
            for name, field in shape.fields.items()
            if len(self) and (data.choice.uses_assumed or field.grade != ASSUMED)
        }
        self._characters = characters
        self.decoded: dict[str, Decoded] = {
            name: field_decoding.decode(field, characters[field.span])
            for name, field in self.fields.items()
        }
        self.is_faulty = np.zeros(len(self), dtype=bool)
        self._texts: dict[str, Texts] = {}

    def __len__(self) -> int:
        return len(self.line)

    def number(self, name: str) -> Floats:
        """A numeric field."""
        return self.decoded[name].numbers if name in self.fields else np.full(len(self), np.nan)

    def positive(self, name: str) -> Floats:
        """A numeric field in which zero means that it is not given."""
        return np.where(self.number(name) > 0, self.number(name), np.nan)

    def text(self, name: str) -> Texts:
        """A field of text or codes."""
        if name not in self.fields:
            return np.full(len(self), "", dtype=object)
        if name not in self._texts:
            self._texts[name] = field_decoding.texts_of(self._characters[self.fields[name].span])
        return self._texts[name]

    def date(self, name: str, near_year: Floats | float = 2000) -> Dates:
        """A date field."""
        return field_decoding.dates_of(self.number(name), near_year)

    def coded(self, name: str, meanings: Mapping[str, float]) -> Floats:
        """The number that each record's code stands for."""
        if name not in self.fields:
            return np.full(len(self), np.nan)
        codes, index = field_decoding.distinct(self._characters[self.fields[name].span])
        return np.array([meanings.get(code.strip(), np.nan) for code in codes])[index]

    def is_blank(self, name: str) -> Bools:
        """Which records leave the field empty."""
        return self.decoded[name].is_blank if name in self.fields else np.ones(len(self), bool)

    def columns(self, *names: str) -> tuple[int, int]:
        """The columns that these fields cover; without any, the record code's."""
        spans = [self.shape.fields[name].columns for name in names if name in self.shape.fields]
        return (min(spans)[0], max(spans)[1]) if spans else CODE_COLUMNS

    def by_part(self, values: Column, missing: object) -> Column:
        """The value of each part's first record of this kind."""
        first = np.full(self.parts, missing, dtype=values.dtype)
        first[self.part[::-1]] = values[::-1]
        return first

    def confirmed(self, rule: NoticeRule, message: str, row: int | np.intp, *names: str) -> None:
        """A fault in any file, in these fields of a record."""
        self.log.confirmed(rule, message, self.line[row], self.columns(*names))

    def recalled(self, rule: NoticeRule, message: str, row: int | np.intp, *names: str) -> None:
        """The same, by a requirement that is only recalled."""
        self.log.recalled(rule, message, self.line[row], self.columns(*names))

    def misfit(self, rule: NoticeRule, message: str, row: int | np.intp, *names: str) -> None:
        """The same, or else a sign that the file has another layout."""
        self.log.misfit(rule, message, self.line[row], self.columns(*names))

    def malformed(self, rows: Bools, name: str, why: str) -> None:
        """Report a field of these records, and mark the records as faulty."""
        if not rows.any():
            return
        field = self.shape.fields[name]
        self.is_faulty |= rows
        is_certain = field.grade == CONFIRMED and why != field_decoding.NO_POINT
        report = self.log.confirmed if is_certain else self.log.misfit
        for line in self.line[rows].tolist():
            report(MALFORMED, self._worded(field, line, why), line, field.columns)

    def measure(self, name: str, unit: str, units: Mapping[str, float]) -> Floats:
        """A numeric field times the size of its unit, which it must then have."""
        value = self.number(name)
        self.malformed(known(value) & self.is_blank(unit), name, "has no unit")
        return value * self.coded(unit, units)

    def celsius(self, name: str, schema: ColumnSchema) -> Floats:
        """A temperature field, which must be within the range of the column that it fills."""
        scaled = self.measure(name, "temperature_unit", {"C": 1, "F": 5 / 9})
        temp_c = (scaled - self.coded("temperature_unit", {"C": 0, "F": 160 / 9})).round(6)
        is_absurd = schema.is_outside(temp_c)
        self.malformed(is_absurd, name, "is no temperature that a crew could work in")
        return np.where(is_absurd, np.nan, temp_c)

    def _worded(self, field: Field, line: int, why: str) -> str:
        text = self.log.file.lines[line - 1][field.span].strip(" ")
        first, last = field.columns
        place = f"column {first}" if first == last else f"columns {first}-{last}"
        what = "rest" if field.name == "blank" else field.words
        found = f", {text!r} in {place}," if text else f", in {place},"
        return f"the {what} of the {self.label} record{found} {why}"


class DataSet:
    """A file's records by kind, and in file order their kinds, lines and parts."""

    def __init__(self, file: InputFile, choice: Choice, *, skips_others: bool = False) -> None:
        self.file, self.layout, self.choice = file, choice.layout, choice
        shapes = self.layout.shapes
        self.log = Log(file, choice.is_own or (choice.is_confirmed and not choice.lacking))
        self.kinds = list(shapes)
        characters, too_long = _characters(file)
        kind = self._kinds(characters, skips_others)
        rows = np.flatnonzero(kind >= 0)
        self.kind, self.line = kind[rows], rows + 1
        begins = self.kind == self.kinds.index("first")
        begins[1:] |= self.kind[:-1] == self.kinds.index("last")
        begins[:1] = True
        self.part, self.parts = np.cumsum(begins) - 1, int(begins.sum())
        self.blocks = {}
        for index, shape in enumerate(shapes.values()):
            own = self.kind == index
            of_kind = np.ascontiguousarray(characters[rows[own]].T)
            block = self.blocks[shape.name] = Block(self, shape, own, of_kind)
            self._log_faults(block, too_long)

    def __getitem__(self, kind: str) -> Block:
        return self.blocks[kind]

    def _kinds(self, characters: Characters, skips_others: bool) -> Ints:
        """Each line's kind of record; -1 if it is blank or none."""
        first, last = CODE_COLUMNS
        codes, index = field_decoding.distinct(characters[:, first - 1 : last].T)
        shapes = [self.layout.with_code(code) for code in codes]
        kind = np.array([self.kinds.index(one[0].name) if len(one) == 1 else -1 for one in shapes])
        kind = kind[index]
        for row in np.flatnonzero(kind < 0).tolist():
            text, code = self.file.lines[row], codes[index[row]]
            if shapes[index[row]] and (shape := self.layout.shape_of(text)):
                kind[row] = self.kinds.index(shape.name)
            elif not _SOME_CODE.fullmatch(code):
                if text.strip():
                    message = "the line is no record: columns 7-10 hold no code such as *30*"
                    self.log.confirmed(MALFORMED, message, row + 1, CODE_COLUMNS)
            elif not skips_others:
                self.log.misfit(MALFORMED, f"there is no {code} record", row + 1, CODE_COLUMNS)
        return np.asarray(kind, dtype=np.intp)

    def _log_faults(self, block: Block, too_long: Bools) -> None:
        for name, decoded in block.decoded.items():
            for why, rows in decoded.faults.items():
                block.malformed(rows, name, why)
        block.is_faulty |= too_long[block.line - 1]
        for line in block.line[too_long[block.line - 1]].tolist():
            end = len(self.file.lines[line - 1].rstrip())
            message = f"the {block.label} record has {end} columns, not {COLUMNS}"
            self.log.confirmed(MALFORMED, message, line, (COLUMNS + 1, end))


def _characters(file: InputFile) -> tuple[Characters, Bools]:
    """The lines as rows of 80 bytes, with DEL for what is not printable, and which were longer."""
    lines = file.lines
    too_long = np.zeros(len(lines), dtype=bool)
    if set(map(len, lines)) != {COLUMNS}:
        lines = [line.rstrip() for line in lines]
        too_long = np.fromiter(map(len, lines), np.intp, len(lines)) > COLUMNS
        lines = [line[:COLUMNS].ljust(COLUMNS) for line in lines]
    text = "".join(lines)
    if not (text.isascii() and text.isprintable()):
        text = _NOT_PRINTABLE.sub("\x7f", text)
    return np.frombuffer(text.encode(), dtype=np.uint8).reshape(-1, COLUMNS), too_long
