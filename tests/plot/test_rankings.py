import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import hssp

TABLE = pd.DataFrame(
    [
        ("a", "exact", "optimal", 100, 1.0, 4.0),
        ("a", "quick", "feasible", 99.5, 0.995, 1.0),
        ("b", "exact", "optimal", 100, 1.0, 2.0),
        ("b", "quick", "feasible", 90, 0.9, 1.0),
        ("c", "exact", "crashed", None, None, None),
        ("c", "quick", "crashed", None, None, None),
    ],
    columns=["instance", "method", "status", "hypervolume", "ratio", "runtime"],
).assign(k=2, seed=0)


def shares_at(factor, table=TABLE, **settings):
    ax = hssp.plot.performance_profile(table, ax=Figure().add_subplot(), **settings)
    steps = {line.get_label(): line.get_xydata() for line in ax.lines}
    return {name: round(xy[xy[:, 0] <= factor, 1].max()) for name, xy in steps.items()}


def test_the_profile_counts_cases_solved_within_each_factor():
    assert shares_at(3.9) == {"exact": 33, "quick": 33}
    assert shares_at(4) == {"exact": 67, "quick": 33}
    assert shares_at(1, within=0.2) == {"exact": 0, "quick": 67}
    assert shares_at(1, within=None) == {"exact": 67, "quick": 0}


def test_quality_marks_the_mean_loss_at_the_median_time():
    ax = hssp.plot.quality_against_time(TABLE, ax=Figure().add_subplot())
    marks = {line.get_label(): line.get_xydata()[0] for line in ax.lines}
    assert np.allclose([marks["exact"], marks["quick"]], [[3, 0], [1, 5.25]])


@pytest.mark.parametrize("draw", [hssp.plot.quality_against_time, hssp.plot.performance_profile])
def test_another_table_is_refused(draw):
    with pytest.raises(hssp.InputError, match="lacks runtime"):
        draw(TABLE.drop(columns="runtime"))


def test_an_anytime_method_is_timed_to_when_it_came_close(tmp_path):
    slow_to_end = [[0.1, 0, 1], [0.25, 98, 0.5], [0.5, 99.2, 0.1], [4, 100, 0]]
    traces = [slow_to_end, [[1, 99.5, 0.1]], [[2, 100, 0]], [[1, 90, 0.2]], [], []]
    TABLE.assign(trace=traces).to_csv(tmp_path / "results.csv")
    for table in (TABLE.assign(trace=traces), pd.read_csv(tmp_path / "results.csv")):
        assert shares_at(1.9, table) == {"exact": 67, "quick": 0}
        assert shares_at(2, table) == {"exact": 67, "quick": 33}
        assert shares_at(3.9, table, within=0.03) == {"exact": 67, "quick": 0}


def test_the_profiles_title_says_which_time_it_has():
    traced = TABLE.assign(trace="[]", trace_errors="[0.0]")
    tables = TABLE, traced, traced.assign(trace_errors="[0.1]")
    assert [
        hssp.plot.performance_profile(t, ax=Figure().add_subplot()).get_title() for t in tables
    ] == [
        "Whole time of the runs that come within 1% of the best",
        "Time to come within 1% of the best",
        "Time to come within 1% of the best (estimated)",
    ]


def test_rows_that_a_user_adds_are_drawn_from_their_own_volume():
    added = pd.DataFrame({"instance": ["a", "b"], "hypervolume": [99.9, 80], "runtime": 0.5})
    added = added.assign(k=2, seed=0, method="mine", status="feasible")
    table = pd.concat([TABLE.assign(common_volume=TABLE["hypervolume"], trace="[]"), added])
    assert shares_at(1, table) == {"exact": 33, "quick": 0, "mine": 33}
    ax = hssp.plot.quality_against_time(table, ax=Figure().add_subplot())
    (mark,) = (line for line in ax.lines if line.get_label() == "mine")
    assert np.allclose(mark.get_xydata(), [[0.5, 10.05]])
    for column in ("seed", "runtime"):
        with pytest.raises(hssp.InputError, match=f"row 6 .*mine.* no {column}"):
            shares_at(1, pd.concat([TABLE, added.drop(columns=column)]))
