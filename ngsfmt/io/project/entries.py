"""The tables of survey.toml, with each value checked and each fault given its line."""

import datetime
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import attrs

from ngsfmt.core.clock import parse_time_zone
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.core.validation import KeyPath
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.toml_text import line_of

# Turns what was written into the model's value, or raises an InputError without a place.
Kind = Callable[[Any], Any]

# What "raw\new.gsi" in double quotes does to a Windows path.
_ESCAPED = str.maketrans({"\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r", "\\": "/"})


@attrs.frozen
class Entry:
    """One table of the file. A key set to "" counts as not given."""

    file: InputFile
    path: KeyPath
    table: Mapping[str, Any]

    @property
    def place(self) -> dict[str, Any]:
        """The `file` and `file_line` of what the table declares."""
        return {"file": self.file.name, "file_line": line_of(self.file, *self.path)}

    def values(self, kinds: Mapping[str, Kind], required: Collection[str] = ()) -> dict[str, Any]:
        """The keys that are given, each converted by its kind."""
        values = {}
        for key, value in self.table.items():
            if key not in kinds:
                raise self.fault("unknown key", suggest(key.lower(), kinds), key)
            if not isinstance(value, str) or value.strip():
                try:
                    values[key] = kinds[key](value)
                except InputError as error:
                    raise self.fault(error.cause, error.cure, key) from None
        for key in required:
            if key not in values:
                raise self.fault(f"{key} is missing", f"Add {key} = ... to this table.")
        return values

    def entry(self, key: str) -> "Entry":
        """The table [key], which may be absent."""
        table = self.table.get(key, {})
        if not isinstance(table, dict):
            raise self.fault("must be one table", f"Write [{key}] once, above its keys.", key)
        return Entry(self.file, (*self.path, key), table)

    def entries(self, key: str) -> list["Entry"]:
        """The tables [[key]]."""
        tables = self.table.get(key, [])
        if isinstance(tables, dict):
            return [self.entry(key)]
        if not isinstance(tables, list) or not all(isinstance(one, dict) for one in tables):
            heading = _dotted((*self.path, key))
            raise self.fault("must be tables", f"Write [[{heading}]] above each one's keys.", key)
        return [Entry(self.file, (*self.path, key, n), one) for n, one in enumerate(tables)]

    def fault(self, cause: str, cure: str, *within: str | int) -> InputError:
        """An error at this table, or at a key of it."""
        path = (*self.path, *within)
        where = f"{_dotted(path)}: " if path else ""
        return self.file.error(where + cause, cure, line_of(self.file, *path))

    def need_declared(self, key: str, name: str, declared: Collection[str], table: str) -> None:
        """Raise unless `name`, the value of `key`, is the id of one of the tables."""
        if name not in declared:
            raise self.fault(*undeclared(name, declared, table), key)


def undeclared(name: str, declared: Collection[str], table: str) -> tuple[str, str]:
    """The cause and cure of an id that no [[table]] has."""
    nearest = f"{suggest(name, declared)} Or declare" if declared else "Declare"
    return f"no [[{table}]] has the id {name!r}", f"{nearest} it in survey.toml."


def _dotted(path: KeyPath) -> str:
    return ".".join(key for key in path if isinstance(key, str))


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    return repr(value) if isinstance(value, str) else f"{value}".lower()


def _unquoted(value: Any) -> Any:
    """A number or flag that was typed between the quotes of a blank value."""
    word = value.strip().lower() if isinstance(value, str) else ""
    if re.fullmatch(r"[+-]?\d{1,18}", word):
        return int(word)
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", word):
        return float(word)
    return {"true": True, "false": False}.get(word, value)


def nested(value: Any) -> Any:
    """Tables, which are read on their own."""
    return value


def text(value: Any) -> str:
    """Text. Whole numbers pass, since serial numbers and marks are often typed without quotes."""
    if type(value) not in (str, int):
        raise InputError(f"{_shown(value)} is not text", 'Put it in "quotes".')
    return str(value).strip()


def path(value: Any) -> str:
    """A file's name, with forward slashes."""
    name = text(value.translate(_ESCAPED) if isinstance(value, str) else value)
    if "\0" in name:
        raise InputError(f"{name!r} cannot name a file", "Type the name again.")
    return name


def flag(value: Any) -> bool:
    """True or false."""
    value = _unquoted(value)
    if not isinstance(value, bool):
        raise InputError(f"{_shown(value)} is not true or false", "Write true or false.")
    return value


def number(least: float, most: float) -> Kind:
    """A number within what any survey could have."""

    def checked(value: Any) -> float:
        value = _unquoted(value)
        if type(value) not in (int, float):
            cure = "Write it with a decimal point, and without a unit."
            raise InputError(f"{_shown(value)} is not a number", cure)
        if not least <= value <= most:
            cure = "Check its unit, which the key's name gives."
            raise InputError(f"{value} is not between {least:g} and {most:g}", cure)
        return float(value)

    return checked


def line_number(value: Any) -> int:
    """A line of a file."""
    line = _unquoted(value)
    if type(line) is not int or line < 1:
        raise InputError(f"{_shown(line)} is not a line number", "Give a whole number from 1.")
    return line


def choice(choices: Collection[str]) -> Kind:
    """One of some words, in any letter case."""

    def chosen(value: Any) -> str:
        word = text(value).lower()
        if word not in choices:
            raise InputError(f"cannot be {value!r}", suggest(word, choices))
        return word

    return chosen


def several(kind: Kind) -> Kind:
    """A list, or a single value without its brackets."""

    def each(value: Any) -> tuple[Any, ...]:
        items = map(kind, value if isinstance(value, list) else [value])
        return tuple(item for item in items if item != "")

    return each


def date(value: Any) -> datetime.date:
    """A day, quoted or not."""
    try:
        return datetime.date.fromisoformat(str(value).strip())
    except ValueError:
        cure = "Write year-month-day, as 2025-06-30."
        raise InputError(f"{_shown(value)} is not a date", cure) from None


def time_s(value: Any) -> float:
    """A time of day as seconds from midnight."""
    parts = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", str(value).strip())
    if not parts:
        raise InputError(f"{_shown(value)} is not a time", 'Write it as "14:05", by 24 hours.')
    return int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3] or 0)


def time_zone(value: Any) -> str:
    """A zone's name or offset."""
    parse_time_zone(text(value))
    return text(value)
