"""The code blocks that NGS's crews key into a Leica level for the Translev program.

Their table is recalled, not verified against NGS's guide or a real file. So a block is read only
if it fits strictly, and the user is told. The values are taken to be:

    1   start of day      date MMDDYY, observer, instrument type, temperature scale (0 C, 1 F)
    2   equipment         level's serial, collimation in 0.1", serials of rods 1 and 2
    11  start of section  time HHMM, rod on the mark, temperature in 0.1 degree
    22  reject the last setup
    33  after a setup     lower and upper probe, in 0.1 degree
    99  end of section    time HHMM, rod on the mark, temperature, wind and sun digits
"""

import datetime
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import numpy as np

from ngsfmt.core.columns import Ints
from ngsfmt.core.provenance import InputRule, Notice, NoticeRule
from ngsfmt.core.words import counted, listed
from ngsfmt.io.grammar.row_scanner import Scan
from ngsfmt.io.input_file import InputFile
from ngsfmt.leveling.model import CollimationCheck, Equipment, LevelingRule, Runnings, Survey
from ngsfmt.leveling.model.equipment import MM_PER_M_PER_ARCSEC
from ngsfmt.leveling.model.turning_points import cut_after
from .log import Log, Row

DAY, EQUIPMENT, BEGIN, REJECT, PROBES, END, END_OF_DAY = 1, 2, 11, 22, 33, 99, 9999


class Block(NamedTuple):
    """A code block. Its information is None if it does not fit the table."""

    row: int
    file_line: int
    code: int
    info: list[Any] | None


def _date(number: int) -> datetime.date:
    return datetime.datetime.strptime(f"{number:06d}", "%m%d%y").date()


def _clock_s(number: int) -> int:
    clock = datetime.time(*divmod(number, 100))
    return clock.hour * 3600 + clock.minute * 60


def _among(allowed: range | tuple[int, ...]) -> Callable[[int], int]:
    return lambda number: allowed[allowed.index(number)]


_ANY, _ROD, _TENTHS = _among(range(10**8)), _among((1, 2)), _among(range(-500, 1400))
_WIND_AND_SUN = _among((0, 1, 2, 10, 11, 12, 20, 21, 22))
_INFORMATION: dict[int, tuple[Callable[[int], Any], ...]] = {
    DAY: (_date, _ANY, _ANY, _among((0, 1))),
    EQUIPMENT: (_ANY, _among(range(-9999, 10000)), _ANY, _ANY),
    BEGIN: (_clock_s, _ROD, _TENTHS),
    REJECT: (),
    PROBES: (_TENTHS, _TENTHS),
    END: (_clock_s, _ROD, _TENTHS, _WIND_AND_SUN),
    END_OF_DAY: (),
}


def blocks_of(rows: Scan) -> list[Block]:
    """The blocks with one of NGS's codes. Others are the crew's own, and mean nothing here."""
    is_code = rows.has("code")
    if not is_code.any():
        return []
    fields = ["code.TEXT", *(f"info_{n}.TEXT" for n in range(1, 5))]
    words = zip(*(rows.texts(field)[is_code].tolist() for field in fields), strict=True)
    blocks = []
    for row, (code, *info) in zip(np.flatnonzero(is_code).tolist(), words, strict=True):
        if code[1:].isdecimal() and int(code) in _INFORMATION:
            fitted = _fitted(_INFORMATION[int(code)], info)
            blocks.append(Block(row, int(rows.file_line[row]), int(code), fitted))
    return blocks


def _fitted(readers: tuple[Callable[[int], Any], ...], words: list[str]) -> list[Any] | None:
    if any(word.strip("+0") for word in words[len(readers) :]):
        return None
    try:
        # A minus keyed in stands after the fill of zeros.
        numbers = (int(word.lstrip("+0") if "-" in word else word) for word in words)
        return [reader(number) for reader, number in zip(readers, numbers, strict=False)]
    except (ValueError, OverflowError):
        return None


