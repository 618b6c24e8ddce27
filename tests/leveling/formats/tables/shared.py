"""What the tests of tables and level books share."""

import io
import random

import openpyxl

import ngsfmt
from ngsfmt.core.errors import InputError

_SCRAPS = [
    *(
        b'"',
        b",",
        b";",
        b"\t",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"\xef\xbb\xbf",
        b" ",
        b"-",
        b".",
        b"'",
    ),
    *(b"1e308", b"-1e999", b"nan", b"0", b"9" * 400, b"1,234", b"(ft)", b"Total", b"#", b"\n\n"),
    "\u0663\u00b2\u0130".encode(),
]


def ends(survey):
    """From, to and the height difference of each running."""
    return [(one["from_mark"], one["to_mark"], one["dh_m"]) for one in survey.runnings]


def noticed(survey):
    """The rule and line of each notice."""
    return [(one.rule, one.line) for one in survey.notices]


def xlsx(**sheets):
    """A workbook's bytes, from each sheet's rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def damaged(data, seed):
    """The bytes with a few cuts, repeats and scraps."""
    chance = random.Random(seed)
    for _ in range(chance.randint(1, 4)):
        at, other = (chance.randrange(len(data) + 1) for _ in range(2))
        span = chance.choice([0, 1, 1, 3, 8, 40, len(data) * (chance.random() < 0.2)])
        put = chance.choice(
            [b"", chance.choice(_SCRAPS), data[other : other + chance.choice([1, 9, 99])]]
        )
        data = data[:at] + put + data[at + span :]
    return data


def survives(path, data, **options):
    """Whether the bytes were judged. They may be refused, but only with an InputError."""
    path.write_bytes(data)
    try:
        runnings = ngsfmt.check(path, **options).survey.runnings
    except InputError:
        return False
    assert (abs(runnings.dh_m) < 1e6).all()
    assert all(runnings.from_mark) and all(runnings.to_mark)
    assert not (runnings.length_km < 0).any() and not (runnings.sigma_mm <= 0).any()
    return True
