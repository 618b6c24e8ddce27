"""An input file, decoded once for every reader, and what a writer gives back."""

import codecs
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import attrs

from ngsfmt import limits, storage
from ngsfmt.errors import InputError
from ngsfmt.survey import Notice

T = TypeVar("T")

_HEAD_BYTES = 65536
_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@attrs.frozen
class Written:
    """A writer's text, and a sentence for each thing that the format could not carry."""

    text: str
    notes: tuple[str, ...] = ()


@attrs.frozen(eq=False)
class InputFile:
    """A file's bytes, under the name that the user gave it."""

    name: str
    data: bytes
    stated_encoding: str = ""
    _parsed: dict[object, Any] = attrs.field(factory=dict, init=False, repr=False)

    @classmethod
    def open(cls, path: storage.PathLike, encoding: str = "") -> "InputFile":
        """Read the file."""
        return cls(str(path), storage.read_bytes(path), encoding)

    @cached_property
    def encoding(self) -> str:
        """What the file marks, else what the user stated, else UTF-8, else Windows Western."""
        for mark, encoding in _MARKED:
            if self.data.startswith(mark):
                return encoding
        if self.stated_encoding:
            return self.stated_encoding
        try:
            self.data.decode("utf-8")
        except UnicodeDecodeError:
            return "cp1252"
        return "utf-8"

    @cached_property
    def text(self) -> str:
        """The whole text, with every kind of line end made a line feed."""
        return self._decode(self.data)

    @cached_property
    def head(self) -> str:
        """The beginning of the text: enough to recognise a format by."""
        return self._decode(self.data[:_HEAD_BYTES])

    @cached_property
    def lines(self) -> list[str]:
        """The lines without their ends; line n of an editor is `lines[n - 1]`."""
        lines = self.text.removesuffix("\n").split("\n")
        if max(map(len, lines)) > limits.LINE_CHARACTERS:
            number = next(n for n, one in enumerate(lines, 1) if len(one) > limits.LINE_CHARACTERS)
            cause = f"the line is longer than the limit of {limits.LINE_CHARACTERS:,} characters"
            raise self.error(cause, "Check that the file is text and has its line ends.", number)
        return lines

    def once(self, parse: Callable[..., T], *arguments: Any) -> T:
        """`parse(self, *arguments)`, remembered so that several formats can share one parse."""
        if (parse, arguments) not in self._parsed:
            self._parsed[parse, arguments] = parse(self, *arguments)
        parsed: T = self._parsed[parse, arguments]
        return parsed

    def error(self, cause: str, cure: str, line: int = 0) -> InputError:
        """An error that stops the reading of this file."""
        return InputError(cause, cure, file=self.name, line=line)

    def malformed(self, message: str, line: int, columns: tuple[int, int] | None = None) -> Notice:
        """A bad record, after which reading goes on."""
        text = self.lines[line - 1]
        return Notice("malformed-record", message, self.name, line, (), None, None, columns, text)

    def _decode(self, data: bytes) -> str:
        try:
            text = data.decode(self.encoding, errors="replace")
        except LookupError:
            cure = "Give a name such as utf-8, cp1250 or cp1252."
            raise self.error(f"{self.encoding!r} is not a text encoding", cure) from None
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text.rstrip("\x1a")  # DOS's end-of-file mark
