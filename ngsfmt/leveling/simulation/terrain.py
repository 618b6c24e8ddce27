"""Rolling high country, and the marks and sections laid out on it."""

import math

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Column, Floats, Ints, Texts
from .plan import Plan
from .random_numbers import RandomNumbers

_ORIGIN_DEG = 39.0, -104.0
_KM_PER_DEGREE = 111.0, 86.6  # only places the marks: distances are taken on the ellipsoid
_MEAN_HEIGHT_M = 1500.0
_WAVELENGTHS_KM = np.array([60.0, 14.0, 4.0])
_WAVE_SLOPE = 0.006  # together under 2%, so that a 40 m sight stays on a 3 m rod
_SPACING_KM = 0.7
_SECTIONS_A_SIDE = 3  # of a grid's cell
_SECTIONS_A_LEG = 400  # a very long line turns about, to stay in the same latitudes
_TIES = 6
_SECTIONS_BETWEEN_TIES = 10


@attrs.frozen(eq=False)
class Terrain:
    """Three waves of ground."""

    bearing: Floats
    phase: Floats

    def height_m(self, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """The ground's true height."""
        north_km = (lat_deg[:, None] - _ORIGIN_DEG[0]) * _KM_PER_DEGREE[0]
        east_km = (lon_deg[:, None] - _ORIGIN_DEG[1]) * _KM_PER_DEGREE[1]
        along_km = north_km * np.cos(self.bearing) + east_km * np.sin(self.bearing)
        per_km = 2 * np.pi / _WAVELENGTHS_KM
        waves_m = _WAVE_SLOPE * 1000 / per_km * np.sin(per_km * along_km + self.phase)
        return np.asarray(_MEAN_HEIGHT_M + waves_m.sum(axis=1))


@attrs.frozen(eq=False)
class Site:
    """The marks with their true heights, and each section's two, in the order of the work."""

    terrain: Terrain
    name: Texts
    lat_deg: Floats
    lon_deg: Floats
    height_m: Floats
    is_control: Bools
    start: Ints
    end: Ints
    line: Ints  # of each section, from 0


def lay_out(plan: Plan, random: RandomNumbers) -> Site:
    """Set the marks, with as much control among them as first order needs."""
    terrain = Terrain(random.uniform(0, np.pi, 3), random.uniform(0, 2 * np.pi, 3))
    places_km, lines, ties = {"line": _line, "loop": _loop, "grid": _grid}[plan.shape](plan.marks)
    count = len(places_km)
    north_km = places_km.real + random.uniform(-0.1, 0.1, count)
    east_km = places_km.imag + random.uniform(-0.1, 0.1, count)
    lat_deg = (_ORIGIN_DEG[0] + north_km / _KM_PER_DEGREE[0]).round(6)
    lon_deg = (_ORIGIN_DEG[1] + east_km / _KM_PER_DEGREE[1]).round(6)
    return Site(
        terrain=terrain,
        name=np.array([f"SIM{number}" for number in range(1, count + 1)], dtype=object),
        lat_deg=lat_deg,
        lon_deg=lon_deg,
        height_m=terrain.height_m(lat_deg, lon_deg).round(5),
        is_control=np.isin(np.arange(count), ties),
        start=np.concatenate([line[:-1] for line in lines]),
        end=np.concatenate([line[1:] for line in lines]),
        line=np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines]),
    )


# Each mark's place as north + i east, in km; the marks along each line; the control.
_Figure = tuple[Column, list[Ints], Ints]


def _line(count: int) -> _Figure:
    marks = np.arange(count)
    azimuth = np.radians(np.where(marks // _SECTIONS_A_LEG % 2, 160, 20))
    ends = np.r_[marks[: _TIES // 2], marks[-_TIES // 2 :]]
    between = marks[_SECTIONS_BETWEEN_TIES::_SECTIONS_BETWEEN_TIES]
    return np.cumsum(_SPACING_KM * np.exp(1j * azimuth)), [marks], np.r_[ends, between]


def _loop(count: int) -> _Figure:
    marks = np.arange(count)
    radius_km = _SPACING_KM / (2 * math.sin(math.pi / count))
    ties = _spread(count, max(_TIES, count // _SECTIONS_BETWEEN_TIES))
    return radius_km * np.exp(2j * np.pi * marks / count), [np.r_[marks, 0]], ties


def _grid(count: int) -> _Figure:
    side = _SECTIONS_A_SIDE
    cells = min(range(1, 100), key=lambda n: abs((n + 1) * (2 * n * side - n + 1) - count))
    steps = range(cells * side + 1)
    routes = [[complex(step, at) for step in steps] for at in steps[::side]]
    routes += [[complex(at, step) for step in steps] for at in steps[::side]]
    number: dict[complex, int] = {}
    lines = [np.array([number.setdefault(at, len(number)) for at in route]) for route in routes]
    places = np.array(list(number))
    junctions = np.flatnonzero((places.real % side == 0) & (places.imag % side == 0))
    ties = junctions if len(junctions) >= _TIES else _spread(len(places), _TIES)
    return places * _SPACING_KM, lines, ties


def _spread(count: int, chosen: int) -> Ints:
    return np.arange(chosen) * count // chosen
