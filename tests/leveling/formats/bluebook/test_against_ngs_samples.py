"""The data sets that NGS ships with its own programs."""

import pytest

import ngsfmt
from ngsfmt.core.errors import InputError
from tests.leveling.formats.bluebook.samples import values_of


def test_the_leveled_differences_agree_with_the_files_own_heights(reference):
    survey = ngsfmt.read(reference / "bluebook/BLUEBOOK.WV1")
    height_m, ends = survey.ends.marks.height_m, survey.ends
    assert (len(survey.runnings), survey.notices) == (4, ())
    rise_m = height_m[ends.to_index] - height_m[ends.from_index]
    assert survey.runnings.dh_m == pytest.approx(rise_m, abs=0.0015)


def test_an_unchanged_horizontal_file_is_handed_back_whole(reference):
    path = reference / "bluebook/BLUEBOOK.WV1"
    assert ngsfmt.write(ngsfmt.read(path), to="hztl").text == path.read_text(encoding="ascii")


@pytest.mark.parametrize(
    ("code", "texts", "numbers"),
    [
        ("*45*", [(11, 16), (30, 32), (36, 54)], [(64, 72, 4), (73, 76, 2), (77, 80, 2)]),
        ("*47*", [(11, 14)], []),
        ("*80*", [(11, 69)], []),
        ("*86*", [(11, 14)], [(17, 23, 3)]),
    ],
)
def test_a_horizontal_file_is_written_back_from_its_values(reference, code, texts, numbers):
    def number(text, implied_decimals):
        return float(text) if "." in text else int(text) / 10**implied_decimals

    def fields(text):
        return [
            [line[first - 1 : last] for first, last in texts]
            + [number(line[first - 1 : last], decimals) for first, last, decimals in numbers]
            for line in text.splitlines()
            if line[6:10] == code
        ]

    path = reference / "bluebook/BLUEBOOK.WV1"
    ours = fields(ngsfmt.write(values_of(ngsfmt.read(path)), to="hztl").text)
    theirs = fields(path.read_text(encoding="ascii"))
    # Four differences, and the eight stations that they touch.
    assert len(ours) == (4 if code < "*80*" else 8)
    assert [one for one in ours if one not in theirs] == []


def test_a_gnss_data_set_gives_marks_and_no_leveling(reference):
    path = reference / "bluebook/adjust_sample.bfile"
    marks = ngsfmt.read(path).marks
    assert (len(marks), set(marks.height_source)) == (14, {"gps"})
    with pytest.raises(InputError, match="no leveling observations"):
        ngsfmt.check(path)


def test_vertcons_sample_gives_its_marks_and_is_rejected(reference):
    result = ngsfmt.check(reference / "bluebook/type3.dat")
    errors = {one.rule for one in result.findings if one.severity == "error"}
    assert errors == {"malformed-record", "missing-record", "sequence-number", "serial-number"}
    assert (len(result.survey.marks), result.survey.job.order) == (10, "1-II")
    assert result.survey.marks.has_position.all()
