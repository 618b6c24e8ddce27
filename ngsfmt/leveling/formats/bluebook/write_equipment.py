"""The records *20* to *23*, and the *40* that names them."""

from collections.abc import Sequence
from typing import Any

from ngsfmt.io.bluebook.record_writer import Figure, RecordWriter, spelled
from ngsfmt.leveling.model import Calibration, CollimationCheck, Equipment, Level, Rod
from ngsfmt.leveling.model.equipment import ROD_UNITS_MM
from . import codes
from .codes import code_of
from .write_job import ZONE_LETTERS, Row

_POINTS_A_RECORD = 4


def metres_per_intercept(stadia_factor: float | None, rod_unit: str) -> float:
    """The sight length that one rod unit of stadia intercept stands for."""
    return (stadia_factor or 100) * ROD_UNITS_MM.get(rod_unit, 10) / 1000


class EquipmentWriter:
    """Declares the equipment of one part, and opens each group of its runnings."""

    def __init__(self, equipment: Equipment, out: RecordWriter) -> None:
        self.out = out
        self.levels = {level.id: level for level in equipment.levels}
        self.rods = {rod.id: rod for rod in equipment.rods}
        self.open_group: object = None
        self.checks_written: set[CollimationCheck] = set()

    def declare(self, rows: Sequence[Row], needs_calibration: bool) -> None:
        """A *20* for each level that these runnings name, and a *21* to *23* for each rod."""
        levels = self._named("levels", self.levels, [row["level"] for row in rows])
        rods = self._named("rods", self.rods, [row[f"rod_{n}"] for row in rows for n in (1, 2)])
        digital = {row["level"] for row in rows if row["digital"]}
        for level in levels:
            factor = self._stadia_factor(level) or (100 if level.id in digital else None)
            self.out.add("level", f"level {level.id}", **_identity(level), stadia_factor=factor)
        for rod in rods:
            self.out.add(
                "rod",
                f"rod {rod.id}",
                **_identity(rod),
                unit=code_of(rod.unit, codes.ROD_UNITS)
                or ("CM" if rod.scale == "bar-code" else ""),
                graduation=code_of(rod.scale, codes.ROD_SCALES),
                material=code_of(rod.material, codes.ROD_MATERIALS),
            )
            if needs_calibration and not rod.calibrations:
                self.out.lacks(f"[[rods]] {rod.id}: calibrations")
            for calibration in rod.calibrations:
                self._calibration(rod, calibration)

    def intercept_m(self, row: Row) -> float:
        """The sight length of one unit in a running's stadia sums, as a reader will find it."""
        level, rod = self.levels.get(row["level"]), self.rods.get(row["rod_1"])
        has_unit = "unit" in self.out.layout.shapes["rod"].fields
        has_factor = "stadia_factor" in self.out.layout.shapes["level"].fields
        factor = self._stadia_factor(level) if level and has_factor else None
        return metres_per_intercept(factor, rod.unit if rod and has_unit else "")

    def open(self, row: Row, check: CollimationCheck | None) -> None:
        """A *40* if the running's day, equipment, collimation or observer is new."""
        fields, value = self._equipment_fields(row), row["collimation_mm_per_m"]
        owner = f"level {row['level']} on {row['date']}"
        checked: dict[str, Any] = {}
        if check and check.date and check.mm_per_m is not None:
            offset_h = row["utc_offset_h"] if check.utc_offset_h is None else check.utc_offset_h
            checked = {"zone": ZONE_LETTERS.get(offset_h), "time": check.time_s}
            if (check.date, check.mm_per_m) != (row["date"], value):
                # A *40* has one date, so another day's check takes a record of its own.
                if check not in self.checks_written:
                    own = {"date": check.date, "collimation": Figure(check.mm_per_m, 4, 3)}
                    self.out.add("equipment", owner, **fields, **own, **checked)
                    self.open_group = None
                checked = {}
            self.checks_written.add(check)
        fields |= {"date": row["date"], "collimation": Figure(value, 4, 3), **checked}
        if (fields, row["observer"]) != self.open_group:
            self.out.add("equipment", owner, **fields)
            self.open_group = fields, row["observer"]

    def _equipment_fields(self, row: Row) -> dict[str, Any]:
        level = self.levels.get(row["level"], Level(""))
        method = "bar-code" if row["digital"] else level.method
        fields = {
            "micrometer": "M" if method == "micrometer" else "",
            "method": code_of(method, codes.METHODS),
            "simultaneous": "S" if row["double_simultaneous"] else "",
            "reversible": "R" if level.reversible else "",
        }
        rods = {name: self.rods.get(row[name]) for name in ("rod_1", "rod_2")}
        for name, item in ({"level": level} | rods).items():
            for key in ("code", "serial") if item else ():
                # One too long has been reported with the record that declares it.
                field = self.out.layout.shapes["level" if name == "level" else "rod"].fields[key]
                if len(text := getattr(item, key)) <= field.width:
                    fields[f"{name}_{key}"] = text
        return fields

    def _named(self, table: str, declared: dict[str, Any], names: list[str | None]) -> list[Any]:
        items = []
        owners: dict[tuple[str, str], str] = {}
        for name in filter(None, dict.fromkeys(names)):
            item = declared.get(name)
            if item is None:
                self.out.lacks(f"[[{table}]] with the id {name!r}, and its code and serial")
                continue
            if not item.code:
                self.out.lacks(f"[[{table}]] {name}: code (NGS's equipment code)")
            if not item.serial:
                self.out.lacks(f"[[{table}]] {name}: serial")
            elif (other := owners.setdefault((item.code, item.serial), name)) != name:
                self.out.refuses(f"[[{table}]] {other} and {name} have one code and serial")
            items.append(item)
        return items

    def _stadia_factor(self, level: Level) -> int | None:
        if level.stadia_factor is None:
            return None
        whole = round(level.stadia_factor)
        if whole != level.stadia_factor:
            self.out.note(
                f"The stadia factor of level {level.id} is written as {whole}, "
                "and its intercepts to match."
            )
        return whole

    def _calibration(self, rod: Rod, calibration: Calibration) -> None:
        owner = f"the calibration of rod {rod.id}"
        excess, index = calibration.excess_and_index()
        expansion = calibration.expansion_per_c
        heading = {
            "code": rod.code,
            "serial": rod.serial,
            "laboratory": calibration.laboratory,
            "date": calibration.date,
            "temperature_unit": "" if calibration.temp_c is None and expansion is None else "C",
            "temperature": Figure(calibration.temp_c, 1),
        }
        self.out.add(
            "standardization",
            owner,
            **heading,
            expansion=Figure(None if expansion is None else expansion * 1e4, 4, 3),
            standard=code_of(calibration.standard, codes.STANDARDS),
            detailed="D" if calibration.detailed else "",
            excess=Figure(excess, 5, 3),
            index=Figure(index, 4, 2),
        )
        points = list(zip(calibration.nominal_m, calibration.actual_m, strict=True))
        if points and (calibration.detailed or not all(map(self._fits, calibration.nominal_m))):
            self.out.note(f"Of {owner}, the fitted excess and index are carried, but no points.")
            return
        for start in range(0, len(points), _POINTS_A_RECORD):
            pairs: Row = {}
            for n, (nominal_m, actual_m) in enumerate(points[start : start + _POINTS_A_RECORD], 1):
                pairs[f"nominal_{n}"] = Figure(nominal_m, 3)
                pairs[f"actual_{n}"] = Figure(actual_m, 6, 5)
            self.out.add("calibration", owner, **heading, **pairs)

    def _fits(self, nominal_m: float) -> bool:
        field = self.out.layout.shapes["calibration"].fields.get("nominal_1")
        return field is not None and float(spelled(Figure(nominal_m, 3), field.width)) == nominal_m


def _identity(item: Level | Rod) -> dict[str, str]:
    return {key: getattr(item, key) for key in ("code", "serial", "maker", "model", "owner")}
