from dataclasses import replace

import pytest

import hssp
from hssp.portfolio.constrained import ConstrainedParams
from hssp.solver.catalog import find
from tests.constraints.cases import random_case

pytestmark = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")

# With no swaps, the engines have to find the optimum as well as prove it.
_UNAIDED = ConstrainedParams(uses_heuristics=False)
ENGINES = {
    "auto": "auto",
    "tree": replace(find("branch-and-cut"), params=replace(_UNAIDED, uses_paths=False)),
    "cells": replace(find("auto"), params=replace(_UNAIDED, small_lp=0, uses_paths=False)),
    "paths": replace(find("auto"), params=_UNAIDED),
}


def check(case, result, best, is_exact=True):
    assert len(result.indices) <= case.k and case.allows(result.indices)
    assert result.hypervolume == pytest.approx(case.volume(result.indices), rel=1e-11)
    assert result.upper_bound >= best * (1 - 1e-13)
    assert result.status == "optimal" or not is_exact
    if result.status == "optimal":
        assert result.hypervolume == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", range(150))
def test_every_method_agrees_with_enumeration(seed):
    case = random_case(seed, *((11, 5) if seed % 5 else (18, 4)))
    volumes = case.subsets()
    if not volumes:
        with pytest.raises(hssp.InfeasibleError, match="no subset of at most"):
            hssp.solve(*case[:3], **case.keywords)
        return
    best = max(volumes.values())
    for method in ENGINES.values():
        check(case, hssp.solve(*case[:3], method=method, **case.keywords), best)
    for how in ({"method": "greedy"}, {"method": "local-search", "iterations": 50}):
        check(case, hssp.solve(*case[:3], **how, **case.keywords), best, is_exact=False)


@pytest.mark.parametrize("seed", range(200, 225))
def test_a_curve_has_the_optimum_of_each_size(seed):
    case = random_case(seed)
    volumes = {k: case.subsets(k) for k in (5, 1, 3, 2)}
    ks = [k for k, allowed in volumes.items() if allowed]
    for k, result in zip(ks, hssp.curve(case.points, ks, case.ref, **case.keywords), strict=True):
        check(case._replace(k=k), result, max(volumes[k].values()))
    if len(ks) < len(volumes):
        with pytest.raises(hssp.InfeasibleError, match="at most 1 row "):
            hssp.curve(case.points, list(volumes), case.ref, **case.keywords)
