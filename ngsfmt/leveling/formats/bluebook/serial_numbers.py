"""Which mark each serial number stands for."""

import numpy as np

from ngsfmt.core.columns import Floats, Ints, Texts, known
from ngsfmt.io.bluebook.data_set import Block
from ngsfmt.leveling.model import LevelingRule, Marks

SERIAL = LevelingRule.SERIAL_NUMBER


class MarkList:
    """The records that list marks. `names` has each one's mark, or "" if that is in doubt."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.spsn = block.number("spsn")
        self.names = _names(block)
        keys = self._keys(block.part, self.spsn)
        self._rows = np.flatnonzero(known(keys))
        self._rows = self._rows[np.argsort(keys[self._rows], kind="stable")]
        self._sorted = keys[self._rows]
        # Within a part, a number that names two marks names neither.
        again = np.flatnonzero(np.diff(self._sorted) == 0)
        self.repeats = self._rows[again], self._rows[again + 1]
        clash = self.names[self.repeats[0]] != self.names[self.repeats[1]]
        self._usable = np.where(np.isin(keys, self._sorted[again[clash]]), "", self.names)

    def rows(self, part: Ints, spsn: Floats, *, last: bool = False) -> Ints:
        """The first or last record of each part with each number; -1 if there is none."""
        keys = self._keys(part, spsn)
        place = np.searchsorted(self._sorted, keys, side="right" if last else "left") - last
        is_found = np.append(self._sorted, np.nan)[place] == keys
        return np.where(is_found, np.append(self._rows, -1)[place], -1)

    def named(self, rows: Ints) -> Texts:
        """The marks of these records; "" for -1, and where the number is ambiguous."""
        return np.asarray(np.append(self._usable, np.array([""], dtype=object))[rows])

    def table(self, lat_deg: Floats, lon_deg: Floats) -> Marks:
        """A row for each record, with its position if that is whole and the record is sound."""
        has_position = known(lat_deg + lon_deg) & ~self.block.is_faulty
        return Marks.of(
            name=self.names,
            lat_deg=np.where(has_position, lat_deg, np.nan),
            lon_deg=np.where(has_position, lon_deg, np.nan),
            spsn=self.spsn,
            file_line=self.block.line,
        )

    def _keys(self, part: Ints, spsn: Floats) -> Floats:
        return spsn + part * 10.0 ** self.block.shape.fields["spsn"].width


def _names(block: Block) -> Texts:
    """The designations, with the serial number added where two marks share one."""
    designations, pids = block.text("designation"), block.text("pid")
    numbers = block.number("spsn").tolist()
    names = np.full(len(block), "", dtype=object)
    with_number: dict[float, int] = {}
    with_name: dict[str, int] = {}
    for row, (number, name) in enumerate(zip(numbers, designations.tolist(), strict=True)):
        if number != number or not name:
            continue
        first, namesake = with_number.setdefault(number, row), with_name.setdefault(name, row)
        names[row] = name if numbers[namesake] == number else f"{name} ({number:04.0f})"
        if designations[first] != name:
            message = (
                f"the serial number {number:04.0f} is {name} here, "
                f"but {designations[first]} at line {block.line[first]}"
            )
            block.confirmed(SERIAL, message, row, "spsn")
        elif numbers[namesake] != number and first == row:
            message = (
                f"{name} has the serial number {number:04.0f} here, "
                f"but {numbers[namesake]:04.0f} at line {block.line[namesake]}"
            )
            if pids[row] and pids[row] == pids[namesake]:
                block.confirmed(SERIAL, message, row, "spsn")
            else:
                message += f"; this one is kept apart as {names[row]!r}"
                block.confirmed(LevelingRule.SHARED_DESIGNATION, message, row, "designation")
    return names
