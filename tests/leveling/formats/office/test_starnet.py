import pytest

from ngsfmt import InputError
from tests.leveling.formats.office.samples import STARNET, cells, noticed

METRES = ".UNITS Meters\n"


def test_levels_are_found_among_other_observations(read):
    survey = read(STARNET)
    names = "from_mark", "to_mark", "dh_m", "length_km", "sigma_mm", "file_line"
    assert cells(survey.runnings, *names) == [
        ("A", "B", 1.2345, 0.4105, None, 5),
        ("B", "C", -0.5, 0.38, 0.8, 6),
        ("C", "A", -0.734, 0.52025, None, 10),
    ]
    assert noticed(survey) == [("data-not-used", 0)]
    assert "1 DB, 1 DM and 1 DE" in survey.notices[0].message


@pytest.mark.parametrize(
    ("line", "mark", "rule"),
    [
        ("E A 10 !", (10, None, True), None),
        ("e A 0! 'zero is a height", (0, None, True), None),
        ("E A 10", (None, 10, False), None),
        ("E A 10 *", (None, 10, False), None),
        ("E A 10 0.005", (10, None, False), "adjusted-differently"),
        ("C A 1 2 10 ! ! !", (10, None, True), None),
        ("C A 1 2 10 **!", (10, None, True), None),
        ("C A 1 2 10 ! ! *", (None, 10, False), None),
        ("C A 1 2 10 ! ! .02", (10, None, False), "adjusted-differently"),
        ("P A 40-30-00.5 105-00-00 10 ! ! !", (10, None, True), None),
        ("C A 1 2 ! !", None, None),
        ("C A 1 2 0.01 0.01", None, None),
        ("C A 1 2 10 !", None, "adjusted-differently"),
        ("EH A 10 !", None, "data-not-used"),
        (".ELEV Ellipsoidal\nE A 10 !", None, "data-not-used"),
        ("C FAR 1 2 10", None, None),
    ],
)
def test_only_a_height_with_an_exclamation_mark_is_fixed(read, line, mark, rule):
    survey = read(f"{METRES}{line}\nL A-B 1 100.0\n")
    assert cells(survey.marks, "height_m", "field_height_m", "fixed") == ([mark] if mark else [])
    assert [notice.rule for notice in survey.notices] == ([rule] if rule else [])


def test_units_apply_to_differences_lengths_errors_and_heights(read):
    survey = read(
        ".Units FeetUS DMS\nE A 3937 !\nL A-B 39.37 3937.0 0.003937\n"
        ".U feetint\nL B-C 10 1000.0\n.UNITS GONS\n.MULT 2\nL C-D 10 1000.0\n"
        ".MULT\n.UNITS\nL D-E 10 1000.0\n",
        unit="m",
    )
    assert cells(survey.runnings, "dh_m", "length_km", "sigma_mm") == [
        (12, 1.2, 1.2),
        (3.048, 0.3048, None),
        (6.096, 0.6096, None),
        (10, 1, None),
    ]
    assert survey.marks.height_m[0] == 1200
    assert not survey.notices


def test_an_unstated_unit_is_said_or_asked_for(read):
    text = "L A-B 10 1000.0\n"
    assert noticed(read(text)) == [("setting-assumed", 1)]
    assert read(text, unit="ft", foot="international").runnings.dh_m[0] == 3.048
    for content, options in ((text, {"unit": "ft"}), (f".UNITS Feet\n{text}", {})):
        with pytest.raises(InputError, match="--foot"):
            read(content, **options)


@pytest.mark.parametrize("option", [".UNITS Chains", ".MULT 0", ".SEP ab", ".DATA MAYBE"])
def test_an_option_that_cannot_be_followed_stops_the_reading(read, option):
    with pytest.raises(InputError) as caught:
        read(f"L A-B 1 100.0\n{option}\n")
    assert caught.value.line == 2


@pytest.mark.parametrize(
    ("comment", "length", "expected", "warns"),
    [
        ("", "4", (None, 4), True),
        ("", "400", (0.4, None), True),
        ("", "1.5", (0.0015, None), True),
        ("", "400.0", (0.4, None), False),
        ("# lengths: distance", "4", (0.004, None), False),
        ("# Lengths: turns", "40", (None, 40), False),
        ("# lengths: km", "1.5", (1.5, None), False),
        ("# lengths: miles", "1", (1.609344, None), False),
        ("", "0 0.001", (None, None), False),
    ],
)
def test_distance_or_turns(read, comment, length, expected, warns):
    survey = read(f"{METRES}{comment}\nL A-B 1 {length}\n")
    assert cells(survey.runnings, "length_km", "setups") == [expected]
    assert noticed(survey) == [("setting-assumed", 3)] * warns


def test_hyphens_in_names_need_another_separator(read):
    survey = read(f"{METRES}L BM-1-BM-2 1 100.0\n.SEP :\nL BM-1:007 2 100.0\n")
    assert cells(survey.runnings, "from_mark", "to_mark") == [("BM-1", "007")]
    assert noticed(survey) == [("malformed-record", 2)]
    assert ".SEPARATOR" in survey.notices[0].message


def test_data_off_skips_lines_and_options_and_says_so(read):
    survey = read(
        f"{METRES}.DATA OFF\nL A-B 9 100.0\nprose\n.UNITS FeetUS\n.da on\nL A-B 1 100.0\n"
    )
    assert survey.runnings.dh_m.tolist() == [1]
    assert noticed(survey) == [("data-not-used", 3)]


def test_what_changes_the_adjustment_is_reported(read):
    survey = read(
        f"{METRES}L A-B 1 90.0 *\nL A-B 1 90.0 !\nL A-B 1 90.0 &\n.INCLUDE b.dat\n.ALIAS NAME A a\n"
    )
    assert survey.runnings.rejected.tolist() == [True, False, False]
    assert noticed(survey) == [
        ("adjusted-differently", 3),
        ("file-not-read", 5),
        ("adjusted-differently", 6),
    ]


@pytest.mark.parametrize(
    "line",
    [
        *("L B-C 1.2", "L B-C 1,2 100.0", "L B-C 1O 100.0", "L B- 1 100.0", "LB-C 1 100.0"),
        *("L B-C nan 100.0", "L B-C 1e300 100.0", "L B-C 1 -100.0", "L B-C 1 100.0 0"),
        *("L B-C 1 100.0 1 1", "L B-C 1 100.0L C-D 1 100.0", "L B-C 1.2.3 100.0"),
    ],
)
def test_a_bad_line_is_named_and_the_rest_is_read(read, line):
    survey = read(f"{METRES}L A-B 1 100.0\n{line}\nL C-D 2 100.0\n")
    assert survey.runnings.dh_m.tolist() == [1, 2]
    assert noticed(survey) == [("malformed-record", 3)]


def test_a_last_length_that_lost_digits_is_doubted(read):
    assert ("possibly-cut-short", 10) in noticed(read(STARNET[:-5]))
    assert noticed(read(STARNET[:-1])) == noticed(read(STARNET))


def test_a_total_station_job_has_no_leveling(read):
    with pytest.raises(InputError, match=r"no leveling observations.*2 M"):
        read("C A 1 2 3 ! ! !\nM A-B-C 10-20-30 100.0\nM A-B-D 20-20-30 100.0\n")


def test_a_file_of_heights_lists_marks(read):
    assert cells(read("E A 10 !\n", unit="m").marks, "name", "height_m") == [("A", 10)]
