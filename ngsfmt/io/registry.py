"""The formats of a kind of survey, and how a file's content picks one.

A format is a module with `recognise(file) -> bool` and `read(file, options)`, and if it is written
`write(survey, options) -> Written`. It is imported when first needed. A format that has a
`signature` needs no `recognise`, and its module is imported only to read or write.
"""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Generic, Protocol, Self, TypeVar

import attrs

from ngsfmt.core.errors import InputError, suggest

if TYPE_CHECKING:
    from .input_file import InputFile
    from .options import Options

Survey = TypeVar("Survey")


@attrs.frozen
class Written:
    """A writer's text, and a sentence for each thing that the format could not carry."""

    text: str = attrs.field(repr=lambda text: f"<{len(text):,} characters>")
    notes: tuple[str, ...] = ()


class _Module(Protocol[Survey]):
    def recognise(self, file: "InputFile") -> bool: ...
    def read(self, file: "InputFile", options: "Options") -> Survey: ...
    def write(self, survey: Survey, options: "Options") -> Written: ...


@attrs.frozen
class Format(Generic[Survey]):
    """A format's name for --from and --to, and where its module is."""

    package: str
    name: str
    title: str
    module_name: str
    signature: Callable[[str], object] | None = None  # true of the head of a file of this format
    writes: bool = False
    suffix: str = ""  # an output named so needs no --to
    needs_observations: bool = True  # to be written

    @property
    def module(self) -> _Module[Survey]:
        """The module that knows the format."""
        return import_module(self.module_name, self.package)

    def claims(self, file: "InputFile") -> bool:
        """Whether the file's content is of this format."""
        return bool(self.signature(file.head)) if self.signature else self.module.recognise(file)


@attrs.frozen
class Registry(Generic[Survey]):
    """The formats by name, in the order in which a file is offered to them."""

    readers: Mapping[str, Format[Survey]]
    writers: Mapping[str, Format[Survey]]

    @classmethod
    def of(cls, formats: Sequence[Format[Survey]]) -> Self:
        """Every format is read; some are written too."""
        return cls({f.name: f for f in formats}, {f.name: f for f in formats if f.writes})

    def reader(self, file: "InputFile", name: str = "") -> Format[Survey] | None:
        """The format of that name, or else the first that claims the file."""
        if name:
            return _named(name, self.readers)
        return next((f for f in self.readers.values() if f.claims(file)), None)

    def writer(self, name: str | None, suffix: str) -> Format[Survey]:
        """The format of that name, or else the one that an output's suffix stands for."""
        if name:
            return _named(name, self.writers)
        for format in self.writers.values():
            if suffix and format.suffix == suffix.lower():
                return format
        cause = (
            f"the suffix {suffix!r} names no format" if suffix else "no format to write is named"
        )
        raise InputError(cause, f"Name one with --to: {', '.join(self.writers)}.")

    def title(self, name: str) -> str:
        """A format in words. A source that no reader accounts for is named in words already."""
        return self.readers[name].title if name in self.readers else name


def _named(name: str, among: Mapping[str, Format[Survey]]) -> Format[Survey]:
    if name not in among:
        raise InputError(f"{name!r} is not a format that can be used here", suggest(name, among))
    return among[name]
