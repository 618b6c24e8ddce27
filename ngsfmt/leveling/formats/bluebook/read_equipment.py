"""Levels, rods, calibrations and collimation checks, from *20* to *23* and *40*."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Texts, known, numbered, plain
from ngsfmt.io.bluebook.data_set import Block, DataSet
from ngsfmt.leveling.model import LevelingRule, Runnings
from ngsfmt.leveling.model.equipment import Calibration, CollimationCheck, Equipment, Level, Rod
from . import codes
from .write_equipment import metres_per_intercept

_ROLES = {"level": "level", "rod_1": "rod", "rod_2": "rod"}  # and the record that declares each


@attrs.frozen(eq=False)
class Groups:
    """What each *40* says of its runnings. One more row, the last, says nothing."""

    columns: Runnings
    intercept_m: Floats  # the sight length of one unit of stadia intercept


def read_equipment(data: DataSet, years: Floats) -> tuple[Equipment, Groups]:
    """What the file declares, and what each *40* makes of it."""
    block = data["equipment"]
    levels, rods = _levels(data), _rods(data)
    named = {role: _checked_ids(block, f"{role}_", data[kind]) for role, kind in _ROLES.items()}
    method = np.where(block.text("micrometer") == "M", "M", block.text("method"))
    methods = codes.METHODS | {"M": "micrometer"}
    ways: dict[str, set[tuple[str, str]]] = {}
    for name, how, flag in set(zip(named["level"], method, block.text("reversible"), strict=True)):
        ways.setdefault(name, set()).add((how, flag))
    for name in ways.keys() & levels.keys():
        used, reversible = (set(side) for side in zip(*ways[name], strict=True))
        only = methods.get(used.pop(), "") if len(used) == 1 else ""
        levels[name] = attrs.evolve(levels[name], method=only, reversible=reversible == {"R"})

    pairs, of_row = numbered(zip(named["level"].tolist(), named["rod_1"].tolist(), strict=True))
    in_use = [(levels.get(level, Level("")), rods.get(rod, Rod(""))) for level, rod in pairs]
    intercepts_m = [metres_per_intercept(level.stadia_factor, rod.unit) for level, rod in in_use]
    # A corrected layout may have no place for the method. Bar-code rods then tell it.
    bar_code = [rod.scale == "bar-code" for _, rod in in_use]
    columns = Runnings.of(
        **named,
        date=block.date("date", years[block.part]),
        collimation_mm_per_m=block.number("collimation"),
        digital=np.where(known(method), method == "B", np.array(bar_code, bool)[of_row]),
        double_simultaneous=block.text("simultaneous") == "S",
    )
    # A faulty record may have any of its fields in the wrong columns.
    rows = np.append(np.where(block.is_faulty, -1, np.arange(len(block))), -1)
    columns = Runnings.concatenate([columns, Runnings.of(file=[data.file.name])]).take(rows)
    intercept_m = np.append(np.array(intercepts_m)[of_row], 1.0)
    equipment = Equipment(tuple(levels.values()), tuple(rods.values()), _checks(data, columns))
    return equipment, Groups(columns, intercept_m)


def _ids(block: Block, prefix: str = "") -> Texts:
    """'243-331234': the equipment code and the serial number."""
    given = (block.text(f"{prefix}{key}").tolist() for key in ("code", "serial"))
    pairs, index = numbered(zip(*given, strict=True))
    return np.array(["-".join(pair) if any(pair) else "" for pair in pairs], dtype=object)[index]


def _checked_ids(block: Block, prefix: str, declaring: Block) -> Texts:
    """The ids that the records name. Each that no record declares is reported."""
    ids = _ids(block, prefix)
    undeclared = set(ids.tolist()) - set(_ids(declaring).tolist()) - {""}
    for row in range(len(block)) if undeclared else ():
        if ids[row] in undeclared and not block.is_faulty[row]:
            message = f"no {declaring.label} record declares the {declaring.shape.name} {ids[row]}"
            fields = f"{prefix}code", f"{prefix}serial"
            block.recalled(LevelingRule.UNDECLARED_EQUIPMENT, message, row, *fields)
    return ids


def _declarations(data: DataSet, block: Block) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each instrument's first record, and what a Level and a Rod both take from it."""
    seen = set()
    for row, name in enumerate(_ids(block).tolist()):
        if name and name not in seen:
            seen.add(name)
            keys = ("code", "serial", "maker", "model", "owner")
            place = {"id": name, "file": data.file.name, "file_line": int(block.line[row])}
            yield row, place | {key: block.text(key)[row] for key in keys}


