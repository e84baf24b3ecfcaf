"""How constraints combine with the other arguments, and what their errors say."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import hssp
from hssp.constraints import per_group, total
from tests.oracles import float_optimum, front

POINTS = [[1, 4], [2, 2], [3, 1], [4, 0.5]]


def chosen(*constraints, points=POINTS, k=2, ref=5, **how):
    return hssp.solve(points, k, ref, constraints=constraints, **how).indices.tolist()


@pytest.mark.parametrize("method", ["auto", "greedy", "enumerate", "triangles", "gsemo"])
def test_excluded_rows_hide_no_other_row(method):
    best = front(8, 3)
    points = np.vstack([best - 0.1, best])
    result = hssp.solve(points, 3, 1.1, exclude=range(8), method=method)
    assert result.indices.min() >= 8 and result.stats["excluded"] == list(range(8))
    assert (
        result.hypervolume
        <= float_optimum(best, 3, 1.1) * (1 + 1e-12)
        <= result.upper_bound * (1 + 1e-12)
    )
    assert result.hypervolume > 0.9 * float_optimum(best, 3, 1.1)


@pytest.mark.parametrize("fill", ["order", "rank"])
def test_excluded_rows_never_fill_a_subset(fill):
    points = [*POINTS, [3, 3], [4, 4], [4.5, 4.5]]
    for k, rows in ((5, [0, 2, 3, 5, 6]), (9, [0, 2, 3, 5, 6])):
        assert hssp.solve(points, k, 5, exclude=[1, 4], fill=fill).indices.tolist() == rows


def test_the_extremes_are_those_of_the_rows_that_are_left():
    assert hssp.solve(POINTS, 2, 5, exclude=[0], keep="extremes").indices.tolist() == [1, 3]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_decimals_fit_their_sum_and_nothing_more(dtype):
    weights = np.array([9, 0.1, 0.2, 9], dtype)
    assert chosen(total(weights, at_most=0.3)) == chosen(total(weights, 0.3, 0.3)) == [1, 2]
    assert chosen(total(weights, at_most=0.3 - 1e-12)) == [1]
    assert chosen(total([1e12 + 1, 1e12, 1, 0], at_most=1e12)) == [1, 3]


@pytest.mark.filterwarnings("ignore:1 of 4 rows are not strictly better")
def test_a_dominated_a_repeated_and_an_outside_row_can_be_right():
    points = [[1, 1], [2, 2], [1, 1], [9, 9]]
    assert chosen(total([5, 1, 5, 0], at_most=2), points=points) == [1]
    assert chosen(total([5, 1, 2, 0], at_most=2), points=points[:3] + [[3, 3]]) == [2]
    assert chosen(per_group("a a b a".split(), at_least=1), points=points[:3] + [[3, 3]]) == [0, 2]
    with pytest.warns(hssp.HsspWarning, match="the selection holds row 3"):
        assert chosen(total([5, 1, 9, -4], at_most=1), points=points) == [0, 3]


def test_senses_utilities_and_missing_rows():
    points, cost = np.exp(-np.array([*POINTS, [np.nan, 0]])), [1, 5, 1, 1, None]
    how = {"maximize": True, "utility": ["log", "log"], "missing": "skip", "ref": np.exp(-5)}
    with pytest.warns(hssp.HsspWarning, match="1 of 5 rows lack an objective"):
        assert chosen(total(cost, at_most=4), points=points, **how) == [0, 2]


def test_a_series_is_matched_by_its_index_and_named_in_the_summary():
    table = pd.DataFrame(POINTS, columns=["a", "b"], index=list("wxyz"))
    cost = pd.Series([1, 1, 5, 1], list("zyxw"), name="cost")
    wood = pd.Series(["oak", "ash", "ash", "oak"], table.index, name="wood", dtype="category")
    result = hssp.solve(table, 2, 5, constraints=[total(cost, 4), per_group(wood, {"ash": 1}, 1)])
    assert result.indices.tolist() == [0, 2]
    assert "constraints  cost: 2 (at most 4)\n" in str(result)
    assert " wood = oak: 1 (at least 1)\n" in str(result)
    assert " wood = ash: 1 (at least 1 and at most 1)\n" in str(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.dumps(result.to_dict(), allow_nan=False)


def test_the_error_names_only_the_constraints_that_conflict():
    constraints = [
        per_group("a b c c".split(), at_least=1),
        total([1, 1, 1, 1], at_most=3),
        total([9, 9, 1, 1], at_most=10),
    ]
    with pytest.raises(hssp.InfeasibleError) as caught:
        chosen(*constraints, k=4)
    assert str(caught.value) == (
        "no subset of at most 4 rows has at least 1 with constraints[0] = a and at least 1 with "
        "constraints[0] = b and a total of at most 10 for constraints[2]"
    )
    with pytest.raises(hssp.InfeasibleError, match="that holds the kept rows has a total"):
        chosen(constraints[2], keep=[0, 1])


def test_a_large_job_is_proved_infeasible():
    rng, points = np.random.default_rng(0), front(5000, 3)
    even = total(2 * rng.integers(1, 50, 5000), at_least=301, at_most=301)
    for constraint in (per_group(np.arange(5000) % 21, at_least=1), even):
        with pytest.raises(hssp.InfeasibleError):
            chosen(constraint, points=points, k=20, time_limit=20)


def test_no_subset_in_time_is_another_error():
    weights = np.random.default_rng(0).random((3, 60))
    exact = [total(one, at_least=4.0, at_most=4.0) for one in weights]
    with pytest.raises(TimeoutError, match="was found in the time allowed") as caught:
        chosen(*exact, points=front(60, 3), k=10, time_limit=0.05)
    assert not isinstance(caught.value, hssp.InfeasibleError)


@pytest.mark.parametrize("seconds", [0, 0.1])
def test_a_stopped_run_meets_the_constraints(seconds):
    cost = np.random.default_rng(0).random(2000)
    how = {"constraints": [total(cost, at_most=2, at_least=1.5)], "time_limit": seconds}
    for result in hssp.curve(front(2000, 4), [20, 10, 30], 1.1, **how):
        assert 1.5 <= cost[result.indices].sum() <= 2 and result.status == "time_limit"
        assert 0 < result.hypervolume < result.upper_bound < np.inf


def test_ctrl_c_leaves_a_subset_that_meets_the_constraints():
    cost = np.random.default_rng(0).random(2000)

    def press(event):
        if event.indices is not None:
            assert cost[event.indices].sum() <= 2
            raise KeyboardInterrupt

    with pytest.raises(hssp.Interrupted) as caught:
        chosen(total(cost, 2), points=front(2000, 4), k=20, ref=1.1, progress=press)
    result = caught.value.result
    assert result.status == "interrupted" and cost[result.indices].sum() <= 2


def test_a_start_is_never_lost_and_threads_change_nothing():
    points, budget = front(80, 3), total(np.random.default_rng(0).random(80), 1.5)
    best = chosen(budget, points=points, k=7, ref=1.1, threads=1)
    assert chosen(budget, points=points, k=7, ref=1.1, threads=3) == best
    assert chosen(budget, points=points, k=7, ref=1.1, start=best, time_limit=0) == best


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: total([1, 2]), "needs at_most, at_least or both"),
        (lambda: total([1, 2], at_most="3"), "at_most of total must be a number"),
        (lambda: per_group([1, 2], at_most=1.5), "must be a whole number"),
        (lambda: chosen(total([1, 2, 3], 4)), r"constraints\[0\] has 3 values, but .* 4 rows"),
        (lambda: chosen(total([1, 2, np.nan, 4], 4)), "missing the weight of row 2"),
        (lambda: chosen(total([1, "x", 3, 4], 4)), "'x' in row 1, which is not a finite"),
        (lambda: chosen(total("cost", 4)), "needs a value for each row"),
        (lambda: chosen(per_group(["a", None, "b", "b"], 1)), "missing the group of row 1"),
        (lambda: chosen(per_group(list("aabb"), {"c": 1})), "group 'c', which no row is in"),
        (lambda: chosen("cost"), r"constraints\[0\] must come from"),
        (lambda: chosen(total([1] * 4, 1), start=[0, 1]), "start breaks a constraint"),
        (lambda: chosen(total([1] * 4, 1), fill="rank"), "not filled up"),
        (lambda: chosen(total([1] * 4, 1), method="hypssp"), "'auto', 'branch-and-cut', .* can"),
        (lambda: chosen(total([1] * 4, 1), method="greedy", algorithm="ghss2d"), "cannot take"),
        (lambda: chosen(keep=[1], exclude=[1]), "keep has the row 1, which is excluded"),
        (lambda: chosen(exclude=[4]), "exclude has the row 4, but"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(hssp.InputError, match=message):
        call()
