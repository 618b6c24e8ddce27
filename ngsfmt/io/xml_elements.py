"""XML as elements that know their lines. No entity is expanded, and no other file is opened."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import attrs

from ngsfmt.core.provenance import Notice
from .input_file import InputFile

_NUMBER = re.compile(r"\s*[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?\s*", re.ASCII)
_VERBATIM = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)"
_ENTITY = r"&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.:-]*;"
_NO_ENTITIES = "XML entities are not expanded", "Write their text out in full."


@attrs.define
class Element:
    """An element, named without its namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = attrs.Factory(list)
    pieces: list[str] = attrs.Factory(list)
    remark: str = ""  # the last comment directly inside it
    is_whole: bool = False  # its end was read

    @property
    def text(self) -> str:
        """Its own text; none if that may have been cut short."""
        return "".join(self.pieces).strip() if self.is_whole else ""

    def all(self, tag: str) -> list["Element"]:
        """The children with that name."""
        return [child for child in self.children if child.tag == tag]

    def number(self, name: str) -> float | None:
        """An attribute's value if it is given; ValueError if that is no number."""
        text = self.attributes.get(name, "")
        return number(text, name) if text.strip() else None

    def descendants(self) -> Iterator["Element"]:
        """Everything inside it, in the file's order."""
        waiting = self.children[::-1]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]


def number(text: str, name: str) -> float:
    """A number as XML writes it, which 'nan' and '1_0' are not."""
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{name} {text[:40]!r} is not a number")
    return float(text)


def has_root(file: InputFile, *tags: str) -> bool:
    """Whether the first element has one of these names."""
    markup = re.sub(_VERBATIM, "", file.head, flags=re.DOTALL).lstrip()
    first = re.search(r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)", markup)
    return markup.startswith("<") and first is not None and first[1] in tags


def documents(file: InputFile, notices: list[Notice]) -> list[Element]:
    """The root of each document in the file, holding all that precedes any damage."""
    text, roots, line = _text(file), [], 1
    starts = [0]
    for found in re.finditer(rf"{_VERBATIM}|(<\?xml\s)|({_ENTITY})", text, re.DOTALL):
        # Behind an external DTD, the parser would drop an unknown entity without a word.
        if found[2]:
            raise file.error(*_NO_ENTITIES, text.count("\n", 0, found.start()) + 1)
        if found[1]:
            starts.append(found.start())
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        if document := text[start:end].rstrip("\ufeff \t\n"):
            roots += _parse(file, document, line, notices)
        line += text.count("\n", start, end)
    return roots


def _text(file: InputFile) -> str:
    """A declared code page counts, unless the file was since saved as Unicode."""
    declared = re.match(r"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", file.head)
    if declared and not file.stated_encoding and not file.encoding.startswith("utf"):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].lower().replace("cp-", "cp")).name
            if name.startswith(("cp", "iso8859", "koi8")):
                return InputFile(file.name, file.data, name).text
    return file.text


def _parse(file: InputFile, text: str, first_line: int, notices: list[Notice]) -> list[Element]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    builder = _Builder(first_line)
    parser: Any = DefusedXMLParser(target=builder)
    builder.expat = parser.parser
    try:
        parser.feed(text)
        parser.close()
    except DefusedXmlException:
        raise file.error(*_NO_ENTITIES, builder.line) from None
    except ParseError as error:
        cause = str(error).partition(": line")[0].replace("no element found", "it ends too soon")
        message = f"the XML is damaged here ({cause}), and what follows is not read"
        notices.append(file.malformed_element(message, first_line + error.position[0] - 1))
    return builder.open[0].children


class _Builder:
    """What the parser calls as it goes."""

    expat: Any

    def __init__(self, first_line: int) -> None:
        self.first_line = first_line
        self.open = [Element("", {}, first_line)]

    @property
    def line(self) -> int:
        return int(self.first_line + self.expat.CurrentLineNumber - 1)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition("}")[2], attributes, self.line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, tag: str) -> None:
        self.open.pop().is_whole = True

    def data(self, text: str) -> None:
        self.open[-1].pieces.append(text)

    def comment(self, text: str) -> None:
        self.open[-1].remark = text.strip()
