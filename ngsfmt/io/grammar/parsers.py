"""The Lark grammars that ship with the program."""

from functools import cache
from typing import TYPE_CHECKING, Any

from ngsfmt.core.provenance import Notice
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.shipped import shipped

if TYPE_CHECKING:
    from lark import Lark, Tree


def grammar_text(name: str) -> str:
    """The text of grammars/NAME.lark."""
    return (shipped("grammars") / f"{name}.lark").read_text(encoding="utf-8")


@cache
def parser(name: str) -> "Lark":
    """An LALR parser for grammars/NAME.lark."""
    from lark import Lark

    return Lark(grammar_text(name), parser="lalr")


def parse_line(
    file: InputFile, grammar: str, text: str, line: int, form: str, indent: int = 0
) -> "Tree[Any] | Notice":
    """The tree of `text`, which starts `indent` columns into its line, or why it has none."""
    from lark import UnexpectedInput

    try:
        return parser(grammar).parse(text)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        start = len(text.rstrip()) if ended else error.column - 1
        word = "".join(text[start:].split()[:1])[:40]
        cause = f"{word!r} does not fit" if word else "the line ends too soon"
        columns = indent + start + 1, indent + start + max(len(word), 1)
        return file.malformed(f"{cause}: expected {form}", line, columns)
