import pytest

import ngsfmt
from ngsfmt.core import limits
from ngsfmt.leveling.measures import MEASURES
from tests.helpers import found
from tests.leveling.measures.surveys import section

BOOK = ngsfmt.load_rule_book("fgcs-bar-code")
EXTENDS = 'extends = "fgcc-1984"\n'


def book(tmp_path, text, name="agency.toml"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def test_every_built_in_rule_is_explained_and_has_its_own_code():
    rules = BOOK.rules.values()
    assert all(rule.why and rule.fix and rule.source for rule in rules)
    assert len({rule.code for rule in rules}) == len(rules)
    assert {rule.measure for rule in rules} - {""} == set(MEASURES)


def test_an_agency_tightens_one_class_and_adds_a_rule(tmp_path):
    rules = book(
        tmp_path,
        EXTENDS
        + """
        [rules.sight-too-long]
        at_most = { 3 = 40 }
        [rules.long-section]
        measure = "section_length_km"
        at_most = 0.8
        severity = "warning"
        [checklist.photos]
        text = "Every mark was photographed."
        """,
    )
    result = ngsfmt.check(section(longest_sight_m=45), rules=rules)
    assert found(result, "sight-too-long")[0].limit == 40
    assert found(result, "long-section")[0].severity == "warning"
    assert result.checklist[-1].name == "photos"
    assert not found(
        ngsfmt.check(section(longest_sight_m=45), rules=rules, order="2-II"), "sight-too-long"
    )


def test_a_book_extends_a_file_beside_it_and_waives_a_rule(tmp_path):
    book(tmp_path, EXTENDS + "[rules.accuracy-too-low]\nmargin = 0", "state.toml")
    rules = book(tmp_path, 'extends = "state.toml"\n[waivers]\nmark-spacing = "a desert"')
    result = ngsfmt.check(section(km=4, misclosure_mm=8.2), rules=rules)
    assert found(result, "mark-spacing")[0].waived == "a desert"
    assert found(result, "accuracy-too-low")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("extend = 'x'", 1, "Did you mean 'extends'"),
        ("extends = 'agency.toml'", 0, "extends itself"),
        ("format_version = 2", 0, "later format"),
        ("title = x\n", 1, "not valid TOML"),
        (EXTENDS + "[rules.sight-to-long]\nat_most = 5", 2, "Did you mean 'sight-too-long'"),
        (EXTENDS + "[rules.odd-setups]\nseverity = 'eror'", 3, "Did you mean 'error'"),
        (EXTENDS + "[rules.odd-setups]\nat_most = { 1-1 = 5 }", 3, "'1-1' is not a class"),
        (EXTENDS + "[rules.odd-setups]\nat_most = nan", 3, "is no number"),
        (EXTENDS + "[rules.odd-setups]\nat_most = '5'", 3, "wrong kind of value"),
        (EXTENDS + "[rules.odd-setups]\nat_least = 1", 2, "do not suit"),
        (EXTENDS + "[rules.odd-setups]\nmargin = nan", 3, "margin"),
        (EXTENDS + "[rules.reversal-angle]\nbasis = 'recalled'", 2, "may not reject"),
        (EXTENDS + "[waivers]\nodd-setups = ''", 3, "no reason"),
        (EXTENDS + "[rules.x]\nmeasure = 'worst_bb'\nat_most = 1", 0, "Did you mean 'worst_b'"),
        (EXTENDS + "[rules.odd-setups]\nsettings = { a = 1 }", 0, "settings"),
        (EXTENDS + "[rules.parallel-ties-too-far]\nsettings = { spacing_km = 1 }", 0, "settings"),
        ("title = 'nothing'", 0, "classes are not leveling's"),
    ],
)
def test_a_faulty_book_is_refused_at_its_line(tmp_path, text, line, message):
    with pytest.raises(ngsfmt.InputError, match=message) as caught:
        ngsfmt.check(section(), rules=book(tmp_path, text))
    assert caught.value.file.endswith("agency.toml")
    assert line in (0, caught.value.line)


def test_nesting_has_a_limit(tmp_path):
    for depth in range(limits.RULE_BOOK_DEPTH + 3):
        book(tmp_path, f"extends = '{depth + 1}.toml'", f"{depth}.toml")
    with pytest.raises(ngsfmt.InputError, match="past the limit"):
        ngsfmt.load_rule_book(tmp_path / "0.toml")
