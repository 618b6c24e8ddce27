"""The submission and rejection reports: which chapters each has, and in what order."""

import attrs

from ngsfmt.core.words import listed
from ngsfmt.leveling.reports import facts, wording
from ngsfmt.leveling.reports.chapters_of_figures import (
    abstract,
    adjustment,
    corrections,
    heights,
    misclosures,
    network,
    ties,
)
from ngsfmt.leveling.reports.chapters_of_record import (
    crossings,
    equipment,
    inputs,
    project,
    rejected,
)
from ngsfmt.leveling.reports.chapters_of_verdict import (
    checklist,
    classification,
    compliance,
    findings,
    not_checked,
    waivers,
)
from ngsfmt.leveling.reports.tables import releveling_table
from ngsfmt.leveling.results import Result
from ngsfmt.reporting.blocks import Block, Chapter, Findings, Report, Table, figure
from ngsfmt.rules.findings import ACCEPTED, INCOMPLETE, REJECTED
from ngsfmt.version import VERSION

MOST_ROWS = 2_000  # of one table; it keeps a national network's report to a few megabytes
_MOST_FINDINGS = 25  # of one rule

_TITLES = {
    ACCEPTED: "Leveling submission report",
    REJECTED: "Leveling rejection report",
    INCOMPLETE: "Report of an incomplete leveling check",
}
_UNCONFIRMED_LAYOUT = (
    "The columns of the Blue Book's observation records are unconfirmed, so pass the data set "
    "through NGS's own Translev check before sending it; acceptance is NGS's decision."
)
_INCOMPLETE = (
    "No error was found, but rules that could reject the survey lacked their data. "
    "What was not checked has not passed."
)


def report_of(result: Result, everything: bool = False) -> Report:
    """The content of a report. `everything` lifts the caps on rows and findings."""
    remarks = {
        ACCEPTED: ["This verdict is ngsfmt's finding.", _UNCONFIRMED_LAYOUT],
        REJECTED: [wording.NOT_NGS],
        INCOMPLETE: [_INCOMPLETE, wording.NOT_NGS],
    }
    job, chapters = result.survey.job, _chapters(result, everything)
    return Report(
        title=_TITLES[result.verdict],
        project=job.title or job.code or facts.file_names(result.evidence),
        verdict=result.verdict,
        headline=wording.headline(result),
        steps=wording.steps(result),
        remarks=[" ".join(remarks[result.verdict]), *_summarised(chapters)],
        key_figures=_key_figures(result),
        simulated=job.simulated,
        program=f"ngsfmt {VERSION}",
        chapters=chapters,
    )


def _summarised(chapters: list[Chapter]) -> list[str]:
    """Which chapters show only a part of what there is."""
    cut = [
        chapter.title.lower()
        for chapter in chapters
        if any(
            (isinstance(one, Table) and len(one) < one.total)
            or (isinstance(one, Findings) and one.more)
            for one in chapter.blocks
        )
    ]
    told = (
        f"Summarised to keep this report small: {listed(cut, len(cut))}. Each says what it leaves "
        "out, and every count is exact. --all or --format json gives everything."
    )
    return [told] if cut else []


def _key_figures(result: Result) -> list[tuple[str, str]]:
    net = result.evidence.network
    return [
        ("Best class met", result.best_met or "none"),
        ("Marks observed", f"{net.is_observed.sum():,}"),
        ("Sections", f"{len(net.sections):,}"),
        ("Length, km", figure(float(net.sections.length_km.sum()), ",.2f")),
        ("Loops", f"{len(net.loops):,}"),
        ("Worst b", figure(result.accuracy.worst_b, ",.2f")),
    ]


def _chapters(result: Result, everything: bool) -> list[Chapter]:
    most = None if everything else MOST_ROWS
    releveling = releveling_table(result, most)
    found, linked = findings(result, None if everything else _MOST_FINDINGS)
    linked += result.releveling.sections[:most].tolist()
    is_observed = len(result.evidence.network.sections) > 0
    releveling = attrs.evolve(releveling, title=f"Run again {wording.releveling_size(result)}")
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
        "inputs": ("Inputs", inputs(result, most)),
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
    chapters = []
    for anchor in (*order.split(), "compliance", "inputs", "checklist"):
        title, blocks = parts.get(anchor, ("", []))
        if blocks := [one for one in blocks if not isinstance(one, Table) or len(one)]:
            chapters.append(Chapter(anchor, title, blocks))
    return chapters
