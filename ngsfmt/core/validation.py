"""Values from TOML or JSON, checked against annotated types and made into attrs records.

A field states what it may hold: `Annotated[float, Within(1, 1000)] | None`. After its type may
stand `Within`, `OneOf`, or any function that returns the value to keep or raises an InputError.
Text there marks a type whose meaning the caller gives, as each kind of survey does for `Order`.
"""

import datetime
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, TypeVar, Union, cast, get_args, get_origin

import attrs

from .errors import InputError, suggest

T = TypeVar("T")
KeyPath = tuple[str | int, ...]
Check = Callable[[Any], Any]


class Fault(InputError):
    """A value that cannot be used, and the keys and indices that lead to it."""

    def __init__(self, cause: str, cure: str = "Correct the value.", path: KeyPath = ()) -> None:
        super().__init__(cause, cure)
        self.path = path


@attrs.frozen
class Within:
    """The least and the most that a number may be."""

    least: float
    most: float

    def __call__(self, number: float) -> float:
        if not self.least <= number <= self.most:
            cause = f"{number:.15g} is not between {self.least:g} and {self.most:g}"
            raise InputError(cause, "Check its unit, which the key's name gives.")
        return number


@attrs.frozen
class OneOf:
    """The words that a text may be. Unlike a `Literal`, it may also be empty, for 'not given'."""

    choices: tuple[str, ...]

    def __call__(self, word: str) -> str:
        if word and word not in self.choices:
            raise InputError(f"cannot be {word!r}", suggest(word, self.choices))
        return word


def field_types(record: type, without: Collection[str] = ()) -> dict[str, Any]:
    """The keys that a file may give for a record, and their types. The key of `from_` is `from`."""
    return {key: field.type for key, field in keyed_fields(record).items() if key not in without}


def keyed_fields(record: type) -> dict[str, Any]:
    """The attrs fields by key. One that is not compared is no part of the record's value."""
    fields = attrs.fields(attrs.resolve_types(record))
    return {field.name.removesuffix("_"): field for field in fields if field.eq}


def dotted(path: KeyPath) -> str:
    """The path as a heading of TOML has it, without indices."""
    return ".".join(key for key in path if isinstance(key, str))


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    if isinstance(value, dict | list):
        return "{ ... }" if isinstance(value, dict) else "a list"
    if isinstance(value, str):
        return repr(value[:60])
    return "null" if value is None else str(value).lower()[:60]


