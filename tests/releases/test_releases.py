"""What each release offered still works, and what it stored still opens with the same values."""

import json
from pathlib import Path

import pytest

from tests.releases import records

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/offered.json"))
STORED = [
    pytest.param(folder, name, id=f"{folder.name}/{name}")
    for folder in FOLDERS
    for name in records.stored_files(folder)
]


def recorded(path):
    return json.loads(path.read_text(encoding="utf-8"))


def differences(then, now, place=""):
    """Where a recorded value is lost or changed. Keys may be added and blanks filled."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(value, now.get(key), f"{place}/{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for row, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}/{row}")
    elif then is not None and now != (
        pytest.approx(then, abs=2e-9) if isinstance(then, float) else then
    ):
        yield f"{place} was {then!r} and is {now!r}"


def test_the_first_release_is_found_and_a_difference_is_noticed():
    assert "b815450" in [folder.name for folder in FOLDERS]
    then = {"dh_m": [1.0, None], "rejected": [False], "setups": [2, 4], "title": "A"}
    now = {"dh_m": [1.00001, 2.0], "rejected": [True], "setups": [2], "new": 1}
    places = [text.split()[0] for text in differences(then, now)]
    assert places == ["/dh_m/0", "/rejected/0", "/setups", "/title"]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_nothing_that_was_offered_is_gone(folder, run):
    now = records.offered(folder, lambda *arguments: run(*arguments).out)
    then = recorded(folder / "offered.json")
    gone = [f"{what}: {item}" for what in then for item in then[what] if item not in now[what]]
    assert gone == []


@pytest.mark.parametrize(("folder", "name"), STORED)
def test_a_stored_file_gives_the_same_values(folder, name):
    then = recorded(folder / "read.json")[name]
    assert list(differences(then, records.values_read(folder, name))) == []
