import csv
import io
import json

import jsonschema
import pytest

import ngsfmt
from ngsfmt.io.shipped import shipped
from ngsfmt.leveling.model import Notice
from tests.helpers import ROOT, both_ways, running, survey_of
from tests.leveling.reports.surveys import (
    ACCEPTED,
    NASTY,
    bad_record,
    checked,
    everything_wrong,
    line_of,
    text_of,
    triangle,
)

SCHEMA_TEXT = (shipped("templates") / "result.schema.json").read_text("utf-8")
GRAVITY = [
    {"name": "A", "height_m": 1420.065, "gravity_mgal": 979722.2, "fixed": True},
    {"name": "B", "gravity_mgal": 979722.0},
]


def closed(node):
    """The published schema lets keys be added; here an undescribed key must fail."""
    return node | {"additionalProperties": False} if "properties" in node else node


VALIDATOR = jsonschema.Draft202012Validator(json.loads(SCHEMA_TEXT, object_hook=closed))


def document(result):
    found = json.loads(text_of(result, "json"), parse_constant=pytest.fail)
    VALIDATOR.validate(found)
    return found


def test_the_schema_is_sound_and_can_fail():
    jsonschema.Draft202012Validator.check_schema(json.loads(SCHEMA_TEXT))
    good = document(checked(triangle()))
    for change in ({"verdict": "fine"}, {"extra": 1}, {"loops": [{}]}):
        assert not VALIDATOR.is_valid(good | change)


def test_each_top_level_key_is_in_the_manual():
    page = (ROOT / "docs" / "json.md").read_text(encoding="utf-8")
    assert [key for key in document(ngsfmt.check(ACCEPTED)) if f"`{key}`" not in page] == []


def test_a_batch_fits_the_schema(run, tmp_path):
    found = run("check", "--each", ACCEPTED, tmp_path / "absent.csv", "--format", "json").json
    VALIDATOR.validate(found)
    good, bad = found["results"]
    assert (good["result"]["verdict"], good["error"]) == ("accepted", None)
    assert (bad["result"], bad["error"]["cause"]) == (None, "no such file")


def test_sections_loops_and_releveling_refer_to_each_other():
    found = document(checked(triangle()))
    section = found["sections"][1]
    assert (section["from"], section["to"], section["runnings"]) == ("B", "C", [2, 3])
    assert (section["misclosure_mm"], section["limit_mm"]) == pytest.approx((20, 8))
    assert found["loops"][0]["limit_mm"] == pytest.approx(5 * 6**0.5)
    assert found["releveling"]["length_km"] == 4
    assert [one["section"] for one in found["releveling"]["sections"]] == [1]
    finding = next(one for one in found["findings"] if one["rule"] == "section-misclosure")
    assert (finding["sections"], finding["line"], finding["marks"]) == ([1], 4, ["B", "C"])
    assert found["blunders"][0]["sections"] == [1]


def test_what_could_not_be_computed_is_null():
    found = document(checked([running("A", "B", 0.0, None)], order=None))
    (row,) = found["runnings"]
    assert row["dh_m"] == 0
    assert set(row["corrections_mm"].values()) == {None}
    assert row["correction_status"]["rod_scale"] == "not possible: lacks a rod calibration"
    assert row["normalized_residual"] is row["length_km"] is found["blunders"] is None
    assert found["adjustment"]["sigma0"] is found["adjustment"]["chi_square"] is None
    assert found["adjustment"]["heights"]["B"]["sd_mm"] is found["accuracy"]["worst_b"] is None
    assert found["order"]["assumed"]
    assert found["adjustment"]["datum"]["assumed"] == ["A"]


def test_each_running_has_its_own_statuses():
    rows = both_ways("A", "B", 10.0)
    rows[1] |= {"rod_excess_mm_per_m": 0.01, "digital": True}
    first, second = document(checked(rows))["runnings"]
    assert first["correction_status"]["collimation"].startswith("not possible")
    assert second["correction_status"]["collimation"] == "applied by the instrument"
    assert second["corrections_mm"]["rod_scale"] == pytest.approx(-0.1)


def test_names_ties_and_crossings_come_through():
    found = document(everything_wrong())
    assert list(found["adjustment"]["heights"])[: len(NASTY)] == NASTY
    assert [one["crossing"] for one in found["runnings"][-2:]] == ["gnss", "optical"]
    assert found["ties"][0]["published_dh_m"] == pytest.approx(1.01)
    assert found["accuracy"]["ratio_is_approximate"] is True


def test_no_finding_is_left_out():
    found = document(checked(line_of([f"M{n}" for n in range(41)], 9.0)))
    assert sum(one["rule"] == "section-misclosure" for one in found["findings"]) == 40
    assert sum(found["counts"]["findings"].values()) == len(found["findings"])


def test_a_file_name_that_is_not_unicode_is_spelt_out():
    found = document(checked(triangle(), notices=(bad_record(file="caf\udce9.hgz"),)))
    assert found["findings"][0]["file"] == r"caf\udce9.hgz"


def test_adjust_gives_dynamic_heights_and_what_the_readers_found():
    notice = Notice("duplicate-running", "twice", "a.csv", 2)
    result = ngsfmt.adjust(survey_of(both_ways("A", "B", 1.0), GRAVITY, notices=(notice,)))
    found = document(result)
    # An NGS datasheet gives 1418.852 m for this height and gravity.
    assert found["adjustment"]["heights"]["A"]["dynamic_height_m"] == pytest.approx(
        1418.852, abs=0.0015
    )
    assert [one["message"] for one in found["findings"]] == ["twice"]
    assert text_of(result, "csv").splitlines()[0].endswith("geopotential_gpu,dynamic_height_m")


def test_heights_and_residuals_as_csv():
    rows = [*both_ways("A", "=1+1", 1.5, 1, 2), running("A", "LOST", 9.0, rejected=True)]
    result = ngsfmt.adjust(survey_of(rows), sigma_km_mm=1)
    assert text_of(result, "csv").splitlines() == [
        "mark,height_m,sd_mm,sd_apriori_mm,held,assumed",
        "A,0.0000000,0.0000,0.0000,1,1",
        "'=1+1,1.5000000,1.0000,0.7071,0,0",
    ]
    residuals = list(csv.DictReader(io.StringIO(text_of(result, "residuals"))))
    assert [(one["residual_mm"], one["redundancy"], one["rejected"]) for one in residuals] == [
        ("-1.0000", "0.5000", "0"),
        ("-1.0000", "0.5000", "0"),
        ("", "", "1"),
    ]
