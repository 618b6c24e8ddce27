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
    "api": ("adjust", "check", "load_rule_book", "read", "write"),
    "estimation.conditions": ("adjust_by_conditions",),
    "leveling.crossings": ("plan_crossing", "transfer_height"),
    "leveling.formats.bluebook.layout_report": ("layout",),
    "leveling.formats.geoid_grid": ("geoid_slope", "geoid_slope_map"),
    "leveling.formats.project.new_project": ("init",),
    "leveling.reports.plots.crossing": ("draw_crossing",),
    "leveling.simulation.projects": ("simulate",),
}
__all__ = ["InputError", "__version__", "adjust", "check", "load_rule_book", "read", "write"]
__all__ += ["adjust_by_conditions", "init", "layout", "simulate"]
__all__ += ["draw_crossing", "geoid_slope", "geoid_slope_map", "plan_crossing", "transfer_height"]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"ngsfmt.{home}"), name)
    raise AttributeError(f"module 'ngsfmt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
