import datetime

import pytest

from ngsfmt import InputError
from tests.leveling.formats.office.samples import MGL, cells, noticed


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_each_summary_is_a_running(read, encoding):
    survey = read(MGL.encode(encoding))
    assert cells(survey.runnings, "to_mark", "dh_m", "length_km", "setups", "air_temp_c") == [
        ("101-01-09002", 1.2501, 0.5124, 6, -2),
        ("101-01-09001", -1.2504, 0.5098, 6, 0),
        ("G.M.12", 0, 0.12, 2, 4.5),
    ]
    first = cells(survey.runnings, "date", "end_s", "field_line", "sun", "wind")[0]
    assert first == (datetime.date(2021, 2, 3), 9 * 3600 + 45 * 60, "1001.1", None, None)
    assert not survey.notices


@pytest.mark.parametrize(
    "row",
    [
        "# A B 03.02.2021 09.45 512.40 1.25",
        "# 101-0",
        "# A B 31.02.2021 09.45 512.40 1.25 1.1 2.0 6",
        "# A B 03.02.2021 09.75 512.40 1.25 1.1 2.0 6",
        "# A B 03.02.2021 09.45 -512.40 1.25 1.1 2.0 6",
        "# A B 03.02.2021 09.45 512.40 1.1 2.0 6 8 2 3 1000",
        '# A B 03.02.2021 09.45 5.0 1.25 1.1 2.0 6 "x"# B A 03.02.2021 09.55 5.0 -1.25 1.2 2.0 6',
    ],
)
def test_a_bad_summary_is_named_and_the_rest_is_read(read, row):
    survey = read(f"{MGL}{row}\n\ufeff{MGL.replace('2021', '2022')}")
    assert len(survey.runnings) == 6
    assert noticed(survey) == [("malformed-record", 4)]


def test_other_rows_are_passed_over_but_a_summary_without_its_mark_is_reported(read):
    survey = read(f"# Journal\nT 1.52031 30.1\n{MGL[1:]}")
    assert len(survey.runnings) == 2
    assert noticed(survey) == [("data-not-used", 3)]


def test_a_file_without_summaries(read):
    with pytest.raises(InputError, match="no leveling observations"):
        read("T 1.52031 30.1\n", format="mgl")
