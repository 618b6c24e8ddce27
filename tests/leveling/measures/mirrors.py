"""The same work seen from its other sides, so that one fixture tries both of each.

No rule of leveling prefers back to fore, plus to minus, forward to backward, or first to last.
"""

import attrs
import numpy as np
import pytest

from tests.helpers import findings


def walked_back(survey):
    """Each running made the other way, its backsights now foresights."""
    runnings, setups, sights = survey.runnings, survey.setups, survey.sights
    other_side = {"back": "fore", "fore": "back"}
    # After an odd number of setups, the second rod stands on the last mark.
    is_odd = (runnings.setups % 2 == 1) & (runnings.rod_2 != "")
    turned = attrs.evolve(
        survey,
        runnings=_turned(runnings, "from_mark", "to_mark").replace(
            rod_1=np.where(is_odd, runnings.rod_2, runnings.rod_1),
            rod_2=np.where(is_odd, runnings.rod_1, runnings.rod_2),
        ),
        setups=_turned(_negated(setups, "discrepancy_mm"), "from_point", "to_point"),
        sights=sights.replace(kind=[other_side.get(kind, kind) for kind in sights.kind]),
    )
    return _with_setups_in(turned, np.lexsort((-np.arange(len(setups)), setups.running)))


def negated(survey):
    """Every height, difference and error with the other sign."""
    return attrs.evolve(
        survey,
        runnings=_negated(survey.runnings, "dh_m", "collimation_mm_per_m", "rod_expansion_per_c"),
        marks=_negated(survey.marks, "height_m"),
        setups=_negated(survey.setups, "dh_m", "discrepancy_mm"),
        sights=_negated(survey.sights, "wire_check_mm"),
    )


def last_first(survey):
    """The runnings and the marks listed in the opposite order."""
    runnings, marks = (
        table.take(np.arange(len(table))[::-1]) for table in (survey.runnings, survey.marks)
    )
    setups = survey.setups.replace(running=len(runnings) - 1 - survey.setups.running)
    turned = attrs.evolve(survey, runnings=runnings, marks=marks, setups=setups)
    return _with_setups_in(turned, np.argsort(setups.running, kind="stable"))


def as_given(survey):
    return survey


def all_three(survey):
    return last_first(negated(walked_back(survey)))


MIRRORS = (as_given, walked_back, negated, last_first, all_three)


def either_way(rule, survey, order=None):
    """One rule's findings, which must have the same figures if the survey is walked back."""
    out, back = (findings(rule, one, order) for one in (survey, walked_back(survey)))
    for name in ("value", "limit", "severity"):
        assert [getattr(one, name) for one in back] == pytest.approx(
            [getattr(one, name) for one in out]
        )
    return out


def _negated(table, *names):
    return table.replace(**{name: -getattr(table, name) for name in names})


def _turned(table, start, end):
    swaps = {start: end, end: start, "back_m": "fore_m", "fore_m": "back_m"}
    return _negated(table, "dh_m").replace(**{a: getattr(table, b) for a, b in swaps.items()})


def _with_setups_in(survey, order):
    place = np.append(np.argsort(order), -1)
    sights = survey.sights.replace(setup=place[survey.sights.setup])
    return attrs.evolve(survey, setups=survey.setups.take(order), sights=sights)
