"""Small surveys for tests."""

import csv
import io
from pathlib import Path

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
