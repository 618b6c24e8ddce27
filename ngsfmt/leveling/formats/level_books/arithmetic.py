"""A level book's own rises, falls, heights and sums, checked against its readings."""

from collections.abc import Iterator

import numpy as np

from ngsfmt.core.columns import Floats, known
from ngsfmt.leveling.model import LevelingRule, Notice
from .chains import Chain
from .pages import Page

# What the booker worked out from the readings.
DERIVED = ("rise_m", "fall_m", "dh_m", "height_m", "instrument_height_m")
_LEAST_M = 1e-5


def disagreements(page: Page, chains: list[Chain], derived: dict[str, Floats]) -> list[Notice]:
    """A notice for each row whose booked result is not what its readings give."""
    sheet = page.sheet
    # Two values are rounded in a difference; and a book may reduce only one of its sets or wires.
    slack_m = sum(np.nan_to_num(abs(side.wire_check_mm) / 3000) for side in (page.back, page.fore))
    step_m = max(sheet.step(name) for name in (*DERIVED, "back_reading_m", "reading_m"))
    allowed_m = 1.01 * max(step_m, _LEAST_M) + 2 * np.max(slack_m, initial=0)
    notices = {}
    for row, name, booked_m, computed_m in _comparisons(page, chains, derived):
        nearest_m = min(computed_m, key=lambda value_m: abs(value_m - booked_m))
        if abs(booked_m - nearest_m) > allowed_m and row not in notices:
            message = (
                f"{sheet.headings[name].text} is booked as {booked_m:.5f} m, but the readings give "
                f"{computed_m[0]:.5f} m"
            )
            notices[row] = sheet.note(LevelingRule.BOOK_ARITHMETIC, message, row, name)
    return [*notices.values(), *_wrong_sums(page, allowed_m)]


def _comparisons(
    page: Page, chains: list[Chain], derived: dict[str, Floats]
) -> Iterator[tuple[int, str, float, Floats]]:
    """Row, column, booked value, and the value by the mean and by the first set of readings."""
    rise_m, fall_m, dh_m, height_m, instrument_m = (derived[name] for name in DERIVED)
    sides = page.back, page.fore, page.intermediate
    back_m, fore_m, intermediate_m = (np.c_[side.mean_m, side.first_m] for side in sides)
    for chain in chains if any(name in page.sheet for name in DERIVED) else ():
        level_m = np.full(2, np.nan if page.has_setup_rows else height_m[chain[0].back_row])
        for setup in chain:
            before_m = back_m[setup.back_row]
            sight_line_m = level_m + before_m
            yield setup.back_row, "instrument_height_m", instrument_m[setup.back_row], sight_line_m
            for row in (*setup.intermediate_rows, setup.fore_row):
                reading_m = fore_m[row] if row == setup.fore_row else intermediate_m[row]
                rose_m, level_m = before_m - reading_m, sight_line_m - reading_m
                yield row, "rise_m", rise_m[row] or np.nan, rose_m
                yield row, "fall_m", abs(fall_m[row]) or np.nan, -rose_m
                yield row, "dh_m", dh_m[row], np.append(rose_m, back_m[setup.back_row] - reading_m)
                yield row, "height_m", height_m[row], level_m
                before_m = reading_m
            # Go on from the book's own height, so that one slip is reported once.
            if not np.isnan(height_m[setup.fore_row]):
                level_m = np.full(2, height_m[setup.fore_row])


def _wrong_sums(page: Page, allowed_m: float) -> Iterator[Notice]:
    """Totals whose back minus fore is not that of the book, the page, or a line, up to there."""
    steps_m = np.nan_to_num(page.back.first_m) - np.nan_to_num(page.fore.first_m)
    so_far_m = np.append(0, np.cumsum(steps_m))
    begins_line = known(page.back.first_m) & ~known(page.fore.first_m)
    starts = np.append(0, np.flatnonzero(page.is_summary | begins_line))
    booked_m = page.booked_sums_m[0] - page.booked_sums_m[1]
    if not (page.sheet.is_usable | page.is_summary).all():
        return  # the spoilt row has its own notice
    for row in np.flatnonzero(page.is_summary & known(booked_m)).tolist():
        sums_m = so_far_m[row] - so_far_m[starts[starts < row]]
        if len(sums_m) and abs(sums_m - booked_m[row]).min() > allowed_m:
            message = (
                f"the totals make back minus fore {booked_m[row]:.5f} m, but the readings above "
                f"give {sums_m[0]:.5f} m"
            )
            yield page.sheet.note(LevelingRule.BOOK_ARITHMETIC, message, row)
