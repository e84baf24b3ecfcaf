import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hssp
from tests.oracles import awkward_instances, exact_optimum, exact_volume, front

POINTS = [[1, 4], [2, 2], [3, 1], [4, 0.5], [4, 4], [9, 9]]


@pytest.mark.filterwarnings("ignore::hssp.HsspWarning")
@given(st.integers(2, 5).flatmap(awkward_instances), st.randoms())
def test_the_pick_is_measured_and_bounded_as_by_enumeration(instance, random):
    points, k, ref, maximize = instance
    rows = random.sample(range(len(points)), k)
    result = hssp.evaluate(points, rows, ref, maximize=maximize)
    volume, best = (
        exact_volume(points[rows], ref, maximize),
        exact_optimum(points, k, ref, maximize),
    )
    assert result.indices.tolist() == sorted(rows)
    assert np.array_equal(result.points, points[sorted(rows)])
    assert result.hypervolume == pytest.approx(float(volume), rel=1e-9, abs=0)
    assert best <= result.upper_bound <= float(best) * (1 + 2e-9)
    assert result.status == ("optimal" if result.gap <= 1e-9 else "feasible")
    found = exact_volume(points[result.stats["best_indices"]], ref, maximize)
    assert float(found) == pytest.approx(float(best), rel=2e-9, abs=0)


def test_a_dominated_row_and_one_outside_stay_in_the_pick():
    with pytest.warns(hssp.HsspWarning, match="selection holds row 5"):
        result = hssp.evaluate(POINTS, [5, 4], 5)
    assert (result.indices.tolist(), result.hypervolume, result.method) == ([4, 5], 1, "given")
    assert result.gap == pytest.approx(10 / 11)


def test_with_no_time_the_bound_still_holds():
    points = front(9, 4)
    result = hssp.evaluate(points, [0, 1, 2], 1.1, time_limit=0)
    assert result.status == "time_limit"
    assert result.upper_bound >= exact_optimum(points, 3, 1.1)
    assert result.hypervolume == pytest.approx(float(exact_volume(points[:3], 1.1)))


def test_kept_rows_bind_the_rivals_too():
    assert hssp.evaluate(POINTS[:4], [0, 1], 5, keep=[0]).status == "optimal"
    assert hssp.evaluate(POINTS[:4], [0, 1], 5).status == "feasible"


def test_a_utility_and_missing_values_work_as_in_solve():
    table = pd.DataFrame([[1, 100], [10, 10], [np.nan, 1], [50, 2]], index=list("abcd"))
    with pytest.warns(hssp.HsspWarning, match="lack an objective"):
        result = hssp.evaluate(table, table.index[[1]], 1000, utility="log", missing="skip")
    assert (result.hypervolume, result.status) == (pytest.approx(np.log(100) ** 2), "optimal")


def test_a_result_brings_its_reference_point_and_senses():
    points = front(12, 3) * [1, -1, 1]
    greedy = hssp.solve(points, 4, [2, -2, 2], maximize=[False, True, False], method="greedy")
    assert hssp.evaluate(points, greedy).hypervolume == pytest.approx(greedy.hypervolume)
    with pytest.raises(hssp.InputError, match="not solved on these points"):
        hssp.evaluate(points[::-1], greedy)


@pytest.mark.parametrize(
    ("rows", "more", "message"),
    [
        ([1, 1], {}, "row 1 twice"),
        ([7], {}, "run from 0 to 6"),
        ([6], {}, "lacks an objective"),
        ([1], {"keep": [0]}, "keep has the row 0"),
    ],
)
def test_a_faulty_pick_is_named(rows, more, message):
    with pytest.raises(hssp.InputError, match=message):
        hssp.evaluate([*POINTS, [np.nan, 1]], rows, 10, missing="skip", **more)


def test_ctrl_c_leaves_the_pick_with_a_bound():
    def press(event):
        if event.indices is not None:
            raise KeyboardInterrupt

    with pytest.raises(hssp.Interrupted) as caught:
        hssp.evaluate(front(2000, 4), range(20), 1.1, progress=press)
    result = caught.value.result
    assert (result.indices.tolist(), result.status) == (list(range(20)), "interrupted")
    assert result.upper_bound > result.hypervolume
