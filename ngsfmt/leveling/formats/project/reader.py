"""survey.toml: a project's files, and all that they do not say."""

import re
from contextvars import ContextVar

from ngsfmt.core.errors import InputError
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.leveling.model import Survey

_SIGNS = re.compile(
    r"^\s*(format_version\s*=|\[(job|inputs)\]\s*(#|$)|\[\[(levels|rods|lines)\]\])", re.MULTILINE
)
_being_read: ContextVar[str] = ContextVar("being_read", default="")


def recognise(file: InputFile) -> bool:
    """By its name too, so that a faulty one is told its faults."""
    head = file.head
    has_signs = ("=" in head or "[" in head) and _SIGNS.search(head)
    return file.name.lower().endswith(".toml") or bool(has_signs)


def read(file: InputFile, options: Options) -> Survey:
    """The project's survey. `options` are the command line's, which win over the file's."""
    from .project_survey import assemble

    if outer := _being_read.get():
        cause = f"a project cannot be an input of a project, and {file.name} is one"
        raise InputError(cause, "List the files themselves in [inputs].", file=outer)
    token = _being_read.set(file.name)
    try:
        return assemble(file, options)
    except InputError as error:
        if error.option:
            setting = f'{error.option} = "..."'
            error.cure += f" In survey.toml, that is {setting} under [inputs] or [[file_options]]."
        raise
    finally:
        _being_read.reset(token)
