"""The tables of survey.toml, with each value checked as leniently as is safe."""

import datetime
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar

import attrs

from ngsfmt.core.errors import InputError, suggest
from ngsfmt.core.validation import Check, Fault, KeyPath, OneOf, Validator, dotted, shown
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.toml_text import line_of

T = TypeVar("T")

# What "raw\new.gsi" in double quotes does to a Windows path.
_ESCAPED = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\\": "/"})


class LenientValidator(Validator):
    """Takes what people type: "" for not given, quoted numbers, a value for a list, any case."""

    def is_given(self, value: Any) -> bool:
        return not isinstance(value, str) or bool(value.strip())

    def plain(self, wanted: type, value: Any, path: KeyPath) -> Any:
        # Serial numbers and marks are often typed without quotes.
        if wanted is str and type(value) in (str, int):
            value = str(value).strip()
        elif wanted in (float, int, bool):
            value = _unquoted(value)
        elif wanted is datetime.date:
            with suppress(ValueError):
                value = datetime.date.fromisoformat(str(value).strip())
        elif wanted is list and not isinstance(value, list):
            value = [value]
        return super().plain(wanted, value, path)

    def checked(self, check: Check, value: Any, path: KeyPath) -> Any:
        return super().checked(check, value.lower() if isinstance(check, OneOf) else value, path)


@attrs.frozen
class Entry:
    """One table of the file. Whoever reads the file passes any `Fault` to `toml_error`."""

    file: InputFile
    table: dict[str, Any]
    validator: Validator
    path: KeyPath = ()

    @property
    def place(self) -> dict[str, Any]:
        """The `file` and `file_line` of what the table declares."""
        return {"file": self.file.name, "file_line": line_of(self.file, *self.path)}

    def values(self, types: Mapping[str, Any], required: Collection[str] = ()) -> dict[str, Any]:
        """The keys that are given, each as its type."""
        return self.validator.given(types, self.table, self.path, required)

    def record(self, record: type[T], **known: Any) -> T:
        """The record that the table declares, with the fields that are known otherwise."""
        return self.validator.record(record, self.table, self.path, **known)

    def entry(self, key: str) -> "Entry":
        """The table [key], which may be absent."""
        path = (*self.path, key)
        table = self.validator.plain(dict, self.table.get(key, {}), path)
        return attrs.evolve(self, table=table, path=path)

    def entries(self, key: str) -> list["Entry"]:
        """The tables [[key]]."""
        tables = self.table.get(key, [])
        if isinstance(tables, dict):
            return [self.entry(key)]
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            heading = dotted((*self.path, key))
            raise self.fault("must be tables", f"Write [[{heading}]] above each one's keys.", key)
        return [
            attrs.evolve(self, table=table, path=(*self.path, key, index))
            for index, table in enumerate(tables)
        ]

    def fault(self, cause: str, cure: str, *within: str | int) -> Fault:
        """A fault in this table, or at a key of it."""
        return Fault(cause, cure, (*self.path, *within))


def undeclared(name: str, declared: Collection[str], table: str) -> tuple[str, str]:
    """The cause and cure of an id that no [[table]] has."""
    nearest = f"{suggest(name, declared)} Or declare" if declared else "Declare"
    return f"no [[{table}]] has the id {name!r}", f"{nearest} it in survey.toml."


def _unquoted(value: Any) -> Any:
    """A number or flag that was typed between the quotes of a blank value."""
    word = value.strip().lower() if isinstance(value, str) else ""
    if re.fullmatch(r"[+-]?\d{1,18}", word):
        return int(word)
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", word):
        return float(word)
    return {"true": True, "false": False}.get(word, value)


def file_name(value: Any) -> str:
    """A file's name, with forward slashes."""
    value = value.translate(_ESCAPED) if isinstance(value, str) else value
    name: str = LenientValidator().value(str, value)
    if "\0" in name:
        raise InputError(f"{name!r} cannot name a file", "Type the name again.")
    return name


def _line_number(line: int) -> int:
    if line < 1:
        raise InputError(f"{line} is not a line number", "Give a whole number from 1.")
    return line


def _seconds_from_midnight(value: Any) -> float:
    parts = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", str(value).strip())
    if not parts:
        raise InputError(f"{shown(value)} is not a time", 'Write it as "14:05", by 24 hours.')
    return int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3] or 0)


# After `Any`, a function gets the value as it was typed.
FileName = Annotated[Any, file_name]
TimeOfDay = Annotated[Any, _seconds_from_midnight]
LineNumber = Annotated[int, _line_number]
