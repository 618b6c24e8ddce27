"""STAR*NET data files: the L lines, and the heights on E, C and P lines."""

import re
from collections import Counter
from statistics import median
from typing import Any

import attrs

from ngsfmt.core.words import counted, listed
from ngsfmt.io.grammar.parsers import parse_line
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.notice_list import NoticeList
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import InputRule, LevelingRule, Marks, Notice, Runnings, Survey
from .export import height_columns, kind_in
from .starnet_settings import DISTANCE, LENGTH_UNITS_M, TURNS, Settings
from .starnet_writer import write

__all__ = ["read", "recognise", "write"]

_FORMS = {
    "L": "L from-to difference length [standard error]",
    "E": "E station height [standard error]",
    "C": "C station north east [height] [standard errors]",
}
_ANY_FORM = "a STAR*NET code such as L or E, an option such as .UNITS, or a # comment"
_SIGNATURE = re.compile(
    r"^[^\S\n]*("
    r"L[^\S\n]+[^\s,;-]+-(?!\d\d-\d\d)\S+[^\S\n]+[-+]?\.?\d"  # leveling
    r"|E[^\S\n]+\S+[^\S\n]+[-+]?[\d.]+[^\S\n]*!"  # fixed stations
    r"|[CP][^\S\n]+\S+([^\S\n]+[-+\d.]+){2,3}[^\S\n]*!"
    r"|(DM|SS|[ABMT])[^\S\n]+(?!\d+-\d\d-\d\d)\S+[^\S\n]+\d+-\d+-\d"  # angles may come first
    r"|\.(UNITS|SEP|SEPARATOR|[23]D)\b|G1[^\S\n]+\S+-\S)",
    re.IGNORECASE | re.MULTILINE,
)
_FIXED, _FREE, _DEFAULT = "!*&"
# Few sections take more setups than this, and few are shorter in metres or feet.
_USUAL_TURNS = 30


