"""The height difference from B to C across an obstacle, by the paper's methods I and II."""

import math

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.core.words import counted
from ngsfmt.leveling.model import Notice
from . import bounds
from .siting import Siting, Unchecked, believable_slope
from .slope import Slope
from .tolerance import Tolerance

# B's error enters A-B with one sign and B-C with the other, and is half of each one's variance.
SHARED_MARK_CORRELATION = -0.5


@attrs.frozen(repr=False)
class Transfer:
    """A height difference that can join the leveled ones. `dh_m` is C minus B."""

    method: str  # "I" or "II"
    length_m: float
    gnss_dh_m: float
    rise_m: float  # of the quasigeoid from B to C, as the method takes it
    sigma_mm: float | None  # None unless every observation has one
    correlation: float | None = None  # of the two GNSS differences, where it went into the sigma
    assumptions: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()
    not_checked: tuple[Unchecked, ...] = ()

    @property
    def dh_m(self) -> float:
        """The ellipsoidal difference less the quasigeoid's rise (eq. 1)."""
        return round(self.gnss_dh_m - self.rise_m, 9)

    def __repr__(self) -> str:
        sigma = "no sigma" if self.sigma_mm is None else f"sigma {self.sigma_mm:.2f} mm"
        warnings = counted(len(self.warnings), "warning")
        return f"<Transfer: {self.dh_m:+.4f} m by method {self.method}, {sigma}, {warnings}>"


def transfer_height(
    bc: tuple[float, float],
    ab: tuple[float, float, float] | None = None,
    *,
    sigma_bc_mm: float | None = None,
    sigma_ab_mm: tuple[float, float] | None = None,
    correlation: float | None = None,
    azimuth_bc_deg: float | None = None,
    azimuth_ab_deg: float | None = None,
    slope: Slope | tuple[float, float] | None = None,
    order: str | None = None,
    tolerance_mm: float | None = None,
) -> Transfer:
    """Carry a height over an obstacle by GNSS, from the near mark B to the far mark C.

    Method I takes B and C to be on one isoline of the quasigeoid, so dH(BC) = dh(BC). Method II
    measures the slope on a leveled base from A to B, in line with the crossing:
    dH(BC) = dh(BC) - (dh(AB) - dH(AB)) S(BC) / S(AB) (Banasik and Bujakowski 2017, eq. 6).

    .. caution::
        No sigma covers a quasigeoid that is curved, or that slopes along a method I crossing.
        FGCC's specifications do not provide for GNSS crossings: ask NGS before you submit one.

    Parameters
    ----------
    bc : (float, float)
        The crossing's length and its GNSS difference, C minus B, in metres.
    ab : (float, float, float), optional
        The base's length, GNSS difference and leveled difference, B minus A, in metres. Giving it
        chooses method II.
    sigma_bc_mm : float, optional
        The sigma of the crossing's GNSS difference, in millimetres.
    sigma_ab_mm : (float, float), optional
        The sigmas of the base's GNSS and leveled differences, in millimetres.
    correlation : float, optional
        Of the two GNSS differences. By default -0.5, as in one session with B in both.
    azimuth_bc_deg, azimuth_ab_deg : float, optional
        In degrees clockwise from true north. These and all that follow serve only the warnings.
    slope : (float, float) or Slope, optional
        The quasigeoid's rise to the north and the east in arcseconds, as in `plan_crossing`.
    order : str, optional
        A class such as "2-I". The tolerance is then its accuracy b times the root of the km.
    tolerance_mm : float, optional
        Instead of `order`, in millimetres. Without either it is the result's sigma, or else 3 mm.

    Returns
    -------
    Transfer
        `dh_m` (C minus B), `sigma_mm` (None unless every observation has one), `method`, the
        quasigeoid's `rise_m`, the `assumptions`, the `warnings`, and what was `not_checked`.

    Raises
    ------
    InputError
        If a figure is out of range, or belongs to a base that is not given.

    Examples
    --------
    The paper's table 1 has 4.020 m, which is 4.000 + 0.016 x 420 / 350 within 1 mm. With that
    ratio of 1.2 and these sigmas, the variance is 4 + 1.44 x (4 + 0.16) + 1.2 x 4 = 14.79 mm2.

    >>> import ngsfmt
    >>> transfer = ngsfmt.transfer_height(
    ...     bc=(420, 4.000), ab=(350, 2.000, 2.016), sigma_bc_mm=2, sigma_ab_mm=(2, 0.4)
    ... )
    >>> transfer.dh_m, round(transfer.sigma_mm, 2)
    (4.0192, 3.85)
    """
    length_m, gnss_dh_m = bc
    bounds.LENGTH_M.check("the crossing's length", length_m)
    bounds.DIFFERENCE_M.check("the crossing's GNSS difference", gnss_dh_m)
    for sigma in (sigma_bc_mm, *(sigma_ab_mm or ())):
        bounds.ERROR_MM.check("a sigma", sigma)
    for azimuth in (azimuth_bc_deg, azimuth_ab_deg):
        bounds.AZIMUTH_DEG.check("an azimuth", azimuth)
    bounds.CORRELATION.check("the correlation", correlation)
    if ab is None:
        if any(given is not None for given in (sigma_ab_mm, correlation, azimuth_ab_deg)):
            cause = "a base's sigmas, correlation or azimuth are given, but no base"
            raise InputError(cause, "Give the base A-B too, or leave them out.")
        estimate = _along_isoline(bc, sigma_bc_mm)
    else:
        estimate = _beyond_base(bc, ab, sigma_bc_mm, sigma_ab_mm, correlation)

    tolerance = Tolerance.of(order, tolerance_mm, estimate.sigma_mm)
    siting = Siting(length_m, azimuth_bc_deg, None if slope is None else Slope.of(slope), tolerance)
    if ab is None:
        remarks = [*siting.on_isoline(), *siting.on_one_plane()]
    else:
        remarks = [*believable_slope(estimate.rise_m / length_m * 1e6)]
        remarks += [*siting.in_line(azimuth_ab_deg), *siting.within_reach(ab[0])]
        remarks += siting.on_one_plane(ab[0])
    warnings = tuple(remark for remark in remarks if isinstance(remark, Notice))
    not_checked = tuple(remark for remark in remarks if isinstance(remark, Unchecked))
    return attrs.evolve(estimate, warnings=warnings, not_checked=not_checked)


