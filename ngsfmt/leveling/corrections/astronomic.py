"""Correction for the tidal tilt of the level surface (NGS 34, eq. 6 to 12)."""

from ngsfmt.core.columns import Floats
from ngsfmt.geodesy.ellipsoid import east_of_deg, north_east_m
from ngsfmt.geodesy.sun_and_moon import moon_and_sun

# Longman's constants, in centimetres, grams and seconds.
_MOON_GM = 6.670e-8 * 7.3537e25
_SUN_GM = 6.670e-8 * 1.993e33
_EARTH_RADIUS_CM = 6.371e8
_GRAVITY_GAL = 980.39  # the paper prints "mgal"
_ELASTIC_EARTH = 0.7


def astronomic_mm(
    utc_s: Floats,
    from_lat_deg: Floats,
    from_lon_deg: Floats,
    to_lat_deg: Floats,
    to_lon_deg: Floats,
) -> Floats:
    """The correction at a running's middle time. Length and azimuth come from the positions."""
    north_m, east_m = north_east_m(from_lat_deg, from_lon_deg, to_lat_deg, to_lon_deg)
    middle_lon_deg = from_lon_deg + east_of_deg(to_lon_deg, from_lon_deg) / 2
    moon, sun = moon_and_sun(utc_s, (from_lat_deg + to_lat_deg) / 2, middle_lon_deg)
    r = _EARTH_RADIUS_CM
    # Eq. 6 and 7, each divided by sin(zenith distance), which the dot products below restore.
    parallax = r / moon.distance_cm * (5 * moon.up**2 - 1) / 2
    moon_gal = 3 * _MOON_GM * r / moon.distance_cm**3 * (moon.up + parallax)
    sun_gal = 3 * _SUN_GM * r / sun.distance_cm**3 * sun.up
    # Eq. 9 to 12. A deflection under 0.03" equals its tangent.
    moon_m = moon.north * north_m + moon.east * east_m
    sun_m = sun.north * north_m + sun.east * east_m
    return _ELASTIC_EARTH * (moon_gal * moon_m + sun_gal * sun_m) / _GRAVITY_GAL * 1000
