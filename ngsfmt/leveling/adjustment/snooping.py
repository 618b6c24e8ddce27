"""Baarda's data snooping: the worst suspect is taken out before the next is tested.

The statistic w is a residual over its own a priori sigma. A blunder also raises the w of its
neighbours, which is why only the largest is believed, and all are then computed again.

Two kinds of suspect are tested. One is a link, the chain of sections between two junctions: an
error that all runnings of a section share shows only in the loops, and could lie anywhere along
the link. With V the variance of the link as observed, A that as adjusted, and R its residual,

    w = R / root(V - A)                                                       (1)

The other is a running that its section's other runnings can contradict. With s its sigma and q
the variance of the section's weighted mean, the section takes the share q / V of R. So, with all
differences turned the way of the link,

    residual = section's mean - running + R q / V                             (2)
    variance = s^2 - q + (V - A) (q / V)^2                                    (3)
    w = residual / root(variance)

Taking a suspect out changes one link's weight by dp, so the junctions' covariance Q is updated
(Sherman and Morrison) and nothing is factored again. With d the link's row of the design matrix,

    new Q = Q - dp (Q d) (Q d)' / (1 + dp A)                                  (4)

Examples
--------
One section is run three times, each with a sigma of 1 mm: 1.000, 1.001 and 1.011 m. It is on no
loop, so R = 0 and A = V. The mean is 1.004 m, and the residuals are 4, 3 and -7 mm, each with a
variance of 1 - 1/3. So w is 4.90, 3.67 and -8.57, and all exceed 3.04, the threshold for three
tests. Without the third running the others are 0.5 mm from their mean, with a variance of 1/2, and
their w falls to 0.71. There was one blunder.

>>> import ngsfmt, pathlib
>>> rows = ["from,to,dh_m,sigma_mm", "A,B,1.000,1", "A,B,1.001,1", "A,B,1.011,1"]
>>> _ = pathlib.Path("runnings.csv").write_text("\\n".join(rows), encoding="utf-8")
>>> result = ngsfmt.check("runnings.csv")
>>> result.adjustment.normalized_residual.round(2)
array([ 4.9 ,  3.67, -8.57])
>>> test = snoop(result.evidence.network.sections, result.adjustment)
>>> [(suspect.runnings.tolist(), round(suspect.statistic, 2)) for suspect in test.suspects]
[([2], 8.57)]
>>> round(test.threshold, 2), round(test.largest_left, 2)
(3.04, 0.71)
"""

import attrs
import numpy as np

from ngsfmt.core.columns import Floats, Ints, known
from ngsfmt.estimation.significance import LEAST_REDUNDANCY, excess_scatter, threshold_for
from ngsfmt.leveling.network import Sections
from .results import Adjustment

MOST_SUSPECTS = 200
# Likelihood goes as exp(w^2 / 2). A suspect 1/50 as likely as the worst cannot be told from it.
_AS_LIKELY = 2 * np.log(50)
_LEFT_OUT_MM2 = 1e14  # a link is taken out by giving it this variance


@attrs.frozen(eq=False)
class Suspect:
    """A blunder, and every place where it could lie, likeliest first."""

    statistic: float  # the normalized residual when it was the worst
    runnings: Ints  # places in Sections.runnings
    links: Ints
    is_link: bool  # whether the likeliest place is a link


@attrs.frozen(eq=False)
class Snooping:
    """The suspects in the order found."""

    suspects: tuple[Suspect, ...]
    threshold: float  # raised where the survey's noise surely exceeds its weights
    largest_left: float  # among what was not taken out
    stopped_early: bool


def snoop(sections: Sections, adjustment: Adjustment) -> Snooping:
    """Take suspects out one by one until the rest of the survey passes."""
    state = _State(sections, adjustment)
    squares = state.squared_statistics()
    count = len(sections.runnings)
    # The two runnings of a section on no loop make one test between them.
    alike = (sections.count == 2) & (state.link_check()[state.link_of_section] == 0)
    tested = int(known(squares).sum() - alike.sum())
    threshold = threshold_for(tested)
    suspects: list[Suspect] = []
    # A survey that passes as it is needs no allowance.
    scatters = [excess_scatter(squares, adjustment.dof) if (squares > threshold**2).any() else 1.0]
    while len(suspects) < MOST_SUSPECTS and (squares > threshold**2).any():
        worst = int(np.nanargmax(squares))
        top = squares[worst]
        rounding = 1e-8 * top
        near = np.flatnonzero(squares >= top - _AS_LIKELY - rounding)
        before = squares[near]
        state.leave_out(worst)
        squares = state.squared_statistics()
        # A rival is one whose removal would have left the worst unremarkable.
        is_rival = top + np.nan_to_num(squares[near]) - before < threshold**2 + rounding
        rivals = near[is_rival][np.argsort(-before[is_rival], kind="stable")]
        runnings, links = rivals[rivals < count], rivals[rivals >= count] - count
        suspects.append(Suspect(float(np.sqrt(top)), runnings, links, worst >= count))
        scatters.append(excess_scatter(squares, adjustment.dof - len(suspects)))
    # Several blunders inflate each other's scatter, so the last that stands out decides (Rosner).
    stands_out = [
        one.statistic > threshold * s for one, s in zip(suspects, scatters[1:], strict=True)
    ]
    kept = max((n + 1 for n, yes in enumerate(stands_out) if yes), default=0)
    scatter = scatters[kept]
    rest = (suspect.statistic for suspect in suspects[kept:])
    left = min(next(rest, float(np.sqrt(np.nanmax(squares, initial=0)))), threshold * scatter)
    stopped_early = kept == MOST_SUSPECTS and bool((squares > (threshold * scatter) ** 2).any())
    return Snooping(tuple(suspects[:kept]), threshold * scatter, left, stopped_early)


