"""What a STAR*NET file's inline options, and our own comments, say about the lines below them."""

import json
import re

import attrs

from ngsfmt.io.notice_list import NoticeList
from ngsfmt.io.options import FOOT_M, Options
from ngsfmt.leveling.model import LevelingRule

DISTANCE, TURNS = "distance", "turns"
LENGTH_UNITS_M = {"km": 1000.0, "miles": 1609.344}

_UNITS_M = {
    **dict.fromkeys(("METERS", "METRES"), 1.0),
    **dict.fromkeys(("FEETUS", "FTUS", "USFEET", "USFT"), FOOT_M["us-survey"]),
    **dict.fromkeys(("FEETINTERNATIONAL", "FTINT", "INTFEET"), FOOT_M["international"]),
}
_ANGULAR = ("DMS", "DD", "GONS", "GRADS", "MILLIGONS", "SECONDS", "CENTESIMAL")
_HEEDED = (".DATA", ".ELEVATION", ".INCLUDE", ".MULTIPLIER", ".SEPARATOR", ".UNITS")
_NOT_APPLIED = (".ALIAS", ".LWEIGHT", ".PREFIX")
# An option may be shortened to the fewest letters that no other option begins with.
_SHORTEST = (".AL", ".DA", ".ELE", ".INC", ".LW", ".MU", ".PRE", ".SE", ".U")


def _in_full(option: str) -> str:
    fitting = [name for name in (*_HEEDED, *_NOT_APPLIED) if name.startswith(option)]
    return fitting[0] if fitting and option.startswith(_SHORTEST) else option


@attrs.define
class Settings:
    """The state of the options at the line being read."""

    notices: NoticeList
    options: Options
    data_on: bool = True
    separator: str = "-"
    ellipsoidal: bool = False
    lengths: str = ""
    _unit_m: float | None = None
    _multiplier: float = 1.0
    _names: dict[str, str] = attrs.Factory(dict)
    _metres_assumed_at: int = 0

    def is_switch(self, code: str) -> bool:
        """Whether this is .DATA, the one option that counts while data are off."""
        return _in_full(code) == ".DATA"

    def name_of(self, station: str) -> str:
        """The mark that a station stands for."""
        return self._names.get(station, station)

    def unit_m(self, line: int) -> float:
        """The length of the unit on this line: the file's, else the user's, else a metre."""
        if self._unit_m:
            return self._unit_m * self._multiplier
        if self.options.unit == "ft":
            return self.options.foot_m(self.notices.file.name, line) * self._multiplier
        if not self.options.unit:
            self._metres_assumed_at = self._metres_assumed_at or line
        return self._multiplier

    def note_assumptions(self) -> None:
        """Add a notice if any value was taken as metres for want of a unit."""
        message = "no .UNITS line gives the unit, so metres are assumed; say --unit m or --unit ft"
        if self._metres_assumed_at:
            self.notices.note(LevelingRule.SETTING_ASSUMED, message, self._metres_assumed_at)

    def heed_comment(self, comment: str) -> None:
        """Take in `# lengths: turns` and `# station B_490 is "B 490"`."""
        if said := re.fullmatch(r"#\s*lengths:\s*(distance|turns|km|miles)s?\s*", comment.lower()):
            self.lengths = said[1]
        elif said := re.fullmatch(r'# station (\S+) is (".+")\s*', comment):
            try:
                self._names[said[1]] = json.loads(said[2]).encode().decode()
            except ValueError:  # somebody's own words, or half a character
                return

    def heed_option(self, option: str, values: list[str], line: int) -> None:
        """Apply an inline option. Those that concern only angles and distances pass."""
        option, given = _in_full(option.upper()), " ".join(values)
        if option == ".UNITS":
            self._units([value.upper() for value in values], line)
        elif option == ".MULTIPLIER":
            self._expect(r"((?=.*[1-9])\d{0,20}(\.\d{0,20})?)?", option, given, "a number", line)
            self._multiplier = float(given or 1)
        elif option == ".SEPARATOR":
            self._expect(r"\S?", option, given, "one character", line)
            self.separator = given or "-"
        elif option == ".DATA":
            self._expect("ON|OFF?", option, given, "ON or OFF", line)
            self.data_on = given.upper() == "ON"
        elif option == ".ELEVATION":
            self.ellipsoidal = given.upper().startswith("E")
        elif option == ".INCLUDE":
            message = f"the included file {given} is not read".replace("  ", " ")
            self.notices.note(LevelingRule.FILE_NOT_READ, message, line)
        elif option in _NOT_APPLIED:
            message = f"the option {option} is not applied"
            self.notices.note(LevelingRule.ADJUSTED_DIFFERENTLY, message, line)

    def _expect(self, pattern: str, option: str, given: str, wanted: str, line: int) -> None:
        # Every line below would be misread, so reading cannot go on.
        if not re.fullmatch(pattern, given, re.IGNORECASE | re.ASCII):
            cause = f"{option} cannot be followed by {given!r}"
            raise self.notices.file.error(cause, f"Give it {wanted}.", line)

    def _units(self, words: list[str], line: int) -> None:
        if not words:
            self._unit_m = None
        for word in words:
            fitting = {unit_m for name, unit_m in _UNITS_M.items() if name.startswith(word)}
            if len(fitting) > 1:
                self._unit_m = self.options.foot_m(self.notices.file.name, line)
            elif fitting:
                self._unit_m = fitting.pop()
            elif not any(name.startswith(word) for name in _ANGULAR):
                cure = "Use Meters, FeetUS or FeetInt."
                raise self.notices.file.error(f"the unit {word} is not known", cure, line)
