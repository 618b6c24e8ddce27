"""From a Lark grammar to a Layout: the built-in ones, and a user's correction of them."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from ngsfmt.errors import InputError, suggest
from ngsfmt.formats.bluebook import layout as kinds
from ngsfmt.formats.bluebook.layout import CODE, CODE_COLUMNS, COLUMNS, KINDS, Field, Layout, Shape
from ngsfmt.formats.files import InputFile
from ngsfmt.formats.grammar import grammar_text
from ngsfmt.validation.rule_book import BASES, CONFIRMED

if TYPE_CHECKING:
    from lark import Lark
    from lark.lexer import Pattern

VERSIONS = (
    "1",
)  # each is a grammars/bluebook-vertical-N.lark, and none is ever changed or removed

_COMPARE = "Compare it with the grammar that `ngsfmt layout -o FILE.lark` writes."
_DEFINITION = re.compile(r"\s*([A-Za-z][A-Za-z0-9_]*)\s*:(.*?)(?:(?<!\\)//(.*))?")
_OPTION = re.compile(r"required|point optional|\d implied decimals?")
_WIDTHS = {kinds.DATE: (6, 8), kinds.TIME: (4,)}
_WIDEST_NUMBER = 15  # digits that a float holds exactly
# Fields that the program uses alike may change from one of these kinds to another.
_ALIKE = ({kinds.TEXT, CODE}, {kinds.INTEGER, kinds.NUMBER, kinds.AMOUNT})
# Without these a rejected running would count, or a file could not name its layout.
_ESSENTIAL = {"correction": {"rejection"}, "comment": {"text"}}


@cache
def vertical_layout(version: str = VERSIONS[-1]) -> Layout:
    """A version of the vertical layout."""
    return _layout(f"layout {version}", grammar_text(f"bluebook-vertical-{version}"))


@cache
def horizontal_layout() -> Layout:
    """The leveling records of the horizontal data set."""
    return _layout("the horizontal layout", grammar_text("bluebook-horizontal"))


def layout_for(grammar: str) -> Layout:
    """The vertical layout in a user's file, or the latest built-in one."""
    return (
        _users_layout(str(grammar), InputFile.open(grammar).text) if grammar else vertical_layout()
    )


@cache
def _users_layout(name: str, text: str) -> Layout:
    layout = _layout(name, text)
    built_in = vertical_layout().shapes
    for kind in [*built_in, *layout.shapes]:
        if kind not in layout.shapes:
            raise InputError(f"the grammar has no record named {kind}", _COMPARE, file=name)
        if kind in built_in:
            _compare(name, layout.shapes[kind], built_in[kind])
    return layout


def _compare(name: str, shape: Shape, built_in: Shape) -> None:
    """Refuse a record that the program would misunderstand."""
    for field in shape.fields.values():
        usual, cause, cure = built_in.fields.get(field.name), "", _COMPARE
        if usual is None:
            if "unused" not in field.name:
                cause = "is not a field that ngsfmt knows"
                names = [f"{shape.name}_{one}".upper() for one in built_in.fields]
                cure = suggest(f"{shape.name}_{field.name}".upper(), names)
                cure += " To keep columns without reading them, put UNUSED in the name."
        elif field.kind != usual.kind and not any({field.kind, usual.kind} <= s for s in _ALIKE):
            cause = f"must be of the kind {usual.kind}"
        elif field.name.endswith("unit") and not set() < set(field.choices) <= set(usual.choices):
            cause = f"must be a choice among {', '.join(map(repr, usual.choices))}"
        elif usual.required and not field.required:
            cause = "must stay required"
        if cause:
            terminal = f"{shape.name}_{field.name}".upper()
            raise InputError(f"{terminal} {cause}", cure, file=name, line=field.grammar_line)
    for field in built_in.fields.values():
        is_needed = field.required or field.name in _ESSENTIAL.get(shape.name, ())
        if is_needed and field.name not in shape.fields:
            cause = f"the record {shape.name} lacks {shape.name.upper()}_{field.name.upper()}"
            raise InputError(cause, _COMPARE, file=name)


