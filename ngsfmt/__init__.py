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
    from ngsfmt.formats.rule_books import load_rule_book

# Loaded on first use, so that `ngsfmt --help` does not wait for scipy.
_HOMES = {
    "adjust": "api",
    "adjust_by_conditions": "adjustment.conditions",
    "check": "api",
    "load_rule_book": "formats.rule_books",
    "read": "api",
    "write": "api",
}

__all__ = [
    "InputError",
    "__version__",
    "adjust",
    "adjust_by_conditions",
    "check",
    "load_rule_book",
    "read",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ngsfmt' has no attribute {name!r}")
    return getattr(import_module(f"ngsfmt.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
