"""Danish MGL files, of which only the "#" rows that summarise each running are read."""

import datetime
import re
from typing import Any

from ngsfmt.io.grammar.parsers import parse_line
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import LevelingRule, Notice, Runnings, Survey

_FORM = "# from to DD.MM.YYYY HH.MM length difference page temperature setups [4 weather codes]"
_SUMMARY = r"\S+[^\S\n]+\S+[^\S\n]+\d\d?\.\d\d?\.\d{4}[^\S\n]+\d\d?[.:]\d\d[^\S\n]+[-\d]"


def recognise(file: InputFile) -> bool:
    """Whether a "#" row has two names, a date, a time and two numbers."""
    row = rf"^[^\S\n]*#[^\S\n]*{_SUMMARY}\S*[^\S\n]+[-+]?\d"
    return bool(re.search(row, file.head, re.MULTILINE))


def read(file: InputFile, options: Options) -> Survey:
    """A running for each summary. Denmark's weather codes are not NGS's, and are not read."""
    rows, notices = [], []
    for line, text in enumerate(file.lines, 1):
        text = text.replace("\ufeff", " ")  # left where two files were joined
        if re.match(r"\s*#.*\d", text):
            row = _running(file, text, line)
            if isinstance(row, Notice):
                notices.append(row)
            else:
                rows.append(row)
        elif re.search(rf"(?<!\S){_SUMMARY}", text):
            message = "this summary of a running does not begin with #, and is not used"
            notices.append(file.notice(LevelingRule.DATA_NOT_USED, message, line))
    if not rows and not notices:
        cause = "no leveling observations: no row begins with # and summarises a running"
        raise file.error(cause, f"A summary reads: {_FORM}.")
    return Survey(Runnings.from_rows(rows), notices=tuple(notices))


def _running(file: InputFile, text: str, line: int) -> dict[str, Any] | Notice:
    tree = parse_line(file, "mgl", text, line, _FORM)
    if isinstance(tree, Notice):
        return tree
    start, end, date, time, length_m, dh_m, page, temp_c, setups = map(str, tree.children)
    try:
        when = datetime.datetime.strptime(f"{date} {time.replace(':', '.')}", "%d.%m.%Y %H.%M")
    except ValueError:
        return file.malformed(f"{date} {time} is not a date and time", line)
    return {
        "from_mark": start,
        "to_mark": end,
        "dh_m": _number(dh_m),
        "length_km": round(_number(length_m) / 1000, 12),
        "setups": int(setups) or None,
        "date": when.date(),
        "end_s": when.hour * 3600 + when.minute * 60,
        "air_temp_c": _number(temp_c),
        "field_line": page,
        "file_line": line,
    }


def _number(text: str) -> float:
    return float(text.replace(",", "."))
