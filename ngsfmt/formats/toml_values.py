"""TOML files whose faults are reported with their line."""

import re
import tomllib
from typing import Any

from ngsfmt.formats.files import InputFile


def parse_toml(file: InputFile) -> dict[str, Any]:
    """The file's tables."""
    try:
        return tomllib.loads(file.text)
    except RecursionError:
        raise file.error("values are nested too deeply", "Remove the extra brackets.") from None
    except ValueError as error:
        line = re.search(r"at line (\d+)", str(error))
        cure = "Put text in \"quotes\" (Windows paths in 'single quotes'), and give each key once."
        raise file.error(f"not valid TOML: {error}", cure, int(line[1]) if line else 0) from None


def line_of(file: InputFile, *path: str | int) -> int:
    """The line of a key, or of the nearest table above it: line_of(file, "rods", 1, "id")."""
    start = found = 0
    for place, key in enumerate(path):
        if isinstance(key, int):
            continue
        following = path[place + 1] if place + 1 < len(path) else 0
        name = rf"""["']?{re.escape(key)}["']?"""
        pattern = re.compile(rf"^\s*\[+(.*\.)?{name}\s*[\].]|(^|[{{,.])\s*{name}\s*[=.]")
        lines = (n for n in range(start, len(file.lines)) if pattern.search(file.lines[n]))
        hits = [n for n in lines if not file.lines[n].lstrip().startswith("#")]
        if isinstance(following, int) and following:
            hits = [n for n in hits if re.search(rf"{name}\s*\]\]", file.lines[n])][
                following:
            ] or hits
        if hits:
            start, found = hits[0], hits[0] + 1
    return found