def recognise(file: InputFile) -> bool:
    """Whether some line could only be STAR*NET's."""
    return bool(_SIGNATURE.search(file.head))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each L line, and a mark for each height."""
    notices = NoticeList(file)
    reader = _Reader(file, notices, Settings(notices, options))
    for line, text in enumerate(file.lines, 1):
        reader.take(text.replace("\ufeff", " "), line)  # left where two files were joined
    return reader.survey()


@attrs.frozen
class _Level:
    """An L line, whose last number cannot be understood before all are seen."""

    row: dict[str, Any]
    length: str
    unit_m: float
    stated: str  # what a comment says that the lengths are


@attrs.define
class _Reader:
    file: InputFile
    notices: NoticeList
    settings: Settings
    levels: list[_Level] = attrs.Factory(list)
    marks: list[dict[str, Any]] = attrs.Factory(list)
    others: Counter[str] = attrs.Factory(Counter)
    switched_off: list[int] = attrs.Factory(list)

    def take(self, text: str, line: int) -> None:
        code = "".join(text.split(maxsplit=1)[:1]).upper()
        if not self.settings.data_on and not self.settings.is_switch(code):
            if code == "L":
                self.switched_off.append(line)
            return
        tree = parse_line(self.file, "starnet", text, line, _FORMS.get(code, _ANY_FORM))
        if isinstance(tree, Notice):
            self.notices.append(tree)
            return
        record: Any = tree.children[0]
        remark = str(tree.children[-1] or "")
        if record is None:
            self.settings.heed_comment(remark)
            return
        fields = [str(child or "") for child in record.children]
        if record.data == "level":
            self._level(fields, remark, line)
        elif record.data == "option":
            self.settings.heed_option(fields[0], fields[1:], line)
        elif record.data == "other":
            self.others[code] += 1
        else:
            self._station(code, fields[1], fields[2:], remark, line)

    def _level(self, fields: list[str], remark: str, line: int) -> None:
        stations, dh, length, error = fields
        separator = self.settings.separator
        names = stations.split(separator)
        if len(names) != 2 or not all(names):
            message = f"{stations!r} is not two names with one {separator!r} between them"
            cure = "; names that hold it need another .SEPARATOR" if len(names) > 2 else ""
            self.notices.append(self.file.malformed(message + cure, line))
            return
        unit_m = self.settings.unit_m(line)
        start, end = map(self.settings.name_of, names)
        row = {"from_mark": start, "to_mark": end, "kind": kind_in(remark), "file_line": line}
        row["dh_m"] = round(float(dh) * unit_m, 12)
        if error == _FREE:
            row |= {"rejected": True, "rejection_reason": "freed with * in the STAR*NET file"}
        elif error == _FIXED:
            message = f"{start} to {end} is fixed with !, but is adjusted like the other runnings"
            self.notices.note(LevelingRule.ADJUSTED_DIFFERENTLY, message, line)
        elif error not in ("", _DEFAULT):
            row["sigma_mm"] = round(float(error) * unit_m * 1000, 12)
        self.levels.append(_Level(row, length, unit_m, self.settings.lengths))

    def _station(self, code: str, name: str, values: list[str], remark: str, line: int) -> None:
        if code[0] != "E":
            # Two or three coordinates, then a standard error for each or for none.
            if len(values) in (2, 4) and len({value in "!*&" for value in values[2:]}) < 2:
                return
            if len(values) not in (3, 6) or not re.fullmatch(r"[-+]?[\d.]+(e.*)?", values[2], re.I):
                cause = f"{name} has no height that is followed by three standard errors or none"
                message = f"{cause}; the line is not used"
                self.notices.note(LevelingRule.ADJUSTED_DIFFERENTLY, message, line)
                return
            values = [values[2], "".join(values[5:])]
        if code.endswith("H") or self.settings.ellipsoidal:
            message = f"{name}'s height is above the ellipsoid"
            self.notices.note(LevelingRule.DATA_NOT_USED, message, line)
            return
        height, error = values
        name, weighted = self.settings.name_of(name), error not in ("", _FIXED, _FREE)
        if weighted:
            message = f"{name}'s height has a standard error: it is listed, not held or weighted"
            self.notices.note(LevelingRule.ADJUSTED_DIFFERENTLY, message, line)
        height_m = round(float(height) * self.settings.unit_m(line), 12)
        columns = height_columns(height_m, error == _FIXED, weighted, remark)
        self.marks.append({"name": name, "file_line": line, **columns})

    def survey(self) -> Survey:
        others = listed([f"{count:,} {code}" for code, count in self.others.most_common()])
        if self.switched_off:
            message = f".DATA OFF switches off {counted(len(self.switched_off), 'L line')}"
            self.notices.note(LevelingRule.DATA_NOT_USED, message, self.switched_off[0])
        damaged = any(notice.rule == InputRule.MALFORMED_RECORD for notice in self.notices)
        if not self.levels and (others or not (self.marks or damaged)):
            found = [f"the file has other lines: {others}"] if others else []
            found += [notice.message for notice in self.notices[:1]]
            cause = "; ".join(["no leveling observations: there is no L line to use", *found])
            raise self.file.error(cause, "Give the data file that holds the differential levels.")
        if others:
            message = f"lines that are not leveling are passed over: {others}"
            self.notices.note(LevelingRule.DATA_NOT_USED, message)
        self.settings.note_assumptions()
        self._doubt_the_end()
        runnings = Runnings.from_rows(self._with_lengths())
        marks = Marks.from_rows(self._useful_marks())
        return Survey(runnings, marks, notices=tuple(self.notices))

    def _doubt_the_end(self) -> None:
        """Typed files often lack the last line end, so it takes lost decimals to raise a doubt."""
        if len(self.levels) > 1 and self.levels[-1].row["file_line"] == len(self.file.lines):
            last = self.levels[-1].length
            *others, decimals = (len(level.length.partition(".")[2]) for level in self.levels)
            if self.file.text.endswith(last) and decimals < min(others):
                message = f"the file ends at the length {last}, which may have lost digits"
                self.notices.note(LevelingRule.POSSIBLY_CUT_SHORT, message, len(self.file.lines))

    def _useful_marks(self) -> list[dict[str, Any]]:
        """A 3D job gives every station a rough height, leveled or not."""
        leveled = {level.row[end] for level in self.levels for end in ("from_mark", "to_mark")}
        useful = [m for m in self.marks if "height_m" in m or m["name"] in leveled or not leveled]
        # Where a station is listed twice, the first height counts: let it be the fixed level.
        return sorted(useful, key=lambda mark: not mark.get("fixed"))

    def _with_lengths(self) -> list[dict[str, Any]]:
        measured = [level for level in self.levels if level.length != "?" and float(level.length)]
        guess = self._distance_or_turns([level for level in measured if not level.stated])
        for level in measured:
            kind, length = level.stated or guess, float(level.length)
            if kind == TURNS:
                level.row["setups"] = length
            else:
                unit_m = LENGTH_UNITS_M.get(kind, level.unit_m)
                level.row["length_km"] = round(length * unit_m / 1000, 12)
        return [level.row for level in self.levels]

    def _distance_or_turns(self, levels: list[_Level]) -> str:
        """Only the project file says which; a fraction, though, cannot be a count."""
        if not levels:
            return DISTANCE
        usual, line = median(float(level.length) for level in levels), levels[0].row["file_line"]
        whole = all(level.length.isdigit() for level in levels)
        kind = TURNS if whole and usual <= _USUAL_TURNS else DISTANCE
        if whole or usual < 10:
            taken = "turns, so lengths are unknown" if kind == TURNS else "distances"
            message = (
                f"the L lines' lengths, about {usual:g}, are taken as {taken}; to say what they "
                "are, put '# lengths: distance' (or turns, km, miles) above them"
            )
            self.notices.note(LevelingRule.SETTING_ASSUMED, message, line)
        return kind