def _layout(name: str, text: str) -> Layout:
    parser = _parser(name, text)
    definitions = {
        found[1]: (number, found[2].strip(), found[3] or "")
        for number, line in enumerate(text.split("\n"), 1)
        if (found := _DEFINITION.fullmatch(line))
    }
    patterns = {terminal.name: terminal.pattern for terminal in parser.terminals}
    shapes: dict[str, Shape] = {}
    for rule in parser.rules:
        kind = str(rule.origin.name)
        if kind == "start":
            continue
        line = definitions.get(kind, (0,))[0]
        if kind in shapes or not all(symbol.is_term for symbol in rule.expansion):
            cause = f"the record {kind} must be a plain row of fields"
            raise InputError(cause, "Take out any |, ?, *, + or ~ in it.", file=name, line=line)
        fields: dict[str, Field] = {}
        column = 1
        for symbol in rule.expansion:
            stated = definitions.get(symbol.name)
            field = _field(name, kind, symbol.name, column, patterns[symbol.name], stated)
            if fields.setdefault(field.name, field) is not field:
                cause = f"the record {kind} has {symbol.name} twice"
                raise InputError(cause, "Give each field its own name.", file=name, line=line)
            column += field.width
        shapes[kind] = Shape(kind, fields)
        if column - 1 != COLUMNS:
            cause = f"the fields of the record {kind} take {column - 1} columns, not {COLUMNS}"
            cure = "Change another field's width to match, or add an UNUSED field."
            raise InputError(cause, cure, file=name, line=line)
        code = shapes[kind].code if len(fields) > 1 else None
        if not code or (code.columns, code.kind) != (CODE_COLUMNS, CODE):
            cause = f"the record {kind} must begin with SEQUENCE and its code in columns 7-10"
            raise InputError(cause, _COMPARE, file=name, line=line)
    layout = Layout(name, text, shapes)
    for label in (label for shape in shapes.values() for label in shape.code.choices):
        if len(layout.with_code(label)) > 1:
            raise InputError(f"two records have the code {label}", _COMPARE, file=name)
    return layout


def _parser(name: str, text: str) -> "Lark":
    from lark import Lark
    from lark.exceptions import LarkError

    if re.search(r"^\s*%", text, re.MULTILINE):
        raise InputError("a layout takes no % directives", _COMPARE, file=name)
    try:
        return Lark(text, parser="lalr")
    # Lark reports some faults of a grammar by assertions and plain errors.
    except (LarkError, re.error, AssertionError, ValueError, OverflowError) as error:
        cause = str(error).strip().split("\n")[0]
        line = int(found[1]) if (found := re.search(r"line (\d+)", cause)) else 0
        raise InputError(f"not a valid grammar: {cause}", _COMPARE, file=name, line=line) from None


def _field(
    file: str,
    record: str,
    terminal: str,
    first: int,
    pattern: "Pattern",
    stated: tuple[int, str, str] | None,
) -> Field:
    compiled, width = re.compile(pattern.to_regexp()), pattern.min_width
    if stated is None:  # a literal in the rule
        name = "record_code" if first == CODE_COLUMNS[0] else f"unused_{first}"
        return Field(name, first, width, CODE, compiled, CONFIRMED, choices=(pattern.value,))
    line, definition, comment = stated

    def fault(cause: str, cure: str) -> InputError:
        return InputError(f"{terminal} {cause}", cure, file=file, line=line)

    if width != pattern.max_width:
        raise fault("has no fixed width", "Pad every choice with blanks to the same width.")
    repeated = re.fullmatch(rf"({'|'.join(KINDS)})(?:\s*~\s*{width})?", definition)
    kind = repeated[1] if repeated else CODE
    if width not in _WIDTHS.get(kind, (width,)) or (
        kind != kinds.TEXT and repeated and width > _WIDEST_NUMBER
    ):
        raise fault(f"cannot be a {kind} of {width} columns", _COMPARE)
    head, _, meaning = comment.partition(":")
    grade, *options = (word.strip() for word in head.split(","))
    if grade not in BASES:
        raise fault("has no grade", f"End its line with // and one of: {', '.join(BASES)}.")
    more: dict[str, Any] = {}
    for option in options:
        if not _OPTION.fullmatch(option):
            cure = "Use required, point optional or N implied decimals; other words follow a colon."
            raise fault(f"has the unknown option {option!r}", cure)
        is_count = option[0].isdigit()
        more["implied_decimals" if is_count else option.replace(" ", "_")] = (
            int(option[0]) if is_count else True
        )
    is_list = re.fullmatch(r'"[^"]*"(\s*\|\s*"[^"]*")*', definition)
    choices = tuple(re.findall(r'"([^"]*)"', definition)) if is_list else ()
    name = terminal.lower().removeprefix(f"{record}_")
    return Field(
        *(name, first, width, kind, compiled, grade, meaning.strip(), choices),
        grammar_line=line,
        **more,
    )
