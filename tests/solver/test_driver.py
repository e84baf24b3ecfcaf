"""What all four tasks get from the driver: threads, a start, the log, and limits that hold."""

import logging
import pickle
import time

import moocore
import numpy as np
import pytest

import hssp
from hssp.runtime.thread_pool import MAX_DEFAULT_THREADS, ThreadPool, default_threads
from tests.oracles import front
from tests.solver.test_questions import awkward, volume

pytestmark = pytest.mark.filterwarnings("ignore::hssp.HsspWarning")

HARD = front(600, 4, power=1), 60
TASKS = {"solve": 12, "curve": [4, 12], "fewest": 0.9, "discard": 12}


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("seconds", [0, 0.15])
def test_one_thread_means_one(monkeypatch, task, seconds):
    monkeypatch.delattr(ThreadPool, "_submit")
    assert getattr(hssp, task)(front(60, 12), TASKS[task], 1.1, time_limit=seconds, threads=1)


def test_threads_default_to_the_cores_up_to_a_cap(monkeypatch):
    for cores, threads in ((1, 1), (3, 3), (96, MAX_DEFAULT_THREADS)):
        monkeypatch.setattr("hssp.runtime.system.usable_cores", lambda cores=cores: cores)
        assert default_threads() == threads


@pytest.mark.parametrize("d", [2, 3, 5])
@pytest.mark.parametrize("seed", range(6))
def test_no_answer_is_worse_than_its_start(d, seed):
    points, rng = awkward(seed, d, n=14), np.random.default_rng(seed)
    start, best = rng.choice(14, 2 + seed % 3, replace=False), hssp.solve(points, 4, 1.2)
    methods = [("auto", {}), ("enumerate", {}), ("branch-and-bound", {}), ("branch-and-cut", {})]
    for method, options in [*methods, ("local-search", {"iterations": 0})]:
        for rows, least in ((start, volume(points[start])), (best, best.hypervolume)):
            for seconds in (0, None):
                found = hssp.solve(
                    points, 4, 1.2, method=method, start=rows, time_limit=seconds, **options
                )
                assert found.hypervolume == pytest.approx(volume(found.points), rel=1e-12)
                assert found.hypervolume >= least * (1 - 1e-14) and len(found.indices) == 4
                assert found.upper_bound >= best.hypervolume


def test_a_start_that_nothing_improves_keeps_its_credit():
    earlier = hssp.solve(*HARD, 1.1, method="local-search", iterations=100)
    for method in ("auto", "branch-and-cut", "bf"):
        later = hssp.solve(*HARD, 1.1, method=method, start=earlier, time_limit=0)
        assert later.indices.tolist() == earlier.indices.tolist() and later.method == "start"


def test_a_start_whose_volume_is_an_estimate_is_kept():
    points = front(100, 20)
    earlier = hssp.solve(points, 50, 1.1, method="sampled", time_limit=0.3)
    later = hssp.solve(points, 50, 1.1, start=earlier.indices, time_limit=0)
    assert later.indices.tolist() == earlier.indices.tolist() and later.hypervolume_error > 0


def test_fewest_and_discard_go_on_too():
    points = np.vstack([front(80, 3), front(5, 3) + 0.3])
    few, dropped = hssp.fewest(points, 0.9, 1.5), hssp.discard(points, 30, 1.5)
    assert len(hssp.fewest(points, 0.9, 1.5, start=few, time_limit=0).indices) == len(few.indices)
    again = hssp.discard(points, 30, 1.5, start=dropped, time_limit=0)
    assert again.loss == pytest.approx(dropped.loss, rel=1e-12)


@pytest.mark.parametrize(
    ("task", "amount", "arguments", "message"),
    [
        ("solve", 2, {"start": [0, 1, 2]}, "start has 3 rows, but only 2"),
        ("solve", 2, {"start": [0, 1], "keep": [2]}, "start and keep have 3 rows"),
        ("solve", 2, {"start": [9]}, "start has the row 9"),
        ("solve", 2, {"start": [0.5]}, "start must be positions"),
        ("solve", 2, {"start": [0], "method": "greedy"}, "'greedy' cannot start from"),
        ("solve", 2, {"start": "random"}, "no option 'start'"),
        ("curve", [2], {"start": [0]}, "curve takes no rows as start"),
        ("discard", 2, {"start": [0]}, "start must be 2 rows"),
    ],
)
def test_a_start_that_cannot_be_used_is_refused(task, amount, arguments, message):
    with pytest.raises(hssp.InputError, match=message):
        getattr(hssp, task)(front(5, 2), amount, **arguments)


