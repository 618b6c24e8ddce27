"""Rule books: the TOML files in validators/, and users' own that extend them."""

import math
from functools import cache
from pathlib import Path
from typing import Any

import attrs

from ngsfmt.core import limits
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.shipped import shipped
from ngsfmt.io.storage import PathLike
from ngsfmt.io.toml_text import line_of, parse_toml
from ngsfmt.rules.book import BASES, CONFIRMED, ERROR, SEVERITIES, ChecklistItem, Rule, RuleBook

FORMAT_VERSION = 1
STANDARD, BAR_CODE = "fgcc-1984", "fgcs-bar-code"
# Every book rests on this one, which grades what the readers notice.
_FOUNDATION = "inputs"

_BOOK_KEYS: dict[str, Any] = {
    "format_version": int,
    "title": str,
    "extends": (str, list),
    "classes": dict,
    "rules": dict,
    "waivers": dict,
    "checklist": dict,
}
_RULE_KEYS: dict[str, Any] = {
    **dict.fromkeys(("code", "severity", "source", "why", "fix", "basis", "measure"), str),
    **dict.fromkeys(("at_most", "at_least"), (dict, int, float)),
    "margin": (int, float),
    "settings": dict,
    "relevel": bool,
    "incomplete": bool,
}
_CHECKLIST_KEYS: dict[str, Any] = {"text": str, "source": str, "classes": list}


@cache
def built_in_names() -> list[str]:
    """The books that ship with the program."""
    files = (entry.name for entry in shipped("validators").iterdir())
    return sorted(name.removesuffix(".toml") for name in files if name.endswith(".toml"))


def load_rule_book(name_or_path: PathLike | None = None) -> RuleBook:
    """A built-in book by name, or a user's file, with all it extends. By default, every rule."""
    book = name_or_path or BAR_CODE
    return _built_in(str(book)) if book in built_in_names() else _load(book)


@cache
def _built_in(name: str) -> RuleBook:
    return _load(name)


def _load(name_or_path: PathLike) -> RuleBook:
    loader = _Loader()
    loader.add(_FOUNDATION, Path(), ())
    file = loader.add(str(name_or_path), Path(), ())
    return attrs.evolve(loader.book, name=file.name)


class _Loader:
    """Reads each book once, after those it extends; a later book changes what it names."""

    def __init__(self) -> None:
        self.book = RuleBook(name="", title="", classes={}, rules={}, checklist={})
        self.done: set[object] = set()

    def add(self, name: str, folder: Path, within: tuple[object, ...]) -> InputFile:
        identity: object = name
        if name in built_in_names():
            text = (shipped("validators") / f"{name}.toml").read_bytes()
            file = InputFile(name, text)
        elif (path := folder / name).exists() or path.suffix:
            file, folder, identity = InputFile.open(path), path.parent, path.resolve()
            self.book = attrs.evolve(self.book, files=(*self.book.files, file.name))
        else:
            raise InputError(f"there is no rule book {name!r}", suggest(name, built_in_names()))
        if identity in within:
            raise file.error("the rule book extends itself", "Break the circle of `extends`.")
        if len(within) > limits.RULE_BOOK_DEPTH:
            cause = f"rule books extend each other past the limit of {limits.RULE_BOOK_DEPTH}"
            raise file.error(cause, "Merge some of them.")
        if identity not in self.done:
            tables = _checked(file, parse_toml(file), _BOOK_KEYS)
            if tables.get("format_version", 1) > FORMAT_VERSION:
                raise file.error("the rule book is of a later format", "Upgrade ngsfmt.")
            extends = tables.get("extends", [])
            for other in [extends] if isinstance(extends, str) else extends:
                self.add(str(other), folder, (*within, identity))
            self.book = _extended(self.book, file, tables)
            self.done.add(identity)
        return file


def _fault(file: InputFile, path: tuple[str, ...], cause: str, cure: str) -> InputError:
    return file.error(f"{'.'.join(path)}: {cause}", cure, line_of(file, *path))


