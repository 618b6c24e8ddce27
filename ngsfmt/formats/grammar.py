"""The Lark grammars that ship with the program."""

from functools import cache
from typing import TYPE_CHECKING

from ngsfmt.shipped import shipped

if TYPE_CHECKING:
    from lark import Lark


def grammar_text(name: str) -> str:
    """The text of grammars/NAME.lark."""
    return (shipped("grammars") / f"{name}.lark").read_text(encoding="utf-8")


@cache
def parser(name: str) -> "Lark":
    """An LALR parser for grammars/NAME.lark."""
    from lark import Lark

    return Lark(grammar_text(name), parser="lalr")
