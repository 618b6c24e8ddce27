"""Made-up surveys that bring out each part of the output."""

from itertools import pairwise

import ngsfmt
from ngsfmt.leveling.model import Notice
from tests.helpers import ROOT, both_ways, running, survey_of

ACCEPTED = ROOT / "examples" / "first-order"
NASTY = [
    "<script>alert(1)</script>",
    "$x^{$",
    "a|b *c* [d](e) `f`",
    "[bold red]G[/]",
    "\x1b[2Jesc\x07\u202e",
    "two\nlines %0A",
    'id="q" url(#q) {{ 7*7 }}',
    "\u6c34\u6e96\u70b9",
]


def line_of(names, misclosure_mm=0.2, **more):
    """Double-run sections of 1 km that each rise 1 m, misclosing to alternate sides."""
    pairs = enumerate(pairwise(names))
    return [r for n, p in pairs for r in both_ways(*p, 1.0, 1.0, misclosure_mm * (-1) ** n, **more)]


def triangle(**more):
    """A loop whose section B to C, of 4 km, miscloses by 20 mm: first-order, class II allows 8."""
    return [
        *both_ways("A", "B", 1.0, 1.0, 0.4, **more),
        *both_ways("B", "C", 2.0, 4.0, 20.0, **more),
        *both_ways("C", "A", -3.0, 1.0, -0.4, **more),
    ]


def checked(rows, marks=(), order="1-II", waive=None, **more):
    return ngsfmt.check(survey_of(rows, marks, **more), order=order, waive=waive)


def text_of(result, kind="text", **options):
    return ngsfmt.write(result, to=kind, **options).text


def bad_record(text="0123456789abcdef", columns=(5, 8), file="job.hgz"):
    return Notice("malformed-record", "no number", file, 7, columns=columns, source_text=text)


def everything_wrong(names=NASTY):
    """A failing loop with control, crossings, a rejected running and a bad record."""
    rows = line_of(names, 9.0, rod_excess_mm_per_m=0.01, line=names[0])
    rows += both_ways(names[-1], names[0], 1.1 - len(names))
    rows.append(running(names[0], names[1], 5.0, rejected=True, rejection_reason=names[0]))
    rows.append(running(names[1], "ISLAND", 0.5, kind="gnss", sigma_mm=4.0))
    rows.append(running("ISLAND", "SHORE", 0.5, kind="optical", sigma_mm=2.0))
    marks = [{"name": name, "height_m": n * 1.01, "order": "1-I"} for n, name in enumerate(names)]
    return checked(rows, marks[:3], notices=(bad_record("``` " + " ".join(names)),))
