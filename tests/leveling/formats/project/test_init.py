import re
import shutil

import pytest

import ngsfmt
from ngsfmt.leveling.formats.project.new_project import init
from tests.helpers import ROOT
from tests.leveling.formats.project.projects import gsi, routes


def folder_of(path, files):
    for name, text in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def log_rows(folder):
    return (folder / "field-log.csv").read_text(encoding="utf-8-sig").splitlines()[1:]


def test_what_init_writes_reads_like_the_files_alone(tmp_path, run):
    files = {"raw/día [1] 'a'.gsi": gsi("A 1 M 2 B", "B 1 A"), "marks.csv": "mark\nM\n"}
    ran = run("init", folder_of(tmp_path, files), "--order", "12")
    assert ran.status == 0 and "ngsfmt check" in ran.out and "3 runnings" in ran.out
    survey, alone = ngsfmt.read(tmp_path), ngsfmt.read(*(tmp_path / name for name in files))
    assert list(survey.runnings) == list(alone.runnings)
    assert (survey.job.order, survey.equipment, survey.notices) == ("1-II", alone.equipment, ())
    assert [row.rstrip(",").split(",")[1:] for row in log_rows(tmp_path)] == [
        ["1", "A", "M"],
        ["9", "M", "B"],
        ["15", "B", "A"],
    ]


def test_every_commented_key_is_a_real_one(tmp_path):
    init(folder_of(tmp_path, {"a.gsi": gsi("A B")}))
    text = (tmp_path / "survey.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^# (?=\[|\S+ = )", "", text)
    for heading, values in {
        "collimation_checks": {"date": "2025-01-01", "arcsec": "1"},
        "rejections": {"file": "'a.gsi'", "reason": "'r'"},
        "renames": {"point": "'A'", "new_name": "'C'", "reason": "'r'"},
    }.items():
        for key, value in values.items():
            text = re.sub(rf'(?s)({heading}\]\].*?\n{key} = )""', rf"\g<1>{value}", text)
    (tmp_path / "survey.toml").write_text(text, encoding="utf-8")
    row = ngsfmt.read(tmp_path).runnings[0]
    assert (row["from_mark"], row["level"], row["rod_2"], row["line"]) == (
        "C",
        "level-1",
        "rod-2",
        "1",
    )


def test_foreign_unreadable_and_repeated_files_are_named_and_left_out(tmp_path):
    files = {
        "a.gsi": gsi("A 1 B"),
        "copy/a.gsi": gsi("A 1 B"),
        "0-export.csv": "from,to,dh_m\nA,B,0.5\n",
        "feet.csv": "from,to,dh_ft\nB,C,1\n",
        "notes.txt": "Rain all day.",
        "photo.jpg": b"\xff\xd8",
        "noise.bin": bytes(range(256)),
        "empty.dat": "",
        ".hidden.gsi": gsi("X Y"),
        "other/survey.toml": "",
        "other/b.gsi": gsi("X Y"),
    }
    started = init(folder_of(tmp_path, files))
    assert list(started.files) == ["a.gsi"]
    assert sorted(started.left_out) == ["0-export.csv", "copy/a.gsi", "feet.csv"]
    assert "which foot" in started.left_out["feet.csv"]
    assert started.ignored == ("empty.dat", "noise.bin", "notes.txt", "photo.jpg")
    assert '# "feet.csv",  # left out' in (tmp_path / "survey.toml").read_text(encoding="utf-8")
    assert routes(ngsfmt.read(tmp_path)) == ["A-B"]


def test_options_are_kept_in_the_project(tmp_path, run):
    files = {"a.gsi": gsi("A 1 BM5 2 B"), "feet.csv": "from,to,dh_ft,date\nB,=C,1,2025-01-01\n"}
    options = "--foot", "international", "--mark-pattern", r"BM\d", "--time-zone", "UTC+2"
    assert run("init", folder_of(tmp_path, files), *options).status == 0
    survey = ngsfmt.read(tmp_path)
    assert (routes(survey), survey.notices) == (["A-BM5", "BM5-B", "B-=C"], ())
    assert survey.runnings.utc_offset_h[2] == 2
    assert log_rows(tmp_path)[2].startswith("feet.csv,2,B,'=C,2025-01-01,")


