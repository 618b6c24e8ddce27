"""What a blunder's finding says: its size, its place and its likely cause."""

import itertools

import pytest

from tests.helpers import Like, both_ways, findings, running, survey_of

HEIGHT_M = {"A": 0.0, "B": 1.37, "C": 4.21, "D": -2.63, "E": 7.77}


def exact(*pairs, **columns):
    return [running(a, b, HEIGHT_M[b] - HEIGHT_M[a], sigma_mm=1.0) | columns for a, b in pairs]


def blunders(rows):
    return findings("blunder-suspected", survey_of(rows))


def cause_of(finding):
    return finding.message.partition("the likely cause is ")[2]


@pytest.mark.parametrize("way", ["BC", "CB"])
@pytest.mark.parametrize(
    ("spoil", "size", "cause"),
    [
        (lambda dh: -dh, "5.680 m", "a reversed sign"),
        (lambda dh: dh / 0.3048, "6.478 m", "feet taken for metres"),
        (lambda dh: dh - 2, "-2.000 m", "2 whole metres misread"),
        # The size of this blunder has a sigma of root(3/2) mm, and a cause must fit within 3.5.
        (lambda dh: dh - 1.004, "-1.004 m", "a whole metre misread"),
        (lambda dh: dh + 1.005, "+1.005 m", ""),
        (lambda dh: dh + 0.995, "+995.0 mm", ""),
        (lambda dh: dh + 0.9995, "+999.5 mm", "a whole metre misread"),
    ],
)
def test_a_third_running_is_sized_and_explained_whichever_way_it_goes(way, spoil, size, cause):
    rows = exact("AB", "BC", "CB", way)
    rows[3]["dh_m"] = spoil(rows[3]["dh_m"])
    (finding,) = blunders(rows)
    assert finding == Like(
        f"the running from {way[0]} to {way[1]} is off", size, "(normalized residual ", line=5
    )
    assert cause_of(finding) == cause


@pytest.mark.parametrize(("dh_m", "cause"), [(0.006, ""), (0.007, "a reversed sign")])
@pytest.mark.parametrize("pairs", [("AB", "AB", "AB"), ("AB", "BC", "CA")], ids=["section", "loop"])
def test_no_cause_is_offered_for_an_error_within_ten_and_a_half_sigmas(pairs, dh_m, cause):
    # Both errors have a sigma of root(3/2) mm, so 12.9 mm is the least that gets a cause.
    is_loop = pairs[1] == "BC"
    differences_m = (-dh_m, 0.5, -0.5 - dh_m) if is_loop else (dh_m, dh_m, -dh_m)
    sigma_mm = 0.5**0.5 if is_loop else 1.0
    rows = [
        running(*ends, m, sigma_mm=sigma_mm) for ends, m in zip(pairs, differences_m, strict=True)
    ]
    (finding,) = blunders(rows)
    assert cause_of(finding).split(" between")[0] == cause


def test_a_metre_is_not_offered_where_the_weights_would_let_anything_fit():
    rows = exact("BC", "CB", "BC", sigma_mm=40.0)
    rows[2]["dh_m"] += 1
    assert [cause_of(one) for one in blunders(rows)] == [""]


@pytest.mark.parametrize(
    ("wrong", "spoil", "words"),
    [
        (1, lambda dh: -dh, "a reversed sign between B and C"),
        (2, lambda dh: -dh, "a reversed sign between C and A"),
        (2, lambda dh: dh / 0.3048, "feet taken for metres between C and A"),
        (0, lambda dh: dh - 1, "a whole metre misread"),
    ],
)
def test_in_a_lone_loop_a_slip_can_point_to_its_section(wrong, spoil, words):
    rows = exact("AB", "BC", "CA")
    rows[wrong]["dh_m"] = spoil(rows[wrong]["dh_m"])
    (finding,) = blunders(rows)
    assert finding == Like("any of 3 sections", "A to B", "B to C", "C to A", line=2, among="A B C")
    assert cause_of(finding) == words


@pytest.mark.parametrize(
    ("true", "named", "words"),
    [
        ("DC", "BC", "began at D, not B"),
        ("BD", "BC", "ended at D, not C"),
        ("CD", "CB", "ended at D, not B"),
    ],
)
def test_a_wrong_name_at_either_end_is_given_the_mark_that_fits(true, named, words):
    rows = exact("AB", "BA", "BC", "CB", "AD", "DA", "CE", "EC")
    (finding,) = blunders([*rows, exact(true)[0] | {"from_mark": named[0], "to_mark": named[1]}])
    assert finding == Like(f"a wrong mark: it fits if it {words}", line=10)


@pytest.mark.parametrize("mm", [40, -40])
def test_runnings_that_are_wrong_alike_are_blamed_together(mm):
    rows = exact(*itertools.permutations("ABCD", 2))
    for row in rows:
        row["dh_m"] += {"BC": mm, "CB": -mm}.get(row["from_mark"] + row["to_mark"], 0) / 1000
    words = f"the runnings from B to C agree with each other, but are off by about {mm:+.1f} mm"
    assert blunders(rows) == [Like(words, line=6, marks="B C")]


def test_a_single_run_is_blamed_before_the_double_runs_of_its_loop():
    rows = exact("AB", "BA", "BC", "CA", "AC")
    rows[2]["dh_m"] += 0.05
    assert blunders(rows) == [Like("the running from B to C is off by about +50.0 mm", line=4)]


def test_two_runnings_that_nothing_tells_apart_give_the_size_without_a_sign():
    rows = both_ways("A", "B", 1.37, misclosure_mm=-80, sigma_mm=1.0)
    assert blunders(rows) == [Like("a blunder of about 80.0 mm lies in the section", among="A B")]


def test_a_blunder_is_sized_against_the_weighted_mean_of_the_rest():
    rows = [running("A", "B", m, sigma_mm=mm) for m, mm in ((0, 1.0), (0.005, 2.0), (0.3, 1.0))]
    assert blunders(rows) == [Like("+299.0 mm", line=4)]


def test_a_slip_can_point_to_one_of_two_single_runs_in_a_loop():
    rows = exact("AB", "BA", "BC", "CA")
    rows[3]["dh_m"] *= -1
    assert blunders(rows) == [Like("any of 2 sections", "a reversed sign between C and A")]
