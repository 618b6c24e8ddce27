"""How often faults are found at the right place, and clean surveys are falsely alarmed.

    python benchmarks/validator.py [--surveys 1200] [--clean 4000] [--seed 1]

All surveys are simulated: lines, loops and grids of 8 to 60 marks, in all five classes.
"""

import argparse
from collections import Counter

import numpy as np
from faults import BLUNDER, FAULTS, SECTION_MM, Site

import ngsfmt
from ngsfmt.leveling.adjustment.weights import DEFAULT_SIGMA_MM
from ngsfmt.leveling.orders import ORDERS
from ngsfmt.leveling.simulation.plan import SHAPES, Plan
from ngsfmt.leveling.simulation.surveys import simulate_survey


def simulated(rng, rank, **more):
    size = {"shape": rng.choice(SHAPES), "marks": int(rng.integers(8, 61))}
    return simulate_survey(
        Plan(seed=int(rng.integers(2**31)), order=ORDERS[rank], **size, **more)
    ).survey


def is_detectable(site, spoiled, rule):
    """Decided from the clean survey and the fault's size, never from the outcome."""
    evidence = ngsfmt.check(site.survey).evidence
    section = evidence.section_of_running[site.row]
    if rule == BLUNDER:
        size_mm = abs(spoiled.runnings.dh_m[site.row] - site.running["dh_m"]) * 1000
        if size_mm == 0:  # a wrong mark, whose height is the error
            heights = evidence.adjustment.heights
            size_mm = (
                abs(heights[spoiled.runnings.to_mark[site.row]] - heights[site.running["to_mark"]])
                * 1000
            )
        return size_mm >= evidence.blunders.detectable_mm[section]
    return rule != "loop-misclosure" or evidence.network.loops.holds_section[section]


def find_faults(rng, count):
    tally = {name: Counter() for name in FAULTS}
    for number in range(count):
        name = list(FAULTS)[number % len(FAULTS)]
        spoil, least_rank = FAULTS[name]
        rank = int(rng.integers(least_rank + 1))
        survey = simulated(rng, rank)
        site = Site(survey, rank, int(rng.integers(len(survey.runnings))), rng)
        spoiled, rule, marks = spoil(site)
        tally[name]["surveys"] += 1
        if is_detectable(site, spoiled, rule):
            findings = [one for one in ngsfmt.check(spoiled).findings if one.rule == rule]
            tally[name]["detectable"] += 1
            tally[name]["right"] += bool(findings) and all(marks <= set(f.marks) for f in findings)
    print("| Fault | Surveys | Detectable | At the right place |\n|---|--:|--:|--:|")
    total = sum(tally.values(), Counter())
    for name, counts in (tally | {"all": total}).items():
        print(f"| {name} | {counts['surveys']} | {counts['detectable']} | {counts['right']} |")
    print(f"\nFound at the right place: {total['right'] / total['detectable']:.1%}")


def count_false_alarms(rng, count):
    """The noise is as large as the default weights expect: the hardest honest case."""
    alarms = 0
    for _ in range(count):
        rank = int(rng.integers(len(SECTION_MM)))
        survey = simulated(rng, rank, sigma_km_mm=DEFAULT_SIGMA_MM[ORDERS[rank]])
        alarms += bool(ngsfmt.check(survey).evidence.blunders.found)
    print(f"Clean surveys alarmed by the blunder test: {alarms} of {count}, {alarms / count:.2%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option, default in (("--surveys", 1200), ("--clean", 4000), ("--seed", 1)):
        parser.add_argument(option, type=int, default=default)
    arguments = parser.parse_args()
    find_faults(np.random.default_rng([arguments.seed, 0]), arguments.surveys)
    count_false_alarms(np.random.default_rng([arguments.seed, 1]), arguments.clean)
