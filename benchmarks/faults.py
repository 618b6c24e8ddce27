"""Faults to put into a simulated survey, each at one running.

A fault takes a Site and returns the spoiled survey, the rule that should report it, and the marks
that the finding should name.
"""

import attrs
import numpy as np

# FGCC 1984, section 3.5, best class first.
SECTION_MM = 3, 4, 6, 8, 12
SIGHT_M = 50, 60, 60, 70, 90
SETUP_BALANCE_M = 2, 5, 5, 10, 10
SECTION_BALANCE_M = 4, 10, 10, 10, 10
BLUNDER = "blunder-suspected"
FAULTS = {}


@attrs.frozen
class Site:
    """A clean survey whose runnings come in pairs, its class, and one running."""

    survey: object
    rank: int
    row: int
    rng: np.random.Generator

    @property
    def running(self):
        return self.survey.runnings[self.row]

    @property
    def marks(self):
        return {self.running["from_mark"], self.running["to_mark"]}

    @property
    def both(self):
        return [self.row, self.row ^ 1]

    @property
    def setup(self):
        return self.rng.choice(np.flatnonzero(self.survey.setups.running == self.row))

    def over(self, limit):
        """A value from just past the limit to twice it."""
        return limit * self.rng.uniform(1.02, 2)

    def signed(self, size):
        return size * self.rng.choice([-1, 1])

    def changed(self, table="runnings", rows=None, **values):
        """The survey with new values in some rows of one table; by default, in the running."""
        old = getattr(self.survey, table)
        columns = {name: getattr(old, name).copy() for name in values}
        for name, column in columns.items():
            column[self.row if rows is None else rows] = values[name]
        return attrs.evolve(self.survey, **{table: old.replace(**columns)})


def fault(least_rank=4):
    """List a fault, for the classes down to `least_rank`."""

    def listed(function):
        FAULTS[function.__name__.replace("_", " ")] = function, least_rank
        return function

    return listed


def _wrong_difference(site, dh_m):
    return site.changed(dh_m=dh_m), BLUNDER, site.marks


@fault()
def small_blunder(site):
    size_mm = site.signed(SECTION_MM[site.rank] * site.rng.uniform(2, 5))
    return _wrong_difference(site, site.running["dh_m"] + size_mm / 1000)


@fault()
def decimetre_misread(site):
    return _wrong_difference(site, site.running["dh_m"] + site.signed(0.1))


@fault()
def metre_misread(site):
    return _wrong_difference(site, site.running["dh_m"] + site.signed(1))


@fault()
def reversed_sign(site):
    return _wrong_difference(site, -site.running["dh_m"])


@fault()
def feet_for_metres(site):
    return _wrong_difference(site, site.running["dh_m"] / 0.3048)


@fault()
def setup_left_out(site):
    return _wrong_difference(site, site.running["dh_m"] - site.survey.setups.dh_m[site.setup])


@fault()
def wrong_mark(site):
    runnings, (start, end) = (
        site.survey.runnings,
        (site.running[f"{e}_mark"] for e in ("from", "to")),
    )
    others = sorted(set(runnings.to_mark[runnings.from_mark == end]) - {start})
    wrong = others[0] if others else min(set(runnings.to_mark) - site.marks)
    return site.changed(to_mark=wrong), BLUNDER, {start, wrong}


@fault()
def both_runnings_wrong(site):
    dh_m = site.survey.runnings.dh_m[site.both] + site.signed(0.2) * np.array([1, -1])
    return site.changed(rows=site.both, dh_m=dh_m), "loop-misclosure", site.marks


@fault()
def section_misclosure(site):
    mm = site.signed(SECTION_MM[site.rank] * site.rng.uniform(1.6, 2.5))
    dh_m = site.running["dh_m"] + mm * site.running["length_km"] ** 0.5 / 1000
    return site.changed(dh_m=dh_m), "section-misclosure", site.marks


@fault()
def sinking_pins(site):
    runnings = site.survey.runnings
    rows = np.flatnonzero(runnings.line == site.running["line"])
    sunk_mm = 0.45 * SECTION_MM[site.rank] * np.sqrt(runnings.length_km[rows])
    return (
        site.changed(rows=rows, dh_m=runnings.dh_m[rows] + sunk_mm / 1000),
        "line-misclosure",
        site.marks,
    )


@fault()
def long_sight(site):
    metres = site.over(SIGHT_M[site.rank])
    return (
        site.changed("setups", site.setup, back_m=metres, fore_m=metres),
        "sight-too-long",
        site.marks,
    )


@fault()
def unbalanced_setup(site):
    setup = site.setup
    fore_m = site.survey.setups.back_m[setup] - site.over(SETUP_BALANCE_M[site.rank])
    return site.changed("setups", setup, fore_m=fore_m), "setup-imbalance", site.marks


@fault()
def unbalanced_section(site):
    fore_m = site.running["back_m"] + site.signed(site.over(SECTION_BALANCE_M[site.rank]))
    return site.changed(fore_m=fore_m), "section-imbalance", site.marks


@fault()
def grazing_sight(site):
    survey = site.changed("sights", 4 * site.setup, reading_m=site.rng.uniform(0.05, 0.49))
    return survey, "ground-clearance", site.marks


@fault()
def unsteady_setup(site):
    return (
        site.changed("setups", site.setup, discrepancy_mm=site.over(1.3)),
        "setup-discrepancy",
        site.marks,
    )


@fault(least_rank=3)
def odd_setups(site):
    return site.changed(setups=site.running["setups"] + 1), "odd-setups", site.marks


@fault(least_rank=2)
def single_run(site):
    survey = site.changed(rows=site.both, rejected=[True, False], double_simultaneous=False)
    return survey, "single-run", site.marks


@fault()
def collimation(site):
    survey = site.changed(collimation_mm_per_m=site.signed(site.over(0.1)))
    return survey, "collimation-too-large", site.marks


@fault()
def stale_collimation_check(site):
    survey = site.changed(date=site.survey.runnings.date.max() + 9)
    return survey, "collimation-check-overdue", site.marks


@fault()
def marks_too_far_apart(site):
    return site.changed(rows=site.both, length_km=site.over(3)), "mark-spacing", site.marks


@fault()
def expansion_tenfold(site):
    return site.changed(rod_expansion_per_c=8e-6), "implausible-expansion", site.marks


@fault()
def wrong_latitude(site):
    marks, name = site.survey.marks, site.running["to_mark"]
    row = marks.name == name
    survey = site.changed("marks", row, lat_deg=marks.lat_deg[row] + site.signed(0.02))
    return survey, "section-shorter-than-chord", {name}


@fault()
def control_moved(site):
    marks = site.survey.marks
    row = site.rng.choice(np.flatnonzero(marks.is_control))
    height_m = (
        marks.height_m[row] + site.signed(SECTION_MM[site.rank] * site.rng.uniform(5, 10)) / 1000
    )
    return site.changed("marks", row, height_m=height_m), "control-moved", {marks.name[row]}


@fault()
def misspelt_name(site):
    name = site.running["to_mark"]
    return site.changed(to_mark=name.lower()), "similar-names", {name}
