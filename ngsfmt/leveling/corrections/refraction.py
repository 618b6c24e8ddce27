"""Correction for the bending of sights in layered air (NGS 34, eq. 4 and 5)."""

from ngsfmt.core.columns import Floats

_GAMMA = 70  # Hytonen 1967
_HALF_CENTIMETRES_PER_M = 200


def refraction_mm(sight_m: Floats, delta_t_c: Floats, dh_m: Floats) -> Floats:
    """Kukkamaki's model (eq. 5); with a section's mean sight it is eq. 4, less the weather."""
    return -1e-5 * _GAMMA * (sight_m / 50) ** 2 * delta_t_c * dh_m * _HALF_CENTIMETRES_PER_M


def weather_factor(sun: Floats) -> Floats:
    """W of eq. 4 for sun codes 0, 1 and 2. It scales a predicted gradient only."""
    return (sun + 1) / 2
