"""Adjustment by condition equations, as in the IGAC paper (doi:10.18180/tecciencia.2019.26.3)."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, diags_array

from ngsfmt.core.columns import Floats
from ngsfmt.core.errors import InputError
from ngsfmt.estimation.factorization import Factor


@attrs.frozen(eq=False)
class ConditionAdjustment:
    """All in the observations' own unit."""

    residuals: Floats  # adjusted minus observed
    adjusted: Floats
    misclosures: Floats
    dof: int
    sigma0: float  # of an observation of weight 1


def adjust_by_conditions(
    observed: ArrayLike,
    conditions: Any,
    weights: ArrayLike | None = None,
    targets: ArrayLike = 0.0,
) -> ConditionAdjustment:
    """The least weighted change that makes `conditions @ adjusted` equal `targets`.

    `conditions` has a row for each condition and a column for each observation, dense or sparse.
    With B that matrix, P the weights and w the misclosures: v = -inv(P) B' inv(B inv(P) B') w.
    """
    values = np.asarray(observed, dtype=float)
    weight = np.ones_like(values) if weights is None else np.asarray(weights, dtype=float)
    matrix = csr_array(conditions if hasattr(conditions, "nnz") else np.atleast_2d(conditions))
    if matrix.shape[1:] != values.shape or weight.shape != values.shape or not matrix.shape[0]:
        cause = f"{values.size} observations, {weight.size} weights and conditions {matrix.shape}"
        raise InputError(f"{cause} do not fit", "Give each observation a weight and a column.")
    if not (np.isfinite(values).all() and np.isfinite(weight).all() and (weight > 0).all()):
        raise InputError("an observation or weight is unusable", "Weights must be above zero.")
    misclosures = matrix @ values - np.asarray(targets, dtype=float)
    spread = diags_array(1 / weight) @ matrix.T
    residuals = -spread @ _solve(matrix @ spread, misclosures)
    dof = matrix.shape[0]
    sigma0 = math.sqrt(weight @ residuals**2 / dof)
    return ConditionAdjustment(residuals, values + residuals, misclosures, dof, sigma0)


def _solve(normal: Any, misclosures: Floats) -> Floats:
    dependent = InputError("the conditions are not independent", "Leave out those that repeat.")
    factor = Factor(normal, dependent).lu
    if (factor.U.diagonal()[factor.perm_c] < 1e-12 * normal.diagonal()).any():
        raise dependent
    return np.asarray(factor.solve(misclosures))
