"""The grammars, rule books and templates that ship with the program."""

from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path


def shipped(folder: str) -> Traversable:
    """The folder "grammars", "validators" or "templates"."""
    try:
        return resources.files(f"ngsfmt.{folder}")
    except ModuleNotFoundError:
        # Python started in a checkout imports that, and there they lie beside the package.
        return Path(__file__).parents[1] / folder
