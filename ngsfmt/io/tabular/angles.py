"""Latitudes and longitudes in degrees, minutes and seconds."""

import re

_PART = r"(\d{1,3}(?:[.,]\d{1,15})?)"
_GAP = r"""[\s°º˚d:'\u2032\u2019\u00b4m"\u2033\u201d-]{1,4}"""
_ANGLE = re.compile(
    rf"([NSEWnsew])?\s?([+\-\u2212])?{_PART}(?:{_GAP}{_PART}(?:{_GAP}{_PART})?)?"
    rf"""[\s°º˚'\u2032\u2019\u00b4"\u2033\u201d]{{0,4}}\(?([NSEWnsew])?\)?"""
)
# The Blue Book's way: N393015.2, or 1050130W.
_PACKED = re.compile(r"(?<![\d.,])(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)(?![\d.,])")


def degrees(cell: str, hemispheres: str) -> tuple[float, float] | None:
    """The signed angle, and the step it was rounded to if it has minutes; None if it is no angle.

    `hemispheres` is "NS" or "EW": the positive one first.
    """
    # In 39d30m15s the last letter is for seconds, not south.
    text = re.sub(r"(m\s?[\d.,]+)s", r"\1 ", cell.strip()[:60].removeprefix("'"))
    if re.search("[NSEW]", text):
        text = _PACKED.sub(r"\1 \2 \3", text)
    match = _ANGLE.fullmatch(text)
    if match is None:
        return None
    before, sign, *stated, after = match.groups()
    parts = [part.replace(",", ".") for part in stated if part]
    letter = (before or after or "").upper()
    if (
        (before and after)
        or (letter and (sign or letter not in hemispheres))
        or any("." in part for part in parts[:-1])
        or any(float(part) >= 60 for part in parts[1:])
    ):
        return None
    value = sum(float(part) / 60**place for place, part in enumerate(parts))
    step = 10.0 ** -len(parts[-1].partition(".")[2]) / 60 ** (len(parts) - 1)
    is_negative = letter == hemispheres[1] or sign not in (None, "+")
    return -value if is_negative else value, step if len(parts) > 1 else float("nan")
