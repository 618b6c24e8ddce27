"""The sheets of an xls, xlsx or ods workbook, within the limits on size."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from ngsfmt.core import limits
from ngsfmt.core.errors import InputError
from ngsfmt.io.input_file import InputFile
from .grid import Grid, grid_of_rows

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SIGNS = (
    b"xl/workbook",
    b"xl/worksheets/",
    b"opendocument.spreadsheet",
    *(name.encode("utf-16-le") for name in ("Workbook\0", "Book\0")),
)
_SUFFIXES = (".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
_CHUNK_BYTES = 1 << 22
_CELL_PLACE = re.compile(rb"""\sr=["']([A-Za-z]{1,9})(\d{1,18})["']""")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)")
_ODS_REPEATED = re.compile(rb"""-repeated\s*=\s*["'](\d{1,18})""")
_SPLIT_IT = "Clear the unused rows and columns, or save the table as CSV."


def is_workbook(file: InputFile) -> bool:
    """Whether the file is a spreadsheet's own, damaged or not."""
    return file.data.startswith((_ZIP, _COMPOUND)) and (
        file.name.lower().endswith(_SUFFIXES) or any(sign in file.data for sign in _SIGNS)
    )


def is_damaged_workbook(file: InputFile) -> bool:
    """Whether the file is a workbook that cannot be opened, or is beyond the limits."""
    return is_workbook(file) and isinstance(file.once(_grids_or_error), InputError)


def workbook_grids(file: InputFile) -> list[Grid]:
    """A grid for each sheet that has anything in it."""
    grids = file.once(_grids_or_error)
    if isinstance(grids, InputError):
        raise grids
    return grids


def _grids_or_error(file: InputFile) -> list[Grid] | InputError:
    try:
        if file.data.startswith(_ZIP):
            _check_size(file)
        return [grid for grid in _grids(file) if grid.filled.any()]
    except InputError as error:
        return error
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are no Exception
        cure = "Open it in a spreadsheet, remove any password, and save it again."
        return file.error(f"the workbook is damaged or protected ({error})", cure)


def _grids(file: InputFile) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            _check_cells(file, (last_row + 1) * (last_column + 1))
            rows = sheet.to_python(skip_empty_area=False)
            yield grid_of_rows((list(map(_text, row)) for row in rows), about.name)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # all that a spreadsheet shows; 7.0 is 7
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell)


def _check_size(file: InputFile) -> None:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.UNPACKED_WORKBOOK_BYTES:
            limit_mb = limits.UNPACKED_WORKBOOK_BYTES // 1024**2
            cause = f"the workbook unpacks to more than the limit of {limit_mb:,} MB"
            raise file.error(cause, _SPLIT_IT)
        # Reading each part to its end also proves the size that it declares.
        for member in members:
            with archive.open(member) as part:
                spanned = _ods_cells if member.filename == "content.xml" else _xlsx_cells
                _check_cells(file, spanned(_whole_tags(part)))


def _whole_tags(part: IO[bytes]) -> Iterator[bytes]:
    """The part in pieces, each cut before a tag."""
    tail = b""
    while chunk := part.read(_CHUNK_BYTES):
        whole, bracket, rest = (tail + chunk).rpartition(b"<")
        tail = (bracket + rest)[:_CHUNK_BYTES]
        yield whole
    yield tail


def _xlsx_cells(pieces: Iterable[bytes]) -> int:
    """Rows times columns out to the farthest cell, for all of which calamine takes memory."""
    rows = columns = 0
    for piece in pieces:
        # A cell that is only formatted closes its own tag, and costs nothing.
        places = _CELL_PLACE.findall(re.sub(rb"<c [^<>]*/>", b"", piece))
        rows = max([rows, *(int(row) for _, row in places)])
        for letters in {column.upper() for column, _ in places}:
            columns = max(columns, sum((x - 64) * 26**n for n, x in enumerate(letters[::-1])))
    return rows * columns


def _ods_cells(pieces: Iterable[bytes]) -> int:
    """The same for OpenDocument, in which one tag can stand for a million rows."""
    row = column = columns = most = 0
    for piece in pieces:
        for element, attributes in _ODS_TAG.findall(piece):
            repeated = _ODS_REPEATED.search(attributes)
            count = int(repeated[1]) if repeated else 1
            if element == b"-cell":
                column += count
                if b"value" in attributes:
                    columns = max(columns, column)
                    most = max(most, row * columns)
            elif element == b"-row":
                row, column = row + count, 0
            else:
                row = columns = 0
    return most


def _check_cells(file: InputFile, cells: int) -> None:
    if cells > limits.SHEET_CELLS:
        cause = f"a sheet spans more than the limit of {limits.SHEET_CELLS:,} cells"
        raise file.error(cause, _SPLIT_IT)
