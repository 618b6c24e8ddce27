"""Random networks, and the textbook's dense adjustment to compare with."""

import itertools
from typing import NamedTuple

import numpy as np

from tests.helpers import running


def grid_pairs(rows, columns, inner=0):
    """The sections of a grid of junctions, with `inner` marks between each two."""
    pairs = []
    for i, j in itertools.product(range(rows), range(columns)):
        for k, m in ((i + 1, j), (i, j + 1)):
            if k < rows and m < columns:
                between = [f"M{i}.{j}-{k}.{m}-{n}" for n in range(inner)]
                pairs += itertools.pairwise([f"J{i}.{j}", *between, f"J{k}.{m}"])
    return pairs


def observed(pairs, rng, runs=2, sigma_km_mm=0.6):
    """Noisy runnings of these sections, alternately forward and back."""
    height_m = {mark: rng.normal(100, 5) for pair in pairs for mark in pair}
    rows = []
    for a, b in pairs:
        km = rng.uniform(0.5, 1.5)
        sigma_mm = sigma_km_mm * km**0.5
        for p, q in [(a, b), (b, a), (a, b), (b, a)][: runs or rng.integers(1, 4)]:
            dh_m = height_m[q] - height_m[p] + rng.normal(0, sigma_mm) / 1000
            rows.append(running(p, q, dh_m, km, sigma_mm=sigma_mm))
    return rows


def tangle(seed):
    """A connected network with chains, spurs, repeats, and runnings that return to their mark."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 25)
    pairs = [(f"P{max(0, n - rng.geometric(0.7))}", f"P{n}") for n in range(1, count)]
    pairs += [tuple(f"P{n}" for n in rng.integers(count, size=2)) for _ in range(rng.integers(7))]
    rows = observed(pairs, rng, runs=0)
    return [rows[n] for n in rng.permutation(len(rows))]


class Dense(NamedTuple):
    marks: list
    height_m: np.ndarray
    covariance_mm2: np.ndarray
    residual_mm: np.ndarray
    redundancy: np.ndarray
    sigma_mm: np.ndarray

    @property
    def normalized(self):
        checked = np.where(self.redundancy > 1e-8, self.redundancy, np.nan)
        return self.residual_mm / self.sigma_mm / np.sqrt(checked)


def dense(rows, heights_m=None, free=False):
    """Normal equations bordered by the datum's constraints: each held height, or their sum."""
    marks = list({mark: None for row in rows for mark in (row["from_mark"], row["to_mark"])})
    heights_m = heights_m or {marks[0]: 0.0}
    unit = dict(zip(marks, np.eye(len(marks)), strict=True))
    design = np.array([unit[row["to_mark"]] - unit[row["from_mark"]] for row in rows])
    dh_m, sigma_mm = (np.array([row[name] for row in rows]) for name in ("dh_m", "sigma_mm"))
    border, values = np.array([unit[mark] for mark in heights_m]), np.array([*heights_m.values()])
    if free:
        border, values = border.sum(axis=0, keepdims=True), values.sum(keepdims=True)
    weighted = design.T / sigma_mm**2
    inverse = np.linalg.inv(
        np.block([[weighted @ design, border.T], [border, np.zeros((len(border),) * 2)]])
    )
    height_m = (inverse @ np.r_[weighted @ dh_m, values])[: len(marks)]
    covariance = inverse[: len(marks), : len(marks)]
    redundancy = 1 - np.diag(design @ covariance @ weighted)
    return Dense(
        marks, height_m, covariance, (design @ height_m - dh_m) * 1000, redundancy, sigma_mm
    )
