"""A small invented survey, and a Blue Book file typed column by column without our writer."""

import datetime

import attrs

import ngsfmt
from ngsfmt.leveling.model import (
    Calibration,
    CollimationCheck,
    Equipment,
    Job,
    Level,
    LineHeading,
    Rod,
    Survey,
)
from tests.helpers import running, survey_of

DAY = datetime.date(2024, 5, 6)
JOB = Job(
    title="Mill Road",
    code="A1",
    agency_code="TESTAG",
    agency_name="Test Agency",
    date=datetime.date(2024, 6, 1),
    order="1-II",
    lines=(LineHeading("main", "L100", states=("CO",), chief="ABC"),),
)
CALIBRATION = Calibration(datetime.date(2024, 1, 9), "LAB", "national", 20.0, 8e-7, -0.012, 0.03)
EQUIPMENT = Equipment(
    (Level("dna", "243", "331234", "Leica", "DNA03", method="bar-code"),),
    tuple(
        Rod(name, "396", serial, material="invar", scale="bar-code", calibrations=(CALIBRATION,))
        for name, serial in (("r1", "101"), ("r2", "102"))
    ),
    (CollimationCheck(-0.012, "dna", DAY, 7.5 * 3600, -6),),
)
MARKS = [
    {"name": "A", "height_m": 1500.0, "lat_deg": 40.0, "lon_deg": -105.0, "pid": "KK0001"},
    {"name": "B", "lat_deg": 40.005, "lon_deg": -105.0},
    {"name": "C", "lat_deg": 40.01, "lon_deg": -105.0},
]
RUNS = [("A", "B", 1.23456), ("B", "C", -0.5), ("C", "B", 0.5004), ("B", "A", -1.23416)]


def logged(runs):
    """Runnings (from, to, dh_m, and more columns) with all that a Blue Book needs."""
    return [
        running(*run[:3], setups=12, back_m=501.0, fore_m=499.0)
        | {"date": DAY, "start_s": 28800 + 1800 * n, "end_s": 30300 + 1800 * n, "utc_offset_h": -6}
        | {"start_temp_c": 18.0, "end_temp_c": 21.0, "sun": 2, "wind": 0, "observer": "ABC"}
        | {"level": "dna", "rod_1": "r1", "rod_2": "r2"}
        | (run[3] if len(run) > 3 else {})
        for n, run in enumerate(runs)
    ]


def survey(runs=RUNS, marks=MARKS, equipment=EQUIPMENT, **job):
    """The survey, with any of its parts replaced."""
    return survey_of(logged(runs), marks, equipment=equipment, job=attrs.evolve(JOB, **job))


def hgz(*arguments, **more):
    """That survey's records."""
    return ngsfmt.write(survey(*arguments, **more), to="hgz").text.splitlines()


def values_of(read):
    """What was parsed, without the file's own records, which a writer would hand back instead."""
    return Survey(read.runnings, read.marks, job=read.job)


def record(code, **at):
    """A record from its columns: record("*30*", c11="0001")."""
    line = f"      {code}".ljust(80)
    for column, text in at.items():
        line = put(line, int(column[1:]), text)
    return line


def put(line, column, text):
    """The line with this text from this column on."""
    return line[: column - 1] + text + line[column - 1 + len(text) :]


def index(lines, code, which=0):
    """The place of a record with this code."""
    return [n for n, line in enumerate(lines) if line[6:10] == code][which]


def edited(lines, code, column, text, which=0):
    """The lines with one record changed, and that record's line number."""
    at = index(lines, code, which)
    return [*lines[:at], put(lines[at], column, text), *lines[at + 1 :]], at + 1


def saved(folder, lines, name="job.hgz"):
    """The path of a file of these lines."""
    (folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / name


def typed_mark(spsn, name, km, elevation, units=("KM", "MT")):
    """A *30*."""
    return record(
        "*30*",
        c11=spsn,
        c15=name,
        c40=units[0],
        c42=km,
        c50=units[1],
        c52=elevation,
        c68="3930150772045",
    )


def typed_running(ends, times, dh, length="KM 1.00", unit="MT"):
    """A *41*."""
    return record(
        "*41*",
        **{"c11": "980714", "c17": ends, "c25": "Q", "c26": times, "c34": "F", "c35": "68  77.0"},
        **{"c43": "12014", "c48": "F", "c49": "498.5501.5", "c59": length, "c66": unit},
        **{"c68": dh.rjust(10), "c78": "JKL"},
    )


def typed():
    """As another program might write it: it names no layout, and its assumed columns differ."""
    return [
        record("*Z9*", c11="VERTOBS", c19="OTHER", c25="ANOTHER AGENCY", c73="19990102"),
        record(
            "*10*",
            c11="L200",
            c19="3",
            c24="1998071419980715MM6",
            c47="21MD",
            c55="JKL",
            c66="KEEP ME",
        ),
        record("*11*", c11="ALONG THE CANAL"),
        record("*15*", c11="NAVD88"),
        record("*20*", c11="231456", c70="NOT A DATE"),
        record("*21*", c11="316771"),
        record("*21*", c11="316772"),
        record("*22*", c11="316771", c67="9.99999"),
        record("*22*", c11="316772", c28="WHO KNOWS"),
        typed_mark("0007", "K 12", "0.000", "100.00000"),
        typed_mark("0003", "L 12", "1.000", "102.50010"),
        typed_mark("0009", "M 12", "2.000", "101.25010"),
        record("*40*", c11="980714231456", c28="M316771", c40="316772", c60="XXXXX9.999"),
        typed_running("00070003", "08000850", "2.50030"),
        typed_running("00030009", "09000950", "-1.25020"),
        typed_running("00090003", "10001050", "1.24980"),
        typed_running("00030007", "11001150", "-2.49990"),
        record("*Z9*"),
    ]