def _are_ngs(blocks: list[Block]) -> bool:
    """Whether some block is too particular to fit by chance."""
    return any(block.info and block.code in (DAY, BEGIN, END) for block in blocks)


def with_rejections(file: InputFile, log: Log, blocks: list[Block]) -> tuple[Log, list[Notice]]:
    """Strike the setup above each code 22."""
    rejections = [block for block in blocks if block.code == REJECT and block.info is not None]
    if not rejections:
        return log, []
    struck, resets, notices = log.struck.copy(), np.zeros(len(log), dtype=bool), []
    chain = np.flatnonzero(np.isin(log.kind, Row.OF_A_SETUP) & ~struck)
    backs, are_ngs = chain[log.kind[chain] == Row.BACK], _are_ngs(blocks)
    for block in rejections:
        place = int(np.searchsorted(chain, block.row))
        above = chain[max(place - 50, 0) : place]
        rows = _last_setup(log, above[~struck[above] & (log.line[above] == log.line[block.row])])
        again = backs[np.searchsorted(backs, block.row) :][:1]
        back_points = [log.point[row] for row in rows if log.kind[row] == Row.BACK]
        # In a file with no other sign of NGS's codes, 22 may be the crew's word for anything.
        if rows and (are_ngs or log.point[again].tolist() == back_points[:1]):
            struck[rows] = True
            resets[again[log.line[again] == log.line[block.row]]] = True
            rule: NoticeRule = InputRule.READING_ASSUMED
            message = (
                f"code 22 is read as NGS's rejection of the setup from row "
                f"{log.file_line[min(rows)]}; the level's totals cannot be compared across it"
            )
        else:
            rule = LevelingRule.DOUBTFUL_LINE
            message = "code 22 may be NGS's rejection of a setup, but nothing confirms it: none is"
            message += " left out"
        notices.append(file.notice(rule, message, block.file_line))
    return log.replace(struck=struck, resets_totals=resets), notices


def _last_setup(log: Log, above: Ints) -> list[int]:
    """The rows of the last setup among these, whole or begun; none if it is damaged."""
    rows: list[int] = []
    firsts = 0
    for row in above[::-1].tolist():
        if log.kind[row] == Row.DAMAGED:
            return []
        if log.kind[row] == Row.RESULT and rows:
            break
        rows.append(row)
        firsts += log.kind[row] != Row.RESULT and not log.is_second[row]
        if firsts == 2:
            break
    return rows


def with_blocks(file: InputFile, survey: Survey, blocks: list[Block]) -> Survey:
    """Cut the lines into the blocks' sections, and give those their dates, times and weather."""
    if not _are_ngs(blocks):
        return survey
    fitting = [block for block in blocks if block.info is not None]
    setup_lines = survey.setups.file_line
    below = np.searchsorted(setup_lines, [block.file_line for block in fitting]).tolist()
    ends_section = np.zeros(len(setup_lines) + 1, dtype=bool)
    ends_section[[n for n, b in zip(below, fitting, strict=True) if b.code in (BEGIN, END)]] = True
    survey = cut_after(survey, ends_section[1:])
    notes = _Notes(file, survey)
    for block, setup in zip(fitting, below, strict=True):
        notes.take(block, setup)
    return attrs.evolve(
        survey,
        runnings=survey.runnings.or_else(**Runnings.from_rows(notes.rows()).columns()),
        setups=survey.setups.replace(delta_t_c=notes.delta_t_c),
        equipment=Equipment(collimation_checks=tuple(notes.checks)),
    ).noting(*_told(file, blocks, notes.lacks_scale), *notes.doubts)