def _checked(file: InputFile, table: Any, kinds: dict[str, Any], *path: str) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise _fault(file, path, "must be a table", f"Write [{'.'.join(path)}] above its keys.")
    for key, value in table.items():
        if key not in kinds:
            raise _fault(file, (*path, key), "unknown key", suggest(key, kinds))
        if not isinstance(value, kinds[key]):
            cure = "Compare it with `ngsfmt explain section-misclosure` and docs/rule-books.md."
            raise _fault(file, (*path, key), f"{value!r} is the wrong kind of value", cure)
    return table


def _extended(book: RuleBook, file: InputFile, tables: dict[str, Any]) -> RuleBook:
    book = attrs.evolve(
        book, title=tables.get("title", file.name), classes=tables.get("classes", book.classes)
    )
    rules, checklist = dict(book.rules), dict(book.checklist)
    for name, table in tables.get("rules", {}).items():
        rules[name] = _rule(book, file, name, _checked(file, table, _RULE_KEYS, "rules", name))
    for name, table in tables.get("checklist", {}).items():
        fields = {"text": name, "source": book.title}
        fields |= _checked(file, table, _CHECKLIST_KEYS, "checklist", name)
        classes = tuple(fields.pop("classes", ()))
        checklist[name] = ChecklistItem(name=name, classes=classes, **fields)
    book = attrs.evolve(book, rules=rules, checklist=checklist)
    for name, reason in tables.get("waivers", {}).items():
        try:
            book = book.waiving({name: reason if isinstance(reason, str) else ""})
        except InputError as error:
            raise _fault(file, ("waivers", name), error.cause, error.cure) from None
    return book


def _rule(book: RuleBook, file: InputFile, name: str, table: dict[str, Any]) -> Rule:
    path, fields, old = ("rules", name), dict(table), book.rules.get(name)
    for key, choices in (("severity", SEVERITIES), ("basis", BASES)):
        if key in table and table[key] not in choices:
            raise _fault(
                file, (*path, key), f"cannot be {table[key]!r}", suggest(table[key], choices)
            )
    if not 0 <= table.get("margin", 0) < 1:
        raise _fault(file, (*path, "margin"), "must lie from 0 to 1", "Write 0.1 for 10%.")
    for key in {"at_most", "at_least"} & set(table):
        stated = _limits(book, file, (*path, key), table[key])
        merged = (getattr(old, key) if old else {}) | stated
        fields[key] = {one: merged[one] for one in book.classes if one in merged}
    if old:
        # A limit that an agency sets for itself is not a recalled one.
        fields.setdefault("basis", CONFIRMED if {"at_most", "at_least"} & set(table) else old.basis)
        rule = attrs.evolve(old, **fields)
    else:
        if "measure" not in table and file.name not in built_in_names():
            raise _fault(
                file, path, "no such rule, and no measure for a new one", suggest(name, book.rules)
            )
        blank = Rule(name=name, code=name, severity=ERROR, source=book.title, why="", fix="")
        rule = attrs.evolve(blank, **fields)
    if bool(rule.at_most) + bool(rule.at_least) != bool(rule.measure):
        cure = "A rule with a measure has at_most or at_least; one without has neither."
        raise _fault(file, path, "the limits do not suit the rule", cure)
    if old and bool(old.measure) != bool(rule.measure):
        raise _fault(file, path, "the readers raise this rule", "Give the new rule another name.")
    if rule.basis != CONFIRMED and rule.severity == ERROR:
        cure = 'Make it a warning, or state basis = "confirmed".'
        raise _fault(file, path, f"a {rule.basis} limit may not reject a survey", cure)
    return rule


def _limits(
    book: RuleBook, file: InputFile, path: tuple[str, ...], stated: Any
) -> dict[str, float]:
    table = stated if isinstance(stated, dict) else dict.fromkeys(book.classes, stated)
    for name, limit in table.items():
        if name not in book.classes:
            raise _fault(file, path, f"{name!r} is not a class", suggest(name, book.classes))
        if type(limit) not in (int, float) or not math.isfinite(limit):
            raise _fault(
                file, path, f"the limit {limit!r} is no number", "Write it without quotes."
            )
    return {name: float(limit) for name, limit in table.items()}
