"""Control near the route that the survey should have tied to."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from ngsfmt.core.columns import Floats, known
from ngsfmt.core.errors import InputError
from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.rules.measures import Measured, Need
from .items import CONTROL, Text, per_mark, whole_survey


def _per_untied(evidence: Evidence, value: Floats, text: Text, **more: Any) -> Measured:
    if evidence.ties is None:
        return whole_survey(None, lacking=CONTROL)
    rows, marks = evidence.untied.rows, evidence.survey.marks
    lacking = Need("the positions of the control and the leveled marks", "lat_deg and lon_deg")
    return per_mark(marks, rows, value, text, noun="control mark", lacking=lacking, **more)


def untied_control_km(evidence: Evidence) -> Measured:
    """The distance from the route to each listed control mark that was not leveled to."""
    km = evidence.untied.from_route_km
    return _per_untied(
        evidence, km, lambda i: f"is control {km[i]:.2f} km from the route, not tied"
    )


def _some(pairs: Sequence[object]) -> Sequence[object]:
    if not pairs:
        raise InputError("is empty")
    return pairs


def parallel_tie_spacing(
    evidence: Evidence, spacing_km: Annotated[tuple[tuple[float, float], ...], _some]
) -> Measured:
    """Untied control near the route: its distance from a tie, over half the spacing allowed.

    `spacing_km` pairs a distance from the route with the spacing of ties allowed up to it.
    """
    route_km, tie_km = evidence.untied.from_route_km, evidence.untied.from_tie_km
    offset_km, allowed_km = np.array(spacing_km, dtype=np.float64).T
    allowed_km = np.append(allowed_km, np.inf)[np.searchsorted(offset_km, route_km)]
    return _per_untied(
        evidence,
        np.where(known(route_km), 2 * tie_km / allowed_km, np.nan),
        lambda i: (
            f"is control {route_km[i]:.2f} km from the route but {tie_km[i]:.1f} km from the "
            f"nearest tie; along control so near, ties may be {allowed_km[i]:g} km apart at most"
        ),
        applies=~(route_km > offset_km[-1]),
    )
