"""The table of marks."""

from ngsfmt.formats.files import InputFile
from ngsfmt.formats.options import Options
from ngsfmt.formats.tables.sheet import find_sheet
from ngsfmt.survey import Marks, Survey


def recognise(file: InputFile) -> bool:
    """Whether the file has the heading mark."""
    return find_sheet(file, Options(), ["mark"]) is not None


def read(file: InputFile, options: Options) -> Survey:
    """A mark a row."""
    sheet = find_sheet(file, options, ["mark"])
    if sheet is None:
        raise file.error("no table of marks", "Give it the heading mark.")
    readers = {"f": sheet.numbers, "O": sheet.texts, "b": sheet.flags}
    columns = {
        name: readers[missing.dtype.kind](name)
        for name, missing in Marks.missing().items()
        if name in sheet.headings
    }
    place = {"file": file.name, "file_line": sheet.line_numbers}
    return Survey(marks=Marks.of(**columns, name=sheet.texts("mark"), **place))
