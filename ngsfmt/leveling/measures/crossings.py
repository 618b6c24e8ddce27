"""Observations that span an obstacle, optically or by GNSS."""

from collections.abc import Callable

import numpy as np

from ngsfmt.core.columns import Bools, Ints, known
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.leveling.model.tables import GNSS_CROSSING
from ngsfmt.rules.measures import Measured
from .items import running_place

_NO_REDUNDANCY = 1e-6


def gnss_crossings(evidence: Evidence) -> Measured:
    """1 for each crossing that was made by GNSS."""
    runnings = evidence.survey.runnings

    def text(row: int) -> str:
        found = "the height difference between {} comes from GNSS, not from leveling"
        if evidence.adjustment.redundancy[row] < _NO_REDUNDANCY:
            found += ", and no loop checks it"
        return f"{found}; NGS must agree to its use"

    return _per_crossing(evidence, lambda rows: runnings.kind[rows] == GNSS_CROSSING, text)


def crossings_without_sigma(evidence: Evidence) -> Measured:
    """1 for each crossing that has no sigma of its own."""
    sigma_mm, given_mm = evidence.survey.runnings.sigma_mm, evidence.adjustment.weights.sigma_mm
    return _per_crossing(
        evidence,
        lambda rows: ~known(sigma_mm[rows]),
        lambda row: (
            "the crossing between {} has no sigma, and is weighted as if it had been leveled: "
            f"{given_mm[row]:.2f} mm"
        ),
    )


def _per_crossing(
    evidence: Evidence, fails: Callable[[Ints], Bools], text: Callable[[int], str]
) -> Measured:
    runnings = evidence.survey.runnings
    rows = np.flatnonzero(runnings.is_crossing & ~runnings.rejected)
    return Measured(
        value=fails(rows).astype(np.float64),
        noun="crossing",
        describe=lambda item: running_place(evidence, rows[item], text(rows[item])),
    )
