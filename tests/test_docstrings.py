"""The examples in the docstrings run, and the public calls are documented in full."""

import doctest
import inspect
import re
import shutil
from importlib import import_module

import pytest

import ngsfmt
from tests.helpers import ROOT

PUBLIC = [name for name in ngsfmt.__all__ if not name.startswith("_")]


def docstrings_with_examples():
    for path in sorted((ROOT / "ngsfmt").rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            found = doctest.DocTestFinder().find(import_module(name))
            yield from (docstring for docstring in found if docstring.examples)


@pytest.mark.parametrize("docstring", list(docstrings_with_examples()), ids=lambda test: test.name)
def test_an_example_prints_what_it_shows(docstring, tmp_path, monkeypatch):
    if any("geoid_slope" in example.source for example in docstring.examples):
        pytest.importorskip("pyproj", reason="reading a geoid grid needs pyproj")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    told = []
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.DocTestRunner(verbose=False, optionflags=flags).run(
        docstring, out=told.append
    )
    assert outcome.attempted
    assert not outcome.failed, "".join(told)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_call_describes_each_parameter_and_has_an_example(name):
    call = getattr(ngsfmt, name)
    text = inspect.getdoc(call)
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^\w+\n-+$)", text, re.MULTILINE | re.DOTALL)
    assert section, "there is no section of parameters"
    headings = re.findall(r"^\S[^:\n]*", section[1], re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(headings)))
    assert described >= set(inspect.signature(call).parameters)
    examples = doctest.DocTestParser().get_examples(text)
    assert any(name in example.source for example in examples)
    assert any(example.want for example in examples)
