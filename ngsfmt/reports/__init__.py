"""Results as text: terminal, JSON, CSV, CI formats and reports."""

from typing import Any

import orjson

from ngsfmt.errors import InputError
from ngsfmt.validation.results import Adjusted, Result


def kind_for(suffix: str) -> str:
    """The kind of output that a file's suffix asks for."""
    return suffix.lstrip(".")


def render(result: Result | Adjusted, kind: str, **options: Any) -> str:
    """The result in one kind of output."""
    from ngsfmt.reports.json_result import result_document
    from ngsfmt.reports.terminal import findings_text

    if kind == "json":
        return (
            orjson.dumps(result_document(result), option=orjson.OPT_SERIALIZE_NUMPY).decode() + "\n"
        )
    if kind == "text" and isinstance(result, Result):
        return f"{result.verdict}\n{findings_text(result.judgement.failed)}"
    raise InputError(f"{kind!r} is not a kind of report")
