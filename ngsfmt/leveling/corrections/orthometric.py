"""Correction for level surfaces that are not parallel, from normal gravity (NGS 34, eq. 13)."""

import numpy as np

from ngsfmt.core.columns import Floats

_ALPHA = 0.002644
_BETA = 0.000007


def orthometric_mm(elevation_m: Floats, from_lat_deg: Floats, to_lat_deg: Floats) -> Floats:
    """The normal orthometric correction of a section at this mean elevation (eq. 13)."""
    twice_lat = np.radians(from_lat_deg + to_lat_deg)
    shape = np.sin(twice_lat) * (1 + (_ALPHA - 2 * _BETA / _ALPHA) * np.cos(twice_lat))
    northward = np.radians(to_lat_deg - from_lat_deg)
    return np.asarray(-2 * elevation_m * _ALPHA * shape * northward * 1000)
