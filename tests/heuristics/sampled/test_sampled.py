import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.heuristics.sampled import model as models
from hssp.heuristics.sampled.completion import completed, completed_for_each_size
from hssp.heuristics.sampled.greedy import greedy_columns
from hssp.heuristics.sampled.likely_gap import likely_gap
from hssp.heuristics.sampled.params import ModelParams
from hssp.heuristics.sampled.shortlist import shortlist
from hssp.heuristics.sampled.swaps import swap_columns
from hssp.hv.sampling.rays import Boxes
from hssp.instances import generate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.stop_flag import NEVER
from hssp.runtime.thread_pool import ThreadPool
from tests.oracles import float_optimum, front

NONE = np.arange(0)
ALONE = ThreadPool(1)
SHAPES = ["concave", "convex", "linear", "inverted-linear", "clustered", "lattice", "greedy-trap"]


def problem_of(points, k):
    return Problem.of(check(points, 1.1, False), k)


def model_of(problem, reference, rays=3000, **changes):
    boxes, rng = Boxes.of(-problem.points), np.random.default_rng(0)
    params = ModelParams(**changes)
    return models.sample_model(boxes, reference, NONE, rays, rng, ALONE, NEVER, params)


def dense(model):
    matrix = np.zeros((model.starts.shape[1] - 1, len(model.floors)))
    for starts in model.starts:
        for column, (first, end) in enumerate(zip(starts, starts[1:], strict=False)):
            matrix[column, model.rays[first:end]] = model.values[first:end]
    return matrix


def test_a_model_measures_subsets_in_proportion_to_their_volumes():
    problem = problem_of(front(30, 5), 6)
    model, subsets = model_of(problem, np.arange(2), 20_000), np.arange(30).reshape(5, 6)
    sampled = np.array([dense(model)[rows].max(axis=0).sum() for rows in subsets])
    exact = np.array([moocore.hypervolume(problem.points[rows], ref=0) for rows in subsets])
    assert sampled / sampled[0] == pytest.approx(exact / exact[0], rel=0.02)


def test_greedy_and_swaps_agree_with_the_dense_matrix():
    model = model_of(problem_of(front(40, 5), 4), np.arange(4))
    matrix, expected = dense(model), []

    def value(columns):
        return matrix[columns].max(axis=0).sum()

    for _ in range(4):
        expected.append(max(range(1, 40), key=lambda column: value([*expected, column])))
    assert greedy_columns(model, 4, np.array([0]), NEVER).tolist() == expected
    columns = swap_columns(model, np.arange(4), ALONE, NEVER)[0].tolist()
    neighbours = ([*columns[:i], c, *columns[i + 1 :]] for i in range(4) for c in range(40))
    assert max(map(value, neighbours)) <= value(columns) * 1.001 > value([0, 1, 2, 3])


def test_a_model_that_outgrows_its_memory_takes_fewer_rays():
    problem = problem_of(generate("inverted-linear", 200, 5), 50)
    model = model_of(problem, np.argsort(problem.boxes())[:50], 20_000, max_entries=100_000)
    assert len(model.rays) < 160_000 and 64 <= len(model.floors) < 20_000


@pytest.mark.parametrize("family", SHAPES)
def test_comes_near_the_optimum_and_says_how_near(family):
    points = generate(family, 13, 7)
    optimum = float_optimum(points, 4, 1.1)
    result = hssp.solve(points, 4, 1.1, method="sampled")
    assert result.hypervolume >= optimum * max(0.99, 1 - result.likely_gap - 1e-12)
    assert result.upper_bound >= optimum and result.likely_gap <= result.gap


def test_the_likely_gap_misses_no_more_often_than_it_says():
    """Subsets one swap from the optimum, on few rays, are where it has the least to spare."""
    misses, excesses = 0, []
    for family in SHAPES:
        problem = problem_of(generate(family, 12, 5, seed=1), 3)
        best = hssp.solve(problem.points, 3, 0, method="enumerate")
        for seed in range(15):
            rng, rows = np.random.default_rng(seed), best.indices.copy()
            rows[seed % 3] = rng.choice(np.delete(np.arange(12), rows))
            true = 1 - problem.volume(rows) / best.hypervolume
            excesses.append(likely_gap(problem, rows, 6e6, rng, ALONE, NEVER) - true)
            misses += excesses[-1] < 0
    assert misses <= 3 and np.median(excesses) < 0.1


def test_the_rows_do_not_depend_on_the_threads():
    points = front(60, 6)
    one, three = (hssp.solve(points, 6, 1.1, method="sampled", threads=t) for t in (1, 3))
    assert one.indices.tolist() == three.indices.tolist() and one.likely_gap == three.likely_gap


@pytest.mark.parametrize("complete", [completed, completed_for_each_size])
def test_completion_keeps_the_rows_and_nears_greedy_with_no_time_at_all(complete):
    problem = problem_of(front(400, 5), 30)
    rows = complete(problem, np.array([7, 3]), Budget(0))
    assert rows[:2].tolist() == [7, 3] and len(set(rows)) == 30
    greedy = hssp.solve(problem.points, 30, 0, method="greedy").hypervolume
    assert problem.volume(rows) > 0.97 * greedy > problem.volume(problem.filled(rows[:2]))


def test_a_shortlist_holds_the_subset_and_the_largest_box():
    problem = problem_of(front(5000, 4), 10)
    rows = shortlist(problem, np.array([5, 4999]), 1e8, np.random.default_rng(0))
    assert {5, 4999, problem.boxes().argmax()} <= set(rows) and 20 < len(rows) < 2500
