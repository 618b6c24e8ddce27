"""Drawing beside a program that uses matplotlib too, and in several threads.

Our style is set on each figure and its artists, on top of matplotlib's defaults. So a program that
has kept the defaults never has a setting written.

A setting that the program has changed cannot always be overruled on an artist: matplotlib reads
`lines.scale_dashes`, `path.simplify`, `axes.autolimit_mode`, `svg.image_inline`, `text.hinting` and
`pdf.fonttype`, among others, from the global table while it draws. The changed settings alone are
therefore at their defaults while one plot is drawn. A thread that plots meanwhile sees that.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

# These steer windows and notebooks, and have no part in a picture.
_NOT_OF_PICTURES = ("backend", "interactive", "keymap", "toolbar", "webagg", "animation")
_DEFAULTS: dict[Any, Any] = {
    name: value
    for name, value in matplotlib.rcParamsDefault.items()
    if not name.startswith(_NOT_OF_PICTURES)
}
_ONE_AT_A_TIME = threading.Lock()  # matplotlib's caches of fonts and text are not thread safe


@contextmanager
def default_settings() -> Iterator[None]:
    """Make and save a figure inside this, or decorate the function that does. It does not nest."""
    settings = matplotlib.rcParams
    with _ONE_AT_A_TIME:
        changed = {name: settings[name] for name in _DEFAULTS if settings[name] != _DEFAULTS[name]}
        try:
            settings.update({name: _DEFAULTS[name] for name in changed})
            yield
        finally:
            settings.update(changed)
