"""What a user can say about files that the files do not say themselves."""

from collections.abc import Mapping

import attrs

from ngsfmt.core.errors import InputError, suggest

FOOT_M = {"international": 0.3048, "us-survey": 1200 / 3937}
CHOICES = {
    "foot": tuple(FOOT_M),
    "date_order": ("dmy", "mdy"),
    "decimal": ("point", "comma"),
    "unit": ("m", "ft"),
}


def _is_a_choice(_: object, attribute: "attrs.Attribute[str]", value: str) -> None:
    if value and value not in CHOICES[attribute.name]:
        raise InputError(
            f"{attribute.name} cannot be {value!r}", suggest(value, CHOICES[attribute.name])
        )


@attrs.frozen(kw_only=True)
class Options:
    """Each is a keyword of `ngsfmt.read` and a flag of the commands. Empty means not said."""

    format: str = ""
    mark_pattern: str = ""
    mark_names: frozenset[str] = frozenset()  # points that are marks, beyond the lines' ends
    time_zone: str = ""
    encoding: str = ""
    unit: str = attrs.field(default="", validator=_is_a_choice)  # where a file states none
    foot: str = attrs.field(default="", validator=_is_a_choice)
    date_order: str = attrs.field(default="", validator=_is_a_choice)
    decimal: str = attrs.field(default="", validator=_is_a_choice)
    sheet: str = ""
    columns: Mapping[str, str] = attrs.Factory(dict)  # our column's name to the user's heading
    stadia_factor: float | None = None
    grammar: str = ""  # a file that replaces the Blue Book layout

    def foot_m(self, file: str, line: int) -> float:
        """The length of the foot that this place uses. Only the user can know it."""
        if not self.foot:
            cure = "Say which with --foot international or --foot us-survey."
            cause = "values are in feet, and the file does not say which foot"
            raise InputError(cause, cure, file=file, line=line)
        return FOOT_M[self.foot]
