"""What every row of the table of methods must do."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings

import hssp
from hssp.arguments.arrays import check
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED
from hssp.runtime.deadline import Reason
from hssp.solver.catalog import METHODS, find
from tests.oracles import awkward_instances, exact_optimum, exact_volume, float_optimum, front

NAMES = ["auto", *METHODS]
SERVED = [(name, d) for name in NAMES for d in range(1, 7) if find(name).serves(d)]

pytestmark = pytest.mark.filterwarnings("ignore:.*not strictly better")
every_method = pytest.mark.parametrize("name", NAMES)


def usual_d(name):
    return find(name).only_d or 3


def assert_true(result, points, k, maximize, exact):
    """Check all that a result promises, in rational arithmetic."""
    points = np.asarray(points, float)
    indices = result.indices.tolist()
    assert indices == sorted(set(indices)) and len(indices) == min(k, len(points))
    assert np.array_equal(result.points, points[indices])
    value = exact_volume(result.points, result.ref, maximize)
    optimum = exact_optimum(points, k, result.ref, maximize)
    assert result.hypervolume == pytest.approx(float(value), rel=1e-12, abs=0)
    assert Fraction(result.upper_bound) >= optimum
    if result.gap:
        assert result.gap == pytest.approx(1 - result.hypervolume / result.upper_bound, abs=1e-14)
    else:
        assert result.upper_bound == result.hypervolume
    if k >= len(points) or result.gap == 0:
        assert value == optimum
    assert (result.status == "optimal") == (result.gap <= 1e-9)
    assert result.status == "optimal" or not exact
    assert result.method in METHODS


def solve_and_check(name, points, k, ref=None, maximize=False):
    result = hssp.solve(points, k, ref, maximize=maximize, method=name)
    assert_true(result, points, k, maximize, find(name).exact)
    return result


@pytest.mark.parametrize(("name", "d"), SERVED)
def test_keeps_its_promises_on_awkward_instances(name, d):
    @settings(max_examples=20)
    @given(awkward_instances(d, most=8))
    def run(instance):
        points, k, ref, maximize = instance
        if name == "groz-maniu" and d != 3:
            k = 2
        try:
            solve_and_check(name, points, k, ref, maximize)
        except hssp.TooLargeError:
            assume(False)

    run()


@every_method
def test_takes_any_dtype_and_layout_and_modifies_nothing(name):
    d = usual_d(name)
    whole = np.round(front(6, d, seed=1) * 1000).astype(np.int64)
    plain = whole.astype(float)
    expected = solve_and_check(name, plain, 2, 1100)
    assert np.array_equal(plain, whole)
    frozen = plain.copy()
    frozen.flags.writeable = False
    for points in (
        whole,
        whole.astype(np.uint16),
        whole.astype(np.float32),
        whole.tolist(),
        frozen,
        np.asfortranarray(plain),
        np.repeat(plain, 2, axis=0)[::2],
        pd.DataFrame(whole, index=list("fedcba")),
    ):
        result = hssp.solve(points, 2, 1100, method=name)
        assert result.indices.tolist() == expected.indices.tolist()
        assert result.hypervolume == expected.hypervolume
    large = hssp.solve(whole * 2**30, 2, 1100 * 2**30, method=name)
    assert large.hypervolume == expected.hypervolume * 2.0 ** (30 * d)


@every_method
def test_keeps_the_digits_of_tiny_sides(name):
    points = np.array([[1e-20, 3e20, 1], [1, 2, 1], [1e20, 1e-20, 1]])[:, : find(name).only_d or 2]
    result = solve_and_check(name, points, 2, 0, maximize=True)
    if find(name).exact:
        assert result.indices.tolist() == [0, 1] and result.hypervolume == pytest.approx(5)


@every_method
@pytest.mark.parametrize(("n", "k"), [(0, 0), (0, 3), (1, 1), (2, 1), (5, 0), (5, 5), (5, 9)])
def test_the_edges_of_n_and_k(name, n, k):
    result = solve_and_check(name, front(n, usual_d(name)), k)
    assert (result.hypervolume > 0) == (n > 0 and k > 0)


@every_method
def test_useless_rows_are_only_padding(name):
    useful = front(3, usual_d(name))
    points = np.vstack([useful[0] + 0.01, useful[1] + math.inf, useful, useful[2], useful[0] + 5])
    result = solve_and_check(name, points, 4, 1.1)
    assert result.indices.tolist() == [0, 2, 3, 4] and result.stats["padded"] == 1
    assert set(solve_and_check(name, points, 2, 1.1).indices) <= {2, 3, 4}


@every_method
def test_a_constant_objective(name):
    steps = np.arange(7) / 7
    points = np.column_stack([steps, 1 - steps, np.full(7, 0.5)])[:, : usual_d(name)]
    solve_and_check(name, points, 2)


@every_method
def test_threads_repeats_and_pickles_agree(name):
    fronts = [front(7, usual_d(name), seed) for seed in range(4)]

    def run(points):
        result = hssp.solve(points, 2, 1.1, method=name, seed=3)
        assert pickle.loads(pickle.dumps(result)) == result
        return result.indices.tolist(), result.hypervolume, result.upper_bound

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, fronts)) == [run(points) for points in fronts]


@every_method
def test_the_bound_is_true_when_stopped_at_once(name):
    points = front(8, usual_d(name), seed=2, power=1)
    problem = Problem.of(check(points, 1.1, False), 2)
    budget = Budget()
    budget.end(Reason.INTERRUPTED)
    rows, bound, *_ = find(name).load()(problem, budget)
    assert len(set(rows.tolist())) == len(rows) <= 2
    bound = problem.volume(rows) if bound is PROVED else bound
    assert problem.in_caller_units(bound) >= float_optimum(points, 2, 1.1) * (1 - 1e-12)


@every_method
@pytest.mark.parametrize("seconds", [0, 0.002, 0.03])
def test_the_bound_is_true_at_any_time_limit(name, seconds):
    n, k = {"groz-maniu": (40, 37), "bf": (40, 37), "bce3d": (8, 3)}.get(name, (40, 10))
    points = front(n, usual_d(name), seed=4, power=1)
    result = hssp.solve(points, k, 1.1, method=name, time_limit=seconds)
    best = hssp.solve(points, k, 1.1)
    assert len(set(result.indices)) == k
    assert result.hypervolume == pytest.approx(moocore.hypervolume(result.points, ref=1.1))
    assert result.upper_bound >= best.hypervolume
    assert result.status != "optimal" or result.hypervolume >= best.hypervolume * (1 - 1e-9)


@every_method
def test_an_unknown_option_lists_the_known_ones(name):
    with pytest.raises(hssp.InputError, match="no option 'speed'") as error:
        hssp.solve(front(4, usual_d(name)), 2, method=name, speed=11)
    assert all(option in str(error.value) for option in find(name).options)


@pytest.mark.parametrize("name", [name for name in METHODS if not METHODS[name].serves(4)])
def test_refuses_objectives_that_it_does_not_serve(name):
    with pytest.raises(hssp.InputError, match=r"needs \d objectives but the points have 4"):
        hssp.solve(front(4, 4), 0, method=name)
