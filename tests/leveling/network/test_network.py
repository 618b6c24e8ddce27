import itertools

import numpy as np
import pytest
from scipy.spatial import Delaunay

from ngsfmt.leveling.network import Network
from tests.helpers import both_ways, running, survey_of
from tests.leveling.networks import grid_pairs, observed, tangle


def network_of(rows):
    survey = survey_of(rows)
    return Network.of(survey, survey.runnings.dh_m)


def route(*marks, **more):
    return [running(a, b, 0.0, **more) for a, b in itertools.pairwise(marks)]


def names(network, marks):
    return "".join(network.marks.name[marks])


def test_a_sections_misclosure_is_mean_forward_plus_mean_backward_of_what_is_not_rejected():
    rows = [
        running("A", "B", 1.002, 1.1),
        running("B", "A", -1.000, 0.9),
        running("A", "B", 1.004, 1.0),
        running("B", "A", -1.5, 0.1, rejected=True),
        running("B", "C", 2.0),
        running("B", "C", 2.1),
    ]
    sections = network_of(rows).sections
    assert sections.misclosure_mm == pytest.approx([3.0, np.nan], nan_ok=True)
    assert sections.length_km.tolist() == [0.9, 1.0]
    assert sections.mean_dh_m == pytest.approx([1.002, 2.05])


def test_rejecting_the_only_tie_leaves_two_parts_and_a_mark_in_neither():
    rows = [*route("A", "B"), *route("B", "X", "C", rejected=True), *route("C", "D")]
    assert network_of(rows).part.tolist() == [0, 0, -1, 1, 1]


def test_a_loop_runs_the_way_of_its_first_running():
    rows = [*both_ways("A", "B", 1.0), running("A", "C", 3.0, 2.0), running("B", "C", 2.005)]
    network = network_of(rows)
    assert names(network, network.loops.marks_of(0)) == "ABC"
    assert network.loops.misclosure_mm == pytest.approx([5.0])
    assert network.loops.length_km.tolist() == [4.0]


def test_each_running_that_returns_to_its_mark_is_a_loop():
    loops = network_of([running("A", "A", 0.002), running("A", "A", -0.001)]).loops
    assert loops.misclosure_mm == pytest.approx([2, -1])


@pytest.mark.parametrize(("seed", "inner"), list(itertools.product(range(8), (0, 2))))
def test_a_grid_gives_its_cells_in_whatever_order_it_was_run(seed, inner):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 12, size=2)
    runnings = observed(grid_pairs(rows, columns, inner), rng)
    loops = network_of([runnings[n] for n in rng.permutation(len(runnings))]).loops
    sizes = [len(loops.marks_of(loop)) for loop in range(len(loops))]
    assert sizes == [4 * (inner + 1)] * ((rows - 1) * (columns - 1))


@pytest.mark.parametrize("seed", range(5))
def test_an_irregular_networks_loops_are_about_as_short_as_its_faces(seed):
    points = np.random.default_rng(seed).uniform(0, 20, (80, 2))
    faces = [list(itertools.combinations(sorted(face), 2)) for face in Delaunay(points).simplices]
    km = {(a, b): np.linalg.norm(points[a] - points[b]) for face in faces for a, b in face}
    loops = network_of([running(f"P{a}", f"P{b}", 0, km[a, b]) for a, b in km]).loops
    assert len(loops) == len(faces)
    assert loops.length_km.sum() <= 1.01 * sum(km[side] for face in faces for side in face)


@pytest.mark.parametrize("seed", range(40))
def test_loops_are_closed_independent_and_complete(seed):
    network = network_of(tangle(seed))
    sections, loops = network.sections, network.loops
    assert len(loops) == len(sections) - len(network.marks) + 1
    if len(loops):
        assert np.linalg.matrix_rank(loops.matrix.toarray()) == len(loops)
    for loop in range(len(loops)):
        marks, members = loops.marks_of(loop), loops.sections_of(loop)
        assert len(set(marks)) == len(marks)
        for section, *ends in zip(members, marks, np.roll(marks, -1), strict=True):
            assert {sections.from_index[section], sections.to_index[section]} == set(ends)
        if len(marks) > 1:
            sign = np.where(sections.from_index[members] == marks, 1, -1)
            assert loops.misclosure_mm[loop] == pytest.approx(
                sign @ sections.mean_dh_m[members] * 1e3, abs=1e-6
            )


def test_the_sum_of_a_grids_loops_is_its_outline():
    loops = network_of([running(a, b, 0) for a, b in grid_pairs(3, 4)]).loops
    assert (abs(loops.perimeters()) @ loops.link_km).tolist() == [10]


def lines(rows):
    network = network_of(rows)
    chains = network.lines.chains
    return [names(network, chains.marks_of(line)) for line in range(len(chains))]


def test_a_line_passes_spurs_and_ends_at_junctions():
    assert lines(route(*"ABCDEF") + route(*"CX")) == ["ABCDEF", "CX"]
    assert lines(route(*"ABC") + route(*"AXC") + route(*"AYC")) == ["ABC", "AXC", "AYC"]


def test_named_lines_cross_junctions_but_a_name_for_each_running_is_no_line():
    crossing = route(*"ABC", line="1") + route(*"XBY", line="2") + route(*"CDA", line="3")
    assert lines(crossing) == ["ABC", "XBY", "CDA"]
    assert lines([running(a, b, 0, line=a) for a, b in itertools.pairwise("ABCD")]) == ["ABCD"]
