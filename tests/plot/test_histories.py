import numpy as np
import pytest
from matplotlib.figure import Figure

import hssp


def draw(runs):
    return hssp.plot.history(runs, ax=Figure().add_subplot())


def test_the_median_and_quartiles_hold_a_short_run_at_its_last_volume():
    ax = draw({"three": [[1, 2, 9], [3, 4, 5], [7]], "one": np.array([2.0, 6.0])})
    lines = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert lines == {"three": [[1, 3], [2, 4], [3, 7]], "one": [[1, 2], [2, 6]]}
    (band,) = ax.collections
    corners = band.get_paths()[0].vertices.tolist()
    assert all(corner in corners for corner in ([1, 2], [1, 5], [3, 6], [3, 8]))


def test_a_long_run_is_thinned_but_keeps_its_ends():
    counts, volumes = draw({"long": np.arange(1.0, 100_001)[None]}).lines[0].get_data()
    assert len(counts) <= 5000 and counts[[0, 1, -1]].tolist() == [1, 2, 100_000]
    assert (volumes == counts).all()


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        ([1, 2], "must be a dict"),
        ({}, "empty"),
        ({"a": []}, "run 0 of 'a'"),
        ({"a": [[1, 2], [1, np.nan]]}, "run 1 of 'a' has no finite volume at evaluation 2"),
        ({"a": np.ones((2, 2, 2))}, "shape"),
        ({"a": "text"}, "arrays of volumes"),
    ],
)
def test_what_is_no_history_is_refused(runs, cause):
    with pytest.raises(hssp.InputError, match=cause):
        draw(runs)
