"""What an adjustment gives."""

import math
from functools import cached_property

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Texts, known
from ngsfmt.core.words import counted
from ngsfmt.estimation.significance import ChiSquare
from .datum import Datum
from .reduction import Reduction
from .solver import Junctions
from .weights import Weights


@attrs.frozen(eq=False, repr=False)
class Adjustment:
    """Heights for every mark, and statistics for every running. NaN is 'not computed'."""

    marks: Texts
    height_m: Floats
    sd_apriori_mm: Floats
    geopotential_gpu: Floats | None
    dynamic_height_m: Floats | None
    residual_mm: Floats  # adjusted minus corrected
    redundancy: Floats
    normalized_residual: Floats  # over the residual's a priori sigma
    dof: int
    sum_of_squares: float
    method: str
    section_means: bool
    datum: Datum
    weights: Weights
    reduction: Reduction
    junctions: Junctions

    def __repr__(self) -> str:
        fit = f", sigma0 {self.sigma0:.2f}" if self.dof else ""
        return f"<Adjustment: {counted(len(self.marks), 'mark')}, dof {self.dof:,}{fit}>"

    @property
    def sigma0(self) -> float | None:
        """A posteriori over a priori; None without degrees of freedom."""
        return math.sqrt(self.sum_of_squares / self.dof) if self.dof else None

    @cached_property
    def sd_mm(self) -> Floats:
        """Each height's standard deviation, scaled by sigma0."""
        return self.sd_apriori_mm * (np.nan if self.sigma0 is None else self.sigma0)

    @cached_property
    def heights(self) -> dict[str, float]:
        """The adjusted heights in metres, by mark."""
        rows = known(self.height_m)
        return dict(zip(self.marks[rows].tolist(), self.height_m[rows].tolist(), strict=True))

    @cached_property
    def chi_square(self) -> ChiSquare | None:
        """The test of the variance of unit weight; None without degrees of freedom."""
        from scipy.special import chdtri

        if not self.dof:
            return None
        return ChiSquare(self.sum_of_squares, *chdtri(self.dof, [0.975, 0.025]).tolist())
