"""The spacing of marks, and how the survey hangs together."""

import numpy as np

from ngsfmt.core.columns import group_best, group_sum, known
from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.rules.measures import Measured, Need, Place
from .closures import line_name
from .items import (
    LENGTHS,
    chain_place,
    classes_at,
    per_mark,
    per_section,
    running_place,
    whole_survey,
)


def section_length_km(evidence: Evidence) -> Measured:
    """The distance between adjacent marks. No mark can be set within a crossing."""
    km = evidence.network.sections.length_km
    return per_section(
        evidence,
        km,
        lambda s: f"{km[s]:.3f} km between {{}}",
        unit="km",
        lacking=LENGTHS,
        applies=~evidence.is_crossing,
    )


def mean_section_length_km(evidence: Evidence) -> Measured:
    """The mean distance between marks along each named line, and in the rest of each part."""
    network = evidence.network
    sections, lines = network.sections, network.lines
    key = network.part[sections.from_index]
    if known(lines.labels).any():
        labels, label = np.unique(lines.labels.astype(str), return_inverse=True)
        key = key * len(labels) + label[lines.chains.of_section]
    classes = evidence.section_classes
    key = key if classes is None else key * 8 + classes
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    count = np.bincount(group[~evidence.is_crossing], minlength=len(first))
    leveled_km = np.where(evidence.is_crossing, 0, sections.length_km)
    km = group_sum(group, leveled_km, len(count)) / count.clip(min=1)

    def describe(item: int) -> Place:
        line = lines.chains.of_section[first[item]]
        where = f"of {line_name(network, line)}" if lines.labels[line] else "that include {}"
        text = f"marks are {km[item]:.2f} km apart on average in {counted(count[item], 'section')}"
        return running_place(evidence, sections.first_running[first[item]], f"{text} {where}")

    return Measured(
        value=km,
        noun="line",
        describe=describe,
        unit="km",
        lacking=LENGTHS,
        classes=classes_at(classes, first),
    )


def detached_parts(evidence: Evidence) -> Measured:
    """1 for each connected part but the main one: the largest of those with a known height."""
    network, datum = evidence.network, evidence.adjustment.datum
    count, held = network.part_count, np.flatnonzero(known(datum.held_m))
    held = held[group_best(network.part[held], np.ones(len(held)), count)]
    of_section = network.part[network.sections.from_index]
    size = np.bincount(network.part[network.is_observed], minlength=count)
    merit = size + len(network.marks) * ~datum.is_assumed[held]
    order = np.argsort(of_section, kind="stable") if count > 1 else of_section
    bounds = np.cumsum([0, *np.bincount(of_section)])

    def describe(part: int) -> Place:
        sections, mark = order[bounds[part] : bounds[part + 1]], held[part]
        marks = np.union1d(
            network.sections.from_index[sections], network.sections.to_index[sections]
        )
        height = "an assumed" if datum.is_assumed[mark] else "its listed"
        text = (
            f"nothing joins {listed(network.marks.name[marks].tolist())} to the rest of the survey;"
            f" {network.marks.name[mark]} is held there at {height} {datum.held_m[mark]:.3f} m"
        )
        return chain_place(evidence, sections, marks, text)

    value = np.ones(count)
    value[np.argsort(-merit, kind="stable")[:1]] = 0
    return Measured(value=value, noun="part", describe=describe)


def unobserved_marks(evidence: Evidence) -> Measured:
    """1 for each listed mark that no unrejected running touches."""
    marks, row = evidence.survey.marks, evidence.survey.ends.of_listed
    is_observed = evidence.survey.ends.for_listed(evidence.network.is_observed)

    def text(mark: int) -> str:
        why = (
            "no running starts or ends on it" if row[mark] < 0 else "all its runnings are rejected"
        )
        return f"is listed but not observed: {why}"

    if not len(evidence.survey.runnings):
        return whole_survey(None, lacking=Need("a running that could be read"))
    return per_mark(
        marks, np.arange(len(marks)), np.where(is_observed, 0.0, 1.0), text, noun="mark"
    )
