"""Where exact volumes are out of reach: whole subsets, marked estimates and certain bounds."""

import _thread
import json

import moocore
import numpy as np
import pytest

import hssp
from hssp import hv
from hssp.hv.sampling.estimate import Estimate
from hssp.problem import problem as problems
from hssp.problem.budget import Budget
from hssp.problem.selection import Selection
from hssp.runtime.deadline import Reason
from hssp.solver import postsolve
from hssp.solver.catalog import METHODS
from tests.oracles import float_optimum, front

POINTS, K = front(100, 20), 50
ANY_SIZE = [name for name in METHODS if METHODS[name].serves(20) and name != "groz-maniu"]

pytestmark = pytest.mark.filterwarnings("ignore:.*estimate")


@pytest.fixture(scope="module")
def arbitrary():
    return sum(hv.estimate(POINTS[::2], 1.1, tolerance=0.005))


def assert_whole_and_honest(result, k=K):
    assert len(set(result.indices)) == k and result.stats["padded"] == 0
    value, error = hv.estimate(result.points, 1.1, tolerance=0.005, seed=7)
    assert abs(result.hypervolume - value) <= result.hypervolume_error + error
    assert result.upper_bound > result.hypervolume and result.status != "optimal"
    assert result.likely_gap <= result.gap


@pytest.mark.parametrize("name", ["auto", *ANY_SIZE])
def test_every_method_answers_in_twenty_objectives(name, arbitrary):
    try:
        result = hssp.solve(POINTS, K, 1.1, method=name, time_limit=0.1)
    except hssp.TooLargeError:
        assert name in ("ilp", "eptas")
        return
    assert_whole_and_honest(result)
    assert result.hypervolume_error > 0 and result.hypervolume > arbitrary


def test_an_estimate_is_marked_everywhere():
    events = []
    with pytest.warns(UserWarning, match="hypervolume is an estimate"):
        result = hssp.solve(POINTS, K, 1.1, time_limit=1.5, progress=events.append)
    stored = json.loads(json.dumps(result.to_dict()))
    assert stored["hypervolume_error"] > 0 and stored["likely_gap"] == result.likely_gap
    assert "(estimated)" in str(result) and result.method == "sampled"
    assert all(event.hypervolume_error > 0 for event in events if event.hypervolume)


def test_all_rows_with_an_estimated_volume_are_not_called_optimal():
    result = hssp.solve(POINTS, 200, 1.1, time_limit=0)
    assert result.hypervolume_error > 0 and result.status != "optimal" and result.likely_gap == 0
    assert result.upper_bound == pytest.approx(np.prod(1.1 - POINTS.min(axis=0)))


def test_an_estimate_past_the_bound_leaves_the_bound_alone(monkeypatch):
    points = front(10, 5)
    honest = hssp.solve(points, 3, 1.1, method="greedy")
    monkeypatch.setattr(postsolve, "_volume", lambda *_: Estimate(1e3, 1.0))
    result = hssp.solve(points, 3, 1.1, method="greedy")
    assert float_optimum(points, 3, 1.1) <= result.upper_bound <= honest.upper_bound
    assert result.hypervolume < result.upper_bound and result.status == "feasible"


def test_an_exact_volume_has_no_error_and_its_gap_is_the_likely_one():
    result = hssp.solve(front(30, 9), 12, 1.1, method="greedy", time_limit=30)
    assert result.hypervolume == pytest.approx(moocore.hypervolume(result.points, ref=1.1))
    assert (result.hypervolume_error, result.likely_gap) == (0, result.gap)


def test_auto_is_no_worse_than_a_greedy_that_ends_in_time():
    points = front(500, 8)
    greedy = hssp.solve(points, 25, 1.1, method="greedy")
    result = hssp.solve(points, 25, 1.1, time_limit=1)
    assert moocore.hypervolume(result.points, ref=1.1) >= greedy.hypervolume * (1 - 1e-12)
    assert result.upper_bound <= greedy.upper_bound * (1 + 1e-12)


def test_ctrl_c_gives_a_whole_subset(arbitrary):
    hssp.solve(POINTS, K, 1.1, method="greedy", time_limit=0)  # Ctrl-C does not await a compiler.

    def press_once(event, pressed=[]):  # noqa: B006
        if not pressed:
            pressed.append(_thread.interrupt_main())

    with pytest.raises(hssp.Interrupted) as interruption:
        hssp.solve(POINTS, K, 1.1, method="greedy", progress=press_once)
    result = interruption.value.result
    assert_whole_and_honest(result)
    assert result.status == "interrupted" and result.hypervolume > arbitrary


@pytest.mark.parametrize("name", ["auto", "greedy", "sampled", "local-search"])
def test_a_curve_is_whole(name):
    ks = [0, 3, 30, 40, 60]
    with pytest.warns(UserWarning, match="of 5 hypervolumes are estimates"):
        results = hssp.curve(POINTS, ks, 1.1, method=name, time_limit=0.3)
    assert results[1].hypervolume_error == 0
    for k, result in zip(ks[2:], results[2:], strict=True):
        assert_whole_and_honest(result, k)


def test_auto_answers_when_time_runs_out_on_the_filter(monkeypatch):
    def unfinished(points, stop):
        stop[0] = 1
        return np.arange(len(points))

    points = np.vstack([front(9, 7), front(9, 7)[:3] + 0.01, front(9, 7)[:2]])
    monkeypatch.setattr(problems, "front_rows", unfinished)
    result = hssp.solve(points, 4, 1.1, time_limit=0.3)
    assert result.upper_bound >= float_optimum(points, 4, 1.1) >= result.hypervolume * (1 - 1e-12)
    assert result.method in ("local-search", "sampled") and result.stats["padded"] == 0


def test_a_grace_period_outlasts_the_deadline_and_ends_with_the_grace():
    budget = Budget(0)
    budget.grace = 1000
    with budget.grace_period(0.5) as grace:
        assert budget.expired and 400 < grace.remaining <= 500
        budget.end(Reason.INTERRUPTED)
        assert grace.remaining < 1
        budget.end(Reason.ABANDONED)
        assert grace.expired


def test_a_stopped_method_is_bounded_by_the_box_around_all_points(monkeypatch):
    def poorly_bounded(_, problem, budget):
        budget.end()
        return Selection(np.arange(problem.k), 1e9, {})

    monkeypatch.setattr("hssp.solver.task.Task.select", poorly_bounded)
    points = hssp.instances.generate("linear", 50, 8)
    result = hssp.solve(points, 20, 1.1)
    assert result.upper_bound == pytest.approx(np.prod(1.1 - points.min(axis=0)))
