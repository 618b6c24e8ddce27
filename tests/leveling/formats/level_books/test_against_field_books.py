"""Real files, against the results that they hold themselves."""

import pytest
from python_calamine import CalamineWorkbook

import ngsfmt


def rows_of(path):
    return CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()


@pytest.mark.parametrize(
    ("workbook", "text"),
    [
        ("listing_nl_bffb_280222.xls", "listing_nl_utf16_bffb.txt"),
        ("listing_en_aborted.xlsx", "listing_en_utf16_aborted.txt"),
    ],
)
def test_sprinter_setups_are_those_that_the_level_stored(reference, workbook, text):
    folder = reference / "field" / "sprinter"
    stored_m = [row[12] for row in rows_of(folder / workbook) if isinstance(row[12], float)]
    for name, tolerance_m in ((workbook, 1.1e-6), (text, 1e-4)):
        survey = ngsfmt.read(folder / name)
        assert survey.setups.dh_m == pytest.approx(stored_m, abs=tolerance_m)
        assert {one.rule for one in survey.notices} <= {"unused-readings", "doubtful-line"}


def test_the_french_book_is_the_mean_of_its_two_sets(reference):
    path = reference / "field" / "levelbook" / "fr_double_run_ar_av.xlsx"
    columns = list(zip(*rows_of(path)[1:], strict=True))[1:]
    back_1, fore_1, length_1, back_2, fore_2, length_2 = (sum(filter(None, one)) for one in columns)
    (running,) = ngsfmt.read(path).runnings
    assert running["dh_m"] == pytest.approx((back_1 - fore_1 + back_2 - fore_2) / 2, abs=1e-8)
    assert running["length_km"] == pytest.approx((length_1 + length_2) / 2000)
    assert running["setups"] == 78
