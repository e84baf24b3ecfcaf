"""Failed trials, whether they are stored as NaN or as a penalty."""

import numpy as np
import pytest

import hssp
from tests.oracles import float_optimum, front

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize("penalty", [1e9, 1e16, 1e30])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_penalty_never_puts_a_dominated_row_first(d, penalty, sign):
    good = front(5, d)
    points = sign * np.vstack([np.full(d, penalty), good + 0.01, good])
    for k in (1, 3, 5):
        with pytest.warns(UserWarning, match="row 0, which is dominated, sets the default"):
            result = hssp.solve(points, k, maximize=sign < 0)
        assert len(result.indices) == k and result.indices.min() > 5


def test_every_kind_of_far_reference_point_gets_its_warning():
    points = front(8, 2)
    with pytest.warns(UserWarning, match="move it closer"):
        hssp.solve(points, 3, ref=1e12)
    with pytest.warns(UserWarning, match="row 8 sets the default"):
        hssp.solve(np.vstack([points, [-1, 1e30]]), 3)
    assert hssp.solve(points, 3, ref=1000).status == "optimal"
    assert hssp.solve(points + 1e12, 3).status == "optimal"


@pytest.mark.parametrize("k", [2, 7, 20])
def test_rows_with_nan_are_never_selected(k):
    good = front(6, 3)
    points = np.vstack([[np.nan, -9, 50], good, np.full(3, np.nan), good[0] + 0.01])
    with pytest.warns(UserWarning, match="2 of 9 rows lack an objective") as said:
        result = hssp.solve(points, k, missing="skip")
        assert hssp.curve(points, [k], missing="skip")[0].hypervolume == result.hypervolume
    assert len(said) == 2 and len(result.indices) == min(k, 7)
    assert np.array_equal(result.points, points[result.indices])
    assert result.ref.tolist() == hssp.solve(np.delete(points, [0, 7], axis=0), 1).ref.tolist()
    assert result.hypervolume == pytest.approx(float_optimum(good, min(k, 6), result.ref))
    with pytest.raises(hssp.InputError, match='row 0, column 0.*missing="skip"'):
        hssp.solve(points, k)
