"""From a Lark grammar to a Layout. Lark compiles it; a terminal's comment gives its grade."""

import re
from typing import TYPE_CHECKING

from ngsfmt.core.errors import InputError
from ngsfmt.rules.book import BASES, CONFIRMED
from . import layout as kinds
from .layout import CODE, CODE_COLUMNS, COLUMNS, KINDS, Field, Layout, Shape

if TYPE_CHECKING:
    from lark import Lark
    from lark.lexer import Pattern

COMPARE = "Compare it with the grammar that `ngsfmt layout -o FILE.lark` writes."
_DEFINITION = re.compile(r"\s*([A-Za-z][A-Za-z0-9_]*)\s*:(.*?)(?:(?<!\\)//(.*))?")
_OPTION = re.compile(r"required|point optional|\d implied decimals?")
_WIDTHS = {kinds.DATE: (6, 8), kinds.TIME: (4,)}
_WIDEST_NUMBER = 15  # digits that a float holds exactly


def layout_of_grammar(name: str, text: str) -> Layout:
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
            raise InputError(cause, COMPARE, file=name, line=line)
    layout = Layout(name, text, shapes)
    for label in (label for shape in shapes.values() for label in shape.code.choices):
        if len(layout.with_code(label)) > 1:
            raise InputError(f"two records have the code {label}", COMPARE, file=name)
    return layout


def _parser(name: str, text: str) -> "Lark":
    from lark import Lark
    from lark.exceptions import LarkError

    if re.search(r"^\s*%", text, re.MULTILINE):
        raise InputError("a layout takes no % directives", COMPARE, file=name)
    try:
        return Lark(text, parser="lalr")
    # Lark reports some faults of a grammar by assertions and plain errors.
    except (LarkError, re.error, AssertionError, ValueError, OverflowError) as error:
        cause = str(error).strip().split("\n")[0]
        line = int(found[1]) if (found := re.search(r"line (\d+)", cause)) else 0
        raise InputError(f"not a valid grammar: {cause}", COMPARE, file=name, line=line) from None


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
        raise fault(f"cannot be a {kind} of {width} columns", COMPARE)
    head, _, meaning = comment.partition(":")
    grade, *options = (word.strip() for word in head.split(","))
    if grade not in BASES:
        raise fault("has no grade", f"End its line with // and one of: {', '.join(BASES)}.")
    implied_decimals = None
    for option in options:
        if not _OPTION.fullmatch(option):
            cure = "Use required, point optional or N implied decimals; other words follow a colon."
            raise fault(f"has the unknown option {option!r}", cure)
        if option[0].isdigit():
            implied_decimals = int(option[0])
    is_list = re.fullmatch(r'"[^"]*"(\s*\|\s*"[^"]*")*', definition)
    choices = tuple(re.findall(r'"([^"]*)"', definition)) if is_list else ()
    name = terminal.lower().removeprefix(f"{record}_")
    return Field(
        *(name, first, width, kind, compiled, grade, meaning.strip(), choices),
        required="required" in options,
        point_optional="point optional" in options,
        implied_decimals=implied_decimals,
        grammar_line=line,
    )
