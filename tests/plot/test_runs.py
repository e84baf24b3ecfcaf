import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import hssp
from hssp.result import Progress


def test_volumes_are_drawn_in_the_order_of_k():
    points, ax = [[1, 4], [2, 2], [3, 1.5], [4, 1]], Figure().add_subplot()
    hssp.plot.volume_against_k((hssp.solve(points, k, 5) for k in (2, 0, 1)), ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [1, 9], [2, 10]]


def test_convergence_leaves_out_what_is_not_yet_known():
    events = [Progress(0, math.inf, 1, 0, 0.1), Progress(3, 4, 0.25, 0, 0.2)]
    volume, bound = hssp.plot.convergence(events, ax=Figure().add_subplot()).lines
    np.testing.assert_equal([volume.get_ydata(), bound.get_ydata()], [[np.nan, 3], [np.nan, 4]])


@pytest.mark.parametrize("draw", [hssp.plot.volume_against_k, hssp.plot.convergence])
def test_nothing_to_draw_is_an_error(draw):
    with pytest.raises(hssp.InputError, match="empty"):
        draw([])