def _along_isoline(bc: tuple[float, float], sigma_bc_mm: float | None) -> Transfer:
    assumption = (
        "B and C are on one isoline of the quasigeoid. Each arcsecond of slope along the crossing "
        f"would add an error of {Slope(1, 0).rise_mm(bc[0], 0):.1f} mm, which no sigma here covers."
    )
    return Transfer("I", *bc, rise_m=0.0, sigma_mm=sigma_bc_mm, assumptions=(assumption,))


def _beyond_base(
    bc: tuple[float, float],
    ab: tuple[float, float, float],
    sigma_bc_mm: float | None,
    sigma_ab_mm: tuple[float, float] | None,
    correlation: float | None,
) -> Transfer:
    base_m, base_gnss_dh_m, base_leveled_dh_m = ab
    bounds.LENGTH_M.check("the base's length", base_m)
    bounds.DIFFERENCE_M.check("the base's GNSS difference", base_gnss_dh_m)
    bounds.DIFFERENCE_M.check("the base's leveled difference", base_leveled_dh_m)
    reach = bc[0] / base_m
    assumptions = ["The quasigeoid keeps one slope from A through B to C."]
    sigma_mm = used = None
    if sigma_bc_mm is not None and sigma_ab_mm is not None:
        used = SHARED_MARK_CORRELATION if correlation is None else correlation
        # Propagated through eq. 6: dH(BC) = dh(BC) - reach x (dh(AB) - dH(AB)).
        gnss_mm, leveled_mm = sigma_ab_mm
        variance_mm2 = sigma_bc_mm**2 + reach**2 * (gnss_mm**2 + leveled_mm**2)
        sigma_mm = math.sqrt(variance_mm2 - 2 * reach * used * sigma_bc_mm * gnss_mm)
        why = "as given" if correlation is not None else "as in one session with B in both"
        assumptions.append(
            f"The two GNSS differences have a correlation of {used:g}, {why}, "
            "and the leveled one is independent of them."
        )
    rise_m = round((base_gnss_dh_m - base_leveled_dh_m) * reach, 9)  # eq. 6
    return Transfer("II", *bc, rise_m, sigma_mm, correlation=used, assumptions=tuple(assumptions))
