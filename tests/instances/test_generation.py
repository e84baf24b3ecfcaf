import itertools

import moocore
import numpy as np
import pytest

import hssp
from hssp.instances import families, generate, generation, knapsack
from tests.exact.triangles import searches

NEGATIVE = ("wide-range", "knapsack")


@pytest.mark.parametrize("d", [2, 3, 4, 8])
@pytest.mark.parametrize("family", families())
def test_makes_exactly_n_nondominated_points(family, d):
    for n in (0, 1, 2, 7, 150):
        points = generate(family, n, d, seed=n)
        assert points.shape == (n, d) and points.dtype == np.float64
        assert n == 0 or moocore.is_nondominated(points).all()
        inside = points < 0 if family in NEGATIVE else (points >= 0) & (points <= 1)
        assert inside.all()


@pytest.mark.parametrize("family", families())
def test_the_seed_decides_the_points(family):
    first = generate(family, 40, 3, seed=1)
    assert np.array_equal(first, generate(family, 40, 3, seed=1))
    assert not np.array_equal(first, generate(family, 40, 3, seed=2))


def test_points_lie_on_their_surfaces():
    def draw(family):
        return generate(family, 200, 4)

    for sphere in (draw("concave"), 1 - draw("convex"), draw("clustered"), draw("cliff")[:, :2]):
        assert np.allclose(np.linalg.norm(sphere, axis=1), 1)
    for simplex in (draw("linear"), 1 - draw("inverted-linear"), draw("lattice")):
        assert np.allclose(simplex.sum(axis=1), 1)
    assert np.linalg.matrix_rank(draw("degenerate")) == 2
    assert np.diff(np.sort(draw("disconnected")[:, 0])).max() > 0.4
    assert len(np.unique(draw("lattice"))) <= 10


def test_a_wave_is_convex_and_concave_in_turn():
    x, y = np.array(sorted(generate("wave", 300, 2).tolist())).T
    assert np.count_nonzero(np.diff(np.sign(np.diff(np.diff(y) / np.diff(x))))) == 6


def test_a_full_lattice_has_every_node():
    nodes = {node for node in itertools.product(range(5), repeat=3) if sum(node) == 4}
    assert set(map(tuple, (4 * generate("lattice", 15, 3)).tolist())) == nodes


def test_points_that_round_to_a_tie_are_replaced(monkeypatch):
    def coarse(rng, n, d):
        x = rng.integers(200, size=n) / 200
        return np.column_stack([x, 1 - x])

    monkeypatch.setitem(generation._FAMILIES, "coarse", generation.Family(coarse, ""))
    assert len(np.unique(generate("coarse", 100, 2), axis=0)) == 100


@pytest.mark.parametrize("ref", [0, 1.1])
def test_wide_range_spans_many_orders(ref):
    assert np.ptp(np.log10(ref - generate("wide-range", 200, 3)), axis=0).min() > 15


def greedy_and_best(points, k, ref):
    def volume(rows):
        return moocore.hypervolume(points[list(rows)], ref=ref)

    rows = []
    for _ in range(k):
        rows.append(max(range(len(points)), key=lambda row: volume([*rows, row])))
    return volume(rows), hssp.solve(points, k, ref).hypervolume


@pytest.mark.parametrize("default_ref", [False, True])
@pytest.mark.parametrize(("d", "ks"), [(2, [2, 3, 4, 5]), (3, range(3, 11)), (5, [3, 6, 10])])
def test_greedy_trap_costs_greedy_several_percent(d, ks, default_ref):
    points = generate("greedy-trap", 30, d, seed=d)
    ref = hssp.solve(points, 0).ref if default_ref else np.full(d, 1.1)
    for k in ks:
        greedy, best = greedy_and_best(points, k, ref)
        assert greedy < 0.97 * best, k


def test_knapsack_points_are_on_the_front_of_all_packings(monkeypatch):
    items, draw = [], knapsack._item
    monkeypatch.setattr(knapsack, "_item", lambda *given: items.append(draw(*given)) or items[-1])
    points = generate("knapsack", 25, 3)
    packings = np.array(list(itertools.product([0, 1], repeat=len(items)))) @ np.array(items)
    front = moocore.filter_dominated(packings[packings[:, 3] <= packings[-1, 3] / 2, :3])
    assert set(map(tuple, points)) <= set(map(tuple, front))
    assert (points == points.round()).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("sphere", 5, 3), "the families are concave"),
        (("linear", -1, 3), "n must be"),
        (("linear", 2.5, 3), "n must be"),
        (("linear", 5, 1), "d must be from 2"),
        (("linear", 5, 3, -1), "seed must be"),
        (("linear", 10**12, 3), "at most"),
        (("knapsack", 10**6, 3), "at most"),
    ],
)
def test_refuses_bad_arguments(arguments, cause):
    with pytest.raises(hssp.InputError, match=cause):
        generate(*arguments)


@pytest.mark.parametrize(
    ("n", "k"), [(80, 20), (100, 10), (100, 50), (140, 105), (200, 20), (200, 50)]
)
def test_hard_leaves_the_triangle_lp_a_gap(n, k):
    points = generate("hard", n, 3, seed=k)
    search = searches.new_search(points, 1.1, k)
    search.offer(hssp.solve(points, k, 1.1, method="greedy").indices)
    searches.finished(search)
    assert searches.gap(search) < 1e-9 and search.nodes > 1
    assert search.loss - search.tree.root.bound > 1e-8 * search.whole
