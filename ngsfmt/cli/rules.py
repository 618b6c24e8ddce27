"""ngsfmt rules"""

import argparse
import json

from ngsfmt.cli import shared


def add_to(commands: shared.Commands) -> None:
    """Declare the command."""
    example = "ngsfmt rules --rules agency.toml"
    parser = shared.add_command(commands, "rules", "list the rules of a rule book", example, run)
    parser.add_argument("--rules", metavar="FILE", help="a rule book of your own")
    parser.add_argument("--format", choices=("text", "json", "markdown"), default="text")
    shared.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    """List every rule."""
    from ngsfmt.api import load_rule_book
    from ngsfmt.reporting import rule_pages

    book = load_rule_book(arguments.rules)
    if arguments.format == "json":
        listed = [rule_pages.rule_document(rule) for rule in book.rules.values()]
        text = (
            json.dumps({"format_version": 1, "title": book.title, "rules": listed}, indent=2) + "\n"
        )
    else:
        text = (
            rule_pages.rule_list(book)
            if arguments.format == "text"
            else rule_pages.rule_reference(book)
        )
    shared.emit(text, arguments.output, book.files)
    for notice in book.notices:
        shared.warn(f"note: {notice.file}:{notice.line}: {notice.message}")
    return shared.CLEAN
