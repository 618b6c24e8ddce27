"""Record the installed release in a new folder: python make_files.py FOLDER

Every survey here is SIMULATED. Only public calls and commands are used.
"""

import contextlib
import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import records

import ngsfmt

PROJECT = """\
# SIMULATED DATA. No such survey was made. This file uses every table and key of its version.
format_version = 1

[job]
title = "Simulated survey"
code = "S1"
agency_code = "SIM"
agency_name = "Simulated agency"
date = 2025-06-30
order = "1-II"
datum = "NAVD88"
simulated = true
time_zone = "America/Denver"

[inputs]
files = ['raw\\*.gsi', "sections.csv", "old-book.csv", "old-book.xlsx"]
marks = "marks.csv"
field_log = ["field-log.csv"]
mark_names = ["SIM5"]
mark_pattern = 'BM\\d+'
format = "csv"
encoding = "utf-8"
unit = "m"
foot = "international"
date_order = "mdy"
decimal = "point"
sheet = ""
stadia_factor = 100
grammar = "layout.lark"
time_zone = "-06:00"
columns = { pid = "Codigo" }

[columns]
mark = "Vertice"

[[file_options]]
files = "raw/*.gsi"
format = "gsi"
mark_names = "SIM6"
mark_pattern = 'BM\\d'
stadia_factor = 333
grammar = "layout.lark"

[[file_options]]
files = ["old-book.csv"]
encoding = "cp1252"
unit = "ft"
foot = "us-survey"
date_order = "dmy"
decimal = "comma"
time_zone = "-07:00"
columns = { from = "Départ", to = "Arrivée" }

[[file_options]]
files = "old-book.xlsx"
sheet = "1998"

[[lines]]
id = "1"
number = "L00000"
part = "1"
title = "Simulated line"
chief = "SIM"
states = ["CO", "KS"]
comments = ["Simulated data. No such survey was made."]
releveled = true
order = "2-I"
marks = ["SIM1", "SIM2", "SIM3", "SIM4", "SIM5", "SIM7"]

[[levels]]
id = "level-1"
code = "999"
serial = "SIM0001"
maker = "Simulated"
model = "Model A"
owner = "SIM"
method = "bar-code"
repeatability_arcsec = 0.2
least_count_mm = 0.01
stadia_factor = 100
reversible = true
reversal_angle_arcsec = 12

[[rods]]
id = "rod-1"
code = "998"
serial = "SIM0101"
maker = "Simulated"
model = "Model B"
owner = "SIM"
material = "invar"
scale = "bar-code"
unit = "cm"

[[rods.calibrations]]
date = 2024-04-03
laboratory = "SIM"
standard = "maker"
temp_c = 20
expansion_per_c = 8e-7
excess_mm_per_m = 0.027
index_mm = 0.075

[[rods.calibrations]]
date = 2025-04-03
temp_c = 25
expansion_per_c = 9e-7
nominal_m = [0.2, 2.9]
actual_m = [0.20001, 2.90007]

[[rods]]
id = "rod-2"
code = "998"
serial = "SIM0102"

[[rods.calibrations]]
date = 2025-04-04
standard = "national"
temp_c = 20
expansion_per_c = 7e-7
table = "rod-2.csv"
detailed = true

[[collimation_checks]]
level = "level-1"
date = 2025-06-02
time = "08:30"
mm_per_m = -0.015
delta_t_c = -0.2

[[collimation_checks]]
date = 2025-06-04
arcsec = 4

[[crossings]]
kind = "optical"
from = "SIM5"
to = "SIM7"
line = "1"
length_m = 310
dh_m = -1.2046
sigma_mm = 0.6
date = 2025-06-05
start = "09:10"
end = "11:40"

[[crossings]]
kind = "gnss"
from = "SIM7"
to = "SIM8"
length_m = 420
gnss_dh_m = 4.000
gnss_sigma_mm = 2
azimuth_deg = 75
xi_arcsec = 7
eta_arcsec = 12
tolerance_mm = 5

[crossings.base]
from = "SIM9"
length_m = 350
gnss_dh_m = 2.000
gnss_sigma_mm = 2
leveled_dh_m = 2.016
leveled_sigma_mm = 0.4
azimuth_deg = 75
correlation = -0.4

[[rejections]]
file = "raw/day.gsi"
file_line = 1
from = "SIM3"
to = "SIM4"
reason = "tripod kicked"

[[renames]]
point = "SIM 1"
new_name = "SIM1"
reason = "keyed with a space"

[[renames]]
file = "raw/day.gsi"
file_line = 13
from = "SIM4"
to = "SIM2"
point = "SIM2"
new_name = "SIM3"
reason = "the wrong mark was keyed"

[waivers]
mean-mark-spacing = "The marks are simulated."
"""
TABLES = {
    "field-log.csv": """\
file,file_line,from,to,date,start,end,line,observer,level,rod_1,rod_2,start_temp_c,end_temp_c,\
air_temp_c,rod_temp_c,delta_t_c,predicted_delta_t_c,sun,wind
raw/day.gsi,,,,2025-06-04,09:00,10:50,1,SIM,level-1,rod-1,rod-2,20,23,,,-0.3,,1,0
raw/day.gsi,1,,,,,09:20,,,,,,,20.5,,,,,,
raw/day.gsi,7,SIM3,SIM4,2025-06-04,09:30,09:50,1,ABC,level-1,rod-2,rod-1,21,22,21.4,24,,-0.5,2,1
raw/day.gsi,13,,,,10:00,10:20,,,,,,22,22.5,,,,,,
,,SIM4,SIM5,,10:25,10:35,,,,,,22.5,22.8,,,,,,
,,SIM5,SIM4,,10:40,,,,,,,22.8,,,,,,,
old-book.csv,,,,,,11:10,,SIM,,,,15,16,,,,,0,0
old-book.xlsx,,,,2025-06-03,13:00,14:00,,SIM,,,,17,18,,,,,0,0
""",
    "marks.csv": """\
Vertice,lat_deg,lon_deg,position_step_deg,height_m,order,height_source,fixed,field_height_m,\
gravity_mgal,Codigo,spsn,structure
SIM1,39.006516,-103.998081,0.000001,1493.6299,1-I,,1,,979620,ZZ0001,1,bridge
SIM2,39.011688,-103.994695,,1494.1066,1-II,adjusted,,,979621,,2,bridge
SIM3,39 01 04 N,103 59 33 W,,1496.54,2-I,posted,,1496.5,979622,,3,
SIM4,39.019,-103.992,,,,,,,979622,,4,
SIM5,39.020,-103.991,,,,,,,979623,,5,
SIM7,39.023,-103.991,,,,,,,979623,,7,
SIM8,39.024,-103.986,,,,,,,979624,,8,
""",
    "rod-2.csv": "nominal_m,actual_m\n0.1,0.10001\n1.5,1.50004\n2.9,2.90005\n",
}
OLD_BOOK = "Départ;Arrivée;dh;length_km;setups;start\nSIM 1;SIM3;9,557;1,4;18;03/06/2025 10:00\n"