def test_the_log_names_phases_and_sources_and_is_silent_by_default(caplog):
    points = front(80, 3, power=1)
    hssp.solve(points, 16, 1.1)
    assert not caplog.records
    with caplog.at_level(logging.INFO, "hssp"):
        result = hssp.solve(points, 16, 1.1)
    lines = [line.split(" s: ")[1] for line in caplog.messages]
    assert lines[0] == "presolve left 80 of 80 rows in 3 objectives" and "running greedy" in lines
    subsets = [line.replace(",", "").split() for line in lines if line.startswith("subset")]
    assert subsets[0][3] == "greedy" and float(subsets[-1][1]) == pytest.approx(result.hypervolume)
    assert f"from {result.method}" in [line for line in lines if line.startswith("bound")][-1]


def test_events_hold_the_rows_of_their_volume():
    points, events = np.vstack([front(9, 3) + 0.2, [[9, 9, 9]], front(60, 3, power=1)]), []
    result = hssp.solve(points, 12, 1.1, keep=[0, 9], progress=events.append)
    assert events[-1].indices.tolist() == result.indices.tolist()
    for event in events:
        assert {0, 9} < set(event.indices)
        assert event.hypervolume == pytest.approx(volume(points[event.indices], 1.1))


def test_a_slow_callback_gets_the_latest_event_and_no_backlog():
    quick, slow = [], []
    points = front(110, 3, seed=3, power=1)
    hssp.solve(points, 22, 1.1, progress=quick.append)
    hssp.solve(points, 22, 1.1, progress=lambda event: (slow.append(event), time.sleep(0.1)))
    assert len(slow) < len(quick) / 2 and slow[-1].gap <= 1e-9


def test_an_interrupted_curve_keeps_every_finished_size():
    def interrupt(event):
        if event.indices is not None and len(event.indices) == 60:
            raise KeyboardInterrupt

    with pytest.raises(hssp.Interrupted) as caught:
        hssp.curve(HARD[0], [2, 60, 1, 70, 0], 1.1, progress=interrupt)
    finished, last = caught.value.results, caught.value.result
    assert [(len(one.indices), one.status) for one in finished] == [
        (k, "optimal") for k in (2, 1, 0)
    ]
    assert (len(last.indices), last.status) == (60, "interrupted")


@pytest.mark.parametrize("method", ["auto", "greedy", "greedy-decremental"])
@pytest.mark.parametrize(("d", "seconds"), [(2, 0), (2, None), (3, 0), (4, 0.05)])
def test_a_curve_of_very_many_sizes_is_honest_and_its_own(method, d, seconds):
    points = front(1500, d)
    given = points.copy()
    results = hssp.curve(given, range(1, 1500), 1.1, method=method, time_limit=seconds)
    given[:] = 0
    for k in (1, 2, 77, 700, 1499):
        result = pickle.loads(pickle.dumps(results[k - 1]))
        assert len(set(result.indices)) == k and np.array_equal(
            result.points, points[result.indices]
        )
        true = moocore.hypervolume(result.points, ref=1.1)
        assert abs(result.hypervolume - true) <= result.hypervolume_error + 1e-12
        assert result.upper_bound >= hssp.solve(points, k, 1.1, method="greedy").hypervolume


def test_rows_that_another_method_chose_are_credited_to_it():
    assert hssp.solve(front(12, 3), 4, 1.1, time_limit=0).method == "sampled"
    assert hssp.solve(front(200, 12), 60, 1.1, method="bf", time_limit=0.05).method == "sampled"
    how = {"method": "greedy-decremental", "algorithm": "hvc4d", "time_limit": 0.2}
    assert hssp.solve(front(3000, 4), 10, 1.1, **how).method == "greedy"


@pytest.mark.parametrize("d", [2, 3, 6])
def test_the_front_sets_the_reference_point_behind_many_dominated_rows(d):
    points = np.random.default_rng(d).random((3000, d))
    points = np.vstack([points, points[:500] + 0.5, points[:9]])
    best = points[moocore.is_nondominated(points)]
    ref = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
    assert hssp.solve(points, 1, "front").ref == pytest.approx(ref, rel=1e-14)


@pytest.mark.parametrize("fill", ["order", "rank"])
def test_rows_inside_the_reference_point_fill_first(fill):
    points = [[99, 0.5], [1, 1], [2, 2], [3, 3], [0.5, 77], [99, 99]]
    inside = hssp.solve(points, 3, 5, fill=fill)
    assert inside.indices.tolist() == [1, 2, 3] and "outside" not in inside.stats
    with pytest.warns(hssp.HsspWarning, match="the selection holds rows 0, 4$"):
        beyond = hssp.solve(points, 5, 5, fill=fill)
    assert beyond.stats["outside"] == [0, 4] and "outside ref  rows 0, 4" in str(beyond)
    assert hssp.solve(points, 2, 5, keep=[5], fill=fill).stats["outside"] == [5]
    assert hssp.discard(points, 3, 5).indices.tolist() == [0, 4, 5]
