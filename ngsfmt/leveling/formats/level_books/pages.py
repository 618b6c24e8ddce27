"""A level book's table, in any of its three layouts, as readings row by row."""

import re
from functools import partial

import attrs
import numpy as np

from ngsfmt.core.columns import Bools, Floats, Texts, first_known, known
from ngsfmt.io.tabular.sheet import Sheet
from ngsfmt.io.tabular.units import LENGTH
from ngsfmt.io.tabular.vocabulary import Term, key
from ngsfmt.leveling.formats.tables import terms
from ngsfmt.leveling.model import Runnings
from ngsfmt.leveling.model.tables import BACK, FORE, INTERMEDIATE
from .readings import SIDES, Readings, check_rod_lengths, on_one_scale, reading_terms, readings_of

_TOTAL = re.compile(
    r"(page |sub|grand )?(totals?|totaal|totaux|sums?|summe|somme|suma)"
    r"( [bf]s| page \d+)?:?|[Σ∑].*",
    re.IGNORECASE,
)
# These could also be a point's name.
_CLOSING = re.compile(
    r"(diff|difference|misclosure|(arithmetic |page )?check|closure|closing error|error|total|sum)"
    r"\b\D*",
    re.IGNORECASE,
)
_KIND_OF = {key(word): side for side, words in SIDES.items() for word in words.split(",")}
_KIND_OF |= {"b": BACK, "f": FORE, "i": INTERMEDIATE, "": ""}
_INSTRUMENT_HEIGHT_NAMES = "hi, height of instrument, hpc, hoc, height of collimation"
# A book's heights run on from whichever the crew began with.
_height = partial(Term.of, Runnings, "start_height_m", units=LENGTH)
_distance = partial(Term.of, Runnings, "back_m", units=LENGTH)


def _side_terms(side: str) -> list[Term]:
    reading, *others = reading_terms(side)
    # Beside other readings, back_m is a sight's length.
    return [attrs.evolve(reading, last_resort=f"{side}, {side} m, {side} ft, {side} mm"), *others]


def _end_term(name: str, side: str, short: str) -> Term:
    synonyms = terms.RUNNINGS.by_name[name].synonyms
    return Term(name, "text", f"{side} point, {side} station, {short} point, {synonyms}")


_PAIRS = [(f"back_{part}_m", f"fore_{part}_m") for part in ("reading", "middle")]

BOOK = terms.leveling_table(
    "level book",
    (
        Term("point", "text", f"mark, {terms.POINT_NAMES}"),
        _end_term("from", BACK, "bs"),
        _end_term("to", FORE, "fs"),
        *_side_terms(BACK),
        *_side_terms(FORE),
        *reading_terms(INTERMEDIATE),
        Term("sight", "text", "sight type, type, bs/fs, b/f"),
        *reading_terms(""),
        _distance("dist, length, dist 1, distance 1, setup length", name="distance_m"),
        _distance("dist 2", name="distance_2_m"),
        _distance("cumulative distance", name="chainage_m"),
        _height(name="rise_m"),
        _height(name="fall_m"),
        terms.DH,
        _height(f"{terms.HEIGHT_NAMES}, r/l, level", name="height_m"),
        _height(_INSTRUMENT_HEIGHT_NAMES, name="instrument_height_m"),
        Term("rod_constant_m", "number", "constant", LENGTH, (-10, 10)),
        Term("stadia_factor", "number", "stadia constant", within=(10, 1000)),
        Term("running", "text", "run, section"),
        *terms.WHEN,
        *(term for term in terms.CONDITIONS if term.name != "level"),
    ),
    (
        *(("point", *pair) for pair in _PAIRS),
        *(("from", "to", *pair) for pair in _PAIRS),
        ("point", "sight", "reading_m"),
        ("point", "sight", "middle_m"),
    ),
    is_ragged=True,
    stacked=True,
)


@attrs.frozen(eq=False)
class Page:
    """A book's rows. `has_setup_rows` if each is one setup, from one point to another."""

    sheet: Sheet
    back_points: Texts
    fore_points: Texts
    back: Readings
    fore: Readings
    intermediate: Readings
    distance_m: Floats  # of a setup, or along the line
    has_setup_rows: bool
    is_summary: Bools
    booked_sums_m: Floats  # back and fore as written, before any row was set aside


