import itertools
from collections import Counter

import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.exact.special_cases.groz_maniu import discarding
from hssp.exact.special_cases.groz_maniu.groups import GroupSweep
from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams
from hssp.instances import generate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.stop_flag import NEVER
from tests.oracles import float_optimum, front
from tests.tuning import tuned

FAMILIES = ["concave", "convex", "linear", "cliff", "degenerate", "lattice", "clustered"]
every_family = pytest.mark.parametrize("family", FAMILIES)


def solve(points, k, ref=1.1, **changes):
    method = tuned("groz-maniu", **changes) if changes else "groz-maniu"
    result = hssp.solve(points, k, ref, method=method)
    assert result.status == "optimal"
    return result


def best_of_all_pairs(sides):
    boxes = sides.prod(axis=1)
    return (boxes[:, None] + boxes - np.minimum(sides[:, None], sides).prod(axis=2)).max()


def joint_contributions(points):
    """Map each set of rows to the volume that just they cover, from the cells of the grid."""
    lines = [np.unique([*column, 0.0]) for column in points.T]
    joint = Counter()
    for cell in itertools.product(*map(itertools.pairwise, lines)):
        low, high = np.array(cell).T
        joint[frozenset(np.flatnonzero((points <= low).all(axis=1)))] += (high - low).prod()
    return joint


@every_family
@pytest.mark.parametrize("d", [2, 3, 4, 7, 12])
def test_the_pair_is_the_best_of_all_pairs(family, d):
    points = generate(family, 200, d, seed=d)
    assert solve(points, 2).hypervolume == pytest.approx(best_of_all_pairs(1.1 - points), rel=1e-13)


@pytest.mark.parametrize("d", [2, 3, 5, 70])
def test_the_pair_among_boxes_of_equal_volume(d):
    powers = np.random.default_rng(d).uniform(-1, 1, (150, d))
    sides = np.exp(powers - powers.mean(axis=1, keepdims=True))
    assert solve(-sides, 2, 0).hypervolume == pytest.approx(best_of_all_pairs(sides), rel=1e-13)


def test_the_pair_is_found_without_trying_all_pairs():
    stats = solve(generate("linear", 5000, 4), 2).stats
    assert stats["pairs"] < 5000 and stats["splits"] == 7


@every_family
@pytest.mark.parametrize(("count", "m"), [(14, 2), (14, 4), (9, 3)])
def test_groups_are_the_joint_contributions_of_candidates(family, count, m):
    points = generate(family, 14, 3, seed=m) - 1.1
    joint, sweep = joint_contributions(points), GroupSweep(points, NEVER)
    assert sweep.contributions() == pytest.approx([joint[frozenset([i])] for i in range(14)])
    groups = sweep.groups(np.arange(count), m)
    members = np.repeat(np.arange(count), np.diff(groups.starts))
    found = {
        frozenset(members[groups.memberships == group]): groups.volumes[group]
        for group in set(groups.memberships)
    }
    wanted = {rows: v for rows, v in joint.items() if 2 <= len(rows) <= m and max(rows) < count}
    assert found == pytest.approx(wanted, rel=1e-12)


@every_family
@pytest.mark.parametrize(("n", "m"), [(30, 1), (30, 2), (20, 3), (13, 5), (13, 9)])
def test_the_discards_are_the_best_of_all_subsets(family, n, m):
    points = generate(family, n, 3, seed=m)
    optimum = pytest.approx(float_optimum(points, n - m, 1.1), rel=1e-13)
    assert solve(points, n - m).hypervolume == optimum
    assert solve(points, n - m, first_candidates_per_discard=1).hypervolume == optimum


def test_twins_contribute_least_but_are_not_both_discarded():
    points = generate("concave", 20_000, 3)
    twins = points[:2] + [1e-13, -1e-13, 0]
    points = np.vstack([twins, points])
    discarded = np.setdiff1d(np.arange(len(points)), solve(points, len(points) - 3).indices)
    assert sorted(discarded[:2] % 2) == [0, 1] and discarded[1] < 4 <= discarded[2]


def test_a_lattice_of_ties_is_not_searched_through():
    points = generate("lattice", 5050, 3)
    points = np.vstack([points, points[0] + [1e-13, -1e-13, 0]])
    result = solve(points, len(points) - 9)
    assert result.stats["nodes"] < 1000 and result.stats["candidates"] < 1000
    loss = moocore.hypervolume(points, ref=1.1) - result.hypervolume
    assert loss == pytest.approx(8 / 99**3, rel=1e-6)


class ExpiresAfterOneSearch(Budget):
    """The clock is read after the sweep, and then once before each search."""

    readings = 0

    @property
    def expired(self):
        self.readings += 1
        return self.readings > 2


def test_the_bound_is_true_when_the_search_is_stopped():
    problem = Problem.of(check(generate("linear", 14, 3), 1.1, False), 6)
    params = GrozManiuParams(first_candidates_per_discard=1)
    rows, bound, *_ = discarding.best_discards(problem, ExpiresAfterOneSearch(), params)
    optimum = float_optimum(problem.points, 6, 0.0)
    assert problem.volume(rows) < optimum <= bound <= problem.volume(np.arange(14))


def test_refuses_the_other_cases():
    for d in (2, 4):
        with pytest.raises(hssp.InputError, match=f"k is 3 and the points have {d}"):
            solve(generate("linear", 6, d), 3)
    with pytest.raises(hssp.TooLargeError, match="discards 50 of the 100 .* 'branch-and-cut'"):
        solve(generate("linear", 100, 3), 50)
    with pytest.raises(hssp.TooLargeError, match="too many for 'groz-maniu' to pair"):
        solve(generate("linear", 100, 3), 2, max_pair_work=100)
    with pytest.raises(hssp.TooLargeError, match="contribute nearly alike"):
        solve(generate("lattice", 55, 3), 52, max_members=100)


def test_it_is_listed_for_the_objectives_in_which_it_takes_any_k():
    assert hssp.methods()["groz-maniu"]["dimensions"] == "3"
    assert hssp.solve(front(8, 5), 2, 1.1, method="groz-maniu").status == "optimal"
