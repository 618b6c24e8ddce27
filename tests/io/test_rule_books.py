import pytest

import ngsfmt
from ngsfmt.core import limits
from ngsfmt.leveling.measures.catalogue import MEASURES
from ngsfmt.leveling.model import InputRule, LevelingRule, Notice
from ngsfmt.rules.measures import Measure
from tests.helpers import ROOT, found
from tests.leveling.measures.surveys import section

EXAMPLE = ROOT / "examples" / "first-order"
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
        (EXTENDS + "[rules.odd-setups]\nat_most = nan", 3, "is not a number"),
        (EXTENDS + "[rules.odd-setups]\nat_most = '5'", 3, "is not a number"),
        (EXTENDS + "[rules.odd-setups]\nat_least = 1", 2, "do not suit"),
        (EXTENDS + "[rules.odd-setups]\nmargin = nan", 3, "margin"),
        (EXTENDS + "[rules.reversal-angle]\nbasis = 'recalled'", 2, "may not reject"),
        (EXTENDS + "[waivers]\nodd-setups = ''", 3, "no reason"),
        (EXTENDS + "[rules.x]\nmeasure = 'worst_bb'\nat_most = 1", 2, "Did you mean 'worst_b'"),
        (EXTENDS + "[rules.odd-setups]\nsettings = { a = 1 }", 2, "settings .* a: unknown key"),
        (EXTENDS + "[rules.least-count]\nsettings = {}", 2, "micrometer is missing"),
        (EXTENDS + "[rules.least-count]\nsettings = { micrometer = 'no' }", 2, "true or false"),
        (EXTENDS + "[rules.low-high-centimetre]\nsettings = { instrument = 'm' }", 2, "cannot be"),
        (EXTENDS + "[rules.parallel-ties-too-far]\nsettings = { spacing_km = [] }", 2, "is empty"),
        (
            EXTENDS + "[rules.parallel-ties-too-far]\nsettings = { spacing_km = [[1]] }",
            2,
            "2 values",
        ),
        (EXTENDS + "[rules.parallel-ties-too-far]\nsettings = { spacing_km = 1 }", 2, "settings"),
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


def test_the_rules_without_a_measure_are_just_those_that_a_notice_can_name():
    unmeasured = sorted(name for name, rule in BOOK.rules.items() if not rule.measure)
    assert unmeasured == sorted([*InputRule, *LevelingRule])


def test_a_users_book_may_restate_every_built_in_setting(tmp_path):
    tables = (f"[rules.{name}]\nwhy = 'ours'\n" for name in BOOK.rules)
    rules = book(tmp_path, EXTENDS + "".join(tables))
    theirs, ours = (ngsfmt.check(EXAMPLE, rules=one) for one in (rules, BOOK))
    assert (theirs.findings, theirs.not_checked) == (ours.findings, ours.not_checked)


def test_our_own_fault_is_not_blamed_on_the_users_book(tmp_path, monkeypatch):
    def faulty(evidence, micrometer: bool):
        raise TypeError("ours")

    monkeypatch.setitem(MEASURES, "least_count_mm", Measure(faulty))
    rules = book(tmp_path, EXTENDS + "[rules.least-count]\nsettings = { micrometer = true }")
    with pytest.raises(TypeError, match="ours"):
        ngsfmt.check(section(), rules=rules)


@pytest.mark.parametrize("code", ["F101", "f101", "odd-setups"])
def test_a_code_that_is_taken_gets_a_number_and_a_note(tmp_path, run, code):
    own = f"[rules.long]\ncode = '{code}'\nmeasure = 'section_length_km'\nat_most = 0.5"
    rules = book(tmp_path, EXTENDS + own)
    loaded = ngsfmt.load_rule_book(rules)
    assert loaded.rule(code).name == BOOK.rule(code).name
    assert loaded.rule(f"{code}-2").name == "long"
    result = ngsfmt.check(section(), rules=rules)
    (note,) = found(result, "rule-code-taken")
    assert (note.severity, note.file, note.line) == ("info", str(rules), 2)
    assert found(result, "long")[0].code == f"{code}-2"
    assert note.message in run("rules", "--rules", rules).err


def test_a_built_in_rule_keeps_its_code_and_two_may_trade_theirs(tmp_path):
    taking = EXTENDS + "[rules.blunder-suspected]\ncode = 'F101'\n"
    assert ngsfmt.load_rule_book(book(tmp_path, taking)).rule("F101").name == "sight-too-long"
    traded = ngsfmt.load_rule_book(book(tmp_path, taking + "[rules.sight-too-long]\ncode = 'O101'"))
    assert (traded.rule("F101").name, traded.notices) == ("blunder-suspected", ())


def test_a_book_that_extends_the_standard_keeps_the_bar_code_rules(tmp_path):
    book(tmp_path, EXTENDS, "state.toml")
    rules = book(tmp_path, "extends = 'state.toml'\n[rules.too-few-measurements]\nat_least = 99")
    assert found(ngsfmt.check(EXAMPLE, rules=rules), "too-few-measurements")
    assert "too-few-measurements" not in ngsfmt.load_rule_book("fgcc-1984").rules


def test_the_bar_code_rules_ask_nothing_of_an_optical_survey(tmp_path):
    theirs, ours = ngsfmt.check(section(), rules=book(tmp_path, EXTENDS)), ngsfmt.check(section())
    assert (theirs.findings, theirs.not_checked) == (ours.findings, ours.not_checked)


def test_a_book_with_levelings_classes_grades_what_the_readers_notice(tmp_path):
    classes = "".join(f"{name} = '{words}'\n" for name, words in BOOK.classes.items())
    rules = book(tmp_path, f"[classes]\n{classes}[rules.duplicate-running]\nseverity = 'error'")
    assert ngsfmt.load_rule_book(rules).rule("duplicate-running").code == "D103"
    crossing = Notice(LevelingRule.CROSSING_BASE_USED, "a base")
    assert found(ngsfmt.check(section().noting(crossing), rules=rules), "crossing-base-used")


def test_a_flag_among_the_settings_may_be_a_number(tmp_path):
    rules = book(tmp_path, EXTENDS + "[rules.collimation-too-large]\nsettings = { reversible = 0 }")
    assert found(
        ngsfmt.check(section(collimation_mm_per_m=1), rules=rules), "collimation-too-large"
    )


def test_a_book_without_rules_is_listed(tmp_path, run):
    assert run("rules", "--rules", book(tmp_path, "[classes]\nA = 'any'")).status == 0
