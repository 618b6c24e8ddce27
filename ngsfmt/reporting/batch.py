"""One of several data sets that are each judged on their own."""

import os
from pathlib import Path

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.rules.results import Checked, Result
from .presentation import Presentation

UNREADABLE = "could-not-check"  # stands where a rule's name would


@attrs.frozen
class Judged:
    """An input, and its result or the reason why there is none."""

    input: str
    result: Result | InputError
    presentation: Presentation

    def path_for(self, file: str) -> Path:
        """The file that CI should point at: relative to the working folder, if it is within it."""
        path = Path(os.path.normpath(file or self.input))
        if not file and isinstance(self.result, Checked) and path.is_dir():
            path = Path(main_file(self.result))
        return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def main_file(result: Result) -> str:
    """A survey's first file that is no mere list of marks."""
    sources = result.survey.sources
    paths = [one.path for one in sources if one.has_observations] or [one.path for one in sources]
    return paths[0] if paths else "survey"
