import pytest

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.leveling.formats.tables.shared import damaged, ends, noticed, survives

BOOK = """point,bs_1_m,bs_2_m,fs_1_m,fs_2_m,bs_distance_m,fs_distance_m,end,start,observer,delta_t_c
A,1.5,1.52,,,30,,9:00,2024-03-21T08:00,=Lee,-0.5
,1.4,1.41,1.0,1.0202,20,31,,,,
2,1.3,1.33,1.1,1.11,25,21,,,,
B,,,1.2,1.23,,26,,,,
B,1.0,,,,40,,,,,
A,,,1.9,,,41,,,,
"""


def test_setups_read_back_as_they_were(read):
    survey = read(BOOK)
    text = ngsfmt.write(survey, to="setups").text
    again = read(text)
    assert again.sources[0].format == "setups" and again.notices == ()
    for table in ("runnings", "setups"):
        before, after = (getattr(one, table).replace(file_line=0) for one in (survey, again))
        assert list(after) == list(before)
    assert sorted(again.sights.reading_m) == sorted(survey.sights.reading_m)
    assert ngsfmt.write(again, to="setups").text == text


def test_a_length_that_no_sights_give_is_carried(read):
    survey = read("point,bs_m,fs_m,chainage_m\nA,1.5,,0\nB,,1,80\n")
    assert read(ngsfmt.write(survey, to="setups").text).runnings.length_km.tolist() == [0.08]


@pytest.mark.parametrize(
    ("lost", "kept"),
    [(1, [("2", "B", 0.1)]), (2, [("2", "B", 0.1)]), (3, [("A", "2", 0.7999)])],
)
def test_a_missing_row_is_noticed(read, lost, kept):
    lines = ngsfmt.write(read(BOOK), to="setups").text.splitlines(keepends=True)
    survey = read("".join(lines[:lost] + lines[lost + 1 :]))
    assert ends(survey) == [*kept, ("B", "A", -0.9)]
    assert {rule for rule, _ in noticed(survey)} == {"malformed-record"}


def test_differences_need_no_readings_but_must_agree_with_them(read):
    survey = read(
        "back_point,fore_point,dh_m,bs_m,fs_m\nA,1,0.500,,\n1,B,0.250,1.5,1.25\nB,C,0.200,1.5,1.2\n"
    )
    assert ends(survey) == [("A", "B", 0.75)]
    assert noticed(survey) == [("malformed-record", 4)]


def test_runnings_without_setups_cannot_be_written_so(read):
    with pytest.raises(InputError, match="no setups"):
        ngsfmt.write(read("from,to,dh_m\nA,B,1\n"), to="setups")


def test_damaged_tables_of_setups_never_crash(read, tmp_path):
    data = ngsfmt.write(read(BOOK), to="setups").text.encode()
    assert sum(survives(tmp_path / "s.csv", damaged(data, seed)) for seed in range(30)) > 10
