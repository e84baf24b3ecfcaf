"""`keep`, `fill`, `utility` and the named reference points, against enumeration."""

import itertools
import math

import moocore
import numpy as np
import pandas as pd
import pulp
import pytest

import hssp
from tests.oracles import front
from tests.tuning import tuned

pytestmark = pytest.mark.filterwarnings("ignore:.*not strictly better")

EXACT = ["auto", "branch-and-cut", "ilp", "enumerate"]
HEURISTICS = [
    ("greedy", {}),
    ("greedy-decremental", {}),
    ("local-search", {"iterations": 30}),
    ("local-search", {"start": "random", "moves": "random", "iterations": 200}),
]


def awkward(seed, d, n=10):
    """Return a front with ties, repeats, dominated rows and one outside the reference point 1.2."""
    random = np.random.default_rng(seed)
    points = front(n - 4, d, seed=seed).round(1 if seed % 2 else 9)
    worse = points[random.integers(n - 4, size=3)] + random.random((3, d)) * [[0], [0.1], [0.2]]
    return random.permutation(np.vstack([points, worse, np.append(-0.1, [1.3] * (d - 1))]))


def volume(points, ref=1.2):
    return moocore.hypervolume(points, ref=ref) if len(points) else 0.0


def optimum(points, k, keep=(), ref=1.2):
    others = sorted(set(range(len(points))) - set(keep))
    subsets = itertools.combinations(others, min(k, len(points)) - len(keep))
    return max(volume(points[[*keep, *rows]], ref) for rows in subsets)


def check(result, points, k, keep, best):
    assert set(keep) <= set(result.indices) and len(set(result.indices)) == min(k, len(points))
    assert result.hypervolume == pytest.approx(volume(points[result.indices]), rel=1e-12)
    assert result.upper_bound >= best * (1 - 1e-13)
    assert result.status != "optimal" or result.hypervolume >= best * (1 - 1e-9)


@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize("seed", range(12))
def test_every_method_that_keeps_rows(d, seed):
    random, points = np.random.default_rng(seed), awkward(seed, d, n=12)
    keep = random.choice(12, random.integers(1, 4), replace=False).tolist()
    k, signs = len(keep) + seed % 5, random.choice([-1, 1], d)
    best = optimum(points, k, keep)
    given = {"ref": 1.2 * signs, "maximize": signs < 0, "keep": keep}
    for method, options in [*((name, {}) for name in EXACT), *HEURISTICS]:
        result = hssp.solve(points * signs, k, method=method, **given, **options)
        check(result, points, k, keep, best)
        assert result.status == "optimal" or method not in EXACT
    check(hssp.solve(points * signs, k, time_limit=0, **given), points, k, keep, best)
    for method in ("auto", "greedy"):
        ks = range(len(keep), 14, 3)
        for k, result in zip(
            ks, hssp.curve(points * signs, ks, method=method, **given), strict=True
        ):
            check(result, points, k, keep, optimum(points, k, keep))


@pytest.mark.parametrize("seed", range(30))
def test_the_plane_with_many_dominated_rows_kept(seed):
    random = np.random.default_rng(seed)
    points = front(25, 2, seed=seed).round(2 if seed % 2 else 9)
    points = np.vstack([points, points[:8] + random.random((8, 2)) * 0.15])
    keep = random.choice(range(20, 33), random.integers(1, 7), replace=False)
    for k in (len(keep) + 1, len(keep) + 4, len(keep) + 9):
        result = hssp.solve(points, k, 1.2, keep=keep)
        best = hssp.solve(points, k, 1.2, keep=keep, method="branch-and-cut").hypervolume
        check(result, points, k, keep, best)
        assert (result.status, result.method) == ("optimal", "lagrangian")
        check(hssp.solve(points, k, 1.2, keep=keep, method="greedy"), points, k, keep, best)
    first = hssp.solve(points, len(keep) + 1, 1.2, keep=keep, method="greedy")
    assert first.hypervolume == pytest.approx(optimum(points, len(keep) + 1, keep), rel=1e-12)


def test_the_cell_bound_and_the_losses_respect_kept_rows():
    method = tuned("branch-and-cut", min_cell_work=0, min_points_for_losses=0)
    good = front(24, 3)
    points, keep = np.vstack([good, good[:2] + 0.05]), [3, 4, 24, 25]
    for k in (7, 23):
        result = hssp.solve(points, k, 1.2, keep=keep, method=method)
        check(result, points, k, keep, optimum(points, k, keep))
        assert result.status == "optimal"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", ["auto", "sampled", "greedy"])
def test_rows_are_kept_on_rays(method):
    points = front(60, 20)
    points[7] = points[8] + 0.01
    result = hssp.solve(points, 40, 1.2, keep=[7, *range(30, 55)], method=method, time_limit=0.4)
    assert {7, *range(30, 55)} < set(result.indices) and len(set(result.indices)) == 40
    assert result.status != "optimal"


def test_sampling_finds_the_best_rows_beside_the_kept():
    points = awkward(0, 4, n=14)
    result = hssp.solve(points, 5, 1.2, keep=[0, 1], method="sampled", time_limit=0.5)
    check(result, points, 5, [0, 1], best := optimum(points, 5, [0, 1]))
    assert result.hypervolume > 0.99 * best


