"""The layout in words, and how a file fits it field by field."""

import attrs
import numpy as np

from ngsfmt.core.words import counted
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.io.bluebook.layout import UNCONFIRMED, Field, Layout, Shape
from ngsfmt.io.input_file import InputFile
from ngsfmt.io.options import Options
from ngsfmt.io.storage import PathLike
from ngsfmt.leveling.formats.signatures import is_hgz, is_hztl
from ngsfmt.leveling.model import LevelingRule
from . import horizontal, vertical
from .layout_versions import choose_layout, layout_for

_GRADES = """\
confirmed  read in NGS's volume I, or in its VERTCON program and sample
recalled   from memory of volume II, chapter 6; likely, but unchecked
assumed    the place is this program's own choice"""


@attrs.frozen
class Described:
    """What `layout` says, whether the file fits, and the layout as a Lark grammar to edit."""

    text: str = attrs.field(repr=False)
    fits: bool
    grammar: str = attrs.field(repr=False)


def layout(file: PathLike | None = None, grammar: PathLike | None = None) -> Described:
    """Describe the Blue Book's columns, or try a file against them field by field.

    .. caution::
        Many columns of the vertical data set are recalled or assumed, not confirmed; the text
        grades each. That a file written by ngsfmt fits does not show that NGS can read it.

    Parameters
    ----------
    file : str or path, optional
        A vertical or horizontal Blue Book file. Without it, the vertical layout is described.
    grammar : str or path, optional
        Your own Lark grammar, in place of the built-in vertical layout.

    Returns
    -------
    Described
        The `text` to print; whether the file `fits` (True if none is given); and the vertical
        layout as a Lark `grammar`, to save and edit.

    Raises
    ------
    InputError
        If the file is not a Blue Book file, or the grammar cannot be used.

    Examples
    --------
    >>> import ngsfmt
    >>> print(ngsfmt.layout().text)
    Blue Book vertical observations: ...
    >>> _ = ngsfmt.write(ngsfmt.read("examples/first-order"), "job.hgz")
    >>> ngsfmt.layout("job.hgz")
    Described(fits=True)
    """
    name = str(grammar or "")
    chosen = layout_for(name)
    text, fits = _fit_of(InputFile.open(file), name) if file else (_describe(chosen), True)
    return Described(text, fits, chosen.text)


def _describe(layout: Layout) -> str:
    """Every record's fields, with their columns and grades."""
    lines = [f"Blue Book vertical observations: {layout.name}", "", _GRADES]
    for shape in layout.shapes.values():
        lines += ["", _heading(shape)]
        for field in shape.fields.values():
            codes = " ".join(filter(None, map(str.strip, field.choices)))
            meaning = field.meaning + (f" [{codes}]" if codes else "")
            lines.append(f"{_row(field)}  {meaning.strip()}".rstrip())
    return "\n".join([*lines, "", UNCONFIRMED, ""])


def _fit_of(file: InputFile, grammar: str) -> tuple[str, bool]:
    """How each field of a file fits, and whether all of them do."""
    if is_hgz(file.head):
        choice = choose_layout(file, grammar)
        # Assumed fields are tried too, since that is what whoever corrects the layout must see.
        data = DataSet(file, attrs.evolve(choice, is_users=True))
        conclusions, fits = _conclusions(DataSet(file, choice), grammar)
    elif is_hztl(file.head):
        data, conclusions, fits = horizontal.data_set_of(file), [], True
    else:
        cure = "Give a file whose first record says VERTOBS or HZTLOBS in columns 11-17."
        raise file.error("this is not a Blue Book file", cure)
    lines = [f"{file.name} against {data.layout.name}"]
    misfits = 0
    for block in filter(len, data.blocks.values()):
        lines += ["", f"{_heading(block.shape)}: {counted(len(block), 'record')}"]
        for field in block.fields.values():
            misfits += bool(block.decoded[field.name].faults)
            lines.append(f"{_row(field)}  {_verdict(file, block, field)}")
    is_record = np.zeros(len(file.lines) + 1, dtype=bool)
    is_record[data.line] = True
    others = [one for one in data.log.certain + data.log.misfits if not is_record[one.line]]
    others += [one for one in data.log.certain if one.columns and one.columns[0] > 80]
    lines += ["", *(f"line {one.line}: {one.message}" for one in others[:10])]
    if len(others) > 10:
        lines.append(f"and {counted(len(others) - 10, 'more such line')}")
    summary = f"Fields that do not fit: {misfits}." if misfits else "Every field fits."
    return "\n".join([*lines, summary, *conclusions, ""]), fits and not misfits and not others


def _conclusions(data: DataSet, grammar: str) -> tuple[list[str], bool]:
    """What reading makes of the file."""
    survey, log = vertical.read_data_set(data, Options(grammar=grammar)), data.log
    for notice in survey.notices:
        if notice.rule == LevelingRule.LAYOUT_MISFIT:
            return [f"When it is read, {notice.message}."], False
    for notice in log.certain + log.misfits:
        if notice.rule == LevelingRule.ABSTRACT_MISMATCH:
            return [f"The runnings do not reproduce line {notice.line}: {notice.message}."], False
    if not len(survey.runnings):
        return ["It has no running to compare with the *30* records."], True
    return ["The runnings reproduce the *30* records' elevations and distances."], True


def _heading(shape: Shape) -> str:
    return " ".join([*shape.code.choices, shape.name])


def _row(field: Field) -> str:
    first, last = field.columns
    columns = f"{first}-{last}" if last > first else str(first)
    return f"  {columns:>5}  {field.name:<17}  {field.grade:<9}"


def _verdict(file: InputFile, block: Block, field: Field) -> str:
    decoded = block.decoded[field.name]
    if not decoded.faults:
        filled = block.line[~decoded.is_blank]
        if not len(filled):
            return "blank"
        return f"fits, as {file.lines[filled[0] - 1][field.span].strip()!r}"
    count = int(np.logical_or.reduce(list(decoded.faults.values())).sum())
    line, why = min((block.line[rows][0], why) for why, rows in decoded.faults.items())
    text = file.lines[line - 1][field.span]
    return f"DOES NOT FIT in {count:,}; at line {line}, {text!r} {why}"
