"""A survey as input for GNU Gama's gama-local."""

import html
import math

from ngsfmt.core.errors import InputError
from ngsfmt.core.words import listed
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.model import Survey
from .export import Difference, Exchange, Point, decimal

_NAMESPACE = "http://www.gnu.org/software/gama/gama-local"
# By default Gama drops an observation that is a metre off the points' approximate heights.
_ANY_MISFIT_MM = 10**9


def write(survey: Survey, options: Options) -> Written:
    """Points, and height differences that each have a dist, a stdev or both."""
    # XML cannot hold control characters, and Gama would close up blanks and so merge marks.
    names = survey.ends.marks.name.tolist()
    if unfit := [repr(n) for n in names if not n.isprintable() or n != " ".join(n.split())]:
        cure = "Rename them, without control characters and with only single blanks inside."
        raise InputError(f"Gama XML cannot hold these marks' names: {listed(unfit)}", cure)
    exchange = Exchange.of(survey)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<gama-local xmlns="{_NAMESPACE}">',
        "<network>",
        f"<description>{html.escape(exchange.heading)}</description>",
        f'<parameters sigma-apr="{decimal(exchange.sigma_km_mm)}" tol-abs="{_ANY_MISFIT_MM}"/>',
        "<points-observations>",
        *map(_point, exchange.points),
        "<height-differences>",
        *map(_dh, exchange.differences),
        "</height-differences>",
        "</points-observations>",
        "</network>",
        "</gama-local>",
    ]
    # As references, names survive a console or a shell that changes the encoding.
    text = "\n".join(lines).encode("ascii", "xmlcharrefreplace").decode("ascii")
    return Written(text + "\n", tuple(exchange.notes))


def _element(tag: str, texts: dict[str, str], numbers: dict[str, float], remark: str) -> str:
    given = texts | {name: decimal(one) for name, one in numbers.items() if not math.isnan(one)}
    start = " ".join([tag, *(f'{name}="{html.escape(text)}"' for name, text in given.items())])
    return f"<{start}><!-- {remark} --></{tag}>" if remark else f"<{start}/>"


def _point(point: Point) -> str:
    texts = {"id": point.name, "fix" if point.held else "adj": "z"}
    return _element("point", texts, {"z": point.height_m}, point.remark)


def _dh(running: Difference) -> str:
    texts = {"from": running.from_mark, "to": running.to_mark}
    numbers = {"val": running.dh_m, "stdev": running.sigma_mm, "dist": running.length_km}
    if not running.left_out:
        return _element("dh", texts, numbers, running.remark)
    # Two hyphens in a name would end the comment.
    inside = _element("dh", texts, numbers, "").replace("--", "-&#45;")
    return f"<!-- {', '.join(filter(None, [running.left_out, running.remark]))}: {inside} -->"
