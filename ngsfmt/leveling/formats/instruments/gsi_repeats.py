"""Readings that the crew of a Leica NA took again. The old ones stay in the file."""

import numpy as np

from ngsfmt.core.columns import Bools
from ngsfmt.io.grammar.row_scanner import Scan
from ngsfmt.io.input_file import InputFile
from ngsfmt.leveling.model import LevelingRule, Notice
from .log import Log, Row

_READINGS = ("BACK", "FORE", "BACK2", "FORE2", "INTERMEDIATE", "SETOUT", "SINGLE")
_INDEXES = {name: number for number, name in enumerate(_READINGS, 1)}
# A setup has at most four readings and a result, and the next may have begun.
_REACH = 9


def struck_by_repeats(file: InputFile, rows: Scan, log: Log) -> tuple[Bools, list[Notice]]:
    """Which rows the repeat blocks strike out, and the blocks that find nothing to strike."""
    struck = np.zeros(len(log), dtype=bool)
    if not rows.has("repeat").any():
        return struck, []
    index = rows.chosen("reading.INDEX", _INDEXES, 0).tolist()
    repeated = rows.chosen("repeat.INDEX", _INDEXES, 0).tolist()
    kind, line = log.kind.tolist(), log.line.tolist()
    notices = []
    chain: list[int] = []  # the rows of this line that still count
    others: list[int] = []  # and its readings that enter no sum
    standing: list[int] = []  # readings after a struck one, which count unless they are taken again
    for row in range(len(log)):
        if line[row] != line[row - 1]:
            chain, others, standing = [], [], []
        if repeated[row]:
            on_line = repeated[row] <= _INDEXES["FORE2"]
            old, standing = _step_back(chain if on_line else others, repeated[row], index, kind)
            struck[old] = True
            if not old:
                message = "this block repeats a reading that is not above it"
                notices.append(file.notice(LevelingRule.DOUBTFUL_LINE, message, log.file_line[row]))
        elif kind[row] in Row.OF_A_SETUP:
            for one in [one for one in standing if index[one] == index[row]]:
                struck[one] = True
                standing.remove(one)
                chain[-_REACH:] = [kept for kept in chain[-_REACH:] if kept != one]
            chain.append(row)
            standing = standing if kind[row] in (Row.BACK, Row.FORE) else []
        elif index[row]:
            others.append(row)
    return struck, notices


def _step_back(
    rows: list[int], wanted: int, index: list[int], kind: list[int]
) -> tuple[list[int], list[int]]:
    """Take the last reading of this index from `rows`, with its setup's result and all after it.

    Returns what was taken, and the setup's later readings, which stand.
    """
    for place in range(len(rows) - 1, max(len(rows) - _REACH, 0) - 1, -1):
        if kind[rows[place]] == Row.DAMAGED:
            break  # that may be the one repeated
        if index[rows[place]] == wanted:
            old, *later = rows[place:]
            end = next((n for n, row in enumerate(later) if kind[row] == Row.RESULT), len(later))
            rows[place:] = later[:end]
            return [old, *later[end:]], later[:end] if kind[old] <= Row.FORE else []
    return [], []
