"""What the adjustment shows: blunders, weights, accuracy, and agreement with the network."""

import numpy as np

from ngsfmt.core.columns import group_best, known
from ngsfmt.core.words import counted, listed
from ngsfmt.leveling.adjustment.blunders import Blunder
from ngsfmt.leveling.adjustment.snooping import MOST_SUSPECTS
from ngsfmt.leveling.adjustment.weights import DEFAULT_SIGMA_MM
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.rules.measures import Measured, Need, Place
from .items import CONTROL, LENGTHS, chain_place, classes_at, running_place, whole_survey

_REDUNDANCY = Need("a section run twice, or a loop: there are no degrees of freedom")


def blunder_statistic(evidence: Evidence, order: str) -> Measured:
    """Each suspect's normalized residual, for a limit in units of the survey's threshold."""
    if not evidence.adjustment.dof:
        return whole_survey(None, lacking=_REDUNDANCY)
    found, test = evidence.blunders.found, evidence.blunders.test
    weights = evidence.adjustment.weights
    value = np.array([one.statistic for one in found])
    if weights.is_default and found:
        # Under another class the default sigmas, and so the statistics, would differ.
        by_default = ~weights.is_stated[[one.runnings[0] for one in found]]
        value[by_default] *= DEFAULT_SIGMA_MM[evidence.order] / DEFAULT_SIGMA_MM[order]
    # One more item stands for the rest of the survey.
    return Measured(
        value=np.append(value, np.nan if test.stopped_early else test.largest_left),
        noun="test",
        describe=lambda item: (
            _blunder_place(evidence, found[item])
            if item < len(found)
            else Place(f"a normalized residual of {test.largest_left:.1f}")
        ),
        scale=test.threshold,
        has_figures=True,
        lacking=Need(f"the {MOST_SUSPECTS} worst blunders mended: the test stopped there"),
    )


def _blunder_place(evidence: Evidence, blunder: Blunder) -> Place:
    runnings, sections = evidence.survey.runnings, evidence.network.sections
    first, size_mm = int(blunder.runnings[0]), blunder.size_mm
    size = f"{size_mm / 1000:+.3f} m" if abs(size_mm) >= 1000 else f"{size_mm:+.1f} mm"
    route = f"from {runnings.from_mark[first]} to {runnings.to_mark[first]}"
    ending = f" (normalized residual {blunder.statistic:.1f})"
    if blunder.cause:
        ending += f"; the likely cause is {blunder.cause}"
    if len(blunder.sections) > 1:
        a, b = sections.from_index[blunder.sections], sections.to_index[blunder.sections]
        names = evidence.network.marks.name
        pairs = listed([f"{p} to {q}" for p, q in zip(names[a], names[b], strict=True)])
        text = (
            f"a blunder of about {size[1:]} cannot be located: it would look the same in any of "
            f"{counted(len(a), 'section')}, {pairs}{ending}"
        )
        return chain_place(evidence, blunder.sections, np.column_stack([a, b]).ravel(), text)
    if blunder.is_shared:
        text = f"the runnings {route} agree with each other, but are off by about {size}"
    elif len(blunder.runnings) > 1:
        lines = listed([f"{runnings.file[r]}:{runnings.file_line[r]}" for r in blunder.runnings])
        text = (
            f"a blunder of about {size[1:]} lies in the section {route}, but cannot be located "
            f"in one running: nothing tells {lines} apart"
        )
    else:
        text = f"the running {route} is off by about {size}"
    return running_place(evidence, first, "")._replace(text=text + ending)


def chi_square_ratio(evidence: Evidence) -> Measured:
    """The weighted sum of squared residuals over the upper bound of its 95% test."""
    adjustment = evidence.adjustment
    test = adjustment.chi_square
    if test is None:
        return whole_survey(None, lacking=_REDUNDANCY)
    text = (
        f"the residuals are {adjustment.sigma0:.2f} times what the weights expect: chi-square is "
        f"{test.statistic:.1f} for {adjustment.dof:,} degrees of freedom, above {test.upper:.1f}"
    )
    return whole_survey(test.statistic / test.upper, text)


def worst_b(evidence: Evidence) -> Measured:
    """The worst elevation difference accuracy of any two marks; in a mixed survey, by class."""
    if not evidence.adjustment.dof:
        return whole_survey(None, lacking=_REDUNDANCY)
    b, classes = evidence.section_b, evidence.section_classes
    group = 2 * (0 if classes is None else classes) + known(b)
    worst = group_best(group, np.nan_to_num(b), group.max() + 1)
    worst = worst[worst >= 0]

    def describe(item: int) -> Place:
        text = f"the elevation difference accuracy b is {b[worst[item]]:.2f} between {{}}"
        return running_place(evidence, evidence.network.sections.first_running[worst[item]], text)

    return Measured(
        value=b[worst],
        noun="set",
        describe=describe,
        unit="mm per root km",
        lacking=LENGTHS,
        classes=classes_at(classes, worst),
    )


def variance_factor_ratio(evidence: Evidence) -> Measured:
    """The survey's variance factor when joined to the network, over its own."""
    check = evidence.network_check
    if check.ratio is None:
        lacking = Need("existing observations", "--network", otherwise=CONTROL.what)
        if check.ties > 1:
            lacking = Need("a survey with scatter of its own, and two ties in one connected part")
        return whole_survey(None, lacking=lacking)
    text = f"the variance factor ratio is {check.ratio:.2f}: the survey and the network disagree"
    doubts = ["approximate, from published heights"] if check.is_approximate else []
    if check.is_weak:
        doubts.append(f"weak evidence with only {check.ties} ties")
    return whole_survey(check.ratio, f"{text} ({'; '.join(doubts)})" if doubts else text, unit="")
