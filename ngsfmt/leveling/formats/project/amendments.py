"""The user's corrections to raw files: what they pick out, and points renamed."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from ngsfmt.core.columns import Texts
from ngsfmt.core.errors import suggest
from ngsfmt.core.validation import Fault
from ngsfmt.core.words import counted
from ngsfmt.io.project.entries import Entry, FileName, LineNumber
from ngsfmt.leveling.model import LevelingRule, Notice, Survey
from ngsfmt.leveling.model.tables import BACK, FORE
from .running_index import FileNames, RunningIndex, Selector

# Every column that names a point.
_NAMING = {
    "runnings": ("from_mark", "to_mark"),
    "setups": ("from_point", "to_point"),
    "sights": ("point",),
    "marks": ("name",),
}


@attrs.frozen(kw_only=True)
class Amendment:
    """One [[rejections]], and what a rename has in common with it."""

    entry: Entry
    file: FileName = ""
    file_line: LineNumber = 0
    from_: str = ""
    to: str = ""
    reason: str

    def __attrs_post_init__(self) -> None:
        if self.file_line and not self.file:
            raise Fault("needs its file", "Add file = ... to this table.", ("file_line",))

    @property
    def selector(self) -> Selector:
        """What it says of the running, or of the file."""
        return Selector(self.file, self.file_line, self.from_, self.to)

    def running(self, index: RunningIndex) -> int:
        """The one running that it picks."""
        rows = index.select(self.selector)
        if not rows:
            cure = f"Correct file, file_line, from or to: {index.hint(self.selector)}."
            raise self.entry.fault(f"there is no running {self.selector}", cure)
        if len(rows) > 1:
            cause = f"there are {counted(len(rows), 'running')} {self.selector}"
            cure = f"Add file and file_line to pick one of {index.describe(rows)}."
            raise self.entry.fault(cause, cure)
        return rows[0]


@attrs.frozen(kw_only=True)
class Rename(Amendment):
    """One [[renames]]."""

    point: str
    new_name: str

    def notice(self, where: str) -> Notice:
        """What the report says of it."""
        message = f"{self.point} is read as {self.new_name} {where}: {self.reason}"
        file, line = self.entry.place.values()
        return Notice(LevelingRule.POINT_RENAMED, message, file, line, (self.new_name,))


class Renames:
    """Each [[renames]]. Those of a kind apply at once, so that two names can be swapped."""

    def __init__(self, project: Entry, folder: Path) -> None:
        every = [entry.record(Rename, entry=entry) for entry in project.entries("renames")]
        self.of_points = [one for one in every if not one.selector.is_of_one_running]
        self.of_ends = [one for one in every if one.selector.is_of_one_running]
        self.former: dict[tuple[str, str], set[str]] = {}
        self.notices: list[Notice] = []
        self._folder = folder

    def rename_points(self, surveys: Sequence[Survey]) -> list[Survey]:
        """Rename wherever the name occurs: in the one file named, or else in all of them."""
        if not self.of_points:
            return list(surveys)
        places = {place for survey in surveys for place in _places(survey)}
        new_names: dict[tuple[str, str], str] = {}
        # A rename in one file is an exception to a rename everywhere.
        for wide in (True, False):
            these: dict[tuple[str, str], str] = {}
            for one in self.of_points:
                if wide == (not one.selector.file):
                    found = self._occurrences(one, places)
                    if these.keys() & found:
                        raise one.entry.fault(f"{one.point} is renamed twice", "Remove one.")
                    these |= dict.fromkeys(found, one.new_name)
                    self.notices.append(one.notice(str(one.selector) or "in every file"))
            new_names |= these
        for (file, name), new_name in new_names.items():
            self.former.setdefault((file, new_name), set()).add(name)
        return [_renamed(survey, new_names) for survey in surveys]

    def _occurrences(self, one: Rename, places: set[tuple[str, str]]) -> set[tuple[str, str]]:
        files = {file for file, _ in places}
        if one.selector.file:
            files = set(FileNames(files, self._folder)(one.selector.file))
            if len(files) != 1:
                cause = f"{one.selector.file} names {counted(len(files), 'input file')}"
                raise one.entry.fault(cause, "Write its path as [inputs] does.", "file")
        if found := {(file, one.point) for file in files} & places:
            return found
        names = sorted({name for file, name in places if file in files})
        guess = suggest(one.point, names)
        cure = guess if guess.startswith("Did") else "Write the name as the file has it."
        raise one.entry.fault(
            f"there is no point {one.point!r} {one.selector}".strip(), cure, "point"
        )

    def rename_ends(self, survey: Survey) -> Survey:
        """Rename one end of one running. Of a running that ends where it began, the closing one."""
        if not self.of_ends:
            return survey
        index, runnings = RunningIndex(survey, self._folder, self.former), survey.runnings
        new_names: dict[tuple[int, str], str] = {}
        for one, row in [(one, one.running(index)) for one in self.of_ends]:
            ends = {runnings.from_mark[row]: "from", runnings.to_mark[row]: "to"}
            if one.point not in ends:
                cause = f"{one.point!r} is not an end of {index.describe([row])}"
                cure = "Name one of its ends. To rename a turning point, give only its file."
                raise one.entry.fault(cause, cure, "point")
            if (row, ends[one.point]) in new_names:
                raise one.entry.fault(f"{one.point} is renamed twice", "Remove one.")
            new_names[row, ends[one.point]] = one.new_name
            self.former.setdefault((runnings.file[row], one.new_name), set()).add(one.point)
            self.notices.append(one.notice(f"in the running {index.describe([row])}"))
        for (row, end), new_name in new_names.items():
            survey = _with_end_named(survey, row, end, new_name)
        return survey


def _with_end_named(survey: Survey, row: int, end: str, name: str) -> Survey:
    """The name changes in the running, in its first or last setup, and in that setup's sights."""
    own = np.flatnonzero(survey.setups.running == row)
    setup, kind = (own[:1], BACK) if end == "from" else (own[-1:], FORE)
    sights = np.isin(survey.sights.setup, setup) & (survey.sights.kind == kind)
    for table, column, rows in (
        ("runnings", f"{end}_mark", row),
        ("setups", f"{end}_point", setup),
        ("sights", "point", sights),
    ):
        names = getattr(getattr(survey, table), column).copy()
        names[rows] = name
        survey = _with_column(survey, table, column, names)
    return survey


def _places(survey: Survey) -> set[tuple[str, str]]:
    tables = ((getattr(survey, table), names) for table, names in _NAMING.items())
    return {
        place
        for table, names in tables
        for name in names
        for place in zip(table.file.tolist(), getattr(table, name).tolist(), strict=True)
    }


def _with_column(survey: Survey, table: str, name: str, column: Texts | list[str]) -> Survey:
    return attrs.evolve(survey, **{table: getattr(survey, table).replace(**{name: column})})


def _renamed(survey: Survey, new_names: dict[tuple[str, str], str]) -> Survey:
    for table, names in _NAMING.items():
        rows = getattr(survey, table)
        for name in names:
            places = zip(rows.file.tolist(), getattr(rows, name).tolist(), strict=True)
            survey = _with_column(survey, table, name, [new_names.get(p, p[1]) for p in places])
    return survey
