"""Small projects for tests."""

from itertools import pairwise

import pytest

import ngsfmt

TABLE = "from,to,dh_m,length_km\nA,B,1.5,1\nB,A,-1.501,1\nB,C,2,1\nC,B,-2.001,1\n"


def gsi(*lines):
    """GSI-8, back and fore. A line is its points; each setup rises 0.25 m over 2 x 20 m."""
    rows = []
    for line in lines:
        points = line.split()
        rows += [("41", "?......1", ""), ("11", points[0], "83..18+00000000 ")]
        for n, (back, fore) in enumerate(pairwise(points), 1):
            rows += [
                ("11", back, "32...8+02000000 331.08+00150000 "),
                ("11", fore, "32...8+02000000 332.08+00125000 "),
                ("11", fore, f"573..8+00000000 574..8+{n * 4000000:08} 83..08+{n * 25000:08} "),
            ]
    return "".join(f"{w}{n:04}+{name:0>8} {rest}\n" for n, (w, name, rest) in enumerate(rows, 1))


def project(folder, toml="", files=None, inputs=None, log=None):
    """A folder with these files, all listed unless `inputs` is given. `toml` starts at line 2."""
    files = {"r.csv": TABLE} if files is None else files
    if inputs is None:
        inputs = f"files = {list(files)}"
    if log is not None:
        files, inputs = files | {"log.csv": log}, f"{inputs}\nfield_log = 'log.csv'"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    text = f"format_version = 1\n{toml}\n[inputs]\n{inputs}\n"
    (folder / "survey.toml").write_text(text, encoding="utf-8")
    return folder


def read(*arguments, **keywords):
    """The survey of such a project."""
    return ngsfmt.read(project(*arguments, **keywords))


def refusal(*arguments, **keywords):
    """The error that reading it raises."""
    with pytest.raises(ngsfmt.InputError) as raised:
        read(*arguments, **keywords)
    return raised.value


def routes(survey):
    """Each running as 'A-B'."""
    return [f"{row['from_mark']}-{row['to_mark']}" for row in survey.runnings]


def noticed(survey, rule):
    """One rule's notices."""
    return [notice for notice in survey.notices if notice.rule == rule]
