import itertools
import json
import pickle

import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hssp
from hssp.arguments.arrays import check
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.shortlist import roles
from hssp.shortlist.stability import nearby_shifts
from hssp.shortlist.wording import percent
from tests.oracles import awkward_instances, exact_volume, front

quietly = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")


@quietly
@settings(max_examples=25)
@given(st.integers(2, 5).flatmap(awkward_instances), st.randoms())
def test_every_column_agrees_with_rational_arithmetic(instance, random):
    points, k, ref, maximize = instance
    rows = sorted(random.sample(range(len(points)), k))
    why = hssp.explain(points, rows, ref, maximize=maximize, time_limit=60)

    def volume(*rows):
        return exact_volume(points[list(rows)], ref, maximize)

    table, whole = why.table, volume(*range(len(points)))
    assert table["row"].tolist() == rows
    assert why.share == pytest.approx(float(volume(*rows) / whole) if whole else 1)
    losses = [float(volume(*rows) - volume(*set(rows) - {row})) for row in rows]
    assert table["contribution"].tolist() == pytest.approx(losses, abs=1e-11 * float(whole))
    ordered = table.sort_values("order")["row"].tolist()
    assert sorted(table["order"]) == list(range(1, k + 1))
    for step in range(k):
        reached = [volume(*ordered[:step], row) for row in ordered[step:]]
        assert reached[0] >= float(max(reached)) * (1 - 1e-9)
    for row, found in enumerate(why.representative):
        shared = {one: volume(row) + volume(one) - volume(row, one) for one in rows}
        assert found == -1 or shared[found] >= float(max(shared.values())) * (1 - 1e-9) > 0
        assert (found == -1) == (max(shared.values()) == 0)
    assert table["stands_for"].tolist() == [sum(why.representative == row) for row in rows]


@pytest.mark.parametrize(("d", "seed"), [(2, 1), (3, 0), (4, 2)])
def test_the_stability_is_that_of_enumeration_under_each_nearby_point(d, seed):
    points, counts = front(10, d, seed), np.zeros(10)
    for shift in nearby_shifts(d):
        ref = 1.1 + shift * (1.1 - points.min(axis=0))
        subsets = map(list, itertools.combinations(range(10), 3))
        counts[max(subsets, key=lambda rows: moocore.hypervolume(points[rows], ref=ref))] += 1
    result = hssp.solve(points, 3, 1.1)
    why = hssp.explain(points, result, time_limit=60)
    assert why.table["stability"].tolist() == (counts[result.indices] / 20).tolist()
    assert why.table["stability"].min() < 1 and why.estimated == ()
    assert why.result is result


def test_the_nearby_points_are_those_of_the_manual():
    shifts = nearby_shifts(7)
    steps = [*range(-10, 0), *range(1, 11)]
    assert np.sort(100 * shifts.T).round().tolist() == [steps] * 7
    assert np.array_equal(shifts[::2], -shifts[1::2])


def test_a_kept_row_and_a_copy_of_a_good_row_are_firm():
    points = [[1, 1], [1, 1], [3, 3], [0, 4.0]]
    assert hssp.explain(points, [1, 2], 5).table["stability"].tolist() == [1, 0]
    kept = hssp.solve(points, 2, 5, keep=[2])
    assert hssp.explain(points, kept).table["stability"].tolist() == [1, 1]


@quietly
def test_a_result_brings_all_that_it_was_solved_with_but_the_utility():
    table = pd.DataFrame({"cost": [1, 2, np.nan, 30], "gain": [1, 4, 5, 6]}, index=list("abcd"))
    result = hssp.solve(table, 2, maximize=["gain"], missing="skip", utility={"cost": "log"})
    why = hssp.explain(table, result, utility={"cost": "log"})
    assert why.result is result and why.representative[2] == -1
    assert why.table.index.tolist() == table.index[result.indices].tolist()
    assert " b " in str(why)
    with pytest.warns(hssp.HsspWarning, match="pass the same maximize and utility"):
        hssp.explain(table, result)


