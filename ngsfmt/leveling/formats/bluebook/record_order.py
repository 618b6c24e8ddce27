"""Which records a part must have, and in what order."""

import numpy as np

from ngsfmt.core.columns import known
from ngsfmt.io.bluebook.data_set import DataSet
from ngsfmt.io.bluebook.layout import CODE_COLUMNS
from ngsfmt.leveling.model import LevelingRule

MISSING, ORDER = LevelingRule.MISSING_RECORD, LevelingRule.RECORD_ORDER

# The kinds of one group may be mixed.
_GROUPS = (
    ("first",),
    ("line",),
    ("title", "comment"),
    ("level", "rod", "standardization", "calibration"),
    ("mark",),
    ("equipment", "running", "correction"),
    ("crossing",),
    ("last",),
)


def check_frame(data: DataSet) -> None:
    """What every data set has: rising sequence numbers, and a first and a last record alike."""
    log, first, last = data.log, data["first"], data["last"]
    sequence = np.full(len(data.line), np.nan)
    for index, block in enumerate(data.blocks.values()):
        sequence[data.kind == index] = block.number("sequence")
    rows = np.flatnonzero(known(sequence))
    falls = (np.diff(sequence[rows]) <= 0) & (np.diff(data.part[rows]) == 0)
    for before, row in zip(rows[:-1][falls], rows[1:][falls], strict=True):
        message = (
            f"the sequence number {sequence[row]:06.0f} does not rise from "
            f"{sequence[before]:06.0f} at line {data.line[before]}"
        )
        columns = first.columns("sequence")
        log.confirmed(LevelingRule.SEQUENCE_NUMBER, message, data.line[row], columns)
    opening, closing = (one.by_part(one.text("job_code"), "") for one in (first, last))
    starts = np.searchsorted(data.part, np.arange(data.parts + 1))
    for part, (opens, closes) in enumerate(zip(opening, closing, strict=True)):
        start, end = data.line[starts[part]], data.line[starts[part + 1] - 1]
        if not opens:
            message = "no first record, with the job's code and the agency, comes before this"
            log.confirmed(MISSING, message, start, CODE_COLUMNS)
        if not closes:
            message = "no last record, with the job's code alone, follows; is the file cut short?"
            log.confirmed(MISSING, message, end, CODE_COLUMNS)
        elif opens and opens != closes:
            message = f"the last record's job code is {closes}, but the first's is {opens}"
            log.confirmed(ORDER, message, end, CODE_COLUMNS)


def check_vertical(data: DataSet) -> None:
    """The required records of each part, and their order."""
    log = data.log
    start = data.line[np.searchsorted(data.part, np.arange(data.parts))]

    # Records that the layout does not know may be the observations.
    no_observation = log.misfit if log.misfits else log.confirmed
    for kinds, report, what in (
        (("line",), log.recalled, "to name its line"),
        (("title",), log.recalled, "with its title"),
        (("mark",), log.recalled, "to list its marks"),
        (("running", "crossing"), no_observation, "and so no observation"),
    ):
        parts = np.concatenate([data[kind].part for kind in kinds])
        for line in np.delete(start, parts).tolist():
            message = f"this part has no {data[kinds[0]].label} record {what}"
            report(MISSING, message, line, CODE_COLUMNS)
    heading = data["line"]
    for line in heading.line[1:][np.diff(heading.part) == 0]:
        message = f"a second {heading.label} record; each line takes a part of its own"
        log.recalled(ORDER, message, line, CODE_COLUMNS)
    _check_order(data)


def _check_order(data: DataSet) -> None:
    group_of = {kind: place for place, group in enumerate(_GROUPS) for kind in group}
    group = np.array([group_of.get(kind, -1) for kind in data.kinds])[data.kind]
    # A *43* belongs to the record before it, and is checked with that.
    rows = np.flatnonzero((group >= 0) & (data.kind != data.kinds.index("correction")))
    falls = (np.diff(group[rows]) < 0) & (np.diff(data.part[rows]) == 0)
    for before, row in zip(rows[:-1][falls], rows[1:][falls], strict=True):
        earlier, later = (data[data.kinds[data.kind[one]]].label for one in (before, row))
        message = f"the {later} record belongs before the {earlier} at line {data.line[before]}"
        data.log.recalled(ORDER, message, data.line[row], CODE_COLUMNS)
