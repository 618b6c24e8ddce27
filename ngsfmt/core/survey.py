"""What a survey of any kind has."""

from collections.abc import Mapping
from typing import ClassVar, Protocol, Self, runtime_checkable

import attrs

from .columns import Bools
from .job import Job
from .provenance import Notice, Source


@runtime_checkable
class AnySurvey(attrs.AttrsInstance, Protocol):
    """An attrs record, whose Table fields each have the columns `file` and `file_line`."""

    kind: ClassVar[str]

    @property
    def job(self) -> Job: ...
    @property
    def notices(self) -> tuple[Notice, ...]: ...
    @property
    def sources(self) -> tuple[Source, ...]: ...

    def without(self, refused: Mapping[str, Bools]) -> Self:
        """The survey without these rows of each table, nor the rows that depend on them."""
