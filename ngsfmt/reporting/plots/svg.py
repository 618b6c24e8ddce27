"""A figure as SVG that can stand alone or inside a page. Its text stays text."""

import hashlib
import io
import re
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

DPI = 200  # of a PNG, and of what is too dense to be drawn as lines
_WIDEST_FONT = 1.2  # how much wider than in matplotlib's font a label may come out
_ROOT = {
    "xmlns": "http://www.w3.org/2000/svg",
    "font-family": "'Segoe UI', 'Helvetica Neue', Arial, 'Liberation Sans', sans-serif",
    "stroke-linejoin": "round",
}
# SVG's name for each alignment, and the share of the label that lies before its anchor.
_ANCHORS = {"left": ("start", 0.0), "center": ("middle", 0.5), "right": ("end", 1.0)}
_PREFIX = "\0"  # stands for the ids' prefix until the text is known; no XML can hold it


def in_font(text: str, weight: Any = "normal") -> str:
    """The text, with a sign one em wide for each letter that matplotlib's font lacks."""
    font = get_font(findfont(FontProperties(weight=weight)))
    return "".join(letter if font.get_char_index(ord(letter)) else "\ufffd" for letter in text)


@lru_cache(4096)
def extent_pt(text: str, size_pt: float, weight: Any = "normal") -> tuple[float, float, float]:
    """A label's width, height and descent in matplotlib's font."""
    font = FontProperties(size=size_pt, weight=weight)
    return text_to_path.get_text_width_height_descent(in_font(text, weight), font, ismath=False)


class _Renderer(RendererSVG):
    """Writes text as text, which matplotlib's own does only by a global setting."""

    def __init__(self, figure: Figure, file: io.StringIO) -> None:
        blank = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        super().__init__(*figure.bbox.size, file, image_dpi=DPI, metadata=blank)  # type: ignore[no-untyped-call]
        self.reached = [0j, complex(*figure.bbox.size)]  # by the figure or a label, as x + iy

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return extent_pt(s, prop.get_size(), prop.get_weight())

    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, mtext: Any, **_: Any
    ) -> None:
        size_pt, weight = prop.get_size(), prop.get_weight()
        width_pt, along = extent_pt(s, size_pt, weight)[0], np.exp(-1j * np.radians(angle))
        anchor, share = _ANCHORS[mtext.get_ha() if mtext and not angle else "center"]
        at = complex(x, y) + share * width_pt * along
        # Narrow letters gain most in another font, so none is taken for less than half an em.
        widest_pt = _WIDEST_FONT * max(width_pt, len(s) * size_pt / 2)
        for end in (-share * widest_pt, (1 - share) * widest_pt):
            self.reached += [at + end * along, at + (end - 1j * size_pt) * along]
        style = f"font-size: {size_pt:g}px; font-weight: {weight}; text-anchor: {anchor}"
        place = f"translate({at.real:.3f} {at.imag:.3f}) rotate({-angle:zg})"
        self.writer.element("text", s, style=style, fill=to_hex(gc.get_rgb()), transform=place)  # type: ignore[no-untyped-call]


class _Canvas(FigureCanvasSVG):
    def get_renderer(self) -> _Renderer:
        """What a figure with fitted margins measures its labels with."""
        return _Renderer(self.figure, io.StringIO())


def svg_of(figure: Figure) -> str:
    """One <svg> element, grown where a label could reach past the figure in some font.

    The same figure gives the same text, with ids that no other shares.
    """
    _Canvas(figure).figure.set_dpi(72)
    renderer = _Renderer(figure, file := io.StringIO())
    width_in, height_in = figure.get_size_inches()
    mixed: Any = MixedModeRenderer(figure, width_in, height_in, DPI, renderer)  # type: ignore[no-untyped-call]
    figure.draw(mixed)
    mixed.finalize()
    root = ElementTree.fromstring(file.getvalue())
    x, y = np.real(renderer.reached), np.imag(renderer.reached)
    root.attrib |= {"width": f"{np.ptp(x):.1f}pt", "height": f"{np.ptp(y):.1f}pt"}
    root.set("viewBox", f"{x.min():z.1f} {y.min():z.1f} {np.ptp(x):.1f} {np.ptp(y):.1f}")
    return _for_any_page(root)


def _for_any_page(root: ElementTree.Element) -> str:
    ids: dict[str, str] = {}  # matplotlib's are random

    def renamed(match: re.Match[str]) -> str:
        return "#" + ids.setdefault(match[1], f"{_PREFIX}-{len(ids)}")

    for element in root.iter():
        # HTML knows SVG's names only without namespace prefixes.
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        for key, value in element.items():
            if key in ("href", "clip-path", "style"):
                element.set(key, re.sub(r"(?:^|(?<=url\())#([\w-]+)", renamed, value))
    for element in root.iter():
        # Inside a page, matplotlib's style sheet would apply to the whole page.
        element[:] = [child for child in element if child.tag != "style"]
        if (old := element.attrib.pop("id", "")) in ids:
            element.set("id", ids[old])
        element.tail = None
    root.attrib |= _ROOT
    text = ElementTree.tostring(root, encoding="unicode") + "\n"
    return text.replace(_PREFIX, "p" + hashlib.sha256(text.encode()).hexdigest()[:8])