RULE_BOOKS = {
    "agency.toml": """\
# An invented agency's rule book.
format_version = 1
title = "Invented agency"
extends = "fgcc-1984"

[rules.sight-too-long]
at_most = { 1-I = 40, 1-II = 45, 2-I = 50, 2-II = 55, 3 = 60 }
margin = 0.05
source = "Invented agency, section 2"

[rules.long-section]
code = "A101"
measure = "section_length_km"
at_most = { 1-II = 0.5, 2-I = 0.6 }
severity = "warning"
basis = "assumed"
relevel = true
why = "Marks should be near each other."
fix = "Set a mark within the section."

[rules.fine-reading]
code = "A102"
measure = "least_count_mm"
at_most = 0.05
settings = { micrometer = false }
severity = "info"
basis = "recalled"

[rules.unused-readings]
severity = "error"
incomplete = true

[checklist.photographs]
text = "Every mark was photographed."
source = "Invented agency, section 3"
classes = ["1-I", "1-II"]

[waivers]
odd-setups = "Our rods are matched."
""",
    "district.toml": """\
# An invented district's changes to its agency's book.
format_version = 1
title = "Invented district"
extends = ["fgcs-bar-code", "agency.toml"]

[rules.long-section]
at_most = { 2-I = 0.4 }

[rules.spaced-ties]
code = "D101"  # a built-in rule has this code too
measure = "tie_spacing_m"
at_least = 900
severity = "warning"
""",
    "standalone.toml": """\
# An invented book that extends none.
format_version = 1
title = "Invented standard"

[classes]
1-I = "finest"
1-II = "fine"
2-I = "good"
2-II = "fair"
3 = "rough"

[rules.closure]
code = "S101"
measure = "section_misclosure_mm"
at_most = { 1-I = 2, 1-II = 3, 2-I = 5, 2-II = 7, 3 = 10 }
relevel = true
""",
}

