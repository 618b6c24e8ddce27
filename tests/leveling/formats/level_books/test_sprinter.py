"""The listings here are made up, in the layout of real ones."""

import pytest

from ngsfmt.core.errors import InputError
from tests.leveling.formats.tables.shared import damaged, ends, noticed, survives

HEAD = "No\tPoint\tH\tD\tRod\tRef\tType\tIs\tZ\tDZ\tCut\tFill\tdH\n\n\t\t [m]\t [m]\t\t\t\t\t [m]\n"
FIRST = [("A", "B", 1.5, 10), ("1", "F", 1.0), ("1", "F", 1.1), ("A", "B", 1.6002)]
FIRST += [("1", "mean", 1.6002, 10.5001, 0.5001)]
SECOND = [("1", "B", 1.2, 10.5001), ("B", "F", 1.4), ("B", "F", 1.5), ("1", "B", 1.3)]
SECOND += [("B", "mean", 1.3, 10.3001, -0.2)]


def listing(records, method="BFFB"):
    rows = []
    for number, record in enumerate(records, 1):
        point, kind, reading, height, dh = (*record, 0, 0)[:5]
        cells = number, point, reading, 20, "Upright", "-", kind, 1, height, 0, 0, 0, dh
        rows.append("".join(f"{cell:>6}\t" for cell in cells) + "\n")
    return f"Sprinter: listing\n\n{method}\n{HEAD}{''.join(rows)}"


def test_the_mean_row_is_no_reading(read):
    survey = read(listing(FIRST + SECOND).encode("utf-16"))
    assert (ends(survey), survey.notices) == ([("A", "B", 0.3001)], ())
    assert survey.setups.discrepancy_mm.tolist() == [-0.2, 0]
    row = survey.runnings[0]
    assert (len(survey.sights), row["length_km"], row["digital"]) == (8, 0.08, True)


def test_abandoned_readings_are_kept_out_of_the_sum(read):
    survey = read(listing([*FIRST, ("1", "B", 1.7, 10.5001), ("B", "F", 0.3), *SECOND]))
    assert ends(survey) == [("A", "B", 0.3001)]
    assert noticed(survey) == [("unused-readings", 12)]
    assert survey.sights.reading_m[survey.sights.superseded].tolist() == [1.7, 0.3]


def test_a_repeated_setup_is_not_added_twice(read):
    again = [("A", "B", 1.5002, 10.5001), *FIRST[1:4], ("1", "mean", 1.6, 11.0003, 0.5002)]
    survey = read(listing(FIRST + again))
    assert ends(survey) == [("A", "1", 0.5001), ("A", "1", 0.5002)]
    assert noticed(survey) == [("doubtful-line", 12)]


def test_single_readings_with_an_intermediate_and_an_inverted_rod(read):
    text = listing([("A", "B", 1.5, 0), ("x", "I", 0.7, 0.8), ("roof", "F", 1.2, 2.7, 2.7)], "BIF")
    survey = read("Inverse".join(text.rsplit("Upright", 1)))
    assert (ends(survey), survey.notices) == ([("A", "roof", 2.7)], ())


def test_an_edited_reading_disagrees_with_the_stored_height(read):
    survey = read(listing(FIRST + SECOND).replace("   1.4\t", " 1.401\t"))
    assert noticed(survey) == [("instrument-total-mismatch", 16)]


@pytest.mark.parametrize("row", ["", "7\tB\t1.4\n", "7\tB\t1.x\t20\tUp\t-\tF\t1\t0\t0\t0\t0\t0\n"])
def test_a_setup_with_a_lost_row_is_not_used(read, row):
    lines = listing(FIRST + SECOND).splitlines(keepends=True)
    survey = read("".join([*lines[:12], row, *lines[13:]]))
    assert ends(survey) == [("A", "1", 0.5001)]
    assert ("malformed-record", 13) in noticed(survey)


def test_feet_need_their_foot(read):
    text = listing(FIRST).replace("[m]", "[ft]")
    with pytest.raises(InputError, match="--foot"):
        read(text)
    assert read(text, foot="international").runnings.dh_m[0] == pytest.approx(0.5001 * 0.3048)


def test_single_shots_are_no_leveling(read):
    with pytest.raises(InputError, match=r"no leveling observations.*1 reading"):
        read(listing([("A", "", 1.5)], "Height/Dist"))


def test_damaged_listings_never_crash(tmp_path):
    data = listing(FIRST + SECOND).encode()
    assert sum(survives(tmp_path / "s.txt", damaged(data, seed)) for seed in range(40)) > 20
