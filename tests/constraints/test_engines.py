"""Sizes past enumeration, where engines that share no bound must agree, and the small LP."""

from dataclasses import replace

import moocore
import numpy as np
import pytest
from scipy.optimize import linprog

import hssp
from hssp.constraints import per_group, total
from hssp.exact.constrained_paths.search import PathParams
from hssp.portfolio.constrained import ConstrainedParams
from hssp.problem.limits import Limits
from hssp.problem.limits_lp import LimitsLP
from hssp.runtime.stop_flag import NEVER
from hssp.solver.catalog import find
from tests.oracles import front


def job(n, d, k, seed):
    rng, points = np.random.default_rng(seed), front(n, d, seed, power=1 + seed % 2)
    cost = (1.1 - points).prod(axis=1) * rng.uniform(1, 1 + seed % 3, n)
    groups = per_group(rng.integers(0, 3, n), at_most=k // 2, at_least=seed % 2 or None)
    balance = [total(rng.normal(size=n), at_most=0.3, at_least=-0.3)] * (seed % 4 == 3)
    constraints = [total(cost, at_most=0.7 * k * cost.mean()), groups, *balance]
    return points, {"constraints": constraints, "keep": [int(cost.argmin())] * (seed % 5 == 0)}


def with_params(**changes):
    return replace(find("auto"), params=ConstrainedParams(**changes))


@pytest.mark.parametrize("seed", range(12))
def test_paths_agree_with_the_tree_however_little_they_list(seed):
    points, how = job(60, 2, 6, seed)
    expected = hssp.solve(points, 6, 1.1, method="branch-and-cut", **how)
    for work in (3000, 10**8):
        method = with_params(paths=PathParams(listing_work=work), uses_heuristics=False)
        result = hssp.solve(points, 6, 1.1, method=method, **how)
        assert (result.status, result.method) == ("optimal", "lagrangian")
        assert result.hypervolume == pytest.approx(expected.hypervolume, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_cell_bound_and_the_tree_agree_with_highs(seed):
    points, how = job(22, 3, 6, seed)
    expected = hssp.solve(points, 6, 1.1, method="ilp", **how)
    result = hssp.solve(points, 6, 1.1, method=with_params(small_lp=0), **how)
    assert result.status == "optimal"
    assert result.hypervolume == pytest.approx(expected.hypervolume, rel=1e-8)


@pytest.mark.parametrize("seed", range(40))
def test_the_lp_of_the_limits_agrees_with_scipy(seed):
    rng, n, k = np.random.default_rng(seed), 30, 6
    limits = Limits.none(n).with_layer(rng.normal(size=n), rng.normal(size=1) * 4 - 3)
    limits = limits.with_layer(np.ones(n), rng.integers(0, 4, 4), rng.integers(0, 4, n))
    limits = limits.with_layer(-np.ones(n), -rng.integers(0, 3, 3), rng.integers(0, 3, n))
    values, state = rng.normal(size=n) + 1, rng.choice(3, n, p=[0.1, 0.04, 0.86])
    matrix, (inequality, point, weight) = np.zeros((len(limits.cap), n)), limits.terms()
    matrix[inequality, point] = weight
    bounds = np.column_stack([state == 1, state > 0]).astype(float)
    expected = linprog(-values, np.vstack([matrix, np.ones(n)]), [*limits.cap, k], bounds=bounds)
    bound = LimitsLP(limits, k).solve(values, state == 1, state == 2, NEVER).bound
    assert bound == (pytest.approx(-expected.fun, abs=1e-8) if expected.success else -np.inf)


@pytest.mark.filterwarnings("ignore:the hypervolume is an estimate")
@pytest.mark.parametrize("method", ["auto", "greedy", "local-search"])
def test_many_objectives_get_a_good_subset_on_rays(method):
    points, how = job(300, 14, 40, seed=2)
    result = hssp.solve(points, 40, 1.1, method=method, time_limit=0.5, **how)
    budget, *groups = result.stats["constraints"]
    assert budget["use"] <= budget["at_most"] and all(one["use"] <= 20 for one in groups)
    cost = how["constraints"][0].column
    cheapest = cost.argsort()[np.sort(cost).cumsum() <= budget["at_most"]][:40]
    naive = moocore.hv_approx(points[cheapest], ref=1.1)
    assert naive < result.hypervolume - result.hypervolume_error < result.upper_bound
