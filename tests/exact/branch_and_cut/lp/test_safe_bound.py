"""A faulty LP may cost time, but never a proof."""

import numpy as np
import pytest

from hssp.exact.branch_and_cut.lp import dual_simplex
from tests.exact.branch_and_cut.cases import NO_HEURISTICS, TINY, assert_proved, small, solve


@pytest.mark.parametrize("case", TINY)
@pytest.mark.parametrize("fault", ["noise", "scale", "nan"])
def test_wrong_duals_cost_only_time(monkeypatch, case, fault):
    read, rng = dual_simplex.read_duals, np.random.default_rng(0)

    def misread(lp, duals, cuts, unit):
        read(lp, duals, cuts, unit)
        for values in (duals.of_cut, duals.of_limit):
            if fault == "noise":
                values += rng.normal(0, 0.05, len(values)) * values.max()
            else:
                values[rng.random(len(values)) < 0.3] *= 0.01 if fault == "scale" else np.nan

    monkeypatch.setattr(dual_simplex, "read_duals", misread)
    points, k, optimum = small(*case)
    assert_proved(solve(points, k, NO_HEURISTICS, threads=1), optimum)


@pytest.mark.parametrize("case", TINY)
@pytest.mark.parametrize("pivots", [0, 1, 5])
def test_an_lp_that_stops_early_costs_only_time(monkeypatch, case, pivots):
    optimise = dual_simplex.optimise
    monkeypatch.setattr(
        dual_simplex,
        "optimise",
        lambda lp, ratios, cutoff, _, stop: optimise(lp, ratios, cutoff, pivots, stop),
    )
    points, k, optimum = small(*case)
    assert_proved(solve(points, k, NO_HEURISTICS), optimum)


def test_a_wrong_tableau_costs_only_time(monkeypatch):
    optimise, rng = dual_simplex.optimise, np.random.default_rng(0)

    def damaged(lp, *others):
        lp.entries[:] *= rng.normal(1, 0.05, len(lp.entries))
        optimise(lp, *others)

    monkeypatch.setattr(dual_simplex, "optimise", damaged)
    for case in TINY:
        points, k, optimum = small(*case)
        assert_proved(solve(points, k, NO_HEURISTICS, threads=1), optimum)