def page_of(sheet: Sheet) -> Page:
    """Read the names and readings, and refuse the rows in which they cannot be right."""
    has_setup_rows = "from" in sheet and "to" in sheet
    if has_setup_rows:
        back_points, fore_points = sheet.names("from"), sheet.names("to")
    else:
        back_points = fore_points = sheet.names("point")
    sides = _sides(sheet)
    booked_m = np.array([side.first_m for side in sides[:2]])
    is_summary = _summaries(booked_m, back_points, known(fore_points) & has_setup_rows)
    for row in np.flatnonzero(is_summary).tolist():
        sheet.pass_over(row)
    sides = [side.where(~is_summary) for side in sides]
    _refuse_wires_in_rows(sheet, sides[0].first_m, back_points)
    check_rod_lengths(sheet, sides)
    back, fore, intermediate = on_one_scale(sheet, sides)
    first_m, second_m = sheet.numbers("distance_m"), sheet.numbers("distance_2_m")
    distance_m = first_known((first_m + second_m) / 2, first_m, second_m)
    is_back, is_fore = known(back.first_m), known(fore.first_m)
    both_have_distances = all(known(distance_m[rows]).any() for rows in (is_back, is_fore))
    if both_have_distances and not (is_back & is_fore).any():
        # With one sight to a row, a distance is that sight's.
        back, fore, intermediate = (
            attrs.evolve(side, length_m=first_known(distance_m, side.length_m))
            for side in (back, fore, intermediate)
        )
        distance_m = np.full(len(sheet), np.nan)
    return Page(
        *(sheet, back_points, fore_points, back, fore, intermediate),
        *(distance_m, has_setup_rows, is_summary, booked_m),
    )


def _sides(sheet: Sheet) -> list[Readings]:
    if any(name in sheet for name in ("back_reading_m", "back_middle_m")):
        return [readings_of(sheet, side) for side in SIDES]
    every = readings_of(sheet, "")
    kinds = sheet.choices("sight", lambda cell: _KIND_OF.get(key(cell)), "is not BS, IS or FS")
    sheet.refuse(known(every.first_m) & ~known(kinds), "sight", "is blank")
    return [every.where(kinds == side) for side in SIDES]


def _summaries(booked_m: Floats, names: Texts, is_setup: Bools) -> Bools:
    """Rows of totals and checks, by their names or by holding the sums of the readings above."""
    is_summary = np.zeros(len(names), dtype=bool)
    back_sum_m = fore_sum_m = 0.0
    in_setup = False
    for row, (back_m, fore_m) in enumerate(np.nan_to_num(booked_m.T).tolist()):
        name, off_m = names[row], abs(back_m - back_sum_m) + abs(fore_m - fore_sum_m)
        is_unnamed_sum = not name and back_m and fore_m and off_m < 1e-6
        is_named_so = _TOTAL.fullmatch(name) or (not in_setup and _CLOSING.fullmatch(name))
        if not is_setup[row] and (is_named_so or is_unnamed_sum):
            is_summary[row], back_sum_m, fore_sum_m = True, 0, 0
        elif back_m or fore_m:
            back_sum_m, fore_sum_m = back_sum_m + back_m, fore_sum_m + fore_m
            in_setup = bool(back_m) and not is_setup[row]
    return is_summary


def _refuse_wires_in_rows(sheet: Sheet, back_m: Floats, points: Texts) -> None:
    """Wires booked beneath one another would pass for three setups."""
    if len(back_m) < 3:
        return
    upper_m, lower_m = back_m[:-2] - back_m[1:-1], back_m[1:-1] - back_m[2:]
    named = np.convolve(known(points), np.ones(3), "valid")
    wires = (abs(upper_m - lower_m) < 0.1 * abs(upper_m)) & (named <= 1)
    if 6 * wires.sum() > known(back_m).sum():
        cause = "these three rows look like the three wires of one sight"
        cure = (
            "Put the wires side by side, under BS upper, BS middle, BS lower, and the same for FS."
        )
        raise sheet.error(int(wires.argmax()), cause, cure)