def _levels(data: DataSet) -> dict[str, Level]:
    block = data["level"]
    factors = plain(block.number("stadia_factor"))
    return {
        stated["id"]: Level(**stated, stadia_factor=factors[row] or None)
        for row, stated in _declarations(data, block)
    }


def _rods(data: DataSet) -> dict[str, Rod]:
    block, calibrations = data["rod"], _calibrations(data)
    rods = {
        stated["id"]: Rod(
            **stated,
            material=codes.ROD_MATERIALS.get(block.text("material")[row], ""),
            scale=codes.ROD_SCALES.get(block.text("graduation")[row], ""),
            unit=codes.ROD_UNITS.get(block.text("unit")[row], ""),
            calibrations=tuple(calibrations.get(stated["id"], ())),
        )
        for row, stated in _declarations(data, block)
    }
    calibrated = set()
    for other in (data["standardization"], data["calibration"]):
        calibrated |= set(_checked_ids(other, "", block).tolist())
    line = data["line"]
    orders = line.by_part(line.text("order"), "")
    for row, name in enumerate(_ids(block).tolist()):
        if name not in calibrated and orders[block.part[row]] not in ("", "30"):
            message = f"the rod {name} has no {data['standardization'].label} record"
            block.recalled(LevelingRule.MISSING_RECORD, message, row, "code", "serial")
    return rods


def _calibrations(data: DataSet) -> dict[str, dict[Calibration, None]]:
    """Each rod's calibrations: a *22*, the *23* records of the same date, or both."""
    stated: dict[tuple[Any, ...], dict[str, Any]] = {}
    block = data["standardization"]
    per_c = block.measure("expansion", "temperature_unit", {"C": 1, "F": 1.8}) / 1e4
    columns = {
        "expansion_per_c": plain(per_c.round(14)),
        "excess_mm_per_m": plain(block.number("excess")),
        "index_mm": plain(block.number("index")),
        "standard": [codes.STANDARDS.get(code, "") for code in block.text("standard")],
        "detailed": (block.text("detailed") == "D").tolist(),
    }
    for row, key in _calibration_keys(block):
        stated[key] = {name: column[row] for name, column in columns.items()}
    block = data["calibration"]
    pairs = [(block.number(f"nominal_{n}"), block.number(f"actual_{n}")) for n in (1, 2, 3, 4)]
    for row, key in _calibration_keys(block):
        fields = stated.setdefault(key, {})
        for nominal_m, actual_m in pairs:
            if np.isfinite(nominal_m[row] + actual_m[row]):
                fields["nominal_m"] = (*fields.get("nominal_m", ()), float(nominal_m[row]))
                fields["actual_m"] = (*fields.get("actual_m", ()), float(actual_m[row]))
    calibrations: dict[str, dict[Calibration, None]] = {}
    for (_, rod, date, laboratory, temp_c), fields in stated.items():
        calibration = Calibration(date, laboratory, temp_c=temp_c, **fields)
        if calibration != Calibration():
            calibrations.setdefault(rod, {})[calibration] = None
    return calibrations


def _calibration_keys(block: Block) -> Iterator[tuple[int, tuple[Any, ...]]]:
    temp_c = block.celsius("temperature", Runnings.schema()["rod_standard_temp_c"])
    columns = block.part, _ids(block), block.date("date"), block.text("laboratory")
    for row, key in enumerate(zip(*(one.tolist() for one in columns), plain(temp_c), strict=True)):
        if not block.is_faulty[row]:
            yield row, key


def _checks(data: DataSet, groups: Runnings) -> tuple[CollimationCheck, ...]:
    """A *40* with a zone or a time tells of a check on its own day; many repeat one check."""
    block = data["equipment"]
    offset_h, time_s = block.coded("zone", codes.ZONES_H), block.number("time")
    is_timed = known(offset_h) | known(time_s)
    rows = np.flatnonzero(known(groups.collimation_mm_per_m[:-1]) & is_timed)
    columns = groups.collimation_mm_per_m, groups.level, groups.date, time_s, offset_h
    first_line: dict[tuple[Any, ...], int] = {}
    for *key, line in zip(*(plain(column[rows]) for column in (*columns, block.line)), strict=True):
        first_line.setdefault(tuple(key), line)
    return tuple(
        CollimationCheck(*key, file=data.file.name, file_line=line)  # type: ignore[misc]
        for key, line in first_line.items()
    )
