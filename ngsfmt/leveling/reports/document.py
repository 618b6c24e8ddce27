"""The submission and rejection reports: which chapters each has, and in what order."""

from collections.abc import Callable
from functools import partial

import attrs

from ngsfmt.leveling.formats.catalogue import FORMATS
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import Block, Chapter, Most, figure
from ngsfmt.reporting.chapters import checklist, compliance, findings, inputs, not_checked, waivers
from ngsfmt.rules.verdict import ACCEPTED
from . import chapters_of_figures as figures
from .chapters_of_record import crossings, equipment, project, rejected
from .chapters_of_verdict import classification, sections_of
from .tables import releveling_table

MOST_ROWS = 2_000  # of one table; it keeps a national network's report to a few megabytes

UNCONFIRMED_LAYOUT = (
    "The columns of the Blue Book's observation records are unconfirmed, so pass the data set "
    "through NGS's own Translev check before sending it; acceptance is NGS's decision."
)


def key_figures(result: Result) -> list[tuple[str, str]]:
    """The figures that stand above the chapters."""
    net = result.evidence.network
    return [
        ("Marks observed", f"{net.is_observed.sum():,}"),
        ("Sections", f"{len(net.sections):,}"),
        ("Length, km", figure(float(net.sections.length_km.sum()), ",.2f")),
        ("Loops", f"{len(net.loops):,}"),
        ("Worst b", figure(result.accuracy.worst_b, ",.2f")),
    ]


def chapters(result: Result, everything: bool) -> list[Chapter]:
    """An accepted survey's report begins with the work, any other with what is wrong."""
    most = None if everything else MOST_ROWS
    found, linked = findings(result, everything, partial(sections_of, result))
    linked += result.releveling.sections[:most].tolist()
    again = attrs.evolve(
        releveling_table(result, most), title=f"Run again {result.releveling.size}"
    )

    def computed(anchor: str, title: str, blocks: Callable[[Result, Most], list[Block]]) -> Chapter:
        return Chapter(
            anchor, title, blocks(result, most) if result.evidence.network.sections else []
        )

    given = Chapter("project", "Project", project(result, most))
    network = computed("network", "Network", figures.network)
    work = [
        Chapter("equipment", "Equipment", equipment(result, most)),
        computed("abstract", "Field abstract", figures.abstract),
        Chapter("rejected", "Rejected runnings", rejected(result, most)),
        Chapter("crossings", "Crossings", crossings(result, most)),
        computed("corrections", "Corrections", figures.corrections),
        computed("misclosures", "Misclosures", partial(figures.misclosures, linked=linked)),
        computed("ties", "Ties to control", figures.ties),
        computed("adjustment", "Adjustment", figures.adjustment),
        computed("heights", "Heights", figures.heights),
    ]
    wrong = Chapter("findings", "Findings", found)
    classified = Chapter("classification", "Classification", classification(result, most))
    left_open = [
        Chapter("not-checked", "What was not checked", not_checked(result)),
        Chapter("waivers", "Waivers", waivers(result)),
    ]
    if result.verdict == ACCEPTED:
        body = [given, network, *work, classified, wrong, *left_open]
    else:
        relevel = Chapter("relevel", "Releveling", [again])
        body = [relevel, network, wrong, classified, *left_open, given, *work]
    return [
        *body,
        Chapter("compliance", "Compliance", compliance(result)),
        Chapter("inputs", "Inputs", inputs(result, most, FORMATS.title)),
        Chapter("checklist", "Checklist", checklist(result)),
    ]
