"""ngsfmt check"""

import argparse

from ngsfmt.cli import shared


def add_to(commands: shared.Commands) -> None:
    """Declare the command."""
    example = "ngsfmt check day1.gsi day2.gsi --order 1-II --marks control.csv --report report.html"
    summary = "correct, adjust and judge a survey, and say what to relevel"
    parser = shared.add_command(commands, "check", summary, example, run)
    shared.add_inputs(parser)
    shared.add_weighting(parser)
    add = parser.add_argument
    add("--network", action="append", default=[], metavar="FILE", help="existing observations")
    add("--rules", metavar="FILE", help="a rule book of your own")
    add("--waive", action="append", default=[], metavar="RULE=REASON", help="may be repeated")
    add("--format", choices=("text", "json", "sarif", "junit", "github"), default="text")
    add("--report", metavar="FILE", help="also write a report: .html, .md or .txt")
    add("--strict", action="store_true", help="exit 1 on warnings or an incomplete verdict too")


def run(arguments: argparse.Namespace) -> int:
    """Check the inputs as one survey."""
    from ngsfmt import api

    with shared.progress() as progress:
        result = api.check(
            shared.expanded(arguments.inputs),
            order=arguments.order,
            marks=shared.expanded(arguments.marks),
            network=shared.expanded(arguments.network),
            rules=arguments.rules,
            waive=dict(one.partition("=")[::2] for one in arguments.waive),
            sigma_km_mm=arguments.sigma_km,
            progress=progress,
            **shared.reading_options(arguments),
        )
        if arguments.report:
            api.write(result, arguments.report)
    shared.emit(
        api.write(result, to=arguments.format).text, arguments.output, api.input_paths(result)
    )
    counts = result.judgement.counts
    in_doubt = counts["warning"] or result.verdict != "accepted"
    return (
        shared.ERRORS_FOUND if counts["error"] or (arguments.strict and in_doubt) else shared.CLEAN
    )
