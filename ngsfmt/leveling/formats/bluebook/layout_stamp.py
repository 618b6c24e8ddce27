"""The *15* comment by which a file that we write names its layout."""

import re
from typing import Any

from ngsfmt.io.bluebook.layout import Choice, Layout
from ngsfmt.io.input_file import InputFile
from ngsfmt.rules.book import CONFIRMED
from .layout_versions import VERSIONS, layout_for, vertical_layout

PREFIX = "NGSFMT LAYOUT "
# These must be found before the layout is known, so no grammar can state them.
_STAMP = re.compile(rf"\*15\* *{PREFIX}(\d+|CUSTOM \w+)")
_FIRST = re.compile(r"\*VERTOBS ")


def stamp_of(layout: Layout) -> str:
    """The comment for files written by this layout."""
    for version in reversed(VERSIONS):
        if vertical_layout(version).fingerprint == layout.fingerprint:
            return f"{PREFIX}{version}"
    return f"{PREFIX}CUSTOM {layout.fingerprint}"


def choose_layout(file: InputFile, grammar: str) -> Choice:
    """The layout that every part of the file names, or else the user's, or else the latest."""
    given, stamps = layout_for(grammar), _STAMP.findall(file.text)
    if len(set(stamps)) > 1:
        return _choice(given, lacking="its parts name different layouts; check them one by one")
    if not stamps or len(stamps) < len(_FIRST.findall(file.text)):
        return _choice(given, is_users=bool(grammar))
    if stamp_of(given) == PREFIX + stamps[0]:
        return _choice(given, is_own=True, is_users=bool(grammar))
    if stamps[0] in VERSIONS:
        return _choice(vertical_layout(stamps[0]), is_own=True)
    if stamps[0].isdigit():
        return _choice(given, lacking=f"it names layout {stamps[0]}, which needs a later ngsfmt")
    return _choice(
        given, lacking="it was written by an edited grammar; give that one with --grammar"
    )


def _choice(layout: Layout, **trust: Any) -> Choice:
    return Choice(layout, layout.shapes["running"].fields["difference"].grade == CONFIRMED, **trust)
