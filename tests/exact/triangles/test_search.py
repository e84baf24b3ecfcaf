from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from hssp.hv.frame import framed
from hssp.instances import generate
from hssp.runtime.stop_flag import new_flag
from tests.exact.triangles.searches import (
    best_volume,
    finished,
    gap,
    new_search,
    step,
    with_front_first,
)
from tests.oracles import awkward_instances, exact_volume

_INSTANCES = st.sampled_from([3, 3, 4]).flatmap(awkward_instances)


def minimised(instance):
    points, _, ref, maximize = instance
    signs = np.where(maximize, -1.0, 1.0)
    frame = framed(points * signs, ref * signs)
    return *with_front_first(frame.points, frame.ref), frame.ref


def check_every_step(search, points, ref, k, kept=()):
    best, whole = best_volume(points, ref, k, kept), exact_volume(points, ref)
    while not search.is_finished:
        step(search)
        assert Fraction(search.loss_bound) <= whole - best
        assert Fraction(search.volume_bound) >= best
    assert set(kept) <= set(search.rows.tolist()) and len(set(search.rows.tolist())) == k
    assert exact_volume(points[search.rows], ref) >= best * (1 - Fraction(1, 10**9))
    assert gap(search) <= 1e-9


@given(_INSTANCES)
def test_every_k_is_proved_and_no_bound_is_wrong(instance):
    points, n, ref = minimised(instance)
    for k in range(1, n):
        check_every_step(new_search(points[:n], ref, k), points[:n], ref, k)


@given(_INSTANCES, st.randoms(use_true_random=False))
def test_kept_rows_may_be_dominated_or_repeated(instance, random):
    points, n, ref = minimised(instance)
    kept = sorted(random.sample(range(len(points)), min(random.randint(1, 3), len(points))))
    rows = sorted({*range(n), *kept})
    points, kept = points[rows], [rows.index(row) for row in kept]
    assume(len(kept) + 1 < len(points))
    for k in range(len(kept) + 1, len(points)):
        check_every_step(new_search(points, ref, k, kept), points, ref, k, kept)


@given(awkward_instances(3), st.sampled_from(["early", "no-newton", "cold"]))
def test_a_badly_solved_relaxation_only_makes_the_tree_larger(instance, fault):
    points, n, ref = minimised(instance)
    assume(n > 2)
    changes = {
        "early": {"branching_temperature": 0.1, "min_progress": 10.0},
        "no-newton": {"max_newton_steps": 0, "min_temperature": 1e-3},
        "cold": {"first_temperature": (1e-3, 1e-3), "child_temperature": 1e-3},
    }[fault]
    search = new_search(points[:n], ref, n // 2, **changes)
    check_every_step(search, points[:n], ref, n // 2)


def test_a_stopped_step_is_done_again():
    points = generate("linear", 120, 3, seed=1)
    whole_run, stop = finished(new_search(points, 1.1, 30)), new_flag()
    search = new_search(points, 1.1, 30, stop=stop)
    while not search.is_finished:
        stop[0] = 1
        step(search)
        stop[0] = 0
        step(search)
    assert (search.loss, search.loss_bound) == (whole_run.loss, whole_run.loss_bound)


@pytest.mark.parametrize("family", ["convex", "lattice"])
def test_threads_change_no_bit(family):
    points = generate(family, 90, 3, seed=1)
    one, two = (
        finished(new_search(points, 1.1, 30, threads=threads, min_shared_pass=1000))
        for threads in (1, 2)
    )
    assert gap(one) <= 1e-9
    assert (one.rows.tolist(), one.loss_bound) == (two.rows.tolist(), two.loss_bound)


@pytest.mark.parametrize(("family", "n", "k"), [("degenerate", 150, 15), ("linear", 60, 8)])
def test_a_limit_on_holes_below_the_price_is_raised(family, n, k):
    points = generate(family, n, 3, seed=2)
    usual = finished(new_search(points, 1.1, k))
    search = new_search(points, 1.1, k, hole_margin=0.0)
    search.offer(usual.rows)
    search.max_hole = first = 0.6 * usual.tree.root.prices[-1]
    while not search.is_finished:
        step(search)
        assert search.loss_bound <= usual.loss
    assert search.max_hole > first and gap(search) <= 1e-9


def test_a_raised_limit_that_does_not_fit_ends_the_search_with_a_true_bound():
    points = generate("linear", 60, 3, seed=2)
    usual = finished(new_search(points, 1.1, 8))
    search = new_search(points, 1.1, 8, max_bytes=30 * usual.triangles)
    search.max_hole = 0.3 * usual.tree.root.prices[-1]
    assert finished(search).loss_bound < usual.loss and not search.fits


def test_a_tree_full_of_fractional_rings_ends_when_memory_allows_no_breadth():
    points = generate("hard", 160, 3, seed=1)
    wide = finished(new_search(points, 1.1, 40))
    deep = finished(new_search(points, 1.1, 40, max_bytes=1.0, bytes_per_triangle=1e-9))
    assert wide.nodes > 1 and max(gap(wide), gap(deep)) <= 1e-9
    assert deep.loss == pytest.approx(wide.loss, rel=1e-9)
