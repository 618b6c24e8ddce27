"""What a reader has noticed in one file so far."""

from ngsfmt.core.provenance import Notice, NoticeRule
from .input_file import InputFile


class NoticeList(list[Notice]):
    """Notices in the order of the reading, and the file that they are about."""

    def __init__(self, file: InputFile) -> None:
        self.file = file

    def note(self, rule: NoticeRule, message: str, line: int = 0, *marks: str) -> None:
        """Add a notice at a line, or about the whole file."""
        self.append(Notice(rule, message, self.file.name, line, marks))
