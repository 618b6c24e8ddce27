"""One of several data sets that are each judged on their own."""

import os
from pathlib import Path

import attrs

from ngsfmt.core.errors import InputError
from ngsfmt.leveling.results import Result
from ngsfmt.rules.book import ERROR, WARNING
from ngsfmt.rules.findings import ACCEPTED

UNREADABLE = "could-not-check"  # stands where a rule's name would


@attrs.frozen
class Judged:
    """An input, and its result or the reason why there is none."""

    input: str
    result: Result | InputError

    @classmethod
    def alone(cls, result: Result) -> "Judged":
        """A survey under the name of its first file that is no mere list of marks."""
        sources = result.survey.sources
        paths = [one.path for one in sources if one.runnings] or [one.path for one in sources]
        return cls(paths[0] if paths else "survey", result)

    def path_for(self, file: str) -> Path:
        """The file that CI should point at: relative to the working folder, if it is within it."""
        path = Path(os.path.normpath(file or self.input))
        if not file and isinstance(self.result, Result) and path.is_dir():
            path = Path(Judged.alone(self.result).input)
        return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def fails(result: Result, strict: bool) -> bool:
    """Whether the exit status is 1."""
    counts = result.judgement.counts
    return bool(counts[ERROR] or (strict and (counts[WARNING] or result.verdict != ACCEPTED)))
