"""The built-in layouts, a user's correction of them, and the *15* comment that names one."""

import re
from functools import cache

from ngsfmt.core.errors import InputError, suggest
from ngsfmt.io.bluebook import layout as kinds
from ngsfmt.io.bluebook.grammar_reader import COMPARE, layout_of_grammar
from ngsfmt.io.bluebook.layout import CODE, Choice, Layout, Shape
from ngsfmt.io.grammar.parsers import grammar_text
from ngsfmt.io.input_file import InputFile
from ngsfmt.rules.book import CONFIRMED

# Each is a grammars/bluebook-vertical-N.lark, and none is ever changed or removed.
VERSIONS = ("1",)
PREFIX = "NGSFMT LAYOUT "
# These must be found before the layout is known, so no grammar can state them.
_STAMP = re.compile(rf"\*15\* *{PREFIX}(\d+|CUSTOM \w+)")
_FIRST = re.compile(r"\*VERTOBS ")

# Fields that the program uses alike may change from one of these kinds to another.
_ALIKE = ({kinds.TEXT, CODE}, {kinds.INTEGER, kinds.NUMBER, kinds.AMOUNT})
# Without these a rejected running would count, or a file could not name its layout.
_ESSENTIAL = {"correction": {"rejection"}, "comment": {"text"}}


@cache
def vertical_layout(version: str = VERSIONS[-1]) -> Layout:
    """A version of the vertical layout."""
    return layout_of_grammar(f"layout {version}", grammar_text(f"bluebook-vertical-{version}"))


@cache
def horizontal_layout() -> Layout:
    """The leveling records of the horizontal data set."""
    return layout_of_grammar("the horizontal layout", grammar_text("bluebook-horizontal"))


def layout_for(grammar: str) -> Layout:
    """The vertical layout in a user's file, or the latest built-in one."""
    if not grammar:
        return vertical_layout()
    return _users_layout(str(grammar), InputFile.open(grammar).text)


def stamp_of(layout: Layout) -> str:
    """The comment for files written by this layout."""
    for version in reversed(VERSIONS):
        if vertical_layout(version).fingerprint == layout.fingerprint:
            return f"{PREFIX}{version}"
    return f"{PREFIX}CUSTOM {layout.fingerprint}"


def choose_layout(file: InputFile, grammar: str) -> Choice:
    """The layout that every part of the file names, or else the user's, or else the latest."""
    layout, stamps = layout_for(grammar), _STAMP.findall(file.text)
    is_own, is_users, lacking = False, False, ""
    if len(set(stamps)) > 1:
        lacking = "its parts name different layouts; check them one by one"
    elif not stamps or len(stamps) < len(_FIRST.findall(file.text)):
        is_users = bool(grammar)
    elif stamp_of(layout) == PREFIX + stamps[0]:
        is_own, is_users = True, bool(grammar)
    elif stamps[0] in VERSIONS:
        layout, is_own = vertical_layout(stamps[0]), True
    elif stamps[0].isdigit():
        lacking = f"it names layout {stamps[0]}, which needs a later ngsfmt"
    else:
        lacking = "it was written by an edited grammar; give that one with --grammar"
    is_confirmed = layout.shapes["running"].fields["difference"].grade == CONFIRMED
    return Choice(layout, is_confirmed, is_own, is_users, lacking)


@cache
def _users_layout(name: str, text: str) -> Layout:
    layout = layout_of_grammar(name, text)
    built_in = vertical_layout().shapes
    for kind in [*built_in, *layout.shapes]:
        if kind not in layout.shapes:
            raise InputError(f"the grammar has no record named {kind}", COMPARE, file=name)
        if kind in built_in:
            _compare(name, layout.shapes[kind], built_in[kind])
    return layout


def _compare(name: str, shape: Shape, built_in: Shape) -> None:
    """Refuse a record that the program would misunderstand."""
    for field in shape.fields.values():
        usual, cause, cure = built_in.fields.get(field.name), "", COMPARE
        if usual is None:
            if "unused" not in field.name:
                cause = "is not a field that ngsfmt knows"
                names = [f"{shape.name}_{other}".upper() for other in built_in.fields]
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
            raise InputError(cause, COMPARE, file=name)
