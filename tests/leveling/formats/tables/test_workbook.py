import datetime
import io
import zipfile

import pytest

from ngsfmt.core import limits
from ngsfmt.core.errors import InputError
from tests.leveling.formats.tables.shared import damaged, ends, noticed, survives, xlsx

HEADINGS = ["From", "To", "dh (m)"]
BOOK = xlsx(
    Notes=[["Leveled in spring"]],
    Monday=[[], [None, *HEADINGS], [None, "007", 7.0, 1.234], [None, 7, "A", "0,5"]],
    Tuesday=[HEADINGS, ["A", "B", 0.1 + 0.2], ["B", "C", "#REF!"]],
    Control=[["Mark", "Height (m)", "Fixed"], ["007", 100, True]],
)


def ods(rows):
    """An OpenDocument spreadsheet of these table:table-row elements."""
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"'
        for one in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="One">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def ods_row(*cells, rows=1, columns=1):
    cell = (
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}">'
    )
    inner = "".join(f"{cell}<text:p>{one}</text:p></table:table-cell>" for one in cells)
    return f'<table:table-row table:number-rows-repeated="{rows}">{inner}</table:table-row>'


def test_every_sheet_of_runnings_or_marks_is_read(read):
    survey = read(BOOK)
    assert ends(survey) == [("007", "7", 1.234), ("7", "A", 0.5), ("A", "B", 0.3)]
    assert survey.runnings.file_line.tolist() == [3, 4, 2]
    assert (survey.marks[0]["height_m"], survey.marks[0]["fixed"]) == (100, True)
    assert noticed(survey) == [("sheet-not-read", 0), ("malformed-record", 3)]
    assert "'Tuesday'" in survey.notices[1].message


def test_one_sheet_can_be_chosen(read):
    assert len(read(BOOK, sheet="monday").runnings) == 2
    with pytest.raises(InputError, match="Did you mean 'Monday'"):
        read(BOOK, sheet="Mondy")


@pytest.mark.parametrize("headings", [["from", "to", "rise"], ["point", "BS", "FS"]])
def test_an_unread_sheet_of_observations_is_doubted(read, headings):
    survey = read(xlsx(One=[HEADINGS, ["A", "B", 1]], Two=[headings, ["B", 1, 2]]))
    assert noticed(survey) == [("doubtful-heading", 1)]


def test_dates_and_times_of_cells(read):
    start, end = datetime.datetime(2024, 2, 1, 8, 30), datetime.time(9, 45)
    row = read(xlsx(One=[[*HEADINGS, "start", "end"], ["A", "B", 1, start, end]])).runnings[0]
    assert (row["date"], row["start_s"], row["end_s"]) == (start.date(), 30600, 35100)


def test_open_document(read):
    assert ends(read(ods(ods_row(*HEADINGS) + ods_row("007", "B", "1.5")))) == [("007", "B", 1.5)]


def test_a_damaged_workbook_is_called_that(read):
    with pytest.raises(InputError, match="damaged or protected"):
        read(BOOK[: len(BOOK) // 2])


def test_limits(read, monkeypatch):
    far_corner = xlsx(One=[HEADINGS, *[[]] * 9999, {"XFD": 1}])
    repeated = ods(ods_row("x", rows=1_000_000, columns=16_000))
    for data in (far_corner, repeated):
        with pytest.raises(InputError, match="limit of 50,000,000 cells"):
            read(data)
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(BOOK)


def test_damaged_workbooks_never_crash(tmp_path):
    assert not all([survives(tmp_path / "t.xlsx", damaged(BOOK, seed)) for seed in range(30)])  # noqa: C419
