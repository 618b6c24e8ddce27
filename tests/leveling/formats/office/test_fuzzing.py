"""Spoiled files end in a result or an InputError. NGSFMT_FUZZ_ROUNDS makes the run longer."""

import os
import random
import re

import numpy as np
import pytest

import ngsfmt
from tests.leveling.formats.office import samples
from tests.leveling.formats.test_survey_json import VERSION_1

ROUNDS = int(os.environ.get("NGSFMT_FUZZ_ROUNDS", "40"))
SAMPLES = {
    "starnet": samples.STARNET + "P C 40-0-0 9-0-0 99 ! ! !\n.MULT 2\n.SEP :\nL A:D 1 9 *\n",
    "mgl": samples.MGL,
    "gama": samples.GAMA.replace("</hei", '<cov-mat dim="3" band="1">1 0 4 1 9</cov-mat></hei'),
    "gpx": samples.GPX,
    "geojson": samples.GEOJSON,
    "datasheet": samples.sheet(name="A") + samples.sheet("ZZ0002", "B"),
    "json": VERSION_1,
}
NUMBERS = ["0", "-1", "1", "1e-300", "1e300", "1e999", "99999", "999999999", "9" * 400, "0.5"]
WORDS = [
    *NUMBERS,
    "NaN",
    "null",
    "true",
    '""',
    "[]",
    "{}",
    "\\ud800",
    "²",
    "٣",
    *"!*&?-#'\"<>,.\n\0 ",
]


def spoiled(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        kind = rng.randrange(6)
        pattern = [r"[\d.]+", r"[\d.]+", r'"[^"\n]*"|[\w.]+', r"(?s).", r".*\n", r"(?s)."][kind]
        if not (spans := [one.span() for one in re.finditer(pattern, text)]):
            break
        start, end = rng.choice(spans)
        other = text[slice(*rng.choice(spans))]
        new = rng.choice(NUMBERS if kind < 2 else [other, "", rng.choice(WORDS)])
        text = text[:start] + (new + text[end:] if kind < 5 else rng.choice(["", text]))
    return text


@pytest.mark.parametrize("format", SAMPLES)
def test_no_spoiled_file_breaks_the_check(saved, format):
    rng, checked = random.Random(format), 0
    marks_only = format in ("gpx", "datasheet")
    leveling = [saved(samples.STARNET, "leveling")] if marks_only else []
    for _ in range(ROUNDS):
        path = saved(spoiled(SAMPLES[format], rng))
        try:
            survey = ngsfmt.read(path, *leveling)
            assert np.isfinite(survey.runnings.dh_m).all()
            ngsfmt.write(ngsfmt.check(survey), to="json")
            checked += 1
            ngsfmt.write(
                survey, to=rng.choice(["json", "geojson", "gama", "starnet"])
            ).text.encode()
        except ngsfmt.InputError:
            continue
    assert checked
