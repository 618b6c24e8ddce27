"""A second kind of survey needs only its record: the engine and every output serve it."""

import json
from typing import ClassVar
from xml.etree import ElementTree

import attrs
import numpy as np
import pytest

import ngsfmt
from ngsfmt import api, kinds
from ngsfmt.core.classes import parse_class
from ngsfmt.core.job import Job
from ngsfmt.io.registry import Registry
from ngsfmt.reporting import chapters
from ngsfmt.reporting.blocks import Chapter, Table
from ngsfmt.reporting.presentation import Presentation
from ngsfmt.rules.book import Shelf
from ngsfmt.rules.measures import Measure, Measured, Need, Place
from ngsfmt.rules.results import Adjusted, Checked

CLASSES = {"1": "first-order", "3-I": "third-order, class I", "3-II": "third-order, class II"}
BOOK = """
title = "An invented standard"
[classes]
1 = "first-order"
3-I = "third-order, class I"
3-II = "third-order, class II"
[rules.drift]
code = "Z101"
measure = "drift_ugal"
at_most = { 1 = 10, 3-I = 50, 3-II = 100 }
"""


@attrs.frozen
class Days:
    kind: ClassVar[str] = "gravity"
    drift_ugal: tuple
    job: Job = attrs.Factory(Job)
    notices: tuple = ()
    sources: tuple = ()

    def without(self, refused):
        return self


def drift_ugal(evidence):
    value = np.array(evidence.survey.drift_ugal, float)
    return Measured(
        value=value,
        noun="day",
        describe=lambda day: Place(f"a drift of {value[day]:g}", "meter.txt", day + 1),
        unit="uGal",
        lacking=Need("a closing reading"),
    )


def evidence_of(survey, progress, order):
    return Adjusted(survey=survey, order=parse_class(order, CLASSES), order_is_stated=True)


def chapters_of(result, everything):
    found, _ = chapters.findings(result, everything, lambda found: [()] * len(found))
    return [
        Chapter("findings", "Findings", found),
        Chapter("not-checked", "Not checked", chapters.not_checked(result)),
        Chapter("compliance", "Compliance", chapters.compliance(result)),
        Chapter("inputs", "Inputs", chapters.inputs(result, None, str)),
    ]


PRESENTATION = Presentation(
    remedies=lambda result: ["Observe that day again."],
    to_observe_again=lambda result, most: Table("", []),
    facts=lambda result: [("Read", [f"{len(result.survey.drift_ugal)} days"])],
    tables=lambda result, most: [],
    tabled="day and station",
    is_among_facts=lambda outcome: False,
    key_figures=lambda result: [],
    chapters=chapters_of,
    before_submitting="",
    counts=lambda result: {"days": len(result.survey.drift_ugal)},
    json_members=lambda result: {},
    csv_tables={},
    adjustment=lambda result, everything: ("", [], []),
)


@pytest.fixture
def book(tmp_path):
    (tmp_path / "gravity.toml").write_text(BOOK, encoding="utf-8")
    return tmp_path / "gravity.toml"


@pytest.fixture
def check(book, monkeypatch):
    path = str(book)
    gravity = kinds.Kind(
        name="gravity",
        shelf=Shelf(classes=CLASSES, foundation="tables", standard=path, with_addenda=path),
        needs_addenda=lambda survey: False,
        formats=Registry.of([]),
        reading=lambda: kinds.Reading(None, lambda survey, even_rejected: None),
        stages=lambda: kinds.Stages(
            None, evidence_of, {"drift_ugal": Measure(drift_ugal)}, Checked
        ),
        presentation=lambda: PRESENTATION,
    )
    monkeypatch.setitem(api.KINDS, "gravity", gravity)
    return lambda *drift_ugal, order="third order, class I": ngsfmt.check(
        Days(drift_ugal), order=order
    )


def test_a_book_with_classes_of_its_own_has_only_its_own_rules(book):
    assert list(ngsfmt.load_rule_book(book).rules) == ["drift"]


@pytest.mark.parametrize(
    ("drift_ugal", "verdict", "best_met"),
    [
        ((5, 50), "accepted", "3-I"),
        ((5, np.nan), "incomplete", "1"),
        ((5, 51), "rejected", "3-II"),
        ((101, np.nan), "rejected", None),
    ],
)
def test_it_is_judged_by_its_own_classes(check, drift_ugal, verdict, best_met):
    result = check(*drift_ugal)
    assert (result.order, result.verdict, result.best_met) == ("3-I", verdict, best_met)


@pytest.mark.parametrize("to", ["text", "json", "sarif", "junit", "github", "html", "md", "txt"])
def test_every_output_tells_of_it_and_none_of_leveling(check, to):
    text = ngsfmt.write(check(5, 70, np.nan), to=to).text
    assert "a drift of 70; third-order, class I allows 50 uGal" in text
    assert "a closing reading (for 1 of 3 days)" in text
    assert not [word for word in ("level", "running") if word in words_of(text, to)]


def words_of(text, to):
    """SARIF has a key named level."""
    return text.lower().replace('"level"', "") if to == "sarif" else text.lower()


def test_the_frame_takes_its_name_classes_and_figures(check):
    result = check(5, 70)
    page = ngsfmt.write(result, to="md").text
    assert "# Gravity rejection report" in page
    assert "1. Observe that day again.\n2. Or submit as third-order, class II" in page
    assert json.loads(ngsfmt.write(result, to="json").text)["counts"]["days"] == 2
    (case,) = ElementTree.fromstring(ngsfmt.write(result, to="junit").text).iter("testcase")
    assert case.get("name") == "Z101 drift"
    assert "third-order, class II is denied by drift" in ngsfmt.write(check(200)).text


@pytest.mark.parametrize("text", ["3-I", "31", "3/1", "Third order, class I", "3rd order class 1"])
def test_an_order_is_read_by_the_classes_of_its_kind(text):
    assert parse_class(text, CLASSES) == "3-I"
    with pytest.raises(ngsfmt.InputError, match="not an order and class"):
        parse_class(text, kinds.LEVELING.shelf.classes)
