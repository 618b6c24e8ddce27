"""What a measure is, and what it gives the engine."""

from collections.abc import Callable
from typing import NamedTuple

import attrs

from ngsfmt.core.columns import Bools, Floats, Ints


class Place(NamedTuple):
    """One measured item in words, and where to find it."""

    text: str
    file: str = ""
    line: int = 0
    marks: tuple[str, ...] = ()
    sections: tuple[int, ...] = ()


@attrs.frozen
class Need:
    """Data that a measure lacks, in parts that a report can join with those of others."""

    what: str
    home: str = ""  # where the user can give them
    owner: str = ""  # such as "the level's", which is named once for several needs
    otherwise: str = ""  # what would do as well

    @property
    def brief(self) -> str:
        """The need in words, without its alternative."""
        return f"{self.owner} {self.what}".lstrip() + (f" ({self.home})" if self.home else "")

    def __str__(self) -> str:
        return f"{self.brief}, or {self.otherwise}" if self.otherwise else self.brief


@attrs.frozen(eq=False, kw_only=True)
class Measured:
    """A value for each item of some kind. Words are made only for the items that are shown."""

    value: Floats  # NaN where the data are lacking
    noun: str  # what an item is
    describe: Callable[[int], Place]
    unit: str | None = None  # None: the limit would mean nothing to the reader
    has_figures: bool = False  # value and limit are worth showing, even without a unit
    lacking: Need = Need("")  # what a NaN stands for
    applies: Bools | None = None  # None: to every item
    scale: Floats | float = 1.0  # multiplies the limit
    lenient_scale: Floats | None = None  # between the two limits, only warn
    doubtful: Bools | None = None  # only warn
    is_bound: Bools | None = None  # the true value is unknown, but no better than this
    classes: Ints | None = None  # each item's own intended class, in a mixed survey
    section: Ints | None = None  # the one piece of field work that each item belongs to


Measuring = Callable[..., Measured]


@attrs.frozen
class Measure:
    """A function of the evidence, then of a class if `by_class`, then of a rule's settings."""

    function: Measuring
    by_class: bool = False
