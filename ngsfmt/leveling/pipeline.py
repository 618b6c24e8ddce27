"""The stages in order: correct, connect, adjust, judge."""

from collections.abc import Callable, Sequence

import attrs

from ngsfmt.core.columns import known
from ngsfmt.leveling.adjustment import Weights, adjust_network, choose_datum
from ngsfmt.leveling.analysis.evidence import Evidence, Existing, Solution
from ngsfmt.leveling.corrections import correct
from ngsfmt.leveling.model import Survey
from ngsfmt.leveling.model.merging import merge
from ngsfmt.leveling.model.turning_points import turning_point_clashes
from ngsfmt.leveling.network import Network
from ngsfmt.leveling.orders import LEAST_ORDER, ORDERS, parse_order
from ngsfmt.leveling.results import Result
from ngsfmt.rules.book import RuleBook
from ngsfmt.rules.engine import judge

Progress = Callable[[str], None]


def solve(
    survey: Survey,
    progress: Progress,
    order: str = "",
    sigma_km_mm: float | None = None,
    datum: str = "",
    hold: Sequence[str] = (),
    method: str = "observations",
    section_means: bool = False,
) -> Solution:
    """Correct and adjust. A given order replaces every order in the survey."""
    if order:
        order = parse_order(order)
        survey = attrs.evolve(survey, runnings=survey.runnings.replace(order=""))
    stated = order or _order_of(survey)
    order = stated or LEAST_ORDER
    progress("Correcting")
    corrections = correct(survey)
    progress("Adjusting")
    network = Network.of(survey, corrections.corrected_dh_m)
    adjustment = adjust_network(
        network,
        Weights.of(survey.runnings, order, sigma_km_mm),
        choose_datum(survey, network, datum, hold),
        corrections.gravity,
        method=method,
        section_means=section_means,
    )
    return Solution(
        survey=survey,
        order=order,
        order_is_stated=bool(stated),
        corrections=corrections,
        network=network,
        adjustment=adjustment,
    )


def check(
    survey: Survey,
    book: RuleBook,
    progress: Progress,
    order: str = "",
    sigma_km_mm: float | None = None,
    existing: Survey | None = None,
) -> Result:
    """Adjust under minimal constraints, and judge by the rule book."""
    from ngsfmt.leveling.measures import MEASURES

    solution = solve(survey, progress, order, sigma_km_mm, datum="minimal")
    progress("Checking")
    joined = _joined(existing, solution) if existing else None
    evidence = Evidence(**attrs.asdict(solution, recurse=False), existing=joined)
    notices = [*survey.notices, *turning_point_clashes(survey), *(existing or Survey()).notices]
    return Result(evidence, judge(book, solution.order, evidence, MEASURES, notices))


def _joined(existing: Survey, solution: Solution) -> Existing:
    """The network's observations, corrected like the survey's where its marks allow."""
    existing = merge([Survey(marks=solution.survey.marks), existing])
    network = Network.of(existing, correct(existing).corrected_dh_m)
    weights = Weights.of(existing.runnings, _order_of(existing) or solution.order)
    return Existing(existing, network, weights)


def _order_of(survey: Survey) -> str:
    """The job's order, or else the least that its runnings state."""
    column = survey.runnings.order
    return survey.job.order or max(set(column[known(column)]), key=ORDERS.index, default="")
