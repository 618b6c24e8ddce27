"""What the installed ngsfmt offers, and what it reads from a release's folder.

The same functions record a release and question every later one. Each is given the folder, and
`command`, which runs ngsfmt with its arguments and returns what it printed.
"""

import inspect
import json
import re
import tomllib
from functools import reduce
from itertools import product

import ngsfmt

BUILT_IN_BOOKS = ("fgcc-1984", "fgcs-bar-code")
TABLES = ("runnings", "marks", "setups", "sights")
_COMMANDS = ("check", "adjust", "convert", "init", "explain", "rules", "layout", "simulate")
_PLACES = ("file", "file_line")
# As docs/api.md names them. A 0 stands for the first item.
_ATTRIBUTES = {
    "result": "verdict order best_met survey accuracy.worst_b accuracy.pair accuracy.provisional "
    "findings.0.rule findings.0.code findings.0.severity findings.0.message findings.0.file "
    "findings.0.line findings.0.marks findings.0.value findings.0.limit not_checked.0.rule "
    "not_checked.0.reason not_checked.0.could_reject releveling.length_km releveling.0.marks "
    "releveling.0.length_km releveling.0.rules adjustment",
    "adjusted": "survey findings adjustment.heights adjustment.dof adjustment.sigma0 "
    "adjustment.marks adjustment.height_m adjustment.sd_mm adjustment.sd_apriori_mm "
    "adjustment.residual_mm adjustment.redundancy adjustment.normalized_residual",
    "written": "text notes",
    "simulation": "survey true_height_m faults files",
    "conditions": "residuals adjusted misclosures dof sigma0",
    "layout": "text fits grammar",
    "plan": "level_azimuth_deg",
    "transfer": "dh_m sigma_mm warnings",
    "error": "file line cause cure",
}


def offered(folder, command):
    """Lists of what a user's programs and scripts may rely on."""
    calls = {name: getattr(ngsfmt, name) for name in ngsfmt.__all__}
    rules = {
        book: json.loads(command("rules", "--rules", book, "--format", "json"))["rules"]
        for book in BUILT_IN_BOOKS
    }
    adjusted = ngsfmt.adjust(folder / "project")
    found = {
        "names": calls,
        "arguments": [
            argument
            for name, call in calls.items()
            if inspect.isfunction(call)
            for argument in _arguments(name, call)
        ],
        "attributes": _attributes(folder),
        "columns": [
            f"{table}.{column}" for table in TABLES for column in getattr(adjusted.survey, table)[0]
        ],
        "flags": [
            f"{name} {flag}"
            for name in (*_COMMANDS, "crossing plan", "crossing transfer")
            for flag in re.findall(r"(?<![\w-])--?[a-z][\w-]*", _usage(name, command))
        ],
        "rules": [
            f"{book} {rule['name']} {rule['code']}" for book in rules for rule in rules[book]
        ],
        "measures": [rule["measure"] for book in rules for rule in rules[book] if rule["measure"]],
        "keys": _json_keys(folder, command),
        "headings": [
            f"{to} {heading}"
            for to in ("csv", "residuals")
            for heading in ngsfmt.write(adjusted, to=to).text.splitlines()[0].split(",")
        ],
    }
    return {what: sorted(set(items)) for what, items in found.items()}


def _arguments(name, call):
    for place, argument in enumerate(inspect.signature(call).parameters.values()):
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
            yield f"{name}({argument.name})"
        if argument.kind == argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name}) in place {place + 1}"


def _attributes(folder):
    simulation = ngsfmt.simulate(marks=3)
    returned = {
        # This table has a blunder and declares no equipment, so no list is empty.
        "result": ngsfmt.check(folder / "project" / "sections.csv", order="1-I"),
        "adjusted": ngsfmt.adjust(simulation.survey),
        "written": ngsfmt.write(simulation.survey, to="csv"),
        "simulation": simulation,
        "conditions": ngsfmt.adjust_by_conditions([1, -1], [[1, 1]]),
        "layout": ngsfmt.layout(),
        "plan": ngsfmt.plan_crossing((7, 12)),
        "transfer": ngsfmt.transfer_height((420, 4.0)),
        "error": ngsfmt.InputError("cause"),
    }
    for name, paths in _ATTRIBUTES.items():
        for path in paths.split():
            reduce(_step, path.split("."), returned[name])  # raises if it is not there
            yield f"{name}.{path}"


def _step(value, step):
    return next(iter(value)) if step == "0" else getattr(value, step)