def test_the_models_keep_rows():
    from ortools.sat.python import cp_model

    points, keep = awkward(2, 3), [0, 9]
    best = optimum(points, 4, keep)
    built = hssp.models.to_pulp(points, 4, 1.2, keep=keep)
    built.model.solve(pulp.HiGHS(msg=False, gapRel=0))
    assert pulp.value(built.model.objective) == pytest.approx(best)
    built = hssp.models.to_ortools(points, 4, 1.2, keep=keep)
    built.model.Solve()
    assert built.model.Objective().Value() == pytest.approx(best)
    built, solver = hssp.models.to_cp_sat(points, 4, 1.2, keep=keep), cp_model.CpSolver()
    solver.solve(built.model)
    assert solver.objective_value * built.unit == pytest.approx(best)


def test_ways_to_name_the_kept_rows():
    frame = pd.DataFrame([[1, 9], [1, 5], [2, 2], [3, 1.9], [9, 1]], index=[4, 3, 2, 1, 0])
    mask = frame[0] > 2
    for keep, rows in [
        ("extremes", [1, 4]),
        (0, [0]),
        ({3, 0}, [0, 3]),
        (mask, [3, 4]),
        (mask.sort_index(), [3, 4]),
        (mask.to_numpy(), [3, 4]),
        (frame.index[mask], [3, 4]),
    ]:
        assert hssp.solve(frame, 2, keep=keep).stats["kept"] == rows


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_filling_by_rank(d, seed):
    points = np.random.default_rng(seed).random((16, d)).round(1 if seed % 2 else 9)
    ranks, keep = moocore.pareto_rank(points), [seed] * (seed % 3 == 0)
    for k in range(np.count_nonzero(ranks == ranks.min()) + 1, 18):
        rows = set(hssp.solve(-points, k, -1.2, maximize=True, fill="rank", keep=keep).indices)
        assert len(rows) == min(k, 16) and rows >= set(keep)
        last = max(ranks[row] for row in rows - set(keep))
        assert rows >= set(np.flatnonzero(ranks < last))
        members = np.flatnonzero(ranks == last).tolist()
        taken = [row for row in members if row in rows]
        best = optimum(
            points[members], len(taken), [members.index(r) for r in keep if r in members]
        )
        assert volume(points[taken]) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(4))
def test_a_utility_is_the_plain_problem_on_mapped_points(seed):
    points, ref = awkward(seed, 3) + 0.5, np.array([1.7, 0.3, 1.7])
    points[:, 1] = 2 - points[:, 1]

    def mapped(rows):
        return np.c_[np.log(rows[:, 0]), -np.minimum(rows[:, 1], 1.2), rows[:, 2]]

    utility = ["log", lambda values: np.minimum(values, 1.2), None]
    result = hssp.solve(points, 3, ref, maximize=[False, True, False], utility=utility, keep=[1])
    assert result.hypervolume == pytest.approx(
        optimum(mapped(points), 3, [1], mapped(ref[None])[0])
    )
    assert np.array_equal(result.points, points[result.indices]) and np.array_equal(result.ref, ref)


def test_the_default_reference_of_a_logarithm_stays_positive():
    frame = pd.DataFrame({"cost": [1, 10, 100], "gain": [0.01, 0.1, 1]})
    result = hssp.solve(frame, 2, maximize=["gain"], utility={"gain": "log"})
    assert result.ref.tolist() == pytest.approx([109.9, 0.01 / 100**0.1])


def test_of_rows_that_a_utility_ties_the_nondominated_is_taken():
    assert hssp.solve([[1.9, 1.9], [1.1, 1.1]], 1, 3, utility=np.floor).indices.tolist() == [1]


@pytest.mark.parametrize(
    "d, k, divisions", [(2, 1, 1), (2, 5, 4), (3, 9, 2), (3, 10, 3), (5, 4, 1)]
)
def test_named_reference_points(d, k, divisions):
    good = front(12, d)
    points = -np.vstack([good, good[:6] + 7, np.full(d, math.inf)])
    for name, margin in (("front", 0.1), ("spread", 1 / divisions)):
        ref = good.max(axis=0) + margin * np.ptp(good, axis=0)
        assert hssp.solve(points, k, name, maximize=True).ref == pytest.approx(-ref)
        assert hssp.curve(good, [1, k], name)[0].ref == pytest.approx(ref)


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"keep": [0, 1, 2]}, "keep has 3 rows, but only 2"),
        ({"keep": [3]}, "row 3, but the rows run from 0 to 2"),
        ({"keep": [-1]}, "row -1"),
        ({"keep": "ends"}, "extremes"),
        ({"keep": [0], "method": "hypssp"}, "'hypssp' cannot keep rows; 'auto'"),
        ({"keep": [0], "method": "greedy", "algorithm": "ghssex"}, "cannot keep rows"),
        ({"fill": "best"}, '"order" or "rank"'),
        ({"ref": "nadir"}, '"front" or "spread"'),
        ({"utility": [None, "log"]}, "column 1 has 0 in row 2, but its logarithm"),
        ({"utility": ["log", None], "ref": [0, -1], "maximize": True}, "0 in ref"),
        ({"utility": [np.cos, None]}, r"utility\[0\] decreases from 1 in row 0 to 2 in row 1"),
        ({"utility": [np.sum, None]}, "a number for each value"),
        ({"utility": ["log"]}, "1 entries"),
        ({"utility": ["ln", None]}, r"utility\[0\] must be"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(hssp.InputError, match=message):
        hssp.solve([[1, 4], [2, 2], [3, 0]], 2, **arguments)
