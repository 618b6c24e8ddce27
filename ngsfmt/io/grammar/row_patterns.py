"""The pattern of a row: the sequence of terminals in which Lark parses it.

The grammar is the only statement of a format. A pattern is derived from it, by joining those
terminals' own regular expressions, and matches other rows of its kind far faster than Lark can.

A field is named `rule.FAMILY`. In grammars/topcon.lark the terminals KIND_BACK and KIND_FORE of the
rule `sight` are both `sight.KIND`, and "BACK" or "FORE" is the choice that a row made.

>>> pattern = parse_row("topcon", "g,28,+150000,+20000,,3,0,A,")
>>> pattern.choices["sight.KIND"]
'BACK'

Another backsight fits that pattern, whatever its numbers and name. A foresight needs its own.

>>> pattern.texts("sight.NAME", ["g,28,+98765,+31000,,3,0,BM 7,"])
['BM 7']
>>> pattern.match("i,28,+125000,+20000,,3,0,1,") is None
True
"""

import re
from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import Any

import attrs

from .parsers import parser

Match = Callable[[str], re.Match[str] | None]


@attrs.frozen(eq=False)
class RowPattern:
    """A sequence of terminals that the grammar allows."""

    regex: str
    match: Match
    groups: dict[str, int]  # of each field that has a text of its own
    slices: dict[str, slice]  # of those that stand in the same columns of every such row
    choices: dict[str, str]  # of each field; a rule that is present has ""

    def texts(self, field: str, rows: list[str]) -> list[str]:
        """The field in each of these rows, which have this pattern."""
        if field in self.slices:
            return list(map(itemgetter(self.slices[field]), rows))
        return [match[self.groups[field]] for match in map(self.match, rows) if match]


class Misfit(Exception):
    """A row that the grammar does not allow."""

    def __init__(self, column: int) -> None:
        self.column = column


def parse_row(grammar: str, row: str) -> RowPattern:
    """The row's pattern, from Lark."""
    from lark import Token, UnexpectedInput

    steps = []
    parse: Any = parser(grammar).parse_interactive(row)
    try:
        for token in parse.iter_parse():
            steps.append((token, [name for name in parse.choices() if name.isupper()]))
        tree = parse.feed_eof()
    except UnexpectedInput:
        raise Misfit(sum(len(token) for token, _ in steps) + 1) from None
    rules = list(tree.iter_subtrees())
    rule_at = {
        token.start_pos: str(rule.data)
        for rule in rules
        for token in rule.children
        if isinstance(token, Token)
    }
    groups: dict[str, int] = {}
    choices = {str(rule.data): "" for rule in rules}
    patterns, slices, in_place = [], {}, True
    for token, rivals in steps:
        pattern, has_text, has_width = _pattern(grammar, token.type, frozenset(rivals))
        in_place &= has_width
        if token.start_pos in rule_at:
            family, _, choice = token.type.partition("_")
            field = f"{rule_at[token.start_pos]}.{family}"
            if field in choices:
                raise Misfit(token.column or 1)  # two rows run together
            choices[field] = choice
            if has_text:
                groups[field], pattern = len(groups) + 1, f"({pattern})"
            if has_text and in_place:
                slices[field] = slice(token.start_pos, token.end_pos)
        patterns.append(pattern)
    whole = "".join(patterns)
    return RowPattern(whole, re.compile(whole).fullmatch, groups, slices, choices)


@cache
def _pattern(grammar: str, name: str, rivals: frozenset[str]) -> tuple[str, bool, bool]:
    """A terminal as the lexer takes it: only where none of higher priority fits, and for good.

    Also whether its text can vary, and whether its width cannot.
    """
    terminals = {one.name: one for one in parser(grammar).terminals}
    own = terminals[name]
    higher = [terminals[one] for one in sorted(rivals & set(terminals))]
    guards = "".join(f"(?!{t.pattern.to_regexp()})" for t in higher if t.priority > own.priority)
    pattern = own.pattern.to_regexp()
    has_width = own.pattern.min_width == own.pattern.max_width
    if not has_width or "|" in pattern:
        pattern = f"(?>{pattern})"
    return guards + pattern, own.pattern.type == "re", has_width
