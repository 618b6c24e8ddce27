import doctest
import math
import pickle
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import attrs
import pytest

from ngsfmt.core import validation
from ngsfmt.core.validation import Fault, OneOf, Validator, Within, field_types
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.toml_text import parse_toml, toml_error


@attrs.frozen
class Span:
    from_: str
    ends_m: tuple[float, float] = (0, 1)

    def __attrs_post_init__(self):
        if self.ends_m[0] > self.ends_m[1]:
            raise Fault("is backward", "Swap them.", ("ends_m",))


@attrs.frozen
class Book:
    title: str
    extends: str | tuple[str, ...] = ()
    at_most: float | Mapping[str, float] = 0
    severity: Literal["error", "warning"] = "error"
    scale: Annotated[str, OneOf(("single", "double"))] = ""
    margin: Annotated[float, Within(0, 1)] | None = None
    version: int = 1
    strict: bool = False
    names: frozenset[str] = frozenset()
    settings: Mapping[str, Any] = attrs.Factory(dict)
    spans: Mapping[str, Span] = attrs.Factory(dict)
    native: object = attrs.field(default=None, eq=False)


def fault_of(call, *arguments, **keywords):
    with pytest.raises(Fault) as raised:
        call(*arguments, **keywords)
    return raised.value


@pytest.mark.parametrize(
    ("key", "written", "read"),
    [
        ("extends", "a", "a"),
        ("extends", ["a", "b"], ("a", "b")),
        ("at_most", 3, 3.0),
        ("at_most", {"1-I": 3}, {"1-I": 3.0}),
        ("severity", "warning", "warning"),
        ("scale", "", ""),
        ("margin", 0, 0.0),
        ("margin", 1, 1.0),
        ("names", ["a", "a"], frozenset("a")),
        ("settings", {"a": [1, {}]}, {"a": [1, {}]}),
        ("spans", {"a": {"from": "A", "ends_m": [1, 2]}}, {"a": Span("A", (1.0, 2.0))}),
    ],
)
def test_a_partial_record_has_just_the_keys_given(key, written, read):
    assert repr(Validator().given(field_types(Book), {key: written})) == repr({key: read})


@pytest.mark.parametrize(
    ("table", "path", "words"),
    [
        ({"Titel": "a"}, ("Titel",), "Did you mean 'title'"),
        ({"native": 1}, ("native",), "unknown key"),
        ({"title": 7}, ("title",), "7 is not text"),
        ({"title": None}, (), "title is missing"),
        ({"extends": ["a", 1]}, ("extends", 1), "1 is not text"),
        ({"at_most": True}, ("at_most",), "true is not a number"),
        ({"at_most": "3"}, ("at_most",), "'3' is not a number"),
        ({"at_most": math.inf}, ("at_most",), "inf is not a number that can be used"),
        ({"at_most": 10**400}, ("at_most",), "not a number that can be used"),
        ({"at_most": {"3": math.nan}}, ("at_most", "3"), "nan is not a number"),
        ({"severity": "eror"}, ("severity",), "Did you mean 'error'"),
        ({"severity": ""}, ("severity",), "cannot be ''"),
        ({"scale": "Single"}, ("scale",), "cannot be 'Single'"),
        ({"margin": 1.0000001}, ("margin",), "1.0000001 is not between 0 and 1"),
        ({"margin": -1}, ("margin",), "-1 is not between"),
        ({"version": True}, ("version",), "not a whole number"),
        ({"strict": 1}, ("strict",), "not true or false"),
        ({"names": "ab"}, ("names",), "not a list"),
        ({"spans": {"a": 1}}, ("spans", "a"), "Write [spans.a] once"),
        ({"spans": {"a": {}}}, ("spans", "a"), "from is missing"),
        ({"spans": {"a": {"ends_m": [1]}}}, ("spans", "a", "ends_m"), "must hold 2"),
        ({"spans": {"a": {"from": "A", "ends_m": [2, 1]}}}, ("spans", "a", "ends_m"), "Swap"),
    ],
)
def test_a_fault_has_its_path(table, path, words):
    fault = fault_of(Validator().record, Book, table)
    assert fault.path == path
    assert words in str(fault)


def test_names_and_types_without_a_record():
    types = {"steps": tuple[tuple[float, float], ...], "by_unit": dict[str, float]}
    assert Validator().given(types, {"steps": [[1, 2]]}, required=["steps"]) == {"steps": ((1, 2),)}
    fault = fault_of(Validator().given, types, {"by_unit": {}}, ("settings",), ["steps"])
    assert (fault.path, fault.cause) == (("settings",), "steps is missing")


def test_a_field_that_the_caller_knows_is_no_key():
    assert Validator().record(Book, {"strict": True}, title="a") == Book("a", strict=True)
    assert fault_of(Validator().record, Book, {"title": "b"}, title="a").cause == "unknown key"


def test_an_open_type_is_never_passed_unchecked():
    order = Annotated[str, "an order"]
    validator = Validator({order: Annotated[str, OneOf(("1", "2"))]})
    assert validator.value(tuple[order, ...], ["2"]) == ("2",)
    assert fault_of(validator.value, order | None, "3").cause == "cannot be '3'"
    for wanted in (order, complex):
        with pytest.raises(TypeError, match="no value can be checked"):
            Validator().value(wanted, "3")


def test_a_fault_in_toml_gets_its_file_and_line():
    file = InputFile("book.toml", b"title = 'a'\n[spans.a]\nfrom = 'A'\nends_m = [1,\n'x']")
    fault = pickle.loads(pickle.dumps(fault_of(Validator().record, Book, parse_toml(file))))
    assert str(toml_error(file, fault)).startswith("book.toml:5: spans.a.ends_m: 'x' is not a")


def test_the_example_in_the_docstring():
    assert doctest.testmod(validation) == (0, 1)
