"""The measures that rule books can name."""

from collections.abc import Callable
from typing import TypeVar

from ngsfmt.leveling.analysis.evidence import Evidence
from ngsfmt.rules.engine import Measure
from ngsfmt.rules.findings import Measured

Function = TypeVar("Function", bound=Callable[..., Measured])

MEASURES: dict[str, Measure[Evidence]] = {}


def measure(function: Function) -> Function:
    """List a function of the evidence under its own name."""
    MEASURES[function.__name__] = Measure(function)
    return function


def measure_by_class(function: Function) -> Function:
    """List a function whose value depends on the class that the survey is judged by."""
    MEASURES[function.__name__] = Measure(function, by_class=True)
    return function
