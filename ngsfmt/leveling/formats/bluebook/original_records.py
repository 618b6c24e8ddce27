"""A file's own records, written again where the survey is still just what they said."""

from collections.abc import Sequence

import attrs
import numpy as np

from ngsfmt.core.columns import known
from ngsfmt.core.table import Table
from ngsfmt.io.bluebook.data_set import DataSet
from ngsfmt.io.bluebook.layout import COLUMNS, Layout
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.reading import enforce_schema
from ngsfmt.leveling.model import Source, Survey
from ngsfmt.leveling.model.duplicates import without_duplicates
from ngsfmt.leveling.model.equipment_used import with_derived_values
from ngsfmt.leveling.model.merging import merge


@attrs.frozen(eq=False)
class Original:
    """A file, the layout that it was read by, and the survey that came of it."""

    file: InputFile
    layout: Layout
    survey: Survey
    is_read: bool  # False if its runnings were withheld


def with_original(survey: Survey, data: DataSet, running_count: int) -> Survey:
    """The survey, holding for the writer its file's records, which state this many runnings."""
    # The writer compares with the survey as it is once read, so impossible rows go first.
    survey = enforce_schema(survey, data.file.name)
    is_read = len(survey.runnings) == running_count and not data.log.misfits
    original = Original(data.file, data.layout, survey, is_read)
    return attrs.evolve(survey, sources=(Source("", "", "", native=original),))


def original_text(survey: Survey, layout: Layout) -> str | None:
    """The records that the survey was read from, unless anything was added or changed since."""
    originals = [source.native for source in survey.sources if isinstance(source.native, Original)]
    if (
        originals
        and all(original.layout.fingerprint == layout.fingerprint for original in originals)
        and _can_be_joined(originals)
        and _is_unchanged(survey, merge([original.survey for original in originals]))
    ):
        lines = (line for original in originals for line in original.file.lines if line.strip())
        return "".join(f"{_rewritten(line.rstrip(), layout)}\n" for line in lines)
    for original in originals:
        if not original.is_read:
            cause = "the file's runnings could not be read, and would be lost"
            raise original.file.error(cause, "Convert it alone, or see: ngsfmt layout FILE.")
    return None


def _rewritten(line: str, layout: Layout) -> str:
    record = layout.record(line)
    return layout.line(record) if record else line.ljust(COLUMNS)


def _can_be_joined(originals: Sequence[Original]) -> bool:
    """Whether the files agree on which mark has which serial number."""
    if len(originals) == 1:
        return True
    pairs = set()
    for marks in (original.survey.marks for original in originals):
        numbered = known(marks.spsn)
        pairs |= set(zip(marks.name[numbered].tolist(), marks.spsn[numbered].tolist(), strict=True))
    return all(len(set(side)) == len(pairs) for side in zip(*pairs, strict=True))


def _is_unchanged(survey: Survey, as_read: Survey) -> bool:
    now, then = (with_derived_values(without_duplicates(one)) for one in (survey, as_read))
    return (
        (now.job, now.equipment) == (then.job, then.equipment)
        and _same(now.runnings, then.runnings)
        and _same(now.marks, then.marks)
    )


def _same(a: Table, b: Table) -> bool:
    pairs = zip(a.columns().values(), b.columns().values(), strict=True)
    return all(np.array_equal(x, y, equal_nan=x.dtype.kind in "fM") for x, y in pairs)
