"""The writers of Gama XML and STAR*NET files."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ngsfmt
from ngsfmt import InputError
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.formats.reading import read_file
from ngsfmt.leveling.model import Job, Setups
from tests.helpers import running, survey_of
from tests.leveling.formats.office.samples import cells

both = pytest.mark.parametrize("to", ["gama", "starnet"])
ENDS = "from_mark", "to_mark", "dh_m"


def there_and_back(survey, to):
    written = ngsfmt.write(survey, to=to)
    return written, read_file(InputFile("copy", written.text.encode()), Options())


def elements(text, tag):
    return [one.attrib for one in ElementTree.fromstring(text).findall(f".//{{*}}{tag}")]


@both
def test_differences_weights_and_heights_read_back(to):
    runnings = [
        running("A", "B", 1.00001, 0.002),
        running("B", "C", -1e-05, None, sigma_mm=0.35),
        running("C", "A", -1.003, None, back_m=200, fore_m=210.5),
        running("A", "C", 1.002, 2.5, order="3"),
    ]
    marks = [{"name": "A", "height_m": 0, "fixed": True}, {"name": "C", "height_m": 1.5}]
    survey = survey_of(runnings, marks, job=Job(order="1-I"))
    written, copy = there_and_back(survey, to)
    assert cells(copy.runnings, *ENDS) == cells(survey.runnings, *ENDS)
    assert cells(copy.runnings, "length_km") == [(0.002,), (None,), (0.4105,), (2.5,)]
    assert cells(copy.marks, "name", "height_m", "fixed") == [("A", 0, True), ("C", 1.5, False)]
    assert not copy.notices
    assert "no correction" in written.notes[0]
    assert "back_m, fore_m, order" in " ".join(written.notes)
    before, after = (ngsfmt.adjust(one, order=o) for one, o in ((survey, None), (copy, "1-I")))
    assert after.adjustment.height_m == pytest.approx(before.adjustment.height_m, abs=1e-9)


@both
def test_rejected_runnings_and_crossings_do_not_pass_as_leveling(to):
    runnings = [
        running("A--1", "B", 1),
        running("A--1", "B", 9, rejected=True),
        running("B", "B", 0.001),
        running("B", "C", 2, kind="gnss", sigma_mm=5),
        running("B", "D", 3, kind="optical"),
    ]
    written, copy = there_and_back(survey_of(runnings), to)
    assert cells(copy.runnings, "dh_m", "kind") == [(1, None), (2, "gnss")]
    assert not copy.notices
    notes = " ".join(written.notes)
    assert re.search("rejected.*A--1 to B.*began.*B to B.*sigma.*B to D.*crossings.*B to C", notes)
    assert re.search(r"rejected: .*9\.0", written.text)


def test_gama_gets_a_datum_in_each_part_and_a_weight_for_each_dh():
    runnings = [running("A", "B", 1, None), running("C", "D", 1, 0), running("D", "E", 1, 4)]
    written, copy = there_and_back(survey_of(runnings, [{"name": "D", "height_m": 7}]), "gama")
    points, dhs = (elements(written.text, tag) for tag in ("point", "dh"))
    assert [(one["id"], one["z"]) for one in points if "fix" in one] == [("A", "0.0"), ("D", "7.0")]
    assert [one["id"] for one in points if one.get("adj") == "z"] == ["B", "C", "E"]
    assert all(float(one.get("stdev") or one["dist"]) > 0 for one in dhs)
    assert cells(copy.marks, "height_m", "fixed") == [(None, False), (7, False)]
    assert "A at 0 m and D at 7 m" in " ".join(written.notes)


@both
def test_a_closed_loop_is_halved_or_else_refused(to):
    points = ["A", "MIDWAY1", "", "A"]
    sums = {"dh_m": [1, 2, -2.999], "back_m": 30, "fore_m": 20}
    setups = Setups.of(running=0, from_point=points[:-1], to_point=points[1:], **sums)
    written, copy = there_and_back(survey_of([running("A", "A", 0.001)], setups=setups), to)
    assert cells(copy.runnings, *ENDS, "length_km") == [
        ("A", "MIDWAY2", 3, 0.1),
        ("MIDWAY2", "A", -2.999, 0.05),
    ]
    assert "named MIDWAY2" in " ".join(written.notes)
    with pytest.raises(InputError, match="ending where it began"):
        ngsfmt.write(survey_of([running("A", "A", 0.001)]), to=to)


@both
def test_a_title_stays_text(to):
    job = Job(title="</description>\nL A-B 9 9.0", simulated=True)
    written, copy = there_and_back(survey_of([running("A", "B", 1)], job=job), to)
    assert (len(copy.runnings), copy.notices) == (1, ())
    assert "Simulated" in written.text


@given(st.lists(st.text("A_1 -:#'\"<&\n\\é", min_size=1, max_size=17), min_size=2, unique=True))
def test_starnet_never_merges_names(names):
    names = list(dict.fromkeys([*names, "B 1", "B_1", "B#1", "X" * 16, "X" * 17]))
    survey = survey_of([running(names[0], name, 1) for name in names[1:]])
    written, copy = there_and_back(survey, "starnet")
    assert cells(copy.runnings, *ENDS) == cells(survey.runnings, *ENDS)
    separator = re.search(r"^\.SEPARATOR (.)", written.text, re.MULTILINE)[1]
    pairs = re.findall(r"^L (\S+)", written.text, re.MULTILINE)
    stations = {station for pair in pairs for station in pair.split(separator)}
    assert len(stations) == len(names)
    assert max(map(len, stations)) <= 15


def test_gama_escapes_markup_and_refuses_what_it_would_merge():
    name = "<b> &amp; \"Å'"
    written, copy = there_and_back(survey_of([running(name, "007", 1)]), "gama")
    assert elements(written.text, "dh")[0]["from"] == copy.runnings.from_mark[0] == name
    for unfit in ("B  1", "B\x01"):
        with pytest.raises(InputError, match=re.escape(repr(unfit))):
            ngsfmt.write(survey_of([running(unfit, "B 1", 1)]), to="gama")
