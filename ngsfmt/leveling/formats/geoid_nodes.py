"""Where a geoid grid's nodes lie. PROJ interpolates the values, but does not tell this."""

import struct
import warnings
from pathlib import Path
from typing import BinaryIO

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.io.storage import PathLike

GTX, GEOTIFF = ".gtx", ".tif"
CURE = "Give a geoid model in latitude and longitude, as GTX or GeoTIFF."

_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_GTX_HEADER = struct.Struct(">4d2i")
_DAMAGE = (LookupError, ValueError, TypeError, OverflowError, MemoryError, struct.error)
_WIDTH, _HEIGHT, _SCALE, _TIE_POINT, _MATRIX, _GEO_KEYS = 256, 257, 33550, 33922, 34264, 34735
_ROWS_PER_STRIP, _TILE_WIDTH, _TILE_HEIGHT = 278, 322, 323
_MODEL_TYPE, _GEOGRAPHIC, _RASTER_TYPE, _PIXEL_IS_AREA = 1024, 2, 1025, 1


@attrs.frozen
class Nodes:
    """Rows from the south and columns from the west, in the order of a GTX header."""

    south_deg: float
    west_deg: float
    lat_step_deg: float
    lon_step_deg: float
    rows: int
    columns: int
    suffix: str = GTX

    @property
    def north_deg(self) -> float:
        """The latitude of the last row."""
        return self.south_deg + (self.rows - 1) * self.lat_step_deg

    @property
    def east_deg(self) -> float:
        """The longitude of the last column."""
        return self.west_deg + (self.columns - 1) * self.lon_step_deg

    @property
    def circles_the_earth(self) -> bool:
        """Whether the first column follows the last."""
        return self.columns * self.lon_step_deg > 360 - 1e-8

    @property
    def extent(self) -> str:
        """The area covered, in words."""
        return (
            f"latitudes {self.south_deg:g} to {self.north_deg:g} and "
            f"longitudes {self.west_deg:g} to {self.east_deg:g}, east positive"
        )

    @property
    def are_plausible(self) -> bool:
        """Whether they could be places on the Earth, with at least one cell between them."""
        return (
            min(self.rows, self.columns) >= 2
            and all(1e-7 < step <= 90 for step in (self.lat_step_deg, self.lon_step_deg))
            and -91 <= self.south_deg < self.north_deg <= 91
            and -361 <= self.west_deg <= 360
            and self.east_deg - self.west_deg < 400
        )


def read_nodes(path: PathLike) -> Nodes:
    """The layout in a GTX or GeoTIFF file's header, whatever the file is called."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(_GTX_HEADER.size)
            if head[:4] in _TIFF_MARKS:
                nodes = _of_geotiff(file, head)
            else:
                nodes = Nodes(*_GTX_HEADER.unpack(head)) if len(head) == _GTX_HEADER.size else None
        size = Path(path).stat().st_size
    except OSError as error:
        cure = "Check the name and the folder. Grids are read from disk, never downloaded."
        raise InputError(f"cannot be read: {error.strerror}", cure, file=str(path)) from None
    if nodes is None or not nodes.are_plausible:
        raise InputError("the file is not a geoid grid that can be read", CURE, file=str(path))
    if nodes.suffix == GTX and size < _GTX_HEADER.size + 4 * nodes.rows * nodes.columns:
        raise InputError("the grid is cut short", "Download it again.", file=str(path))
    return nodes


def _of_geotiff(file: BinaryIO, head: bytes) -> Nodes | None:
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow's, about damaged tags
            tags = ImageFileDirectory_v2(head[: 16 if b"+" in head[:4] else 8])
            file.seek(tags.next)
            tags.load(file)
            rows, columns, keys = int(tags[_HEIGHT]), int(tags[_WIDTH]), tags.get(_GEO_KEYS, ())
            key = dict(zip(keys[4::4], keys[7::4], strict=False))
            # Without the size of a block, PROJ divides by zero and ends the whole process.
            sides = (_TILE_WIDTH, _TILE_HEIGHT) if _TILE_WIDTH in tags else (_ROWS_PER_STRIP,)
            if min(int(tags[side]) for side in sides) < 1:
                return None
            if _MATRIX in tags:
                lon_step, _, _, west, _, lat_step, _, north = map(float, tags[_MATRIX][:8])
                lat_step = -lat_step
            else:
                lon_step, lat_step = map(float, tags[_SCALE][:2])
                column, row, _, lon, lat = map(float, tags[_TIE_POINT][:5])
                west, north = lon - column * lon_step, lat + row * lat_step
    except _DAMAGE:
        return None
    if key.get(_MODEL_TYPE, _GEOGRAPHIC) != _GEOGRAPHIC:
        return None
    if key.get(_RASTER_TYPE) == _PIXEL_IS_AREA:
        west, north = west + lon_step / 2, north - lat_step / 2
    south = min(north, north - (rows - 1) * lat_step)
    return Nodes(south, west, abs(lat_step), lon_step, rows, columns, GEOTIFF)
