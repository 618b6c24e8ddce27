"""The manual tells the truth: its commands run, its links lead somewhere, its lists are whole."""

import re
import shlex
import shutil

import pytest

import ngsfmt
from ngsfmt.leveling.formats.catalogue import FORMATS
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*/*.md"))]
BOOK = ngsfmt.load_rule_book()


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("console")
def test_commands_run(page, run, beside_examples):
    commands = re.findall(r"^\$ ngsfmt (.*)", "".join(blocks(page, "console")), re.MULTILINE)
    assert commands
    for command in commands:
        ran = run(*shlex.split(command))
        assert ran.status in (0, 1), f"{command}\n{ran.err}"


@pages_with("python")
def test_python_runs(page, beside_examples, capsys):
    exec("".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if heading:
                titles = re.findall(r"^#+ (.*)", text_of(linked).lower(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in text_of("README.md") for page in ROOT.glob("docs/*.md"))


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*", text_of("README.md"), re.MULTILINE)
    assert command in text_of(".ci/run")


def test_the_rule_reference_is_current(run):
    assert run("rules", "--format", "markdown").out == text_of("docs/rules.md")


def test_every_fgcc_rule_and_checklist_item_is_mapped():
    named = set(re.findall(r"`([a-z0-9-]+)`", text_of("docs/fgcc.md")))
    of_the_standard = {name for name, rule in BOOK.rules.items() if rule.code[0] in "BCEFGO"}
    assert of_the_standard | set(BOOK.checklist) <= named
    assert {name for name in named if "-" in name} <= {*BOOK.rules, *BOOK.checklist, BOOK.name}


def test_every_format_is_in_the_table_of_formats():
    assert all(f"| `{name}` |" in text_of("docs/formats.md") for name in FORMATS.readers)


def test_every_public_name_is_documented():
    assert all(f"ngsfmt.{name}" in text_of("docs/api.md") for name in ngsfmt.__all__)
