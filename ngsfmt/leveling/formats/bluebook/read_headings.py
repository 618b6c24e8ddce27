"""The job and its lines, from the first record and *10* to *15*."""

import math

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, first_known, known
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.leveling.model import Job, LevelingRule, LineHeading
from ngsfmt.leveling.orders import ORDER_NAMES
from . import codes
from .layout_versions import PREFIX
from .serial_numbers import MarkList

_MM_PER_ROOT_KM = {"MM": 1.0, "FT": 304.8 / math.sqrt(1.609344)}
# The tolerances in feet were rounded: 0.035 ft per root mile stands for 8 mm, and is 8.4.
_ROUNDING = {"MM": 0.001, "FT": 0.06}


def read_first(data: DataSet) -> Job:
    """What the file's first record says."""
    first = data["first"]
    if not len(first):
        return Job()
    return Job(
        code=first.text("job_code")[0].strip("*"),
        agency_code=first.text("agency_code")[0],
        agency_name=first.text("agency_name")[0],
        date=first.date("date")[0].item(),
    )


def years_of(data: DataSet) -> Floats:
    """For each part, a year within 50 of its runnings', which have no century."""
    line, first = data["line"], data["first"]
    leveled = line.by_part(line.number("first_date"), np.nan) // 10000
    # Leveling comes before its data set, but may do so by decades.
    made = first.by_part(first.number("date"), np.nan) // 10000 - 48
    return np.asarray(np.nan_to_num(first_known(leveled, made), nan=2000))


def read_job(data: DataSet, marks: MarkList) -> Job:
    """The job, with one line for each part."""
    block = data["line"]
    rows = block.by_part(np.arange(len(block)), -1)
    titles, comments = _texts(data, "title"), _texts(data, "comment")
    bounds = np.searchsorted(marks.block.part, np.arange(data.parts + 1))
    every = [text for texts in comments for text in texts]
    datum = next((text[:6] for text in every if text.startswith(codes.DATUMS)), "")
    lines: dict[str, LineHeading] = {}
    for part, row in enumerate(rows.tolist()):
        stated = {name: block.text(name)[row] if row >= 0 else "" for name in block.shape.fields}
        name = "/".join(filter(None, map(stated.get, ("number", "part"))))
        if not name or name in lines:
            name = f"{name or data.file.name} ({part + 1})"
        lines[name] = LineHeading(
            id=name,
            number=stated.get("number", ""),
            part=stated.get("part", ""),
            title=" ".join(titles[part]),
            order=codes.ORDERS.get(stated["order"], ""),
            releveled=stated.get("releveled") == "R",
            states=tuple(filter(None, (stated.get(f"state_{n}") for n in (1, 2, 3)))),
            chief=stated.get("chief", ""),
            marks=tuple(filter(None, dict.fromkeys(marks.names[bounds[part] : bounds[part + 1]]))),
            comments=tuple(
                text
                for text in comments[part]
                if text not in (datum, codes.SIMULATED) and not text.startswith(PREFIX)
            ),
        )
    orders = {line.order for line in lines.values()}
    return attrs.evolve(
        read_first(data),
        title=next((line.title for line in lines.values()), ""),
        order=orders.pop() if len(orders) == 1 else "",
        datum=datum,
        simulated=codes.SIMULATED in every,
        lines=tuple(lines.values()),
    )


def _texts(data: DataSet, kind: str) -> list[list[str]]:
    texts: list[list[str]] = [[] for _ in range(data.parts)]
    for part, text in zip(data[kind].part, data[kind].text("text"), strict=True):
        if text:
            texts[part].append(text)
    return texts


def check_lines(block: Block) -> None:
    """Each line's dates in order, and its tolerance that of its order."""
    for row in np.flatnonzero(block.number("last_date") < block.number("first_date")):
        message = "the line ends before it begins"
        block.recalled(LevelingRule.IMPOSSIBLE_TIME, message, row, "first_date", "last_date")
    factor_mm = block.measure("tolerance", "tolerance_unit", _MM_PER_ROOT_KM)
    for row in np.flatnonzero(known(factor_mm)):
        order = codes.ORDERS.get(block.text("order")[row])
        slack = _ROUNDING[block.text("tolerance_unit")[row]]
        if order and abs(factor_mm[row] / codes.TOLERANCES_MM[order] - 1) > slack:
            message = (
                f"the tolerance is {factor_mm[row]:.3g} mm per root km, but that of "
                f"{ORDER_NAMES[order]} is {codes.TOLERANCES_MM[order]:g}"
            )
            fields = "tolerance_unit", "tolerance", "order"
            block.recalled(LevelingRule.TOLERANCE_MISMATCH, message, row, *fields)
