"""The slopes of a geoid or quasigeoid model in a GTX or GeoTIFF file, through pyproj."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats
from ngsfmt.core.errors import InputError
from ngsfmt.geodesy.ellipsoid import east_of_deg, north_east_m
from ngsfmt.io.storage import PathLike
from ngsfmt.leveling.crossings import Slope, SlopeMap
from ngsfmt.leveling.crossings.bounds import LATITUDE_DEG, LONGITUDE_DEG, SLOPE_ARCSEC
from .geoid_nodes import CURE, GTX, Nodes, read_nodes

if TYPE_CHECKING:
    from pyproj import Transformer

_MAP_SAMPLES = 91
_MOST_HEIGHT_M = 120  # the geoid lies within 110 m of the ellipsoid
_HAIR = 1e-6  # of a cell
_JUMP_M = 2e-4  # more than any geoid changes within a few hairs


def geoid_slope(grid: PathLike, lat_deg: float, lon_deg: float) -> Slope:
    """Read the slope of a geoid or quasigeoid model at one position.

    The slope is the difference across one cell of the grid, centred on the position. This needs
    pyproj, which the extra `geoid` installs. Nothing is downloaded.

    .. caution::
        A grid shows nothing finer than its cells. EGM96's are 28 km, and miss a river valley.

    Parameters
    ----------
    grid : str or path
        A GTX or GeoTIFF file of geoid heights in metres, by latitude and longitude.
    lat_deg : float
        Latitude in degrees, north positive.
    lon_deg : float
        Longitude in degrees, east positive, from -180 to 180 or from 0 to 360.

    Returns
    -------
    Slope
        For `plan_crossing` and `transfer_height`. `xi_arcsec` and `eta_arcsec` are the rise to the
        north and to the east, and `cell_km` is the longer side of a cell.

    Raises
    ------
    InputError
        If the grid cannot be read, or the position is outside it or beside a node without data.

    Examples
    --------
    This geoid rises 1 m for each degree north. At the equator that is 1 in 110,574, or 1.865".

    >>> import ngsfmt, pathlib, struct
    >>> header = struct.pack(">4d2i", -2, -2, 1, 1, 5, 5)  # south, west, two steps, rows, columns
    >>> heights_m = struct.pack(">25f", *[30 + row for row in range(5) for _ in range(5)])
    >>> _ = pathlib.Path("made-up.gtx").write_bytes(header + heights_m)
    >>> slope = ngsfmt.geoid_slope("made-up.gtx", 0, 0)
    >>> round(slope.xi_arcsec, 3), slope.eta_arcsec, slope.level_azimuth_deg
    (1.865, 0.0, 90.0)
    """
    LATITUDE_DEG.check("the latitude", lat_deg)
    LONGITUDE_DEG.check("the longitude", lon_deg)
    lat, lon = np.array([lat_deg], float), np.array([lon_deg], float)
    with _opened(grid) as surface:
        xi, eta = surface.sample(lat, lon)
    place = f"latitude {lat_deg:g}, longitude {lon_deg:g}"
    if not surface.covers(*surface.index(lat, lon))[0]:
        cure = f"It covers {surface.nodes.extent}."
        raise InputError(f"{place} is outside the grid", cure, file=str(grid))
    if np.isnan(xi + eta)[0]:
        cure = "Choose a position farther inside the model, or download it again if it is damaged."
        raise InputError(f"the grid has no data at or next to {place}", cure, file=str(grid))
    return Slope(float(xi[0]), float(eta[0]), str(grid), lat_deg, lon_deg, surface.cell_km(lat_deg))


def geoid_slope_map(grid: PathLike, area: tuple[float, float, float, float]) -> SlopeMap:
    """Read a geoid model's slopes over an area, as `geoid_slope` does at one position.

    .. caution::
        The area is always sampled at 91 by 91 places, so a large one passes over local slopes.

    Parameters
    ----------
    grid : str or path
        A GTX or GeoTIFF file of geoid heights in metres, by latitude and longitude.
    area : (float, float, float, float)
        South, west, north and east, in degrees, north and east positive. It may span the date line.

    Returns
    -------
    SlopeMap
        For `draw_crossing`. `xi_arcsec`, `eta_arcsec` and `steepest_mm_per_km` have a row for each
        of `lat_deg` and a column for each of `lon_deg`. They are NaN where the grid has no data.

    Raises
    ------
    InputError
        If the grid cannot be read, or the area is empty or holds no data.

    Examples
    --------
    This geoid rises 1 m for each degree north. At the equator that is 110.574 km, so 9.04 mm a km.

    >>> import ngsfmt, pathlib, struct
    >>> header = struct.pack(">4d2i", -2, -2, 1, 1, 5, 5)  # south, west, two steps, rows, columns
    >>> heights_m = struct.pack(">25f", *[30 + row for row in range(5) for _ in range(5)])
    >>> _ = pathlib.Path("made-up.gtx").write_bytes(header + heights_m)
    >>> area = ngsfmt.geoid_slope_map("made-up.gtx", (-1, -1, 1, 1))
    >>> area
    <SlopeMap of made-up.gtx: latitudes -1 to 1, longitudes -1 to 1>
    >>> print(area.steepest_mm_per_km.max().round(2))
    9.04
    """
    south, west, north, east = area
    for lat_deg, lon_deg in ((south, west), (north, east)):
        LATITUDE_DEG.check("the latitude", lat_deg)
        LONGITUDE_DEG.check("the longitude", lon_deg)
    width_deg = 360 if east - west == 360 else (east - west) % 360
    if min(north - south, width_deg) < 1e-4:
        cure = "Give the latitude and longitude of the south-west corner, then of the north-east."
        raise InputError("the area is empty", cure)
    lats = np.linspace(south, north, _MAP_SAMPLES)
    lons = np.linspace(west, west + width_deg, _MAP_SAMPLES)
    lat, lon = np.meshgrid(lats, lons, indexing="ij")
    with _opened(grid) as surface:
        xi, eta = surface.sample(lat, lon)
    if np.isnan(xi).all():
        cure = f"It covers {surface.nodes.extent}."
        raise InputError("the grid has no data in this area", cure, file=str(grid))
    return SlopeMap(str(grid), surface.cell_km((south + north) / 2), lats, lons, xi, eta)


@attrs.frozen
class _Surface:
    """An open grid. Places on it are a row and a column, with fractions."""

    name: str
    nodes: Nodes
    transformer: "Transformer"

    def index(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        nodes = self.nodes
        middle_deg = (nodes.west_deg + nodes.east_deg) / 2
        column = east_of_deg(lon_deg, middle_deg) / nodes.lon_step_deg + (nodes.columns - 1) / 2
        return (lat_deg - nodes.south_deg) / nodes.lat_step_deg, column

    def covers(self, row: Floats, column: Floats) -> Bools:
        inner_row, inner_column = self._inside(row, column)
        return np.asarray(np.maximum(abs(row - inner_row), abs(column - inner_column)) < _HAIR)

    def cell_km(self, lat_deg: float) -> float:
        sides_m = self._cell_m(np.array([lat_deg]))
        return float(np.max(sides_m)) / 1000

    def sample(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        """Xi and eta in arcseconds; NaN off the grid and beside a node that has no data.

        Differences across one whole cell, centred on the place, do not jump at the cells' edges
        as the slope of the bilinear surface itself does.
        """
        row, column = self.index(lat_deg, lon_deg)
        has_slope = self.covers(row, column)
        row, column = self._inside(row, column)
        for up, right in product((-1, 0, 1), repeat=2):
            has_slope &= self._has_data(*self._inside(row.round() + up, column.round() + right))
        south, west = self._inside(row - 0.5, column - 0.5)
        north, east = self._inside(row + 0.5, column + 0.5)
        north_m, east_m = self._cell_m(lat_deg)
        xi = (self._m(north, column) - self._m(south, column)) / ((north - south) * north_m)
        eta = (self._m(row, east) - self._m(row, west)) / ((east - west) * east_m)
        xi, eta = np.where(has_slope, np.degrees([xi, eta]) * 3600, np.nan)
        height_m = self._m(row, column)[has_slope]
        if (abs(height_m) > _MOST_HEIGHT_M).any() or (np.hypot(xi, eta) > SLOPE_ARCSEC.most).any():
            cause = "the grid's values here are too large or too steep for a geoid in metres"
            raise InputError(cause, CURE, file=self.name)
        # Rounding takes the noise out of a level grid.
        return xi.round(6) + 0.0, eta.round(6) + 0.0

    def _cell_m(self, lat_deg: Floats) -> tuple[Floats, Floats]:
        half_deg, west_deg = self.nodes.lat_step_deg / 2, np.zeros_like(lat_deg)
        east_deg = west_deg + self.nodes.lon_step_deg
        return north_east_m(lat_deg - half_deg, west_deg, lat_deg + half_deg, east_deg)

    def _inside(self, row: Floats, column: Floats, margin: float = 0) -> tuple[Floats, Floats]:
        if not self.nodes.circles_the_earth:
            column = column.clip(margin, self.nodes.columns - 1 - margin)
        return row.clip(margin, self.nodes.rows - 1 - margin), column

    def _m(self, row: Floats, column: Floats) -> Floats:
        nodes = self.nodes
        # On the very edge, rounding would decide whether PROJ finds the place inside.
        inside = self._inside(row, column, _HAIR)
        row, column = np.where(self.covers(row, column), inside, (row, column))
        lat_deg = nodes.south_deg + row * nodes.lat_step_deg
        lon_deg = east_of_deg(nodes.west_deg + column * nodes.lon_step_deg, 0)
        metres = self.transformer.transform(lon_deg, lat_deg, np.zeros_like(lat_deg))[2]
        return np.where(np.isfinite(metres), metres, np.nan)

    def _has_data(self, row: Floats, column: Floats) -> Bools:
        """Which nodes have a value.

        PROJ silently bridges a missing node with the cell's other corners, which would falsify a
        slope. Such a node gives itself away: the value beside it depends on the side.
        """
        sides = _HAIR * np.array([*product((-1, 1), (-3, 3)), *product((-3, 3), (-1, 1))])
        around = [self._m(*self._inside(row + up, column + right)) for up, right in sides]
        has_data = np.ptp(around, axis=0) < _JUMP_M
        # An outermost row or column has one side only. If it is missing, its cells are dead level.
        edges = [(row == 0, 1, 0), (row == self.nodes.rows - 1, -1, 0)]
        if not self.nodes.circles_the_earth:
            edges += [(column == 0, 0, 1), (column == self.nodes.columns - 1, 0, -1)]
        for at, up, right in edges:
            a, b, c, d = (
                self._m(row[at] + up * inward, column[at] + right * inward)
                for inward in (0.25, 0.75, 1.25, 1.75)
            )
            has_data[at] &= ~((abs(a - b) < 1e-9) & (abs(c - d) > _JUMP_M))
        return np.asarray(has_data)


@contextmanager
def _opened(grid: PathLike) -> Iterator[_Surface]:
    try:
        import pyproj
    except ImportError:
        cure = 'Install it with: pip install "pyproj>=3.6". Or give the slopes xi and eta yourself.'
        raise InputError("reading a geoid grid needs pyproj (the extra `geoid`)", cure) from None
    nodes, path = read_nodes(grid), Path(grid).resolve()
    with ExitStack() as stack:
        # PROJ_NETWORK=ON would let PROJ look on the web for a grid that it cannot open.
        network: Any = pyproj.network  # whose functions mypy takes for private
        stack.callback(network.set_network_enabled, network.is_network_enabled())
        network.set_network_enabled(False)
        # PROJ splits a name at its commas, and knows GTX by the suffix alone.
        if "," in str(path) or (path.suffix in (GTX, GTX.upper())) != (nodes.suffix == GTX):
            folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            path = shutil.copyfile(path, Path(folder) / f"grid{nodes.suffix}")
        quoted = str(path).replace('"', '""')
        try:
            pipeline = f'+proj=vgridshift +grids="{quoted}" +multiplier=1'
            transformer = pyproj.Transformer.from_pipeline(pipeline)
        except pyproj.exceptions.ProjError:
            cause = "the file is damaged, or is not a grid of geoid heights"
            raise InputError(cause, CURE, file=str(grid)) from None
        yield _Surface(str(grid), nodes, transformer)
