"""The reader works by whole columns; Lark's parser and Python's own conversions are its judges."""

import datetime
import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lark import Lark, UnexpectedInput

from ngsfmt.io.bluebook import field_decoding
from ngsfmt.leveling.formats.bluebook.layout_versions import horizontal_layout, vertical_layout

LAYOUTS = vertical_layout(), horizontal_layout()
SHAPES = [(layout, shape) for layout in LAYOUTS for shape in layout.shapes.values()]
PRINTABLE = "".join(map(chr, range(32, 127)))


@cache
def lark_of(layout):
    return Lark(layout.text, parser="lalr", keep_all_tokens=True)


def characters(*texts):
    return np.array([list(text.encode()) for text in texts], dtype=np.uint8).T


@cache
def alphabet(field):
    return [one for one in PRINTABLE if field.pattern.fullmatch(one * field.width)]


def some_text(field, rng):
    if field.choices or not alphabet(field):
        return rng.choice(field.choices or ["*K7*"])
    return "".join(rng.choices(alphabet(field), k=field.width))


@pytest.mark.parametrize(("layout", "shape"), SHAPES, ids=[shape.name for _, shape in SHAPES])
@settings(max_examples=25)
@given(rng=st.randoms(use_true_random=True), changes=st.integers(0, 2))
def test_the_same_records_are_accepted_and_cut_alike(layout, shape, rng, changes):
    line = "".join(some_text(field, rng) for field in shape.fields.values())
    for column in rng.sample(range(80), changes):
        line = line[:column] + rng.choice(PRINTABLE + "\x7f") + line[column + 1 :]
    record = layout.record(line)
    fits = record and all(
        field_decoding.matches(field, characters(line[field.span]))[0]
        for field in layout.shapes[record.kind].fields.values()
    )
    try:
        (tree,) = lark_of(layout).parse(line).children
    except UnexpectedInput:
        assert changes and not fits
    else:
        assert fits
        assert (record.kind, list(record.fields.values())) == (tree.data, tree.children)
        assert layout.line(record) == line


def decoded(layout, kind, name, texts):
    return field_decoding.decode(layout.shapes[kind].fields[name], characters(*texts)).numbers


_number = st.tuples(st.text("0123456789.+- ", max_size=9), st.integers(0, 9)).map(
    lambda made: (" " * made[1] + made[0])[-9:].ljust(9)
)


@given(st.lists(_number, min_size=10))
def test_numbers_are_pythons(texts):
    written = decoded(LAYOUTS[0], "running", "difference", [text + " " for text in texts])
    implied = decoded(LAYOUTS[1], "difference", "value", texts)
    for text, *got in zip(texts, written, implied, strict=True):
        expected = [np.nan, np.nan]
        if re.fullmatch(r" *[+-]?(\d+\.\d*|\.\d+) *", text):
            expected = [float(text)] * 2
        elif re.fullmatch(r" *[+-]?\d+ *", text):
            expected = [np.nan if int(text) else 0, int(text.lstrip().replace(" ", "0")) / 10**4]
        np.testing.assert_array_equal(got, expected)


def test_dates_are_the_calendars():
    texts = [
        f"{y}{m:02d}{d:02d}" for y in (1900, 2000, 2023, 2024) for m in range(14) for d in range(33)
    ]
    dates = field_decoding.dates_of(decoded(LAYOUTS[0], "first", "date", texts), 2000)
    for text, date in zip(texts, dates.tolist(), strict=True):
        try:
            expected = datetime.date(int(text[:4]), int(text[4:6]), int(text[6:]))
        except ValueError:
            expected = None
        assert date == expected
