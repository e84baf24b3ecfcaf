"""`solve`: its checks, defaults, warnings, progress and interruption."""

import _thread
import json
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hssp
from hssp.solver import options
from tests.oracles import front

STAIRS = [[1, 4], [2, 2], [3, 1.5], [4, 1]]
HARD = front(600, 3, power=1), 100


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": -1}, "k must be a whole number"),
        ({"k": 1.5}, "k must be a whole number"),
        ({"k": True}, "k must be a whole number"),
        ({"k": "2"}, "k must be a whole number"),
        ({"k": math.nan}, "k must be a whole number"),
        ({"ref": [5, 5, 5]}, "3 values but the points have 2"),
        ({"ref": math.inf}, "ref must be finite"),
        ({"maximize": [True]}, "1 values but the points have 2"),
        ({"maximize": "yes"}, "maximize must be"),
        ({"points": [[1, 2], [3]]}, "row 1"),
        ({"points": [1, 2, 3]}, "flat list of 3"),
        ({"points": [[1, 2], [3, math.nan]]}, "NaN at row 1, column 1"),
        ({"points": [[1, 2], [-math.inf, 1]]}, "row 1, column 0"),
        ({"points": [[1, math.inf], [2, 1]], "maximize": True}, "row 0, column 1"),
        ({"points": pd.DataFrame({"a": [1, 2], "b": ["x", "y"]})}, "'b'"),
        ({"points": [[1, 2], [2, 1]], "ref": 1e200}, "past the range of float64"),
        ({"points": [[-1e-200, -1e-200]], "ref": 0}, "past the range of float64"),
        ({"method": "fastest"}, "unknown method 'fastest'.*greedy"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"gap": math.nan}, "gap must be"),
        ({"gap": 5}, "0.01 is 1%"),
        ({"seed": -1}, "seed must be"),
        ({"progress": "yes"}, "progress must be"),
        ({"threads": 0}, "threads must be a whole number of at least 1"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(hssp.InputError, match=message):
        hssp.solve(**{"points": STAIRS, "k": 2, **arguments})


def test_the_default_reference_point():
    points = [[0, 7, 10], [10, 7, 30], [99, 7, -math.inf]]
    with pytest.warns(UserWarning, match="1 of 3 rows"):
        result = hssp.solve(points, 1, maximize=[False, False, True])
    assert result.ref.tolist() == [11, 8, 8]
    assert hssp.solve([[1e20, 1e20]], 1).hypervolume > 0


def test_rescaling_and_shifting_keep_the_rows():
    points = front(40, 3, seed=5)
    scales = np.array([1e-12, -1, 1e12])
    moved = hssp.solve((points + 1000) * scales, 9, 1001.1 * scales, maximize=[False, True, False])
    assert moved.indices.tolist() == hssp.solve(points, 9, 1.1).indices.tolist()


def test_sides_whose_products_leave_float64_on_the_way():
    points = [[1e-200, 3e200, 1], [1, 2, 1], [1e200, 1e-200, 1]]
    result = hssp.solve(points, 2, 0, maximize=True)
    assert result.indices.tolist() == [0, 1] and result.hypervolume == pytest.approx(5)


def test_a_reference_point_on_the_wrong_side_names_the_likely_cause():
    with pytest.warns(UserWarning, match="4 of 4 rows.*maximize.*sign of ref"):
        result = hssp.solve(STAIRS, 2, 0)
    assert (result.hypervolume, result.gap, result.stats["padded"]) == (0, 0, 2)


def test_a_result_is_strict_json_with_a_version():
    with pytest.warns(UserWarning):
        result = hssp.solve([[1, 2], [math.inf, 1]], 2, 3)
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert stored["format_version"] == 1 and stored["status"] == "optimal"
    assert np.array_equal(np.array(stored["points"], float), result.points)
    assert "optimal" in str(result)


def test_auto_warns_when_its_own_limit_ends_it(monkeypatch):
    monkeypatch.setattr(options, "AUTO_SECONDS", 0.05)
    with pytest.warns(UserWarning, match="default time limit"):
        assert hssp.solve(*HARD, 1.1).status == "time_limit"


def test_progress_closes_in_on_the_result():
    events = []
    result = hssp.solve(front(80, 3, power=1), 16, 1.1, progress=events.append)
    values, bounds = [e.hypervolume for e in events], [e.upper_bound for e in events]
    assert len(events) > 1 and values == sorted(values)
    assert all(bound >= result.hypervolume for bound in bounds)
    assert values[-1] == pytest.approx(result.hypervolume) and events[-1].gap <= 1e-9


def test_the_live_line_goes_to_standard_error(capsys):
    hssp.solve(*HARD, 1.1, time_limit=0.8, progress=True)
    output = capsys.readouterr()
    assert not output.out and all(word in output.err for word in ("best", "bound", "gap", "nodes"))


def test_ctrl_c_raises_with_the_best_subset_so_far():
    known = hssp.solve(*HARD, 1.1, time_limit=0.5)

    def press_once(event, pressed=[]):  # noqa: B006
        if event.nodes and not pressed:
            pressed.append(_thread.interrupt_main())

    with pytest.raises(KeyboardInterrupt) as interruption:
        hssp.solve(*HARD, 1.1, progress=press_once)
    result = interruption.value.result
    assert result.status == "interrupted" and len(result.indices) == HARD[1]
    assert result.upper_bound >= known.hypervolume


def test_enumeration_refuses_what_it_cannot_finish():
    with pytest.raises(hssp.TooLargeError, match="branch-and-cut"):
        hssp.solve(*HARD, method="enumerate")


def test_heavy_libraries_load_only_when_needed():
    program = (
        "import sys, hssp; hssp.methods(); assert 'numba' not in sys.modules;"
        "hssp.solve([[1, 2, 3], [3, 2, 1], [2, 3, 1]], 2, method='greedy');"
        "assert not {'ortools', 'pulp', 'highspy', 'pandas', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
