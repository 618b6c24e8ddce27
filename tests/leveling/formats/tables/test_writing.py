import csv
import datetime
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.tabular.csv_writer import csv_text
from ngsfmt.io.tabular.grid import CELL_END, grid_of_text
from ngsfmt.io.tabular.numbers import Notation, UnclearNumber
from ngsfmt.leveling.formats.reading import read_file
from ngsfmt.leveling.formats.tables import runnings
from ngsfmt.leveling.model import Runnings, Survey
from tests.helpers import running, survey_of

NAMES = st.text("AB07 '\"=+-@,;|#.é", min_size=1, max_size=6).map(str.strip).filter(bool)


def there_and_back(survey):
    text = runnings.write(survey, Options()).text
    again = read_file(InputFile("runnings.csv", text.encode()), Options(format="csv"))
    assert again.notices == ()
    assert list(again.runnings) == list(survey.runnings)
    assert runnings.write(again, Options()).text == text
    return text


@given(st.lists(st.tuples(NAMES, NAMES, st.floats(-9000, 9000)), min_size=1, max_size=4))
def test_any_names_and_numbers_read_back_unchanged_and_run_no_formula(rows):
    text = there_and_back(survey_of([running(*row) for row in rows]))
    for cells in csv.reader(io.StringIO(text)):
        assert cells[0][0] not in "=+-@" and cells[1][0] not in "=+-@"


def test_every_column_reads_back():
    kinds = {"f": 1.0, "O": "x", "b": True}
    row = {
        n: kinds[one.dtype.kind] for n, one in Runnings.missing().items() if one.dtype.kind in kinds
    }
    row |= {
        "from_break": None,
        "to_break": None,
        "order": "2-I",
        "kind": "gnss",
        "file": "runnings.csv",
        "date": datetime.date(2024, 3, 5),
    }
    there_and_back(survey_of([row, running("A", "B", 0, None)]))


@pytest.mark.parametrize(
    ("known", "cells"),
    [
        (
            {"date": "2024-03-05", "start_s": 84600.25, "end_s": 88200, "utc_offset_h": -3.5},
            "2024-03-05T23:30:00.250-03:30,2024-03-06T00:30:00-03:30",
        ),
        ({"date": "2024-03-05", "end_s": 3600}, "2024-03-05,2024-03-05T01:00:00"),
        ({"date": "2024-03-05", "utc_offset_h": -7}, "2024-03-05,-7"),
        ({"start_s": 84600, "end_s": 88200}, "23:30:00,00:30:00"),
        ({"start_s": 0, "utc_offset_h": 0}, "00:00:00+00:00"),
    ],
)
def test_as_much_of_a_time_is_written_as_is_known(known, cells):
    text = there_and_back(survey_of([running("A", "B", 1, None, **known)]))
    assert text.splitlines()[1] == f"A,B,1,{cells}"


def test_notes_say_what_is_not_carried():
    survey = survey_of([running("A", "B", 1)], [{"name": "A"}])
    assert "--to marks" in runnings.write(survey, Options()).notes[0]
    assert runnings.write(Survey(survey.runnings), Options()).notes == ()


@given(st.lists(st.integers(-(10**10), 10**10), min_size=1), st.integers(0, 6))
def test_fixed_decimals_are_those_of_python(numbers, decimals):
    values = np.array([*numbers, np.nan]) / 10**decimals + 0.3 / 10**decimals
    wanted = [f"{one:z.{decimals}f}".replace("nan", "") for one in values]
    text = csv_text({"a": values, "b": values}, {"a": decimals, "b": decimals})
    assert text.splitlines()[1:] == [f"{one},{one}" for one in wanted]


def test_huge_missing_and_mixed_cells():
    columns = {
        "x": np.array([1e300, np.nan]),
        "day": np.array(["2024-03-05", "NaT"], "datetime64[D]"),
        "=any": np.array([None, "-3"], object),
    }
    assert (
        csv_text(columns, {"x": 2}).replace("e+", "e") == "x,day,'=any\n1e300,2024-03-05,\n,,'-3\n"
    )


@given(st.lists(st.lists(st.text('a1 ,"é', max_size=4), min_size=2, max_size=4), min_size=1))
def test_the_grid_has_the_cells_that_the_csv_module_wrote(rows):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    grid = grid_of_text(text.getvalue(), ",")
    assert [grid.row(n) for n in range(len(grid))] == [[one.strip() for one in row] for row in rows]


@given(
    st.lists(
        st.from_regex(r"-?[0-9]{1,4}([.,][0-9]{1,4})?(e-?[0-9])?", fullmatch=True),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([Notation(), Notation(","), Notation(",", "."), Notation(".", ",")]),
)
def test_a_whole_column_reads_as_its_single_cells_do(cells, notation):
    whole = notation.column(CELL_END.join(cells))
    try:
        singly = [notation.number(cell) for cell in cells]
    except UnclearNumber:
        singly = None
    assert whole is None or whole.tolist() == singly
