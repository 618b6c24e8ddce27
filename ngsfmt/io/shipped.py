"""The grammars, rule books and templates that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def shipped(folder: str) -> Path:
    """The folder "grammars", "validators" or "templates". In a checkout: beside the package."""
    return _PACKAGE / folder if (_PACKAGE / folder).is_dir() else _PACKAGE.parent / folder
