"""The submission and rejection reports: which chapters each has, and in what order."""

from functools import partial

import attrs

from ngsfmt.leveling.formats.catalogue import FORMATS
from ngsfmt.leveling.reports.chapters_of_figures import (
    abstract,
    adjustment,
    corrections,
    heights,
    misclosures,
    network,
    ties,
)
from ngsfmt.leveling.reports.chapters_of_record import crossings, equipment, project, rejected
from ngsfmt.leveling.reports.chapters_of_verdict import classification, sections_of
from ngsfmt.leveling.reports.tables import releveling_table
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import Block, Chapter, figure
from ngsfmt.reporting.chapters import checklist, compliance, findings, inputs, not_checked, waivers
from ngsfmt.rules.verdict import ACCEPTED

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
    releveling = releveling_table(result, most)
    found, linked = findings(result, everything, partial(sections_of, result))
    linked += result.releveling.sections[:most].tolist()
    is_observed = len(result.evidence.network.sections) > 0
    releveling = attrs.evolve(releveling, title=f"Run again {result.releveling.size}")
    parts: dict[str, tuple[str, list[Block]]] = {
        "relevel": ("Releveling", [releveling]),
        "findings": ("Findings", found),
        "not-checked": ("What was not checked", not_checked(result)),
        "project": ("Project", project(result, most)),
        "classification": ("Classification", classification(result, most)),
        "equipment": ("Equipment", equipment(result, most)),
        "rejected": ("Rejected runnings", rejected(result, most)),
        "crossings": ("Crossings", crossings(result, most)),
        "compliance": ("Compliance", compliance(result)),
        "waivers": ("Waivers", waivers(result)),
        "checklist": ("Checklist", checklist(result)),
        "inputs": ("Inputs", inputs(result, most, FORMATS.title)),
    }
    if is_observed:
        parts |= {
            "network": ("Network", network(result)),
            "abstract": ("Field abstract", abstract(result, most)),
            "corrections": ("Corrections", corrections(result, most)),
            "misclosures": ("Misclosures", misclosures(result, most, linked)),
            "ties": ("Ties to control", ties(result, most)),
            "adjustment": ("Adjustment", adjustment(result, most)),
            "heights": ("Heights", heights(result, most)),
        }
    grounds = (
        "equipment abstract rejected crossings corrections misclosures ties adjustment heights"
    )
    order = f"relevel network findings classification not-checked waivers project {grounds}"
    if result.verdict == ACCEPTED:
        order = f"project network {grounds} classification findings not-checked waivers"
    anchors = (*order.split(), "compliance", "inputs", "checklist")
    return [Chapter(anchor, *parts[anchor]) for anchor in anchors if anchor in parts]
