"""The style that all plots share, and a figure as SVG that can stand alone or inside a page.

Draw inside `with plot_style():`, or decorate the drawing function with `@plot_style()`.
Colour never carries a meaning alone: what is marked also differs in shape, weight or dashes.
"""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.figure import Figure

INK, BLUE, RED, GREY, PALE = "#1c2530", "#2c6a9e", "#a31515", "#66717d", "#e3e8ed"
WIDTH_IN = 6.8  # within the margins of both Letter and A4

_STYLE: dict[str, Any] = {
    "agg.path.chunksize": 10_000,
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "font.size": 8.5,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "lines.color": BLUE,
    "lines.linewidth": 1.2,
    "savefig.dpi": 200,  # of what is too dense to be drawn as lines
    "svg.fonttype": "none",
    "svg.hashsalt": "ngsfmt",  # otherwise ids are random
    "text.color": INK,
    "text.parse_math": False,  # a mark may be named $x$
    "xtick.color": GREY,
    "ytick.color": GREY,
}
_ROOT = {
    "xmlns": "http://www.w3.org/2000/svg",
    "font-family": "'Segoe UI', 'Helvetica Neue', Arial, 'Liberation Sans', sans-serif",
    "stroke-linejoin": "round",
}
_FONT_LIST = re.compile(r"font-family:[^;]*;?|(?<=px) '[^;]*")


@contextmanager
def plot_style() -> Iterator[None]:
    """Our settings on matplotlib's defaults, whatever the user's matplotlibrc says."""
    settings: Any = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"} | _STYLE
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        # Text stays text, so the viewer's fonts draw it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def svg_of(figure: Figure) -> str:
    """One <svg> element. The same figure gives the same text, with ids that no other shares."""
    buffer = io.BytesIO()
    with plot_style():
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(buffer, format="svg", metadata=blank)
    prefix = "p" + hashlib.sha256(buffer.getvalue()).hexdigest()[:8]
    root = ElementTree.fromstring(buffer.getvalue())
    ids: dict[str, str] = {}

    def renamed(match: re.Match[str]) -> str:
        return "#" + ids.setdefault(match[1], f"{prefix}-{len(ids)}")

    for element in root.iter():
        # HTML knows SVG's names only without namespace prefixes.
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        for key, value in element.items():
            if key in ("href", "clip-path", "style"):
                element.set(key, re.sub(r"(?:^|(?<=url\())#([\w-]+)", renamed, value))
        if element.tag in ("text", "tspan"):
            element.set("style", _FONT_LIST.sub("", element.get("style", "")))
    for element in root.iter():
        # Inside a page, matplotlib's style sheet would apply to the whole page.
        element[:] = [child for child in element if child.tag != "style"]
        if (old := element.attrib.pop("id", "")) in ids:
            element.set("id", ids[old])
        element.tail = None
    root.attrib |= _ROOT
    return ElementTree.tostring(root, encoding="unicode") + "\n"
