"""Leveling in the Blue Book's horizontal data set (HZTL OBS): *45* to *47*, *80* and *86*."""

import attrs
import numpy as np

from ngsfmt.core.columns import Texts, known
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.io.bluebook.field_decoding import dates_of
from ngsfmt.io.bluebook.layout import Choice
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.registry import Written
from ngsfmt.leveling.model import Marks, Runnings, Survey
from ngsfmt.leveling.model.tables import OPTICAL_CROSSING
from . import codes, record_order
from .layout_versions import horizontal_layout
from .original_records import original_text, with_original
from .read_headings import read_first
from .serial_numbers import MarkList
from .write_horizontal import write_survey

# Recalled: A and B are adjusted leveling, and G, J and K come from GNSS.
_HEIGHT_SOURCES = {"": "", "A": "", "B": "", "G": "gps", "J": "gps", "K": "gps"}


def read(file: InputFile, options: Options) -> Survey:
    """The leveled differences and the stations; the other observations are skipped."""
    data = data_set_of(file)
    survey = _survey(data)
    if not len(data["difference"]) and not len(survey.marks):
        cause = "no leveling observations: a horizontal Blue Book with no *45* or *80* record"
        raise file.error(cause, "Give a data set that holds leveled differences.")
    return with_original(survey, data, len(data["difference"]))


def write(survey: Survey, options: Options) -> Written:
    """The leveling records; or the whole data set, if the survey is just such files."""
    text = original_text(survey, horizontal_layout())
    return write_survey(survey, horizontal_layout()) if text is None else Written(text)


def data_set_of(file: InputFile) -> DataSet:
    """The records that concern leveling."""
    return DataSet(file, Choice(horizontal_layout(), is_confirmed=True), skips_others=True)


def _survey(data: DataSet) -> Survey:
    """A running for each sound *45*, and a mark for each *80*."""
    record_order.check_frame(data)
    _check_closed(data)
    stations = MarkList(data["position"])
    marks = Marks.concatenate([_positions(stations), _heights(data, stations)])
    runnings = _runnings(data, stations)
    job = attrs.evolve(read_first(data), simulated=codes.SIMULATED in data["comment"].text("text"))
    notices = tuple(sorted(data.log.certain, key=lambda notice: notice.line))
    return Survey(runnings, marks, job=job, notices=notices)


def _check_closed(data: DataSet) -> None:
    block, closing = data["difference"], data["closing"]
    closes = np.searchsorted(block.line, closing.line) - 1
    is_closed = np.zeros(len(block) + 1, dtype=bool)
    is_closed[closes] = True
    for row in np.flatnonzero(~is_closed[:-1]):
        block.confirmed(record_order.MISSING, "no *47* record closes this *45*", row)
    opened_at = np.append(block.number("from_spsn"), -1)[closes]
    differs = abs(opened_at - closing.number("from_spsn")) > 0
    for row in np.flatnonzero(differs | (np.diff(closes, prepend=-1) == 0)):
        message = "this *47* record does not follow a *45* from its station"
        closing.confirmed(record_order.ORDER, message, row, "from_spsn")


def _named(stations: MarkList, block: Block, field: str) -> Texts:
    """A station's name; its number if no *80* names it; "" if two do."""
    spsn = block.number(field)
    rows = stations.rows(block.part, spsn)
    names = stations.named(rows)
    unlisted = np.flatnonzero((rows < 0) & known(spsn))
    taken = set(stations.names.tolist())
    for row in unlisted:
        number = f"{spsn[row]:04.0f}"
        names[row] = f"station {number}" if number in taken else number
    return names


def _runnings(data: DataSet, stations: MarkList) -> Runnings:
    block, first, comments = data["difference"], data["first"], data["comment"]
    made = first.by_part(first.number("date"), np.nan)[block.part] // 10000
    digits = block.number("year") * 10000 + block.number("month") * 100 + block.number("day")
    date = dates_of(digits, np.nan_to_num(made - 48, nan=2000))
    # The year alone may be given, with the rest blank or zero.
    is_whole = (block.number("month") > 0) & (block.number("day") > 0)
    block.malformed(is_whole & known(digits) & ~known(date), "day", "makes no real date")
    kind = np.full(len(block) + 1, "", dtype=object)
    crossings = comments.line[comments.text("text") == codes.CROSSING_COMMENT]
    kind[np.searchsorted(block.line, crossings) - 1] = OPTICAL_CROSSING
    runnings = Runnings.of(
        from_mark=_named(stations, block, "from_spsn"),
        to_mark=_named(stations, block, "to_spsn"),
        sigma_mm=block.positive("sigma"),
        length_km=block.positive("length"),
        setups=block.positive("setups"),
        dh_m=block.number("value"),
        date=date,
        start_s=block.number("time"),  # the middle, which is what the corrections want
        utc_offset_h=block.coded("zone", codes.ZONES_H),
        observer=block.text("observer"),
        kind=kind[:-1],
        file_line=block.line,
    )
    return runnings.take(~block.is_faulty & known(runnings.from_mark) & known(runnings.to_mark))


def _positions(stations: MarkList) -> Marks:
    block = stations.block
    lat_deg = block.measure("latitude", "north", {"N": 1, "S": -1})
    lon_deg = block.measure("longitude", "east", {"E": 1, "W": -1})
    lon_deg = np.where(abs(lon_deg) > 180, lon_deg - np.sign(lon_deg) * 360, lon_deg)
    return stations.table(lat_deg, lon_deg).take(known(stations.names))


def _heights(data: DataSet, stations: MarkList) -> Marks:
    block = data["height"]
    sources = [_HEIGHT_SOURCES.get(code, f"source code {code}") for code in block.text("source")]
    published_orders = np.where(block.text("published") != "N", block.text("order"), "")
    marks = Marks.of(
        name=_named(stations, block, "spsn"),
        height_m=block.number("orthometric"),
        height_source=sources,
        order=[codes.ORDERS.get(code, "") for code in published_orders],
        spsn=block.number("spsn"),
        file_line=block.line,
    )
    return marks.take(~block.is_faulty & known(marks.name) & known(marks.height_m))