@attrs.define
class Validator:
    """Takes each value only in its own type, and raises a `Fault` at the first that is wrong.

    `meanings` gives the type to check in place of another. A format that writes values
    otherwise overrides `is_given`, `plain` or `checked`.

    >>> Validator().given({"sizes_m": tuple[float, ...], "odd": bool}, {"sizes_m": [1, 2.5]})
    {'sizes_m': (1.0, 2.5)}
    """

    meanings: Mapping[Any, Any] = attrs.Factory(dict)

    IF_MISSING: ClassVar[str] = "Add {key} = ... to this table."
    # The cause and the cure, if a value is not of the plain type wanted.
    IF_NOT: ClassVar[dict[type, tuple[str, str]]] = {
        str: ("{value} is not text", 'Put it in "quotes".'),
        float: ("{value} is not a number", "Write it with a decimal point, and no unit or quotes."),
        int: ("{value} is not a whole number", "Write only its digits."),
        bool: ("{value} is not true or false", "Write true or false, without quotes."),
        datetime.date: ("{value} is not a date", "Write year-month-day, as 2025-06-30."),
        list: ("{value} is not a list", "Put its values in [ ]."),
        dict: ("must be one table", "Write [{heading}] once, above its keys."),
    }

    def given(
        self,
        types: Mapping[str, Any],
        table: Any,
        path: KeyPath = (),
        required: Collection[str] = (),
    ) -> dict[str, Any]:
        """Just the keys that the table gives, each as its type. Records within it are whole."""
        given = {}
        for key, value in self.plain(dict, table, path).items():
            if key not in types:
                raise Fault("unknown key", suggest(key.lower(), types), (*path, key))
            if self.is_given(value):
                given[key] = self.value(types[key], value, (*path, key))
        for key in required:
            if key not in given:
                raise Fault(f"{key} is missing", self.IF_MISSING.format(key=key), path)
        return given

    def record(self, record: type[T], table: Any, path: KeyPath = (), **known: Any) -> T:
        """A whole record. The table may not give the fields that are already `known`."""
        types, fields = field_types(record, without=known), keyed_fields(cast(type, record))
        required = [key for key in types if fields[key].default is attrs.NOTHING]
        given = self.given(types, table, path, required)
        arguments = {fields[key].name: value for key, value in given.items()}
        made: T = self.checked(lambda given: record(**given, **known), arguments, path)
        return made

    def value(self, wanted: Any, value: Any, path: KeyPath = ()) -> Any:
        """The value as the type wanted. A type that no file could give is a TypeError."""
        if wanted in self.IF_NOT:
            return self.plain(wanted, value, path)
        wanted = self.meanings.get(wanted, wanted)
        origin, within = get_origin(wanted), get_args(wanted)
        if wanted is Any:
            return value
        if origin is Annotated and all(map(callable, within[1:])):
            value = self.value(within[0], value, path)
            for check in within[1:]:
                value = self.checked(check, value, path)
            return value
        if origin is Literal:
            if (value := self.value(type(within[0]), value, path)) not in within:
                raise Fault(f"cannot be {value!r}", suggest(str(value), map(str, within)), path)
            return value
        if origin in (Union, UnionType):
            return self._any_of(within, value, path)
        if origin in (tuple, frozenset):
            return origin(self._items(within if origin is tuple else (*within, ...), value, path))
        if origin in (dict, Mapping):
            pairs = self.plain(dict, value, path).items()
            return {key: self.value(within[1], item, (*path, key)) for key, item in pairs}
        if origin is None and attrs.has(wanted):
            return self.record(wanted, value, path)
        raise TypeError(f"no value can be checked against {wanted}")

    def plain(self, wanted: type, value: Any, path: KeyPath) -> Any:
        """Text, a finite number, a flag, a date, a list or a table. A flag is not a number."""
        if wanted is float and type(value) in (float, int):
            if not abs(value) <= sys.float_info.max:
                raise Fault(f"{shown(value)} is not a number that can be used", path=path)
            return float(value)
        if type(value) is wanted:
            return value
        cause, cure = self.IF_NOT[wanted]
        raise Fault(cause.format(value=shown(value)), cure.format(heading=dotted(path)), path)

    def checked(self, check: Check, value: Any, path: KeyPath) -> Any:
        """What the check makes of the value. Its error is given the value's path."""
        try:
            return check(value)
        except InputError as error:
            below = error.path if isinstance(error, Fault) else ()
            raise Fault(error.cause, error.cure, (*path, *below)) from None

    def is_given(self, value: Any) -> bool:
        """Whether a key or an item with this value says anything."""
        return value is not None

    def _items(self, types: tuple[Any, ...], value: Any, path: KeyPath) -> Iterable[Any]:
        items = self.plain(list, value, path)
        if types[-1] is ...:
            types = types[:1] * len(items)
        if len(items) != len(types):
            raise Fault(f"must hold {len(types)} values", path=path)
        items = [self.value(types[at], item, (*path, at)) for at, item in enumerate(items)]
        return filter(self.is_given, items)

    def _any_of(self, types: tuple[Any, ...], value: Any, path: KeyPath) -> Any:
        """The first type that fits. If none does, the one that fitted furthest was meant."""
        faults = []
        for wanted in types:
            if wanted is not NoneType:
                try:
                    return self.value(wanted, value, path)
                except Fault as fault:
                    faults.append(fault)
        raise max(faults, key=lambda fault: len(fault.path))
