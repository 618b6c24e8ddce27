"""What a survey of any kind has."""

from typing import ClassVar, Protocol, runtime_checkable

from ngsfmt.core.job import Job
from ngsfmt.core.provenance import Notice, Source


@runtime_checkable
class AnySurvey(Protocol):
    """Beside its observations: who made it, what it was read from, and what the readers noticed."""

    kind: ClassVar[str]

    @property
    def job(self) -> Job: ...
    @property
    def notices(self) -> tuple[Notice, ...]: ...
    @property
    def sources(self) -> tuple[Source, ...]: ...
