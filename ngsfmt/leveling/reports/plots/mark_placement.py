"""Where to draw each mark: by its position, or else as a schematic. A place is x + iy."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import diags_array
from scipy.sparse.csgraph import laplacian, shortest_path
from scipy.sparse.linalg import spsolve

from ngsfmt.core.columns import Bools, group_sum
from ngsfmt.geodesy.ellipsoid import north_east_m
from ngsfmt.graph.components import graph_of
from ngsfmt.leveling.network import Network

Places = NDArray[np.complex128]

MOST_PARTS = 60
_PIVOTS = 20
_REFINED_UP_TO_MARKS = 400
_PAGE_SHAPE = 1.6  # width over height
_LONGEST_SPUR = 3  # in sections, on what is still drawn as one line
_GAP = 1.6  # between parts, in sections


@attrs.frozen(eq=False)
class Placement:
    """A place for each mark; NaN for one that is not drawn."""

    places: Places
    is_map: bool  # if so, in km east and north of the middle
    guessed: int = 0  # marks on a map that have no position


def placement_of(network: Network, urgent: Bools) -> Placement:
    """A map if every part has positions for half its marks. `urgent` marks' parts come first."""
    marks, part, observed = network.marks, network.part, network.is_observed
    sections, placed = network.sections, marks.has_position & observed
    graph = graph_of(sections.from_index, sections.to_index, len(marks))
    graph = ((graph + graph.T) > 0).astype(np.float64).tocsr()
    sizes = np.bincount(part[observed])
    if (2 * group_sum(part[observed], placed[observed], len(sizes)) >= sizes).all():
        places = _mapped(network, graph, placed)
        if np.nanmax(abs(places)) > 0:
            return Placement(places, True, int((observed & ~placed).sum()))
    is_urgent = group_sum(part[observed], urgent[observed], len(sizes)) > 0
    chosen = np.lexsort((-sizes, ~is_urgent))[:MOST_PARTS]
    chosen = chosen[np.argsort(-sizes[chosen], kind="stable")]
    members = [np.flatnonzero(part == one) for one in chosen]
    places = np.full(len(marks), complex(np.nan, np.nan))
    drawings = _packed([_schematic(graph[rows][:, rows]) for rows in members])
    places[np.concatenate(members)] = np.concatenate(drawings)
    return Placement(places, False)


def _mapped(network: Network, graph: Any, placed: Bools) -> Places:
    lat_deg, lon_deg = network.marks.lat_deg, network.marks.lon_deg
    middle_lat = np.full(len(placed), np.median(lat_deg[placed]))
    middle_lon = np.sort(lon_deg[placed])[placed.sum() // 2]
    north_m = north_east_m(middle_lat, middle_lon, lat_deg, lon_deg)[0]
    east_m = north_east_m(middle_lat, middle_lon, middle_lat, lon_deg)[1]
    places = np.where(placed, (east_m + 1j * north_m) / 1000, complex(np.nan, np.nan))
    loose, fixed = np.flatnonzero(network.is_observed & ~placed), np.flatnonzero(placed)
    if len(loose):  # each goes to the mean of its neighbours
        rows = laplacian(graph - diags_array(graph.diagonal())).tocsr()[loose]
        places[loose] = spsolve(rows[:, loose].tocsc(), -rows[:, fixed] @ places[fixed])
    return np.asarray(places)


def _schematic(graph: Any) -> Places:
    """One connected part, with every section about one unit long."""
    count = graph.shape[0]
    if count < 3:
        return np.arange(count, dtype=np.complex128)
    if (comb := _as_line(graph)) is not None:
        return _folded(comb)
    places = _pivot_scaling(graph)
    start, end = graph.nonzero()
    places /= max(np.mean(abs(places[start] - places[end])), 1e-9)
    if count <= _REFINED_UP_TO_MARKS:
        places = _majorized(places, shortest_path(graph, unweighted=True))
    places -= places.mean()
    places *= np.exp(-0.5j * np.angle((places**2).sum()))  # the long axis lies level
    if places[0].real > 0:
        places = -places.conj()
    is_line = count > 8 and np.ptp(places.imag) < min(0.2 * np.ptp(places.real), 4)
    return np.asarray(_folded(places) if is_line else places)


def _as_line(graph: Any) -> Places | None:
    """A line with short spurs, laid straight; None for any other shape."""
    count = graph.shape[0]
    if graph.nnz - graph.diagonal().sum() != 2 * (count - 1):
        return None
    from_end = _hops(graph, int(_hops(graph, 0).argmax()))
    from_start = _hops(graph, int(from_end.argmax()))
    off = (from_start + from_end - from_end.max()) / 2
    along = from_start - off
    keys = along * (_LONGEST_SPUR + 1) + off
    if off.max() > _LONGEST_SPUR or len(np.unique(keys)) < count:
        return None
    return np.asarray(along + 0.6j * off)


def _hops(graph: Any, start: int) -> Any:
    return shortest_path(graph, "D", unweighted=True, indices=start)


def _pivot_scaling(graph: Any) -> Places:
    """Classical scaling from the distances to a few far-flung marks (Brandes and Pich, 2006)."""
    hops: list[Any] = []
    nearest: Any = np.zeros(graph.shape[0])
    for _ in range(min(_PIVOTS, graph.shape[0])):
        hops.append(_hops(graph, int(nearest.argmax())))
        nearest = hops[-1] if len(hops) == 1 else np.minimum(nearest, hops[-1])
    squares = np.column_stack(hops) ** 2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    x, y = (centred @ np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]).T
    # Undo the second root that the product brings in, or thin shapes come out thinner still.
    scale = [math.sqrt(max(float(np.linalg.norm(one)), 1e-9)) for one in (x, y)]
    return np.asarray(x / scale[0] + 1j * y / scale[1])


