"""Misclosures of sections, lines and loops."""

import numpy as np

from ngsfmt.core.columns import Floats, Ints, group_best, group_max, known
from ngsfmt.core.words import listed
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.leveling.network import Network
from ngsfmt.rules.measures import Measured, Place
from .items import (
    LENGTHS,
    chain_place,
    classes_at,
    least_class,
    per_section,
    root_km,
    running_place,
)


def section_misclosure_mm(evidence: Evidence) -> Measured:
    """Mean forward plus mean backward, for a limit per root km."""
    sections = evidence.network.sections
    mm, km = sections.misclosure_mm, sections.length_km
    return per_section(
        evidence,
        abs(mm),
        lambda s: f"the runnings between {{}} misclose by {mm[s]:+.2f} mm in {km[s]:.3f} km",
        unit="mm",
        applies=known(mm),
        lacking=LENGTHS,
        **root_km(km),
    )


def line_misclosure_mm(evidence: Evidence) -> Measured:
    """The algebraic sum of a line's section misclosures, for a limit per root km."""
    network = evidence.network
    sections, lines = network.sections, network.lines.chains
    is_double = known(sections.misclosure_mm)
    mm = lines.sum(np.where(is_double, sections.misclosure_mm, 0))
    km, count = lines.sum(np.where(is_double, sections.length_km, 0)), lines.sum(is_double)

    def describe(line: int) -> Place:
        text = (
            f"the misclosures of {count[line]:.0f} sections of {line_name(network, line)}"
            f" add up to {mm[line]:+.2f} mm in {km[line]:.3f} km"
        )
        return chain_place(evidence, lines.sections_of(line), lines.marks_of(line), text)

    return Measured(
        value=abs(mm),
        noun="line",
        describe=describe,
        unit="mm",
        applies=count > 1,
        lacking=LENGTHS,
        classes=least_class(evidence, lines.of_section, len(lines)),
        **root_km(km),
    )


def line_name(network: Network, line: int) -> str:
    """'line L1 (A to B)', or 'the line from A to B'."""
    lines, names = network.lines, network.marks.name
    ends = f"{names[lines.chains.tail[line]]} to {names[lines.chains.head[line]]}"
    return f"line {lines.labels[line]} ({ends})" if lines.labels[line] else f"the line from {ends}"


def loop_misclosure_mm(evidence: Evidence) -> Measured:
    """The sum of section means round each loop, for a limit per root km."""
    loops = evidence.network.loops
    mm, km = loops.misclosure_mm, loops.length_km

    def describe(loop: int) -> Place:
        marks = loops.marks_of(loop)
        route = listed(evidence.network.marks.name[marks].tolist())
        text = f"the loop through {route} miscloses by {mm[loop]:+.2f} mm in {km[loop]:.3f} km"
        return chain_place(evidence, loops.sections_of(loop), marks, text)

    classes = _least_class_on(evidence, loops.matrix.indptr, loops.matrix.indices)
    more = {"unit": "mm", "lacking": LENGTHS, "classes": classes, **root_km(km)}
    return Measured(value=abs(mm), noun="loop", describe=describe, **more)


def loop_sum_misclosure_mm(evidence: Evidence) -> Measured:
    """The algebraic sum of adjoining loops' misclosures, which is that of their outline."""
    network = evidence.network
    loops, outline = network.loops, network.loops.perimeters()
    mm, km = outline @ loops.link_dh_m * 1000, (outline * outline) @ loops.link_km

    def describe(group: int) -> Place:
        links = outline.indices[outline.indptr[group] : outline.indptr[group + 1]]
        sections = np.concatenate([loops.links.sections_of(link) for link in links])
        marks = np.concatenate([loops.links.marks_of(link) for link in links])
        text = (
            f"the misclosures of the loops that adjoin at {network.marks.name[marks[0]]} add up "
            f"to {mm[group]:+.2f} mm round an outline of {km[group]:.3f} km"
        )
        return chain_place(evidence, sections, marks, text)

    classes = _least_class_on(evidence, outline.indptr, outline.indices)
    more = {"unit": "mm", "lacking": LENGTHS, "classes": classes, **root_km(km)}
    return Measured(value=abs(mm), noun="outline", describe=describe, **more)


def _least_class_on(evidence: Evidence, bounds: Ints, links: Ints) -> Ints | None:
    chains = evidence.network.links
    of_link = least_class(evidence, chains.of_section, len(chains))
    if of_link is None:
        return None
    row = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    return group_max(row, of_link[links], len(bounds) - 1).astype(np.intp)


def running_from_mean_mm(evidence: Evidence) -> Measured:
    """How far the farthest of three or more runnings lies from their mean.

    For a limit of T / (1.96 root 2) x root((n - 1) / n) x z x root km, with z the two-sided normal
    quantile of 0.95^(1/n) and T the section tolerance factor.
    """
    from scipy.special import ndtri

    sections = evidence.network.sections
    rows = np.flatnonzero(sections.count[sections.of_running] >= 3)
    off_mm = (sections.dh_m[rows] - sections.mean_dh_m[sections.of_running[rows]]) * 1000
    farthest = group_best(sections.of_running[rows], abs(off_mm), len(sections))
    chosen, farthest = np.flatnonzero(farthest >= 0), farthest[farthest >= 0]
    n, running = sections.count[chosen], sections.runnings[rows[farthest]]
    z: Floats = ndtri((1 + 0.95 ** (1 / n)) / 2)
    mm = abs(off_mm[farthest])

    def describe(item: int) -> Place:
        text = f"this running between {{}} lies {mm[item]:.2f} mm from the mean of the {n[item]}"
        return running_place(evidence, running[item], text)

    return Measured(
        value=mm,
        noun="section",
        describe=describe,
        unit="mm",
        lacking=LENGTHS,
        scale=z / (1.96 * np.sqrt(2)) * np.sqrt((n - 1) / n * sections.length_km[chosen]),
        classes=classes_at(evidence.section_classes, chosen),
        section=chosen,
    )