class _Notes:
    """What the blocks say, taken in the file's order."""

    def __init__(self, file: InputFile, survey: Survey) -> None:
        self.file = file
        self.running = survey.setups.running
        self.noted: list[dict[str, Any]] = [{} for _ in range(len(survey.runnings))]
        self.standing: list[dict[str, Any]] = [{} for _ in self.noted]  # from each running on
        self.delta_t_c = np.full(len(survey.setups), np.nan)
        self.checks: list[CollimationCheck] = []
        self.date: datetime.date | None = None
        self.is_fahrenheit: bool | None = None
        self.lacks_scale = False
        self.doubts: list[Notice] = []

    def take(self, block: Block, setup_below: int) -> None:
        """Note a block that stands above this setup."""
        info: list[Any] = block.info or []
        has_next = setup_below < len(self.running)
        standing = self.standing[self.running[setup_below]] if has_next else {}
        if block.code == DAY:
            self.date, self.is_fahrenheit = info[0], bool(info[3])
            standing |= {"date": self.date, "observer": str(info[1])}
        elif block.code == END_OF_DAY:
            self.date = standing["date"] = standing["observer"] = None
        elif block.code == EQUIPMENT:
            standing |= {"level": str(info[0]), "rod_1": str(info[2]), "rod_2": str(info[3])}
            mm_per_m = info[1] / 10 * MM_PER_M_PER_ARCSEC
            place: dict[str, Any] = {"file": self.file.name, "file_line": block.file_line}
            self.checks.append(CollimationCheck(mm_per_m, date=self.date, **place))
        elif block.code == BEGIN and has_next:
            noted = {"start_s": info[0], "start_temp_c": self._celsius(block, info[2])}
            self.noted[self.running[setup_below]] |= noted | {"rod": info[1]}
        elif block.code == END and setup_below:
            wind, sun = divmod(info[3], 10)
            noted = {"end_s": info[0], "end_temp_c": self._celsius(block, info[2])}
            self.noted[self.running[setup_below - 1]] |= noted | {"wind": wind, "sun": sun}
        elif block.code == PROBES and setup_below:
            lower_c, upper_c = (self._celsius(block, tenths) for tenths in info)
            self.delta_t_c[setup_below - 1] = upper_c - lower_c

    def rows(self) -> list[dict[str, Any]]:
        """The columns of each running."""
        rows, standing = [], {"file": self.file.name}
        for changed, noted in zip(self.standing, self.noted, strict=True):
            standing |= changed
            row: dict[str, Any] = standing | noted
            if row.pop("rod", 1) == 2:
                row["rod_1"], row["rod_2"] = row.get("rod_2"), row.get("rod_1")
            if row.get("end_s", np.nan) < row.get("start_s", np.nan):
                row["end_s"] += 86400
            rows.append(row)
        return rows

    def _celsius(self, block: Block, tenths: int) -> float:
        if self.is_fahrenheit is None:
            self.lacks_scale = True
            return np.nan
        temp_c = (tenths / 10 - 32) / 1.8 if self.is_fahrenheit else tenths / 10
        if Runnings.schema()["air_temp_c"].is_outside(temp_c):
            # The codes' meanings are not verified, so a running is not lost for one of them.
            message = f"{temp_c:g} C is no temperature that a crew could work in, and is not used"
            doubt = self.file.notice(LevelingRule.DOUBTFUL_LINE, message, block.file_line)
            self.doubts.append(doubt)
            return np.nan
        return temp_c


def _told(file: InputFile, blocks: list[Block], lacks_scale: bool) -> list[Notice]:
    fitting = [block for block in blocks if block.info is not None]
    codes = listed(list(map(str, sorted({block.code for block in fitting}))), len(_INFORMATION))
    message = (
        f"{counted(len(fitting), 'code block')} ({codes}) read by NGS's Translev table, which is "
        "recalled and not verified; temperatures and collimation are taken to be in tenths"
    )
    if lacks_scale:
        message += "; temperatures above the first code 1, which gives their scale, are not used"
    notices = [file.notice(InputRule.READING_ASSUMED, message, fitting[0].file_line)]
    for block in blocks:
        if block.info is None:
            message = f"this code {block.code} does not fit NGS's Translev table, and is not used"
            notices.append(file.notice(LevelingRule.DOUBTFUL_LINE, message, block.file_line))
    return notices
