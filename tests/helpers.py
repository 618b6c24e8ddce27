"""Small surveys for tests."""

import csv
import io
import json
from pathlib import Path

import attrs
import pytest

import ngsfmt
from ngsfmt.leveling.model import Marks, Runnings, Survey

ROOT = Path(__file__).parents[1]


def write_table(path, rows):
    """A CSV file of dictionaries."""
    headings = list({heading: None for row in rows for heading in row})
    text = io.StringIO()
    csv.writer(text).writerows([headings, *([row.get(one) for one in headings] for row in rows)])
    path.write_bytes(text.getvalue().encode())
    return path


def running(a, b, dh_m, length_km=1.0, **more):
    """A row of Runnings."""
    return {"from_mark": a, "to_mark": b, "dh_m": dh_m, "length_km": length_km, **more}


def both_ways(a, b, dh_m, length_km=1.0, misclosure_mm=0.0, **more):
    """A double-run section whose mean is dh_m."""
    half_m = misclosure_mm / 2000
    return [
        running(a, b, dh_m + half_m, length_km, **more),
        running(b, a, -dh_m + half_m, length_km, **more),
    ]


def survey_of(runnings, marks=(), **more):
    """A Survey of rows, numbered like the lines of a table with a heading."""
    rows = [{"file": "runnings.csv", "file_line": n} | row for n, row in enumerate(runnings, 2)]
    return Survey(Runnings.from_rows(rows), Marks.from_rows(marks), **more)


def found(result, rule):
    """One rule's findings."""
    return [finding for finding in result.findings if finding.rule == rule]


def check_by(rules, survey, order=None, **options):
    """A check that measures only for the rules named, with spaces between: far quicker."""
    book, names = ngsfmt.load_rule_book(), rules.split()
    names += [name for name, rule in book.rules.items() if not rule.measure]
    book = attrs.evolve(book, rules={name: book.rules[name] for name in names})
    return ngsfmt.check(survey, order=order, rules=book, **options)


def findings(rule, survey, order=None, **options):
    """What one rule finds in a survey."""
    return found(check_by(rule, survey, order, **options), rule)


def as_json(result):
    """A result's JSON document."""
    return json.loads(ngsfmt.write(result, to="json").text)


def lacking(rule, survey, order=None, **options):
    """Why one rule was not checked, wholly or in part; empty if it was."""
    return "".join(one.reason for one in check_by(rule, survey, order, **options).not_checked)


class Like:
    """Equal to a finding whose message has these words, and that has these fields.

    `marks` are in one string, with spaces between; `among` is the same in any order.
    """

    def __init__(self, *words, **fields):
        self.words, self.fields = words, fields

    def __eq__(self, finding):
        has = attrs.asdict(finding, recurse=False)
        has |= {"marks": " ".join(finding.marks), "among": " ".join(sorted(finding.marks))}
        return all(word in finding.message for word in self.words) and all(
            has[name] == pytest.approx(one) for name, one in self.fields.items()
        )

    def __repr__(self):
        return f"Like({self.words}, {self.fields})"
