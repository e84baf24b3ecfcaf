from fractions import Fraction

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hssp
from hssp import hv
from tests.oracles import awkward_instances, exact_volume, front


@given(st.integers(1, 5).flatmap(awkward_instances))
def test_each_value_is_the_exact_volume_of_its_prefix(instance):
    points, _, ref, maximize = instance
    exact = [float(exact_volume(points[: i + 1], ref, maximize)) for i in range(len(points))]
    assert hv.history(points, ref, maximize=maximize) == pytest.approx(exact, rel=1e-13, abs=0)


@pytest.mark.parametrize("d", [2, 3, 4, 5])
@pytest.mark.parametrize("kind", ["front", "sorted", "converging", "tied", "overtaken"])
def test_long_runs_agree_with_moocore(kind, d):
    points = front(400, d)
    if kind == "sorted":
        points = points[points[:, -1].argsort()[::-1]]
    if kind == "converging":
        points *= np.linspace(1.5, 1, len(points))[:, None]
    if kind == "tied":
        points = np.round(points * 6) / 6
    if kind == "overtaken":
        points[300] = 0.05
    volumes = hv.history(points, 1.1)
    counts = [*range(1, 400, 19), 300, 301, 400]
    expected = [moocore.hypervolume(points[:count], ref=1.1) for count in counts]
    assert volumes[np.array(counts) - 1] == pytest.approx(expected, rel=1e-12)
    assert (np.diff(volumes) >= 0).all()


def test_a_million_like_gains_do_not_drift():
    n = 10**6
    x = np.arange(n, dtype=float)
    volumes = hv.history(np.column_stack([x, n - x]), [n + 0.1, n + 1])
    assert volumes[-1] == pytest.approx(n * (n + 1) // 2 + n * (Fraction(n + 0.1) - n), rel=1e-15)


def test_a_failed_trial_repeats_the_value_before_it():
    points = [[np.nan, 1], [1, 3], [2, np.nan], [9, 0], [2, 1], [np.inf, 0]]
    assert hv.history(points, 4, missing="skip").tolist() == [0, 3, 3, 3, 7, 7]
    with pytest.raises(hssp.InputError, match="NaN"):
        hv.history(points, 4)


def test_no_rows_have_no_history_and_rows_outside_have_zeros():
    assert hv.history([], 1).shape == (0,)
    assert hv.history([[2, 2, 2]] * 2, 1).tolist() == [0, 0]
