import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hssp.geometry.triangles.listing import estimate_count, list_triangles
from hssp.geometry.triangles.vertices import vertices_of
from hssp.instances import generate
from hssp.runtime.stop_flag import NEVER, new_flag
from hssp.runtime.thread_pool import ThreadPool
from tests.exact.triangles.searches import with_front_first
from tests.oracles import exact_volume

REF = np.full(3, 9.0)


def tied_front(seed):
    points, n = with_front_first(
        np.random.default_rng(seed).multinomial(8, [1 / 3] * 3, 9) * 1.0, REF
    )
    return points[:n]


def triangles_of(vertices, members):
    """Find a subset's triangles from the definition: no member lies above their corner."""
    ranks, last = vertices.ranks, len(vertices.rows) - 1
    return {
        triangle
        for triangle in itertools.permutations([0, 1, last, *members], 3)
        if ranks[:, triangle].argmin(axis=1).tolist() == [0, 1, 2]
        and not (ranks[:, members].T > ranks[[0, 1, 2], triangle]).all(axis=1).any()
    }


@given(st.integers(0, 10**6), st.sampled_from([0.0, 2.0, 12.0, math.inf]))
def test_a_subset_is_listed_if_its_holes_are_small_and_loses_what_its_triangles_do(seed, max_hole):
    points = tied_front(seed)
    vertices = vertices_of(points, REF)
    mesh = list_triangles(vertices, max_hole, ThreadPool(1), NEVER)
    losses = dict(zip(map(tuple, mesh.tails[mesh.half_edges].tolist()), mesh.losses, strict=True))
    random, whole = np.random.default_rng(seed), exact_volume(points, REF)
    for k in range(1, len(points) + 1):
        members = (2 + random.choice(len(points), k, replace=False)).tolist()
        triangles = triangles_of(vertices, members)
        corners = np.array([vertices.coordinates[[0, 1, 2], one] for one in triangles])
        hole = np.maximum(-points[:, None] - corners, 0).prod(axis=2).max()
        assert len(triangles) == 2 * k + 1
        assert (triangles <= losses.keys()) == (hole <= max_hole)
        if hole <= max_hole:
            loss = whole - exact_volume(points[vertices.rows[members]], REF)
            listed = sum(Fraction(losses[one]) for one in triangles)
            assert loss * (1 - Fraction(1, 10**13)) <= listed <= loss


@pytest.mark.parametrize("family", ["concave", "cliff", "degenerate"])
def test_the_estimate_is_near_the_count(family):
    vertices = vertices_of(generate(family, 400, 3, seed=3), np.full(3, 1.1))
    count = list_triangles(vertices, 1e-4, ThreadPool(2), NEVER).size
    assert 0.7 * count < estimate_count(vertices, 1e-4, math.inf, NEVER) < 2.5 * count


def test_a_stopped_listing_returns_nothing():
    stop = new_flag()
    stop[0] = 1
    assert list_triangles(vertices_of(tied_front(0), REF), 1.0, ThreadPool(1), stop) is None
