"""Values that are allowed but hard to believe, and what was assumed or left out."""

import numpy as np

from ngsfmt.core.columns import Floats, first_known, known, numbered
from ngsfmt.core.words import counted, listed
from ngsfmt.geodesy.ellipsoid import METRES_PER_DEGREE, north_east_m
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.leveling.model import Marks
from ngsfmt.rules.measures import Measured, Need, Place
from .items import mark_place, per_group, per_running, per_section, running_place

# What positions are rounded to, coarsest first: decimals of a degree, and whole seconds.
_STEPS_DEG = (1e-2, 1e-3, 1 / 3600, 1e-4, 1e-5)
_LOOK_ALIKES = str.maketrans("o", "0", " \t\N{NO-BREAK SPACE}")


def chord_over_length(evidence: Evidence) -> Measured:
    """The least straight distance that two marks' rounded positions allow, over the leveled one."""
    marks, sections = evidence.network.marks, evidence.network.sections
    a, b = sections.from_index, sections.to_index
    chord_m, least_m = np.full((2, len(sections)), np.nan)
    if marks.has_position.any():
        lat, lon, step_deg = marks.lat_deg, marks.lon_deg, _position_step_deg(marks)
        north_m, east_m = north_east_m(lat[a], lon[a], lat[b], lon[b])
        slack_m = (step_deg[a] + step_deg[b]) / 2 * METRES_PER_DEGREE
        least_east_m = (abs(east_m) - slack_m * np.cos(np.radians(lat[a]))).clip(min=0)
        chord_m = np.hypot(north_m, east_m)
        least_m = np.hypot((abs(north_m) - slack_m).clip(min=0), least_east_m)
    # Lengths are commonly given to 10 m.
    length_m = sections.length_km * 1000
    return per_section(
        evidence,
        least_m / (length_m + 5),
        lambda s: (
            f"{{}} are {chord_m[s]:.0f} m apart by their positions, {length_m[s]:.0f} m as leveled"
        ),
        applies=a != b,
        lacking=Need("the marks' positions (lat_deg and lon_deg) and the sections' lengths"),
    )


def _position_step_deg(marks: Marks) -> Floats:
    """As stated, or else the coarsest step of which both angles are multiples."""
    step_deg = np.zeros(len(marks))
    for step in reversed(_STEPS_DEG):
        off = [
            abs(angle / step - np.round(angle / step)) for angle in (marks.lat_deg, marks.lon_deg)
        ]
        # Whole seconds are rounded again when they are written as decimals.
        step_deg[np.maximum(*off) < (0.002 if step == 1 / 3600 else 1e-6)] = step
    # Among finer positions, a very round one is more likely chance.
    finest_deg = step_deg[marks.has_position].min()
    return first_known(marks.position_step_deg, step_deg.clip(max=max(finest_deg, 1e-3)))


def expansion_per_c(evidence: Evidence, invar: bool) -> Measured:
    """Each distinct expansion coefficient, of rods that may be invar or are declared otherwise."""
    value = evidence.survey.runnings.rod_expansion_per_c
    is_other = evidence.equipment.column(
        lambda one: any(rod.material not in ("", "invar") for rod in one.rods)
    )
    group = np.zeros(len(value), dtype=np.intp)
    group[known(value)] = np.unique(value[known(value)], return_inverse=True)[1]
    usual = "invar's is about 0.8" if invar else "aluminium's is about 23"
    return per_group(
        evidence,
        group,
        abs(value),
        lambda row, count: (
            f"the rods' expansion is given as {value[row] * 1e6:g} ppm a degree in "
            f"{counted(count, 'running')}, as between {{}}; {usual}"
        ),
        known(value) & ((is_other == 0) == invar),
    )


def length_disagreement(evidence: Evidence) -> Measured:
    """How far a running's stated length and the sum of its sights differ, as a fraction."""
    runnings = evidence.survey.runnings
    sights_m, stated_m = runnings.back_m + runnings.fore_m, runnings.length_km * 1000
    return per_running(
        evidence,
        (abs(stated_m - sights_m) - 10).clip(min=0) / np.maximum(stated_m, sights_m).clip(min=1),
        lambda row: (
            f"the running between {{}} is {stated_m[row]:.0f} m long, "
            f"but its sights add up to {sights_m[row]:.0f} m"
        ),
        known(sights_m + stated_m),
    )


def similar_names(evidence: Evidence) -> Measured:
    """For each set of marks whose names differ only in case, spacing or O for 0: how many more."""
    survey, marks = evidence.survey, evidence.network.marks
    unobserved = survey.marks.take(survey.ends.of_listed < 0)
    names = [*marks.name.tolist(), *unobserved.name.tolist()]
    folded = "\0".join(names).lower().translate(_LOOK_ALIKES).split("\0")
    sets: dict[int, list[int]] = {}
    if len(set(folded)) < len(folded) == len(names):
        group = numbered(folded)[1]
        for row in np.flatnonzero(np.bincount(group)[group] > 1).tolist():
            sets.setdefault(group[row], []).append(row)
    alike = list(sets.values())
    first_use = np.full(len(marks), len(survey.runnings))
    for end in (survey.ends.from_index, survey.ends.to_index) if alike else ():
        np.minimum.at(first_use, end, np.arange(len(end)))

    def describe(item: int) -> Place:
        similar, row = tuple(names[one] for one in alike[item]), alike[item][-1]
        text = (
            f"{listed([repr(name) for name in similar])} look alike, and are kept as separate marks"
        )
        if row < len(marks):
            return running_place(evidence, first_use[row], "")._replace(text=text, marks=similar)
        return mark_place(unobserved, row - len(marks), text)._replace(marks=similar)

    value = np.array([len(rows) - 1 for rows in alike], dtype=np.float64)
    return Measured(value=value, noun="name", describe=describe)


def assumed_weights(evidence: Evidence) -> Measured:
    """1 for runnings that have neither a sigma nor a length."""
    assumed = evidence.adjustment.weights.length_assumed
    return per_group(
        evidence,
        assumed.astype(np.intp),
        assumed.astype(np.float64),
        lambda _, count: (
            f"neither length nor sigma for {counted(count, 'running')}, as between {{}}: "
            "a length is assumed for the weight"
        ),
    )


def rejected_runnings(evidence: Evidence) -> Measured:
    """1 for each running that the user rejected."""
    runnings = evidence.survey.runnings

    def describe(row: int) -> Place:
        reason = runnings.rejection_reason[row] or "no reason given"
        return running_place(evidence, row, f"the running between {{}} is left out: {reason}")

    return Measured(value=runnings.rejected.astype(np.float64), noun="running", describe=describe)


def uncorrected_runnings(evidence: Evidence) -> Measured:
    """For each correction and each reason, the runnings for which it was not possible."""
    used = ~evidence.survey.runnings.rejected
    gaps = [
        (kind.replace("_", " "), status, count)
        for kind, correction in evidence.corrections.by_kind.items()
        for status, count in correction.counts(used).items()
        if status in correction.not_possible
    ]

    def describe(item: int) -> Place:
        kind, status, count = gaps[item]
        return Place(f"for {counted(count, 'running')} the {kind} correction is {status}")

    value = np.array([count for *_, count in gaps], dtype=np.float64)
    return Measured(value=value, noun="correction", describe=describe)