def test_nothing_is_overwritten(tmp_path, run):
    own_log = "file,sun\na.gsi,2\n"
    init(folder_of(tmp_path, {"a.gsi": gsi("A 1 B"), "field-log.csv": own_log}))
    toml = tmp_path / "survey.toml"
    edited = toml.read_text(encoding="utf-8").replace('# mark_names = ["BM 7"]', "mark_names = 1")
    toml.write_text(edited, encoding="utf-8")
    assert run("init", tmp_path).status == 2
    assert (tmp_path / "field-log.csv").read_text(encoding="utf-8") == own_log

    (tmp_path / "field-log.csv").unlink()
    assert run("init", tmp_path).status == 0
    assert (len(log_rows(tmp_path)), toml.read_text(encoding="utf-8")) == (2, edited)


def test_an_empty_folder_and_a_missing_one(tmp_path, run):
    assert "No leveling was found" in run("init", tmp_path).out
    assert len(ngsfmt.read(tmp_path).runnings) == 0
    with pytest.raises(ngsfmt.InputError, match="no such folder"):
        init(tmp_path / "absent")


def test_every_real_running_is_found_by_its_own_row(tmp_path, reference):
    for pattern in ("gsi/hu_*", "gsi/ru_*", "m5/*"):
        folder_of(tmp_path, {p.name: p.read_bytes() for p in (reference / "field").glob(pattern)})
    started = init(tmp_path)
    assert (len(started.files), started.left_out) == (15, {})
    assert not [one for one in ngsfmt.read(tmp_path).notices if "field-log" in one.file]


def test_a_listing_saved_in_two_forms_is_listed_once(tmp_path, reference):
    listings = (reference / "field" / "sprinter").glob("listing_*")
    started = init(folder_of(tmp_path, {path.name: path.read_bytes() for path in listings}))
    assert sorted(started.files) == ["listing_en_aborted.xlsx", "listing_nl_bffb_280222.xls"]


def test_a_new_user_gets_from_raw_files_to_a_blue_book_file(tmp_path, run):
    example, folder, hgz = ROOT / "examples" / "first-order", tmp_path / "job", tmp_path / "job.hgz"
    shutil.copytree(example / "raw", folder)
    run("init", folder, "--order", "1-I", "--time-zone", "America/Denver")
    refused = run("convert", folder, "-o", hgz)
    assert refused.status == 2 and "agency_code" in refused.err and "observer" in refused.err

    toml, log = folder / "survey.toml", folder / "field-log.csv"
    text = toml.read_text(encoding="utf-8").replace("marks = [", "marks = ['marks.csv',")
    start, end = text.index("# [[lines]]"), text.index("# One for each check")
    text = text[:start] + re.sub(r"(?m)^#", "", text[start:end]) + text[end:]
    typed = {"title": "T", "agency_code": "X", "agency_name": "Y", "date": "2025-06-30"}
    typed |= {"number": "L1", "code": "999", "temp_c": "20", "excess_mm_per_m": "0.02"}
    text = text.replace('code = ""', 'code = "A1"', 1)
    for serial in "123":
        text = text.replace('serial = ""', f'serial = "{serial}"', 1)
    for key, value in typed.items():
        text = re.sub(rf'\b{key} = ""', f'{key} = "{value}"', text)
    toml.write_text(text, encoding="utf-8")
    (folder / "marks.csv").write_text("mark,height_m\nSIM1,1493.63\n", encoding="utf-8")
    heading, *rows = log.read_text(encoding="utf-8").splitlines()
    rows = [
        f"{row.rstrip(',')},2025-06-{day:02},10:00,10:30,,AB,,,,20,21,,1,0"
        for day, row in enumerate(rows, 1)
    ]
    log.write_text("\n".join([heading, *rows]), encoding="utf-8")
    ran = run("convert", folder, "-o", hgz)
    assert ran.status == 0, ran.err
    written, raw = (sorted(ngsfmt.read(one).runnings.dh_m) for one in (hgz, example))
    assert written == pytest.approx(raw, abs=1e-5)
