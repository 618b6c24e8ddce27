"""The adjustment of a whole network: reduce, solve the junctions, and expand."""

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, group_sum, known
from ngsfmt.core.errors import InputError, suggest
from ngsfmt.estimation.significance import LEAST_REDUNDANCY
from ngsfmt.leveling.corrections.geopotential import Gravity, dynamic_height_m, helmert_height_m
from ngsfmt.leveling.network import Network, links_of
from .conditions import condition_residuals_mm
from .datum import Datum
from .reduction import Reduction
from .results import Adjustment
from .solver import Junctions, solve_junctions
from .weights import Weights

METHODS = ("observations", "conditions")


def adjust_network(
    network: Network,
    weights: Weights,
    datum: Datum,
    gravity: Gravity | None = None,
    *,
    method: str = "observations",
    section_means: bool = False,
) -> Adjustment:
    """Adjust every unrejected running, or with `section_means` one mean for each section."""
    if method not in METHODS:
        raise InputError(f"{method!r} is not a method", suggest(method, METHODS))
    sections = network.sections
    section, variance_mm2 = sections.of_running, weights.sigma_mm[sections.runnings] ** 2
    chains = links_of(sections, known(datum.held_m) | datum.defines_free)
    entered = sections
    if method == "conditions":
        # The conditions make every loop close; the solver then only carries the heights.
        closing_mm = condition_residuals_mm(sections, chains, variance_mm2, datum.held_m)
        entered = attrs.evolve(sections, dh_m=sections.dh_m + closing_mm / 1000)
    reduction = Reduction.of(entered, chains, variance_mm2)
    junctions = solve_junctions(reduction.links, datum.held_m)
    height_m, height_mm2 = reduction.heights(junctions)
    if datum.defines_free.any():
        height_m, height_mm2 = _freed(network, datum, reduction, junctions, height_m, height_mm2)

    section_mm2 = reduction.section_variance_mm2[section]
    adjusted_m = reduction.section_dh_m + reduction.section_residual_mm(junctions) / 1000
    residual_mm = (adjusted_m[section] - sections.dh_m) * 1000
    share = section_mm2 / variance_mm2  # of its section's weight
    between = reduction.section_redundancy(junctions)[section]
    if section_means:
        mean_mm = sections.sum(share * residual_mm)[section]
        redundancy, normalized = share * between, _normalized(mean_mm, section_mm2, between)
        squares = mean_mm**2 / variance_mm2
    else:
        redundancy = (1 - share + share * between).clip(0, 1)
        normalized = _normalized(residual_mm, variance_mm2, redundancy)
        squares = residual_mm**2 / variance_mm2
    unknown_count = int((network.is_observed & ~known(datum.held_m)).sum())

    def for_every_running(values: Floats) -> Floats:
        spread = np.full(len(weights.sigma_mm), np.nan)
        spread[sections.runnings] = values
        return spread

    numbers_gal_m = None
    if gravity:
        numbers_gal_m = gravity.numbers_gal_m(height_m)
        helmert_m = helmert_height_m(numbers_gal_m, gravity.gravity_gal)
        height_m = np.where(datum.is_held, height_m, helmert_m)
    return Adjustment(
        marks=network.marks.name,
        height_m=height_m,
        sd_apriori_mm=np.where(network.is_observed, np.sqrt(height_mm2.clip(min=0)), np.nan),
        geopotential_gpu=None if numbers_gal_m is None else numbers_gal_m / 1000,
        dynamic_height_m=None if numbers_gal_m is None else dynamic_height_m(numbers_gal_m),
        residual_mm=for_every_running(sections.sign * residual_mm),
        redundancy=for_every_running(redundancy),
        normalized_residual=for_every_running(sections.sign * normalized),
        dof=(len(sections) if section_means else len(section)) - unknown_count,
        sum_of_squares=float(squares.sum()),
        method=method,
        section_means=section_means,
        datum=datum,
        weights=weights,
        reduction=reduction,
        junctions=junctions,
    )


def _normalized(residual_mm: Floats, variance_mm2: Floats, redundancy: Floats) -> Floats:
    checked = np.where(redundancy > LEAST_REDUNDANCY, redundancy, np.nan)
    return np.asarray(residual_mm / np.sqrt(variance_mm2 * checked))


def _freed(
    network: Network,
    datum: Datum,
    reduction: Reduction,
    junctions: Junctions,
    height_m: Floats,
    variance_mm2: Floats,
) -> tuple[Floats, Floats]:
    """Baarda's S-transformation: measure each height from the mean of its part's datum marks."""
    members, count = np.flatnonzero(datum.defines_free), network.part_count
    part = network.part[members]
    weight = np.zeros(len(height_m))
    weight[members] = 1 / np.bincount(part)[part]

    def mean(values: Floats) -> Floats:
        return group_sum(part, (weight * values)[members], count)[network.part]

    with_mean_mm2 = np.zeros(len(height_m))
    with_mean_mm2[junctions.unknowns] = junctions.solve(weight[junctions.unknowns])
    with_mean_mm2 = reduction.interpolate(with_mean_mm2)
    shift_m = mean(network.marks.height_m - height_m)
    return height_m + shift_m, variance_mm2 - 2 * with_mean_mm2 + mean(with_mean_mm2)