def _majorized(places: Places, hops: Any) -> Places:
    """Bring each pair's distance near its count of sections (Gansner, Koren and North, 2004)."""
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.inv(np.diag(weight.sum(1)) - weight + 1)
    # Marks with the same neighbours start on one spot, and must be shaken apart.
    places = places + 0.05 * np.exp(2.4j * np.arange(len(places)))
    for _ in range(60):
        pull = weight * hops / abs(places[:, None] - places).clip(min=1e-9)
        places = inverse @ (pull.sum(1) * places - pull @ places)
    return np.asarray(places)


def _folded(places: Places) -> Places:
    """A long line, wound to and fro so that it fills the page; its spurs go with it."""
    along = places.real - places.real.min()
    radius = max(0.65, float(abs(places.imag).max()) + 0.35)
    straight = max(7.0, math.sqrt(3.5 * radius * along.max()))
    row, rest = np.divmod(along, straight + math.pi * radius)
    angle = (rest - straight).clip(min=0) / radius
    outward = places.imag * (1 - 2 * (row % 2))
    bent = rest.clip(max=straight) - 1j * radius + (radius + outward) * 1j * np.exp(-1j * angle)
    return np.asarray(np.where(row % 2, straight - bent.conj(), bent) - 2j * radius * row)


def _packed(drawings: list[Places]) -> list[Places]:
    """The parts on shelves, of whichever width lets them be drawn largest."""
    widths = np.array([np.ptp(one.real) + _GAP for one in drawings])
    trials = (_shelved(drawings, page) for page in np.cumsum(widths).clip(min=widths.max()))

    def extent(moved: list[Places]) -> float:
        every = np.concatenate(moved)
        return float(max(np.ptp(every.real), _PAGE_SHAPE * np.ptp(every.imag)))

    return min(trials, key=extent)


def _shelved(drawings: list[Places], page: float) -> list[Places]:
    x = top = shelf = 0.0
    moved = []
    for drawing in drawings:
        width, height = np.ptp(drawing.real) + _GAP, np.ptp(drawing.imag) + _GAP
        if x + width > page * (1 + 1e-9):
            x, top, shelf = 0.0, top - shelf, 0.0
        moved.append(drawing + complex(x - drawing.real.min(), top - drawing.imag.max()))
        x, shelf = x + width, max(shelf, height)
    return moved
