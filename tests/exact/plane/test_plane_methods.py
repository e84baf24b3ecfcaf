"""The methods for two objectives, against a dynamic program in rational arithmetic."""

from fractions import Fraction

import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.exact.plane.hypssp import optima_up_to
from hssp.problem.problem import Problem
from hssp.runtime.stop_flag import NEVER
from tests.oracles import exact_volume, front
from tests.tuning import tuned

METHODS = {
    "lagrangian": {"method": "lagrangian"},
    "extreme2d": {"method": "extreme2d"},
    "hypssp": {"method": "hypssp"},
    "dphss": {"method": "dphss"},
    "monge": {"method": "k-link"},
    "networkx": {"method": "k-link", "solver": "networkx"},
}
KINDS = ["circle", "lattice", "near-lattice", "hyperbola", "powers", "clusters", "one-large"]


def sides(kind, n, seed=0):
    """Return a front to maximise from the origin."""
    rng = np.random.default_rng(seed)
    steps, shares = np.arange(1.0, n + 1), rng.random(n)
    if kind == "circle":
        return np.column_stack([shares, np.sqrt(1 - shares**2)])
    if kind == "lattice":
        return np.column_stack([steps, steps[::-1]])
    if kind == "near-lattice":
        return sides("lattice", n) * (1 + 1e-13 * rng.random((n, 2)))
    if kind == "hyperbola":
        widths = 10 ** (240 * shares - 120)
        return np.column_stack([widths, (1 + rng.random(n)) / widths])
    if kind == "powers":
        widths = 2 ** (steps * min(1, 400 / n))
        return np.column_stack([widths, 1 / widths])
    if kind == "clusters":
        widths = rng.integers(1, 4, n) + shares * 10.0 ** rng.integers(-14, -2, n)
        return np.column_stack([widths, 5 - widths])
    return np.vstack([[1, 1], np.column_stack([1 + steps, 1e-9 / steps**3])[1:]])


def rational_optima(points):
    """Return the best volume of at most 1, 2, ... n rows."""
    boxes = sorted(([Fraction(w), Fraction(h)] for w, h in points.tolist()), reverse=True)
    ending = [w * h for w, h in boxes]
    optima = []
    for _ in boxes:
        optima.append(max(ending))
        ending = [
            max([ending[j]] + [ending[i] + w * (h - boxes[i][1]) for i in range(j)])
            for j, (w, h) in enumerate(boxes)
        ]
    return optima


@pytest.mark.parametrize("kind", KINDS)
def test_every_k_is_optimal_to_the_last_digits(kind):
    points = sides(kind, 21)
    for k, optimum in enumerate(rational_optima(points), 1):
        for name, arguments in METHODS.items():
            result = hssp.solve(points, k, 0, maximize=True, **arguments)
            assert result.status == "optimal", (name, k)
            assert result.hypervolume == pytest.approx(float(optimum), rel=3e-14), (name, k)
            assert result.upper_bound >= optimum or not result.gap, (name, k)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [7, 700, 1900])
def test_the_methods_agree_on_2000_points(kind, k):
    points = sides(kind, 2000, seed=k)
    names = [name for name in METHODS if name != "networkx"]
    if k == 700 and kind != "circle":
        names.remove("dphss")
    results = [hssp.solve(points, k, 0, maximize=True, **METHODS[name]) for name in names]
    assert all(result.status == "optimal" for result in results)
    volumes = [moocore.hypervolume(-result.points, ref=0) for result in results]
    assert volumes == pytest.approx([volumes[0]] * len(names), rel=1e-13)


def test_the_graph_agrees_with_the_matrix_search():
    points = sides("circle", 300)
    found = [hssp.solve(points, 90, 0, maximize=True, **METHODS[name]) for name in METHODS]
    assert all(result.indices.tolist() == found[0].indices.tolist() for result in found)


@pytest.mark.parametrize("k", [3, 999, 40_000, 70_001, 99_990])
def test_lagrangian_splices_its_way_through_the_ties_of_a_lattice(k):
    n = 100_000
    # The k + 1 gaps are as even as can be, and a gap of g loses g (g - 1) / 2 unit squares.
    gap, wider = divmod(n + 1, k + 1)
    lost = (k + 1 - wider) * gap * (gap - 1) // 2 + wider * gap * (gap + 1) // 2
    result = hssp.solve(sides("lattice", n), k, 0, maximize=True, method="lagrangian")
    assert result.hypervolume == n * (n + 1) // 2 - lost
    assert result.status == "optimal" and result.stats["padded"] == 0
    assert result.stats["passes"] < 25


def test_lagrangian_stops_early_at_a_wide_gap():
    points = sides("circle", 5000)
    exact = hssp.solve(points, 500, 0, maximize=True, method="lagrangian")
    rough = hssp.solve(points, 500, 0, maximize=True, method="lagrangian", gap=0.01)
    assert rough.stats["passes"] < exact.stats["passes"]
    assert rough.gap <= 0.01 and rough.upper_bound >= exact.hypervolume


@pytest.mark.parametrize("kind", KINDS)
def test_one_table_holds_every_k(kind):
    points = sides(kind, 14)
    problem = Problem.of(check(points, 0, True), 0)
    optima = optima_up_to(problem.points, 99, NEVER)
    assert len(optima.values) == problem.n + 1 and len(optima.rows(0)) == 0
    for k, optimum in enumerate(rational_optima(points)[: problem.n], 1):
        rows = problem.source_rows[optima.rows(k)]
        assert len(set(rows)) == k
        assert float(exact_volume(points[rows], 0, True) / optimum) == pytest.approx(1, rel=1e-14)
        assert problem.in_caller_units(optima.values[k]) == pytest.approx(float(optimum), rel=1e-14)


@pytest.mark.parametrize("name", [name for name in METHODS if name != "lagrangian"])
def test_a_table_that_is_too_large_names_the_method_without_one(name):
    with pytest.raises(hssp.TooLargeError, match="'lagrangian'"):
        hssp.solve(sides("lattice", 100_000), 50_000, 0, maximize=True, **METHODS[name])


def test_dphss_fills_the_whole_table_unless_only_its_band_fits():
    points = front(30, 2)
    whole = hssp.solve(points, 20, 1.1, method="dphss")
    band = hssp.solve(points, 20, 1.1, method=tuned("dphss", max_cells=500))
    assert [(r.stats["cells"], r.stats["banded"]) for r in (whole, band)] == [
        (600, False),
        (220, True),
    ]
    assert whole.indices.tolist() == band.indices.tolist()
