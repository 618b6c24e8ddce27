"""Check, correct, adjust and convert geodetic leveling for the NGS Blue Book.

The names in `__all__` are the public interface; docs/api.md describes what they return.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ngsfmt.errors import InputError
from ngsfmt.version import VERSION as __version__

if TYPE_CHECKING:
    from ngsfmt.adjustment.conditions import adjust_by_conditions
    from ngsfmt.api import adjust, check, read, write
    from ngsfmt.crossings import plan_crossing, transfer_height
    from ngsfmt.formats.bluebook.fit import layout
    from ngsfmt.formats.geoid_grid import geoid_slope, geoid_slope_map
    from ngsfmt.formats.project.starting import init
    from ngsfmt.formats.rule_books import load_rule_book
    from ngsfmt.reports.plots.crossing import draw_crossing
    from ngsfmt.simulation.projects import simulate

# Loaded on first use, so that `ngsfmt --help` does not wait for scipy.
_HOMES = {
    "adjust": "api",
    "adjust_by_conditions": "adjustment.conditions",
    "check": "api",
    "draw_crossing": "reports.plots.crossing",
    "geoid_slope": "formats.geoid_grid",
    "geoid_slope_map": "formats.geoid_grid",
    "init": "formats.project.starting",
    "layout": "formats.bluebook.fit",
    "load_rule_book": "formats.rule_books",
    "plan_crossing": "crossings",
    "read": "api",
    "simulate": "simulation.projects",
    "transfer_height": "crossings",
    "write": "api",
}

__all__ = [
    "InputError",
    "__version__",
    "adjust",
    "adjust_by_conditions",
    "check",
    "draw_crossing",
    "geoid_slope",
    "geoid_slope_map",
    "init",
    "layout",
    "load_rule_book",
    "plan_crossing",
    "read",
    "simulate",
    "transfer_height",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ngsfmt' has no attribute {name!r}")
    return getattr(import_module(f"ngsfmt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
