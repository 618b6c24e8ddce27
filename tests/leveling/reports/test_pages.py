import hashlib
import html
import re
from html.parser import HTMLParser

import attrs
import pytest
from markdown_it import MarkdownIt

import ngsfmt
from ngsfmt.leveling.reports import document, presentation
from tests.helpers import both_ways, running
from tests.leveling.reports.surveys import (
    ACCEPTED,
    NASTY,
    checked,
    everything_wrong,
    line_of,
    text_of,
    triangle,
)

SHOWN = [*NASTY[:4], r"\x1b[2Jesc\x07\u202e", r"two\nlines %0A", *NASTY[6:]]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.ids, self.links, self.texts = [], [], [], {}
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        for name, value in attrs:
            self.ids += [value] * (name == "id")
            self.links += [value] * (name in ("href", "src"))
            self.links += re.findall(r"^url\((.*)\)$", value or "")

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1] if self.tags else "", []).append(data)


def chapters(page):
    return re.findall(r"<h2><span>\d+</span> (.*)</h2>", page)


def from_markdown(text):
    return MarkdownIt().enable("table").render(text)


def test_a_submission_has_what_a_surveyor_signs(submission):
    assert chapters(submission) == [
        *("Project", "Network", "Equipment", "Field abstract", "Rejected runnings", "Corrections"),
        *("Misclosures", "Ties to control", "Adjustment", "Heights", "Classification", "Findings"),
        *("Compliance", "Inputs", "Checklist"),
    ]
    text = html.unescape(submission)
    assert hashlib.sha256((ACCEPTED / "survey.toml").read_bytes()).hexdigest() in text
    for words in ("Simulated data", "are unconfirmed", "NGS's decision", "(recalled)", "Signature"):
        assert words in text
    assert submission.count("<svg") == 6


def test_a_rejection_leads_with_what_to_do(rejection):
    assert chapters(rejection)[:5] == [
        *("Releveling", "Network", "Findings", "Classification", "What was not checked")
    ]
    text = html.unescape(rejection)
    for words in ("value 9 mm, limit 4 mm", "runnings.csv:2", "GNSS: needs NGS's agreement"):
        assert words in text
    assert {"failing loop", "failing section", "crossing"} <= set(Page(rejection).texts["text"])
    assert "Signature" not in text


def test_an_incomplete_report_is_not_for_signing():
    text = text_of(checked(line_of(["A", "B", "C"]), waive={"odd-setups": "one rod"}), "txt")
    assert re.search(r"sight-too-long +not checked", text)
    assert re.search(r"odd-setups +0 +one rod", text)
    assert "Signature" not in text


def test_every_link_has_one_target_within_the_page(submission, rejection):
    markdown = from_markdown(text_of(everything_wrong(), "md"))
    for page in map(Page, (submission, rejection, markdown)):
        assert len(page.ids) == len(set(page.ids))
        assert "#section-1" in page.links
        assert set(page.links) - {"data:,"} <= {f"#{one}" for one in page.ids}


def test_names_stay_text(rejection):
    markdown = Page(from_markdown(text_of(everything_wrong(), "md")))
    for page in (Page(rejection), markdown):
        assert set(SHOWN) <= set(page.texts["td"])
        assert "script" not in page.tags
    assert markdown.tags.count("pre") == 1
    assert {"$x^{$", "[bold red]G[/]"} <= set(Page(rejection).texts["text"])
    assert "\x1b" not in rejection + text_of(everything_wrong(), "txt")


def test_the_three_kinds_have_the_same_content(submission):
    result = ngsfmt.check(ACCEPTED)
    cells = [one for one in Page(submission).texts["td"] if one.strip()]
    markdown = Page(from_markdown(re.sub("<a id=.*?</a>", "", text_of(result, "md"))))
    key_figures = 6  # which only Markdown sets as a table
    assert cells == [one.strip() for one in markdown.texts["td"] if one.strip()][key_figures:]
    assert set(" ".join(cells).split()) <= set(text_of(result, "txt").split())