def test_in_many_objectives_the_estimates_are_marked():
    points = front(400, 15)
    with pytest.warns(hssp.HsspWarning, match="estimates: share"):
        why = hssp.explain(points, range(60), 1.1, time_limit=0.5)
    assert {"share", "contribution", "stability"} <= set(why.estimated)
    assert 0 < why.share_error < why.share < 1 and why.contribution_error.all()
    assert sorted(why.table["order"]) == list(range(1, 61))
    assert "an estimated" in str(why) and "stability (estimated)" in str(why)
    json.dumps(why.to_dict(), allow_nan=False)


def test_a_sampled_contribution_is_within_its_error():
    points = front(7, 5)
    problem, rng = Problem.of(check(points, 1.1, False), 7), np.random.default_rng(0)
    exact = moocore.hv_contributions(points, ref=1.1) / np.prod(1.1 - points, axis=1)
    for row, source in enumerate(problem.source_rows):
        share, error = roles._uncovered_share(-problem.points, row, rng, Budget())
        assert abs(share - exact[source]) <= error < 0.01


@quietly
@pytest.mark.parametrize(
    ("points", "rows", "share"),
    [([[1, 2], [2, 1]], [], 0), ([[7, 7]], [0], 1), ([[1], [3]], [1], 0.5), ([[1, 1]], [0], 1)],
)
@pytest.mark.parametrize("time_limit", [0, None])
def test_the_smallest_cases_have_a_summary_and_a_page(points, rows, share, time_limit, tmp_path):
    why = pickle.loads(pickle.dumps(hssp.explain(points, rows, 5, time_limit=time_limit)))
    assert why.share == share and "nan" not in str(why)
    why.to_html(tmp_path / "page.html")
    assert str(why).partition("\n")[0] in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_no_share_is_rounded_to_all_or_nothing():
    shares = [0, 1e-5, 0.5, 0.8412, 0.99996, 1]
    assert list(map(percent, shares)) == ["0%", "0.001%", "50.0%", "84.1%", "99.996%", "100%"]
    assert percent(0.0201, is_limit=True) == "2.1%"


@pytest.mark.parametrize("limits", [{"at_most": 9}, {"at_least": 21}])
def test_under_constraints_every_comparison_meets_them(limits):
    points, weights = front(9, 3, 4), np.arange(1, 10)
    rules = {"constraints": [hssp.constraints.total(weights, **limits)], "exclude": [2]}
    others = [row for row in range(9) if row != 2]

    def best(k, ref):
        subsets = [list(s) for j in range(1, k + 1) for s in itertools.combinations(others, j)]
        low, high = limits.get("at_least", 0), limits.get("at_most", 99)
        allowed = [rows for rows in subsets if low <= weights[rows].sum() <= high]
        return max((moocore.hypervolume(points[rows], ref=ref), rows) for rows in allowed)

    result = hssp.solve(points, 3, 1.1, **rules)
    why = hssp.explain(points, result, **rules, time_limit=60)
    assert why.result is result and why.representative[2] == -1
    whole = moocore.hypervolume(points[others], ref=1.1)
    assert why.share == pytest.approx(result.hypervolume / whole)
    refs = 1.1 + nearby_shifts(3) * (1.1 - points[others].min(axis=0))
    again = [np.isin(result.indices, best(len(result.indices), ref)[1]) for ref in refs]
    assert why.table["stability"].tolist() == np.mean(again, axis=0).tolist()
    assert len(sizes := why._background.sizes) > 3
    assert [size.volume.value for size in sizes] == pytest.approx(
        [best(s.k, 1.1)[0] for s in sizes]
    )
    assert "within the constraints" in str(why)
    with pytest.warns(hssp.HsspWarning, match="pass that again"):
        assert "constraints" not in str(hssp.explain(points, result))
    with pytest.raises(hssp.InputError, match="the pick"):
        hssp.evaluate(points, [3, 5], 1.1, **rules)


def test_the_bound_of_an_alternative_is_not_taken_for_that_of_its_size():
    points = front(8, 3)
    best, second = hssp.alternatives(points, 3, 1.1, count=2)
    assert hssp.explain(points, second).result.upper_bound >= best.hypervolume
