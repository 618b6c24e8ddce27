import datetime
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngsfmt.io.input_file import InputFile
from ngsfmt.io.toml_text import line_of, toml_value

TEXT = '''\
title = """one
[[rods]]
id = "not a key\\""""  # nor = this
[[rods]]
id = 'a'
[[rods.calibrations]]
[[ rods ]]
"id" = "b # c"
points = [ 1.5,
  [2, 3],
  { x = 1, y = [] }, 4,
]
[[rods.calibrations]]
[[rods.calibrations]]
when.day = 2025-01-01 10:00:00
[rules.long-sight]
at_most = { 1-I = 40 }
'''


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (("rods",), 4),
        (("rods", 0, "id"), 5),
        (("rods", 1, "id"), 8),
        (("rods", 1, "points", 0), 9),
        (("rods", 1, "points", 1, 1), 10),
        (("rods", 1, "points", 2, "y"), 11),
        (("rods", 1, "points", 3), 11),
        (("rods", 1, "calibrations", 1, "when", "day"), 15),
        (("rods", 1, "absent"), 7),
        (("rules", "long-sight", "at_most", "1-I"), 17),
        (("absent",), 0),
    ],
)
def test_the_line_of_a_key(path, line):
    assert len(tomllib.loads(TEXT)["rods"]) == 2
    assert line_of(InputFile("x.toml", TEXT.encode()), *path) == line


SIMPLE = (
    st.text() | st.booleans() | st.floats(allow_nan=False) | st.dates(datetime.date(1900, 1, 1))
)


@given(SIMPLE | st.lists(SIMPLE) | st.dictionaries(st.text(), SIMPLE))
def test_a_written_value_reads_back(value):
    text = f"a = {toml_value(value)}\nb = 1"
    assert tomllib.loads(text)["a"] == value
    assert line_of(InputFile("x.toml", text.encode()), "b") == 2
