"""Random damage to a project's survey.toml and field log."""

import re

import ngsfmt
from ngsfmt.leveling.simulation.projects import simulate

MORE = """
[[renames]]
point = "SIM3"
new_name = "BM 3"
reason = "stamped so"

[[file_options]]
files = "raw/*"
mark_pattern = "SIM.*"
time_zone = "-06:00"

[waivers]
too-few-ties = "short"
"""
VALUES = [
    *("''", "0", "-1", "1e300", "nan", "9" * 30, "true", "[]", "[[1]]", "{}", "{ a = 1 }", "'*'"),
    *("'..'", "'.'", "'survey.toml'", '"\\u0000"', "0001-01-01", "9999-12-31", "23:59:59", "'('"),
]
CELLS = ["", "0", "-1", "1e300", "nan", "x", "0001-01-01", "9999-12-31", "24:00", '"', "SIM1", "\0"]


def spoil_and_check(folder, chance):
    """The verdict on a damaged project, or "refused"."""
    simulate(folder, marks=3, faults=["rerun"])
    toml, log = folder / "survey.toml", folder / "field-log.csv"
    toml.write_text(toml.read_text(encoding="utf-8") + MORE, encoding="utf-8")
    path = chance.choice([toml, log])
    lines = path.read_text(encoding="utf-8").splitlines()
    for _ in range(chance.randint(1, 2)):
        at, way = chance.randrange(len(lines)), chance.random()
        if way < 0.15:
            del lines[at]
        elif way < 0.3:
            lines.insert(at, chance.choice(lines))
        elif path == toml:
            value = chance.choice(VALUES)
            lines[at] = re.sub("=.*", lambda _, value=value: f"= {value}", lines[at])
        else:
            cells = lines[at].split(",")
            cells[chance.randrange(len(cells))] = chance.choice(CELLS)
            lines[at] = ",".join(cells)
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        return ngsfmt.check(folder).verdict
    except ngsfmt.InputError:
        return "refused"