def _usage(name, command):
    """The flags as the help lists them, without the words about them."""
    rows = re.findall(r"^  (-\S.*?)(?:  |$)", command(*name.split(), "--help"), re.MULTILINE)
    return " ".join(rows)


def _json_keys(folder, command):
    runs = {
        "check": [folder / "project"],
        "adjust": [folder / "project"],
        "check --each": [folder / "no-such-file.gsi"],
        "rules": [],
        "crossing plan": ["--xi", 7, "--eta", 12, "--length", 420, "--azimuth", 120],
        "crossing transfer": ["--bc", 4200, 4.0],
    }
    for name, arguments in runs.items():
        document = json.loads(command(*name.split(), *arguments, "--format", "json"))
        yield from _key_paths(document, f"{name} ")


def _key_paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _key_paths(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if path.endswith('heights') else key}"
            yield inner
            yield from _key_paths(item, inner)


def stored_files(folder):
    """The names of the surveys, the rule books and the folders of templates."""
    paths = [folder / "project"]
    for kind in ("written", "rule-books", "templates"):
        paths += sorted((folder / kind).iterdir())
    return [path.relative_to(folder).as_posix() for path in paths]


def values_read(folder, name):
    """What is read from one of `stored_files`. None is a value that is not held to."""
    if name.startswith("rule-books/"):
        return _of_rule_book(folder / name, ngsfmt.read(folder / "project" / "sections.csv"))
    if name.startswith("templates/"):
        return _of_templates(folder / name, ngsfmt.check(folder / "project"))
    survey = ngsfmt.read(folder / name)
    values = _of_survey(survey)
    if name.endswith(".hgz"):
        by_grammar = ngsfmt.read(folder / name, grammar=str(folder / "project" / "layout.lark"))
        values["dh_m by a user's grammar"] = by_grammar.runnings.dh_m.round(9).tolist()
    if name.endswith(".json"):
        # The notices are in the file. Joining a broken line at its break would add a freedom.
        adjusted = ngsfmt.adjust(survey)
        values["notices"] = {finding.rule: True for finding in adjusted.findings}
        values["dof"] = adjusted.adjustment.dof
    return values


def _of_survey(survey):
    document = json.loads(ngsfmt.write(survey, to="json").text)
    values = {part: _without_places(document.get(part, {})) for part in ("job", "equipment")}
    for table in TABLES:
        rows = list(getattr(survey, table))
        names = [name for name in rows[0] if name not in _PLACES] if rows else []
        columns = {name: [_cell(row[name]) for row in rows] for name in names}
        values[table] = {name: cells for name, cells in columns.items() if set(cells) != {None}}
    return values


def _cell(value):
    if isinstance(value, float):
        return round(value, 9)
    if value is None or isinstance(value, int):
        return value
    # What the end of a broken line is called is the program's own wording.
    return None if "@" in str(value) else str(value)


def _without_places(value):
    if isinstance(value, list):
        return [_without_places(item) for item in value]
    if isinstance(value, dict):
        return {key: _without_places(item) for key, item in value.items() if key not in _PLACES}
    return value


def _of_rule_book(path, survey):
    """What this file and those beside it state, and not the built-in figures that they inherit."""
    book, stated = ngsfmt.load_rule_book(path), _stated(path)
    result = json.loads(ngsfmt.write(ngsfmt.check(survey, rules=book), to="json").text)
    values = {"rules": {}, "checklist": {}}
    for part, tables in product(values, stated):
        for name, keys in tables.get(part, {}).items():
            loaded = getattr(book, part)[name]
            values[part].setdefault(name, {}).update({key: getattr(loaded, key) for key in keys})
    codes = [rule.code for rule in book.rules.values()]
    for rule in values["rules"].values():
        if codes.count(rule.get("code")) > 1:
            rule["code"] = None  # the book must open, but one of the two may be given another
    values["waivers"] = {waiver["rule"]: waiver["reason"] for waiver in result["waivers"]}
    values |= {"title": book.title, "classes": book.classes if "classes" in stated[-1] else None}
    return json.loads(json.dumps(values, default=dict))


def _stated(path):
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    extends = tables.get("extends", [])
    beside = [name for name in extends if name.endswith(".toml")]
    return [*(found for name in beside for found in _stated(path.parent / name)), tables]


def _of_templates(path, result):
    """Whatever the user's files put between (( and ))."""
    reports = [file.name.split(".")[1] for file in sorted(path.glob("*.j2"))]
    texts = {to: ngsfmt.write(result, to=to, templates=path).text for to in reports}
    return {to: dict.fromkeys(re.findall(r"\(\((.*?)\)\)", texts[to]), True) for to in texts}
