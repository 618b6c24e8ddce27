"""Check, correct, adjust and convert geodetic leveling for the NGS Blue Book.

The names in `__all__` are the public interface; docs/api.md describes what they return.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ngsfmt.core.errors import InputError
from ngsfmt.version import VERSION as __version__

if TYPE_CHECKING:
    from ngsfmt.api import adjust, check, load_rule_book, read, write
    from ngsfmt.estimation.conditions import adjust_by_conditions
    from ngsfmt.leveling.crossings import plan_crossing, transfer_height
    from ngsfmt.leveling.formats.bluebook.layout_report import layout
    from ngsfmt.leveling.formats.geoid_grid import geoid_slope, geoid_slope_map
    from ngsfmt.leveling.formats.project.new_project import init
    from ngsfmt.leveling.reports.plots.crossing import draw_crossing
    from ngsfmt.leveling.simulation.projects import simulate

# Loaded on first use, so that `ngsfmt --help` does not wait for scipy.
_HOMES = {
    "adjust": "api",
    "adjust_by_conditions": "estimation.conditions",
    "check": "api",
    "draw_crossing": "leveling.reports.plots.crossing",
    "geoid_slope": "leveling.formats.geoid_grid",
    "geoid_slope_map": "leveling.formats.geoid_grid",
    "init": "leveling.formats.project.new_project",
    "layout": "leveling.formats.bluebook.layout_report",
    "load_rule_book": "api",
    "plan_crossing": "leveling.crossings",
    "read": "api",
    "simulate": "leveling.simulation.projects",
    "transfer_height": "leveling.crossings",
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