# What stands between (( and )) is recorded.
LETTERHEAD = """\
{% extends "ngsfmt/report.KIND.j2" %}
{% block letterhead %}((letterhead of {{ report.project }}, simulated: {{ report.simulated }}))
{{ [report.title, report.verdict, report.headline, report.program] | join(" ") }}
{{ report.steps | length }} {{ report.remarks | length }} {{ report.key_figures | length }}
{% for chapter in report.chapters %}{{ chapter.anchor }} {{ chapter.title }}
{% for block in chapter.blocks %}{{ block.kind }} {% endfor %}((a chapter)){% endfor %}
{% endblock %}
{% block footer %}((footer)){% endblock %}
"""
TEMPLATES = {
    "extended/report.html.j2": LETTERHEAD.replace("KIND", "html")
    + "{% block head %}<!-- ((head)) -->{% endblock %}\n",
    "extended/report.md.j2": LETTERHEAD.replace("KIND", "md"),
    "extended/report.txt.j2": LETTERHEAD.replace("KIND", "txt"),
    "extended/extra.css": "/* ((extra style)) */\n",
    "extended/report.css": "/* ((own style)) */\n",
}
WRITTEN = {
    "survey.json": "json",
    "job.hgz": "hgz",
    "horizontal.bfile": "hztl",
    "runnings.csv": "csv",
    "marks.csv": "marks",
    "setups.csv": "setups",
    "gama.gkf": "gama",
    "starnet.dat": "starnet",
    "survey.geojson": "geojson",
}


def command(*arguments):
    program = [sys.executable, "-P", "-m", "ngsfmt", *map(str, arguments)]
    return subprocess.run(program, capture_output=True, encoding="utf-8", check=False).stdout


def put(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))


def gsi(*lines, lost=None):
    """A level's file. A line is its points and the rise of each setup; `lost` is a row left out."""
    rows = []
    for points, rises_m in lines:
        rows += [("41", "?......1", ""), ("11", points[0], "83..18+00000000 ")]
        for back, fore, rise_m in zip(points, points[1:], rises_m, strict=False):
            rows.append(("11", back, "32...8+03050000 331.08+00150000 "))
            rows.append(("11", fore, f"32...8+03010000 332.08{round((1.5 - rise_m) * 1e5):+09} "))
    return "".join(
        f"{word}{number:04}+{point:0>8} {values}\r\n"
        for number, (word, point, values) in enumerate(rows, 1)
        if number != lost
    )


def make_project():
    for name, text in {"survey.toml": PROJECT, **TABLES}.items():
        put(f"project/{name}", text)
    put("project/old-book.csv", OLD_BOOK, "cp1252")
    put("project/layout.lark", ngsfmt.layout().grammar)
    simulation = ngsfmt.simulate(marks=3, faults=["blunder"])
    ngsfmt.write(simulation.survey, "project/sections.csv", to="csv")
    day = gsi(
        (["SIM3", "1", "SIM4"], [0.31, 0.22]),
        (["SIM3", "1", "SIM4"], [0.3, 0.2]),
        (["SIM4", "1", "SIM2"], [-0.25, -0.2502]),
        (["SIM4", "SIM5", "SIM4"], [0.4, -0.4001]),
    )
    put("project/raw/day.gsi", day)
    book = openpyxl.Workbook()
    for title, dh_m in (("1997", -9.0), ("1998", -2.9128)):
        sheet = book.create_sheet(title)
        sheet.append(["from", "to", "dh_m", "length_km", "setups"])
        sheet.append(["SIM3", "SIM1", dh_m, 1.4, 18])
    book.save("project/old-book.xlsx")


def make_written():
    survey = ngsfmt.read("project")
    for name, to in WRITTEN.items():
        put(f"written/{name}", ngsfmt.write(survey, to=to).text)
    # The line loses a foresight. Joined at the break, it would close on the one that returns.
    there, back = ["SIM1", "1", "2", "3", "SIM2"], ["SIM2", "1", "SIM1"]
    put("simulated.gsi", gsi((there, [0.1] * 4), (back, [-0.2] * 2), lost=6))
    put("written/broken-line.json", ngsfmt.write(ngsfmt.read("simulated.gsi"), to="json").text)
    Path("simulated.gsi").unlink()


def make_templates():
    for name, text in TEMPLATES.items():
        put(f"templates/{name}", text)
    # A user's copy of a built-in template reads every kind of block.
    package = Path(ngsfmt.__file__).parent
    built_in = next(path for path in (package, package.parent) if (path / "templates").is_dir())
    text = (built_in / "templates" / "report.html.j2").read_text(encoding="utf-8")
    put("templates/copied/report.html.j2", text + "<!-- ((to the end)) -->\n")


def put_record(name, record):
    """A line for each list, so that the file is small and can still be read."""
    text = json.dumps(record, indent=0, separators=(",", ":"))
    put(name, re.sub(r"\[[^][{}]*\]", lambda cells: cells[0].replace("\n", ""), text) + "\n")


def main(folder):
    folder.mkdir()
    # Names are relative, so that no file holds this computer's paths.
    with contextlib.chdir(folder):
        make_project()
        make_written()
        make_templates()
        for name, text in RULE_BOOKS.items():
            put(f"rule-books/{name}", text)
        here = Path()
        put_record("offered.json", records.offered(here, command))
        names = records.stored_files(here)
        put_record("read.json", {name: records.values_read(here, name) for name in names})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
