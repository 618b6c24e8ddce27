"""The data sets that NGS ships with its own programs."""

import pytest

import ngsfmt
from ngsfmt.core.errors import InputError


def test_the_leveled_differences_agree_with_the_files_own_heights(reference):
    survey = ngsfmt.read(reference / "bluebook/BLUEBOOK.WV1")
    height_m, ends = survey.ends.marks.height_m, survey.ends
    assert (len(survey.runnings), survey.notices) == (4, ())
    rise_m = height_m[ends.to_index] - height_m[ends.from_index]
    assert survey.runnings.dh_m == pytest.approx(rise_m, abs=0.0015)


def test_a_horizontal_file_is_written_back(reference):
    path = reference / "bluebook/BLUEBOOK.WV1"
    assert ngsfmt.write(ngsfmt.read(path), to="hztl").text == path.read_text(encoding="ascii")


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
