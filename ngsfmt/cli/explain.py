"""ngsfmt explain"""

import argparse

from . import shared


def add_to(commands: shared.Commands) -> None:
    """Declare the command."""
    summary = "say what a rule asks, why, and how to meet it"
    parser = shared.add_command(commands, "explain", summary, "ngsfmt explain sight-too-long", run)
    parser.add_argument("rule", metavar="RULE", help="a rule's name, or its code such as F101")
    parser.add_argument("--rules", metavar="FILE", help="a rule book of your own")


def run(arguments: argparse.Namespace) -> int:
    """Show one rule."""
    from ngsfmt.api import load_rule_book
    from ngsfmt.reporting.rule_pages import rule_page

    shared.emit(rule_page(load_rule_book(arguments.rules), arguments.rule))
    return shared.CLEAN
