"""Geoid grids written from a formula, byte by byte."""

import math
import struct

import numpy as np

ARCSEC = math.radians(1 / 3600)
STEP_DEG = 1 / 60
NO_DATA = -88.8888


def plane(xi_arcsec, eta_arcsec, lat_deg, size=11):
    """Heights, south row first, that have these slopes at the middle node.

    Its metres a degree come from Karney's geodesics, not from our own radii.
    """
    from pyproj import Geod

    geod = Geod(ellps="GRS80")
    north_m = geod.inv(0, lat_deg - STEP_DEG / 2, 0, lat_deg + STEP_DEG / 2)[2]
    east_m = geod.inv(0, lat_deg, STEP_DEG, lat_deg)[2]
    row, column = np.indices((size, size)) - size // 2
    return 30 + ARCSEC * (xi_arcsec * north_m * row + eta_arcsec * east_m * column)


def _corner(heights, lat_deg, lon_deg):
    rows, columns = heights.shape
    return lat_deg - rows // 2 * STEP_DEG, lon_deg - columns // 2 * STEP_DEG


def write_gtx(path, heights, lat_deg, lon_deg):
    """A GTX file whose middle node is at this position."""
    corner = _corner(heights, lat_deg, lon_deg)
    header = struct.pack(">4d2i", *corner, STEP_DEG, STEP_DEG, *heights.shape)
    path.write_bytes(header + heights.astype(">f4").tobytes())
    return path


def write_geotiff(path, heights, lat_deg, lon_deg, is_area=False, model=2, matrix=False):
    """The same as an uncompressed GeoTIFF."""
    (rows, columns), (south, west) = heights.shape, _corner(heights, lat_deg, lon_deg)
    north = south + (rows - 1) * STEP_DEG
    if is_area:
        west, north = west - STEP_DEG / 2, north + STEP_DEG / 2
    pixels = heights[::-1].astype("<f4").tobytes()
    shorts = {256: columns, 257: rows, 258: 32, 259: 1, 262: 1, 273: 8, 277: 1, 278: rows, 339: 3}
    tags = {tag: (3, "H", [value]) for tag, value in shorts.items()}
    tags[279] = 4, "I", [len(pixels)]
    if matrix:
        tags[34264] = 12, "d", [STEP_DEG, 0, 0, west, 0, -STEP_DEG, 0, north, *[0] * 7, 1]
    else:
        tags[33550] = 12, "d", [STEP_DEG, STEP_DEG, 0]
        tags[33922] = 12, "d", [0, 0, 0, west, north, 0]
    tags[34735] = 3, "H", [1, 1, 0, 2, 1024, 0, 1, model, 1025, 0, 1, 1 if is_area else 2]
    tags[42113] = 2, "B", f"{np.float32(NO_DATA):.17g}\0".encode()
    body, directory = pixels, struct.pack("<H", len(tags))
    for tag, (kind, code, values) in sorted(tags.items()):
        data = struct.pack(f"<{len(values)}{code}", *values)
        if len(data) > 4:
            data, body = struct.pack("<I", 8 + len(body)), body + data + bytes(len(data) % 2)
        directory += struct.pack("<HHI4s", tag, kind, len(values), data)
    path.write_bytes(b"II*\0" + struct.pack("<I", 8 + len(body)) + body + directory + bytes(4))
    return path