def test_the_same_input_gives_the_same_bytes(rejection, monkeypatch):
    import matplotlib

    monkeypatch.setitem(matplotlib.rcParams, "font.size", 30)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert text_of(everything_wrong(), "html") == rejection


def test_the_abstract_runs_from_where_the_work_began():
    rows = [*both_ways("B", "A", -1.0, 0.5, 1.0), *both_ways("B", "C", 2.0, 1.5, 2.0)]
    text = text_of(checked(rows, [{"name": "A", "height_m": 100.0}]), "txt")
    assert "Line 1: A to C" in text
    assert re.search(r"B +1 +0.500 +0.500 +\+1.00000 +\+1.00 +\+1.00 +101.00000", text)
    assert re.search(r"C +2 +1.500 +2.000 +\+2.00000 +\+2.00 +\+3.00 +103.00000", text)


def test_a_large_survey_is_summarised_and_says_so(monkeypatch):
    monkeypatch.setattr(document, "MOST_ROWS", 20)
    rows = line_of([f"M{n}" for n in range(201)], 9.0)
    rows[301]["longest_sight_m"] = 99
    result = checked(rows)
    text = text_of(result, "md")
    for words in ("Summarised to keep", "Adjusted heights (20 of 201", "And 175 more"):
        assert words in text
    page = Page(from_markdown(text))
    assert "#section-151" in page.links
    assert {one[1:] for one in page.links} <= set(page.ids)
    assert len(page.ids) < 100
    assert "Summarised" not in text_of(result, "md", everything=True)


@pytest.mark.parametrize(
    "rows",
    [
        [running("A", "B", 0.0, None)],
        [running("A", "A", 0.001)],
        [*both_ways("A", "B", 0.0, 0.0), *both_ways("C", "D", 1e4, order="3")],
    ],
    ids=["no length", "back to its start", "zeros, parts and classes"],
)
def test_the_least_of_surveys_has_a_report(rows):
    marks = [
        {"name": name, "height_m": 1.0, "order": "3", "lat_deg": 0, "lon_deg": 0} for name in "AB"
    ]
    page = text_of(checked(rows, marks, order=None), "html")
    assert "<svg" in page
    assert not re.search(r"\b(nan|inf|None)\b", page)


def test_templates_can_be_extended_restyled_and_replaced(tmp_path, monkeypatch):
    quick = attrs.evolve(presentation.PRESENTATION, chapters=lambda *_: [])
    monkeypatch.setattr(presentation, "PRESENTATION", quick)
    files = {
        "report.html.j2": '{% extends "ngsfmt/report.html.j2" %}'
        "{% block letterhead %}<p>County</p>{% endblock %}",
        "extra.css": "h1 > b{#x:teal}",
        "report.md.j2": "\ufeff{{ report.verdict }} {{ '<|>' }}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    result = checked(triangle())
    page = text_of(result, "html", templates=tmp_path)
    assert all(one in page for one in ("<p>County</p>", "h1 > b{#x:teal}", "@page", "Rejected"))
    assert text_of(result, "md", templates=tmp_path) == r"rejected &lt;\|&gt;"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ report.verdikt }}", "verdikt"),
        ("{{ 1 / 0 }}", "division by zero"),
        ('{% include "absent.j2" %}', "no template 'absent.j2'"),
    ],
)
def test_a_faulty_template_is_named_with_its_line(tmp_path, source, cause):
    (tmp_path / "report.txt.j2").write_text(f"Report\n{source}\n", encoding="utf-8")
    with pytest.raises(ngsfmt.InputError, match=rf"report\.txt\.j2:2: .*{cause}"):
        text_of(checked(triangle()), "txt", templates=tmp_path)


def test_an_unknown_kind_or_suffix_is_refused(tmp_path):
    result = checked(triangle())
    with pytest.raises(ngsfmt.InputError, match="Did you mean 'html'"):
        text_of(result, "htlm")
    with pytest.raises(ngsfmt.InputError, match=r"'\.pdf'"):
        ngsfmt.write(result, tmp_path / "report.pdf")
