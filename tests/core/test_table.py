import pickle

import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.model import Marks, Runnings, Sights
from tests.helpers import ROOT, running, survey_of

TWO = Runnings.of(from_mark=["A", "B"], to_mark=["B", "C"], dh_m=[1.5, 0], observer="AB")


def test_a_table_prints_its_size_and_the_columns_that_it_has():
    assert repr(TWO) == "<Runnings: 2 rows; from_mark, to_mark, dh_m, observer>"
    assert repr(Marks.of()) == "<Marks: 0 rows>"
    wide = TWO.replace(length_km=1, sigma_mm=1, setups=2, back_m=9, fore_m=9)
    assert repr(wide).endswith("setups, back_m, fore_m, ...>")


def test_a_survey_prints_its_counts():
    survey = survey_of([running("A", "B", 1)], [{"name": "C"}])
    assert repr(survey) == "<Survey: 1 running, 0 setups, 3 marks, 0 files, 0 notices>"


def test_a_name_gives_a_column_and_a_number_a_row():
    assert TWO["dh_m"].tolist() == [1.5, 0]
    assert TWO[-1]["to_mark"] == "C"
    with pytest.raises(KeyError, match="Did you mean 'length_km'"):
        TWO["length"]
    with pytest.raises(KeyError, match="no column 'take'"):
        TWO["take"]


@pytest.mark.parametrize(
    ("columns", "causes"),
    [
        ({"length_km": [0, 20_000]}, {}),
        ({"length_km": [np.nan, -2]}, {1: "length_km is -2, and must lie between 0 and 20000"}),
        ({"dh_m": [np.inf, 0]}, {0: "dh_m is inf, and must lie between -12000 and 12000"}),
        ({"dh_m": [1, np.nan], "sun": [2, 3]}, {1: "dh_m is missing"}),
        ({"to_mark": ""}, dict.fromkeys((0, 1), "to_mark is missing")),
        ({"sun": 1.5}, dict.fromkeys((0, 1), "sun is 1.5, and must be a whole number")),
        ({"kind": ["", "{}"]}, {1: "kind is '{}', and must be one of optical, gnss"}),
    ],
)
def test_each_impossible_row_is_named_with_its_first_fault(columns, causes):
    assert TWO.replace(**columns).impossible_rows() == causes


def test_a_required_column_that_was_never_given_is_missing():
    assert Sights.of(reading_m=[1.5]).impossible_rows() == {0: "kind is missing"}


def test_a_pickle_holds_a_uniform_column_once():
    many = Runnings.of(dh_m=np.arange(100_000.0), observer="AB", digital=True)
    stored = pickle.dumps(many)
    assert len(stored) < many.dh_m.nbytes + 10_000
    again = pickle.loads(stored)
    assert (len(again), again[99_999]) == (100_000, many[99_999])
    assert again.observer.strides == again.length_km.strides == (0,)


@pytest.mark.parametrize("rows", [[], [1], [1, 0]])
def test_an_unpickled_table_is_the_same_and_read_only(rows):
    table = TWO.take(np.array(rows, dtype=int))
    again = pickle.loads(pickle.dumps(table))
    assert list(again) == list(table)
    assert not any(column.flags.writeable for column in again.columns().values())
    assert not any(column.flags.writeable for column in table.columns().values())


@pytest.mark.parametrize("to", ["hgz", "hztl", "json", "csv", "setups", "gama"])
def test_an_unpickled_survey_writes_the_same(tmp_path, to):
    project = ngsfmt.read(ROOT / "examples" / "first-order")
    ngsfmt.write(project, tmp_path / "copy", to=to)
    for survey in (project, ngsfmt.read(tmp_path / "copy")):
        assert ngsfmt.write(pickle.loads(pickle.dumps(survey)), to=to) == ngsfmt.write(
            survey, to=to
        )
