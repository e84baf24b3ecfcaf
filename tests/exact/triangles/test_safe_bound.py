import itertools
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hssp.exact.triangles.safe_bound import safe_bound
from tests.exact.triangles.searches import new_search, step
from tests.oracles import exact_volume, front


@given(st.integers(0, 10**6), st.sampled_from([0.0, 1e-3, 1e9, 1e14]))
def test_any_duals_bound_every_subset(seed, size):
    """Huge duals that cancel in exact arithmetic leave nothing but rounding errors."""
    random, points, k = np.random.default_rng(seed), front(7, 3, seed), 3
    search = new_search(points, 1.1, k)
    search.max_hole *= random.uniform(0.9, 3)
    step(search)
    root = search.tree.root
    relaxation, mesh = root.relaxation, root.relaxation.mesh
    for _ in range(6):
        root.advance(np.inf)
    duals = root._path.stages[-1].duals.copy()
    heights = size * random.random(len(points) + 3)
    duals[:-1] += heights[mesh.tails[0::2]] - heights[mesh.tails[1::2]]
    found = safe_bound(relaxation, duals)
    whole = exact_volume(points, 1.1)
    best = max(
        exact_volume(points[list(rows)], 1.1) for rows in itertools.combinations(range(7), k)
    )
    bound = min(found.loss, found.beyond(search.max_hole))
    assert bound == -np.inf or Fraction(bound) <= whole - best