class _State:
    """The adjustment as it stands with some suspects left out."""

    def __init__(self, sections: Sections, adjustment: Adjustment) -> None:
        reduction, self.junctions = adjustment.reduction, adjustment.junctions
        self.sections, self.chains = sections, reduction.chains
        self.link_of_section = self.chains.of_section
        self.link_of_running = self.link_of_section[sections.of_running]
        self.variance_mm2 = adjustment.weights.sigma_mm[sections.runnings] ** 2
        self.is_in = np.ones(len(self.variance_mm2), dtype=bool)
        self.has_company = sections.count[sections.of_running] > 1
        # For each running: its section's variance, and its section's mean minus itself.
        self.section_mm2 = reduction.section_variance_mm2[sections.of_running]
        self.offset_mm = (reduction.section_dh_m[sections.of_running] - sections.dh_m) * 1000
        self.along = self.chains.sign[sections.of_running]
        self.link_mm2 = reduction.links.variance_mm2.copy()
        self.adjusted_mm2 = self.junctions.link_variance_mm2
        self.residual_mm = self.junctions.residual_mm
        self.updates: list[tuple[float, Floats]] = []

    def link_check(self) -> Floats:
        """(V - A) / V^2 for each link, the variance of R / V; 0 if nothing checks it."""
        redundancy = 1 - self.adjusted_mm2 / self.link_mm2
        is_checked = (redundancy > LEAST_REDUNDANCY) & (self.link_mm2 < _LEFT_OUT_MM2)
        return np.where(is_checked, redundancy / self.link_mm2, 0)

    def squared_statistics(self) -> Floats:
        """w squared for the runnings (eq. 2, 3), then the links (eq. 1). NaN if untestable."""
        check, pull = self.link_check(), self.residual_mm / self.link_mm2
        link, q = self.link_of_running, self.section_mm2
        residual_mm = self.offset_mm + q * self.along * pull[link]  # eq. 2
        spread_mm2 = np.where(self.has_company, self.variance_mm2 - q + q**2 * check[link], 0)
        squares, spreads = np.r_[residual_mm, pull] ** 2, np.r_[spread_mm2, check]
        return np.asarray(squares / np.where(spreads > 0, spreads, np.nan))

    def leave_out(self, suspect: int) -> None:
        """Take out a running or, counting on past the runnings, a link."""
        if suspect >= len(self.is_in):
            self._change_link(suspect - len(self.is_in), _LEFT_OUT_MM2, 0.0)
            return
        self.is_in[suspect] = False
        members = self.sections.members(self.sections.of_running[suspect])
        rest = members[self.is_in[members]]
        section_mm2 = 1 / (1 / self.variance_mm2[rest]).sum()
        shift_mm = -(self.offset_mm[rest] / self.variance_mm2[rest]).sum() * section_mm2
        growth_mm2 = section_mm2 - self.section_mm2[suspect]
        self.section_mm2[members] = section_mm2
        self.offset_mm[members] += shift_mm
        self.has_company[members] = self.is_in[members] & (len(rest) > 1)
        self._change_link(self.link_of_running[suspect], growth_mm2, self.along[suspect] * shift_mm)

    def _change_link(self, link: int, growth_mm2: float, shift_mm: float) -> None:
        design = self.junctions.design
        row = design[[link], :]
        response = self.junctions.solve(row.toarray()[0])  # Q d, before the earlier updates
        for size, earlier in self.updates:
            response = response - size * (earlier[row.indices] @ row.data) * earlier
        old, new = 1 / self.link_mm2[link], 1 / (self.link_mm2[link] + growth_mm2)
        damping = 1 + (new - old) * self.adjusted_mm2[link]  # the divisor of eq. 4
        force = old * self.residual_mm[link] - new * (self.residual_mm[link] - shift_mm)
        effect = design @ response
        self.residual_mm = self.residual_mm + effect * force / damping
        self.residual_mm[link] -= shift_mm
        self.adjusted_mm2 = self.adjusted_mm2 - (new - old) / damping * effect**2
        self.link_mm2[link] += growth_mm2
        self.updates.append(((new - old) / damping, response))
