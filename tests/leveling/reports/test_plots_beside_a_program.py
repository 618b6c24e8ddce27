"""Plots in a server or a notebook, which has threads and matplotlib settings of its own."""

import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import matplotlib
import matplotlib.style
import numpy as np
import pytest

import ngsfmt
from ngsfmt.leveling.crossings import SlopeMap
from ngsfmt.reporting.plots.settings import default_settings
from tests.leveling.reports.surveys import everything_wrong, text_of

HOSTILE = {
    "text.usetex": True,
    "font.size": 40,
    "font.family": "serif",
    "svg.image_inline": False,
    "savefig.bbox": "tight",
    "path.sketch": (1, 100, 2),
    "pdf.fonttype": 42,
}
PICTURES = ("report.html", "plan.png", "plan.svg", "map.pdf")


def drawn(folder, name):
    """The bytes of one of PICTURES. Some names have letters that matplotlib's font lacks."""
    folder.mkdir(exist_ok=True)
    if name == "report.html":
        return text_of(everything_wrong(), "html").encode()
    what = ngsfmt.plan_crossing((7, 12), length_m=420)
    if name.startswith("map"):
        degrees, slopes = np.linspace(50, 51, 91), np.full((91, 91), 7.0)
        what = SlopeMap("\u6c34.gtx", 1.9, degrees, degrees, slopes, slopes)
    ngsfmt.draw_crossing(what, folder / name)
    return (folder / name).read_bytes()


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    with warnings.catch_warnings(action="error"):
        return {name: drawn(tmp_path_factory.mktemp("alone"), name) for name in PICTURES}


def settings_now():
    # Reading "backend" would choose one.
    names = [name for name in dict.keys(matplotlib.rcParams) if name != "backend"]
    return {name: matplotlib.rcParams[name] for name in names}


@contextmanager
def watching():
    """Gathers the names of the settings that another thread sees change."""
    before, changed, done = settings_now(), set(), threading.Event()

    def watch():
        while not done.wait(0.005):
            changed.update(name for name, value in settings_now().items() if value != before[name])

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield changed
    finally:
        done.set()
        watcher.join()


def test_eight_threads_draw_the_bytes_of_a_lone_run_and_write_no_setting(alone, tmp_path):
    names, folders = PICTURES * 2, [tmp_path / str(number) for number in range(8)]
    with matplotlib.style.context("default"), watching() as changed, ThreadPoolExecutor(8) as pool:
        filters = list(warnings.filters)
        pictures = list(pool.map(drawn, folders, names))
        assert warnings.filters == filters
    assert pictures == [alone[name] for name in names]
    assert changed == set()


def test_a_program_s_own_settings_change_no_picture_and_are_kept(alone, tmp_path):
    with matplotlib.style.context(["classic", "dark_background", HOSTILE]):
        theirs = settings_now()
        with ThreadPoolExecutor(4) as pool:
            pictures = list(pool.map(drawn, [tmp_path] * 4, PICTURES))
        assert settings_now() == theirs
    assert pictures == list(alone.values())


def test_only_what_the_program_changed_is_set_aside_and_a_fault_restores_it():
    with matplotlib.style.context(["default", {"font.size": 40}]):
        with pytest.raises(ZeroDivisionError), default_settings():
            assert matplotlib.rcParams["font.size"] == 10
            matplotlib.rcParams["lines.linewidth"] = 7  # as the program's own thread might
            raise ZeroDivisionError
        assert matplotlib.rcParams["font.size"] == 40
        assert matplotlib.rcParams["lines.linewidth"] == 7


def test_no_backend_is_chosen_and_pyplot_is_not_loaded(tmp_path):
    program = (
        "import sys, matplotlib, ngsfmt\n"
        "before = matplotlib.get_backend(auto_select=False)\n"
        "for path in sys.argv[1:]: ngsfmt.draw_crossing(ngsfmt.plan_crossing((7, 12)), path)\n"
        "print(matplotlib.get_backend(auto_select=False) == before)\n"
        "print('matplotlib.pyplot' in sys.modules)"
    )
    command = [sys.executable, "-c", program, tmp_path / "plan.png", tmp_path / "plan.svg"]
    assert subprocess.check_output(command, encoding="utf-8").split() == ["True", "False"]
