import itertools

import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.eptas.cell import Cells
from hssp.eptas.grid import Grid, distinct_offsets, members_of, round_down
from hssp.eptas.params import EptasParams
from hssp.eptas.scheme import best_offset, share_out
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from tests.oracles import exact_optimum, front


def wide_sides(n, d, seed, decades):
    """Return clusters of boxes of like volumes, whose sides span many orders of magnitude."""
    rng = np.random.default_rng(seed)
    powers = rng.uniform(-decades, decades, (1 + n // 3, d))[np.arange(n) % (1 + n // 3)]
    powers = powers + rng.uniform(0, 0.6, (n, d))
    return 10 ** (powers - powers.mean(axis=1, keepdims=True) + rng.random((n, 1)) / (3 * d))


def cells_of(regions, offset, tau):
    """Sort the points into cells as the paper does."""
    cells = {}
    for point, region in enumerate(regions - offset):
        if (region % tau).all():
            cells.setdefault(tuple(region // tau), []).append(point)
    return frozenset(map(tuple, cells.values()))


@pytest.mark.parametrize(("d", "eps"), [(2, 0.1), (2, 0.5), (3, 0.3), (3, 0.9), (4, 0.7)])
@pytest.mark.parametrize("seed", range(3))
def test_the_guarantee_and_the_bound_hold_across_several_cells(d, eps, seed):
    sides, k = wide_sides(9, d, seed, decades=25), 3 + seed
    result = hssp.solve(sides, k, 0, maximize=True, method="eptas", eps=eps)
    optimum = float(exact_optimum(sides, k, 0, maximize=True))
    assert result.stats["cells_used"] > 1 and result.stats["largest_cell"] <= 9
    assert result.upper_bound >= optimum >= result.hypervolume * (1 - 1e-12)
    assert result.hypervolume >= (1 - eps) * result.upper_bound


@pytest.mark.parametrize(("d", "eps", "decades"), [(2, 0.5, 8), (2, 0.8, 2), (3, 0.85, 4)])
@pytest.mark.parametrize("seed", range(3))
def test_finds_what_trying_every_offset_and_subset_finds(d, eps, decades, seed):
    k = 4
    problem = Problem.of(check(wide_sides(9, d, seed, decades), 0, True), k)
    grid = Grid.of(eps, d)
    rounded = round_down(problem, grid)
    every = itertools.product(range(grid.tau), repeat=d)
    expected = {cells_of(rounded.regions, np.array(offset), grid.tau) for offset in every}
    offsets = distinct_offsets(rounded.regions, grid.tau, Budget(), EptasParams())
    assert {frozenset(tuple(members_of(c)) for c in cells) for cells in offsets} == expected

    def total(cells, subset):
        parts = ([point for point in cell if point in subset] for cell in cells)
        return sum(moocore.hypervolume(-rounded.sides[part], ref=0) for part in parts if part)

    subsets = list(itertools.combinations(range(len(rounded.rows)), min(k, len(rounded.rows))))
    most = max(total(cells, subset) for cells in expected for subset in subsets)
    found, _ = best_offset(offsets, Cells(rounded, k, EptasParams()), 0.0, Budget())
    assert found == pytest.approx(most, rel=1e-9)


@pytest.mark.parametrize("d", [2, 3, 6])
@pytest.mark.parametrize("eps", [0.01, 0.3, 0.99])
def test_the_grid_is_the_papers(d, eps):
    grid = Grid.of(eps, d)
    assert (1 - grid.inner) ** 3 >= 1 - eps
    assert grid.tau - 1 <= d / grid.inner < grid.tau
    assert np.exp(-d * grid.log_beta) == pytest.approx(1 - grid.inner)
    assert (grid.levels - 1) * grid.log_beta <= np.log(d / grid.inner) < grid.levels * grid.log_beta
    problem = Problem.of(check(front(200, d), 1.1, False), 5)
    rounded = round_down(problem, grid)
    ratios = np.log(-problem.points[rounded.rows] / rounded.sides)
    assert ratios.min() > -1e-12 and ratios.max() < grid.log_beta + 1e-12


def test_shares_are_best_even_where_tables_are_not_concave():
    tables = [np.array([0, 1.0, 1.5, 9]), np.array([0, 4.0, 5]), np.array([0, 3.0])]
    assert share_out(tables, 2) == (7, [0, 1, 1])
    assert share_out(tables, 4) == (13, [3, 1, 0])
    assert share_out(tables, 9) == (17, [3, 2, 1])


@pytest.mark.parametrize(("n", "d", "k"), [(60, 3, 8), (2000, 2, 100)])
def test_ordinary_fronts(n, d, k):
    points = front(n, d)
    result = hssp.solve(points, k, 1.1, method="eptas", eps=0.3)
    best = hssp.solve(points, k, 1.1).hypervolume
    assert 0.95 * best <= result.hypervolume <= best <= result.upper_bound
    assert result.stats["offsets"] == {2: 18**2, 3: 27**3}[d] and result.stats["padded"] == 0


@pytest.mark.parametrize(
    ("points", "eps", "reason"),
    [
        (-front(3000, 3) + 1.1, 0.05, "a cell of"),
        (wide_sides(200, 6, 0, 20), 0.2, "grid offsets"),
        (-front(30, 2) + 1.1, 1e-9, "finer grid"),
    ],
)
def test_refuses_what_it_cannot_finish(points, eps, reason):
    with pytest.raises(hssp.TooLargeError, match=f"{reason}.*method"):
        hssp.solve(points, 20, 0, maximize=True, method="eptas", eps=eps)


@pytest.mark.parametrize("eps", [0, 1, -0.1, float("nan"), "0.3", True])
def test_eps_is_a_share(eps):
    with pytest.raises(hssp.InputError, match="eps must be"):
        hssp.solve(front(5, 2), 2, method="eptas", eps=eps)
