"""Which marks an adjustment holds, and at what heights."""

import pytest

import ngsfmt
from tests.helpers import running, survey_of

# From the least claim to be held to the greatest.
CLAIMS = [
    {},
    {"field_height_m": 5.0},
    {"height_m": 5.0},
    {"height_m": 5.0, "order": "3"},
    {"height_m": 5.0, "fixed": True},
]
ROWS = [running("A", "B", 1), running("B", "C", 1)]


def adjusted(rows, marks, **options):
    marks = [{"name": name} | mark for name, mark in marks.items()]
    return ngsfmt.adjust(survey_of(rows, marks), **options).adjustment


@pytest.mark.parametrize("rank", range(1, len(CLAIMS)))
def test_the_mark_with_the_best_claim_is_held(rank):
    lesser = CLAIMS[rank - 1] | ({"field_height_m": 9.0} if rank > 1 else {})
    got = adjusted(ROWS, {"A": lesser, "B": CLAIMS[rank], "C": lesser}, datum="minimal")
    assert got.heights == pytest.approx({"A": 4, "B": 5, "C": 6})
    assert got.marks[got.datum.is_held].tolist() == ["B"]


@pytest.mark.parametrize(
    ("fixed", "options", "kind", "held"),
    [
        ("", {}, "minimal", "A"),
        ("B", {}, "fixed", "B"),
        ("BC", {}, "fixed", "BC"),
        ("BC", {"datum": "minimal"}, "minimal", "B"),
        ("BC", {"hold": "A"}, "minimal", "A"),
        ("C", {"hold": "A", "datum": "fixed"}, "fixed", "AC"),
        ("", {"hold": ["A", "C"]}, "fixed", "AC"),
        ("", {"datum": "fixed"}, "minimal", "A"),
        ("BC", {"datum": "free"}, "free", ""),
        ("Z", {}, "minimal", "A"),
    ],
)
def test_what_is_held_and_what_the_datum_is_then_called(fixed, options, kind, held):
    marks = {name: {"height_m": 3.0, "fixed": name in fixed} for name in "ABCZ"}
    got = adjusted([*ROWS, running("C", "Z", 1, rejected=True)], marks, **options)
    assert (got.datum.kind, "".join(got.marks[got.datum.is_held])) == (kind, held)


@pytest.mark.parametrize(
    ("options", "kind"),
    [({}, "fixed"), ({"hold": ["A", "B"]}, "fixed"), ({"datum": "free"}, "free")],
)
def test_a_part_without_heights_does_not_change_the_datum_of_the_rest(options, kind):
    marks = {"A": {"height_m": 3.0, "fixed": True}, "B": {"height_m": 4.0}}
    got = adjusted([running("X", "Y", 2), *ROWS], marks, **options)
    assert got.datum.kind == kind
    assert got.heights == pytest.approx({"X": 0, "Y": 2, "A": 3, "B": 4, "C": 5})


def test_a_free_datum_is_set_part_by_part():
    heights_m = {"A": 10.0, "C": 12.2, "X": 7.0}
    marks = {name: {"height_m": m} for name, m in heights_m.items()}
    got = adjusted([*ROWS, running("X", "Y", 2)], marks, datum="free", sigma_km_mm=1)
    assert got.heights == pytest.approx({"A": 10.1, "B": 11.1, "C": 12.1, "X": 7, "Y": 9})
    assert got.sd_apriori_mm**2 == pytest.approx([0.5, 0.5, 0.5, 0, 1])


def test_the_first_height_that_a_crew_keyed_in_at_a_mark_is_assumed():
    rows = [running("A", "B", 1, start_height_m=m) for m in (None, 100, 200)]
    assert adjusted(rows, {}).heights == pytest.approx({"A": 100, "B": 101})


def test_a_fixed_mark_without_a_height_is_refused_where_it_is_listed():
    with pytest.raises(ngsfmt.InputError, match="B is to be held") as refused:
        adjusted(ROWS, {"B": {"fixed": True, "file": "marks.csv", "file_line": 7}})
    assert (refused.value.file, refused.value.line) == ("marks.csv", 7)


def test_a_mark_whose_runnings_are_all_rejected_cannot_be_held():
    with pytest.raises(ngsfmt.InputError, match="no running touches the mark 'Z'"):
        adjusted([*ROWS, running("C", "Z", 1, rejected=True)], {}, hold="Z")


def test_each_part_is_held_at_its_best_known_height():
    rows = [running("A", "B", 1), running("C", "D", 1, start_height_m=100), running("E", "F", 1)]
    survey = survey_of(rows, [{"name": "B", "height_m": 7.0}])
    adjustment = ngsfmt.adjust(survey).adjustment
    assert adjustment.heights == {"A": 6, "B": 7, "C": 100, "D": 101, "E": 0, "F": 1}
    assert adjustment.marks[adjustment.datum.is_assumed].tolist() == ["C", "E"]
    assert ngsfmt.adjust(survey, hold="F").adjustment.heights["E"] == -1
