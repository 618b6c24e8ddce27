"""Large simulated networks, written as observations.csv and control.csv."""

from pathlib import Path

import numpy as np

SIGMA_KM_MM = 0.7
_LINK_MARKS = 35


def grid(side, inner):
    """Junctions in a square, `inner` marks between each two: section ends, and places in km."""
    junction = np.arange(side**2).reshape(side, side)
    tail = np.r_[junction[:, :-1].ravel(), junction[:-1].ravel()]
    head = np.r_[junction[:, 1:].ravel(), junction[1:].ravel()]
    between = side**2 + np.arange(len(tail) * inner).reshape(len(tail), inner)
    paths = np.column_stack([tail, between, head])
    corner_km = (junction % side + 1j * (junction // side)).ravel() * (inner + 1)
    t = np.arange(1, inner + 1) / (inner + 1)
    between_km = np.outer(corner_km[tail], 1 - t) + np.outer(corner_km[head], t)
    return paths[:, :-1].ravel(), paths[:, 1:].ravel(), np.r_[corner_km, between_km.ravel()]


def national(marks):
    """Long lines between junctions, like a national network, with about so many marks."""
    return grid(round((marks / (2 * _LINK_MARKS + 1)) ** 0.5 + 0.5), _LINK_MARKS)


def mesh(marks):
    """Every mark a junction."""
    return grid(round(marks**0.5), 0)


def one_line(marks):
    """No loop at all."""
    return np.arange(marks - 1), np.arange(1, marks), np.arange(marks) + 0j


def many_parts(marks):
    """Loops of ten marks, none joined to another."""
    start = np.arange(marks // 10 * 10)
    return start, start // 10 * 10 + (start + 1) % 10, start + 0j


def write(folder: Path, shape, *, blunders=0, misclosure_mm=0.0, dated=False, seed=1):
    """Run every section both ways. `dated` adds all that the six corrections need."""
    rng = np.random.default_rng(seed)
    a, b, place_km = shape
    height_m = 500 + 200 * np.sin(place_km.real / 90) + rng.normal(0, 3, len(place_km))
    start, end = np.column_stack([a, b]).ravel(), np.column_stack([b, a]).ravel()
    km = np.repeat(rng.uniform(1.0, 1.5, len(a)), 2)
    sigma_mm = SIGMA_KM_MM * np.sqrt(km)
    dh_m = height_m[end] - height_m[start] + (rng.normal(0, sigma_mm) + misclosure_mm / 2) / 1000
    dh_m[rng.choice(len(dh_m), blunders, replace=False)] += rng.uniform(0.05, 1, blunders)
    names = np.array([f"M{n:06d}" for n in range(len(place_km))])
    runnings = {"from": names[start], "to": names[end], "dh_m": dh_m.round(5)}
    runnings |= {"length_km": km.round(3), "sigma_mm": sigma_mm.round(6)}
    marks = {"mark": names[:1], "height_m": height_m[:1].round(5), "fixed": ["1"]}
    if dated:
        runnings |= _field_records(rng, km)
        blank = [""] * (len(names) - 1)
        marks = {"mark": names, "height_m": [*marks["height_m"], *blank], "fixed": ["1", *blank]}
        marks["lat_deg"] = (30 + place_km.imag / 115).round(6)
        marks["lon_deg"] = (-110 + place_km.real / 100).round(6)
    folder.mkdir(parents=True)
    for name, columns in (("observations.csv", runnings), ("control.csv", marks)):
        cells = [map(str, np.asarray(column).tolist()) for column in columns.values()]
        lines = [",".join(columns), *map(",".join, zip(*cells, strict=True)), ""]
        (folder / name).write_text("\n".join(lines), encoding="utf-8")
    return folder


def _field_records(rng, km):
    count = len(km)
    begun = np.datetime64("2015-01-01T00:00") + rng.integers(0, 5_000_000, count)
    return {
        "setups": np.full(count, 16),
        "back_m": (km * 500 + 1).round(1),
        "fore_m": (km * 500 - 1).round(1),
        "start": np.char.add(begun.astype(str), "-07:00"),
        "end": np.char.add((begun + 50).astype(str), "-07:00"),
        "rod_excess_mm_per_m": np.full(count, -0.012),
        "rod_temp_c": rng.normal(22, 4, count).round(1),
        "rod_standard_temp_c": np.full(count, 25),
        "rod_expansion_per_c": np.full(count, 8e-7),
        "collimation_mm_per_m": rng.uniform(-0.03, 0.03, count).round(3),
        "delta_t_c": rng.normal(-0.3, 0.1, count).round(2),
    }
