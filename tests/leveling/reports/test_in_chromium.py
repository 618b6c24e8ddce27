"""Both kinds of report in a real browser, from local files alone."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tests.helpers import both_ways
from tests.leveling.reports.surveys import checked, everything_wrong, text_of

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

PHONE_PX, DESKTOP_PX, A4_PX = 360, 1100, 672  # the last within the margins; Letter is wider
# The frames inherit this policy, so any request would be refused, and logged as an error.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'nonce-test'"
MEASURE = """
addEventListener("load", () => {
  const spill = {};
  for (const frame of document.querySelectorAll("iframe")) {
    const root = frame.contentDocument.documentElement;
    const cut = [...root.querySelectorAll("svg text")].filter((text) => {
      const a = text.getBoundingClientRect(), b = text.closest("svg").getBoundingClientRect();
      return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1;
    });
    spill[frame.name] = [root.scrollWidth - root.clientWidth, ...cut.map((t) => t.textContent)];
  }
  document.body.textContent = JSON.stringify(spill);
});
"""
# Where one is not installed, the browser takes another. The last two are wide.
FONTS = ("Liberation Sans", "DejaVu Sans", "Verdana", "monospace")
FAULTY = '<div style="width: 2000px">wide</div><img src="faulty.png">'


def on_paper(page):
    return page.replace("@media print", "@media all").replace("@media screen", "@media print")


@pytest.fixture(scope="module")
def opened(submission, rejection, tmp_path_factory):
    """By how many pixels each page is too wide, with any plot labels cut off; and the console."""
    long_names = [f"NATIONAL_BENCH_MARK_WITH_A_LONG_NAME_{n}" for n in range(2)]
    long_names += ["WWWWWWWW 1234 RESET 1987", "MMMMMMMM 56789", "MMMMMMMM 56780"]
    pages = {
        "submission": submission,
        "rejection": rejection,
        "long names": text_of(everything_wrong(long_names), "html"),
    }
    frames = [("faulty", PHONE_PX, FAULTY)]
    odd_names = ["\u6c34\u6e96\u70b9" * 7, "i" * 20, "W" * 20, "W" * 19, "1"]
    # Tick labels such as 3600.0025 push the axis's own label outwards.
    flat = checked(both_ways("A", "B", 0.0003, 1.0, 0.1), [{"name": "A", "height_m": 3600.0}])
    plots = [
        pages["rejection"],
        text_of(everything_wrong(odd_names), "html"),
        text_of(flat, "html"),
    ]
    svgs = "".join(re.findall("<svg.*?</svg>", "".join(plots), re.DOTALL))
    for font in FONTS:
        style = f"<style>svg {{ max-width: 100% }} text {{ font-family: {font} }}</style>"
        frames.append((font, DESKTOP_PX, style + svgs))
    for name, page in pages.items():
        frames += [(f"{name} {px}", px, page) for px in (PHONE_PX, DESKTOP_PX)]
        frames.append((f"{name} on paper", A4_PX, on_paper(page)))
    folder = tmp_path_factory.mktemp("chromium")
    (folder / "frames.html").write_text(
        f'<!DOCTYPE html><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        f'<script nonce="test">{MEASURE}</script>'
        + "".join(
            f'<iframe name="{name}" width="{px}" srcdoc="{html.escape(page)}"></iframe>'
            for name, px, page in frames
        ),
        encoding="utf-8",
    )
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--hide-scrollbars",
        "--enable-logging=stderr",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # it does not start as root otherwise
    profile, address = f"--user-data-dir={folder / 'profile'}", (folder / "frames.html").as_uri()
    done = subprocess.run(
        [CHROMIUM, *flags, profile, "--dump-dom", address],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=120,
        check=True,
    )
    spill = json.loads(html.unescape(re.search("<body>(.*)</body>", done.stdout)[1]))
    return spill, [line for line in done.stderr.splitlines() if ":CONSOLE" in line]


def test_nothing_overflows_a_phone_a_screen_or_a_page(opened):
    spill = dict(opened[0])
    assert spill.pop("faulty")[0] > 1000
    assert len(spill) == 9 + len(FONTS)
    assert spill == {name: [0] for name in spill}


def test_no_request_is_made_and_the_console_stays_empty(opened):
    assert any("faulty.png" in line for line in opened[1])
    assert [line for line in opened[1] if "faulty.png" not in line] == []
