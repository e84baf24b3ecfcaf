import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest

import hssp
from hssp.comparison import pool, runner
from hssp.comparison.sources import gather
from hssp.comparison.tasks import plan
from tests.comparison.rigging import POINTS, marks, stored, wait_for

QUIET = {"progress": False, "plot": False, "workers": 1}


def test_rows_hold_what_solve_gives():
    points = hssp.instances.generate("greedy-trap", 14, 3) * [1, -1, 1]
    senses = [False, True, False]
    table = hssp.compare(points, ["enumerate", "greedy"], [3, 4], maximize=senses, **QUIET)
    assert table[["k", "method"]].values.tolist() == [
        [k, method] for k in (3, 4) for method in ("enumerate", "greedy")
    ]
    for row in table.itertuples():
        result = hssp.solve(points, row.k, maximize=senses, method=row.method)
        best = hssp.solve(points, row.k, maximize=senses).hypervolume
        assert (row.indices, row.gap) == (result.indices.tolist(), result.gap)
        assert (row.ratio, row.ratio_to) == (pytest.approx(result.hypervolume / best), "optimum")
        assert f"hssp {hssp.__version__}" in row.versions
        assert row.trace[-1] == [row.runtime, row.hypervolume, row.gap]


def test_each_mishap_becomes_a_row_and_the_rest_go_on(rigged, tmp_path):
    methods, points = ["hypssp", "fails", "dies", "first"], hssp.instances.generate("linear", 6, 3)
    table = hssp.compare(points, methods, 2, output=tmp_path, **QUIET)
    assert table["status"].tolist() == ["not_applicable", "failed", "crashed", "feasible"]
    causes = ["needs 2 objectives", "ZeroDivisionError: on purpose", "its worker", ""]
    assert all(cause in message for cause, message in zip(causes, table["message"], strict=True))
    assert table["ratio_to"].tolist() == ["", "", "", "bound"]
    hssp.compare(points, ["hypssp", "fails"], 2, output=tmp_path, retry=True, **QUIET)
    assert [row["method"] for row in stored(tmp_path)] == [*methods, "fails"]


def test_a_run_that_ignores_its_time_limit_is_killed(rigged, monkeypatch):
    monkeypatch.setattr(pool, "_OVERRUN_SECONDS", 1.0)
    before = set(psutil.Process().children())
    table = hssp.compare(POINTS, "hangs", 2, time_limit=1, **QUIET)
    assert table["status"].tolist() == ["overran"]
    assert set(psutil.Process().children()) <= before


def test_rows_that_another_method_chose_are_not_credited():
    points = hssp.instances.generate("concave", 500, 12)
    (row,) = hssp.compare(points, "bf", 60, ref=1.1, time_limit=0.1, **QUIET).itertuples()
    assert (row.status, row.ran, row.indices) == ("unfinished", "sampled", [])
    assert np.isnan(row.ratio)


def test_each_run_has_two_threads_unless_it_asks_for_others(monkeypatch):
    asked = []
    monkeypatch.setattr(runner, "solve", lambda *_, threads, **__: asked.append(threads))
    for task in plan(gather(POINTS, 5, False), ["greedy", "auto:threads=3"], 2, 0, 1):
        runner.Runner().run(task)
    assert list(dict.fromkeys(asked)) == [2, 3]


def test_a_frozen_program_runs_the_methods_itself(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.warns(hssp.errors.HsspWarning, match="no Python interpreter"):
        table = hssp.compare(POINTS, "enumerate", 2, ref=5, **QUIET)
    assert table["hypervolume"].tolist() == [10]


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.posix
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_stopped_script_without_a_main_guard_resumes(rigged, tmp_path, ending):
    call = f"{POINTS}, 'gated:open_below=2', 2, seeds=range(4), time_limit=99, output='out'"
    (tmp_path / "script.py").write_text(f"import hssp\nhssp.compare({call}, **{QUIET})")
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path) as script:
        try:
            wait_for(lambda: len(stored(tmp_path / "out")) == 2 and len(marks(rigged)) == 3)
        finally:
            script.send_signal(getattr(signal, ending))
    wait_for(lambda: has_ended(marks(rigged)[0][2]), seconds=10)
    finished = stored(tmp_path / "out")
    (rigged / "gate").touch()
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, check=True)
    assert stored(tmp_path / "out")[:2] == finished
    assert [row["seed"] for row in stored(tmp_path / "out")] == [0, 1, 2, 3]
    assert sorted(seed for seed, *_ in marks(rigged)) == [0, 1, 2, 2, 3]


def test_changed_points_do_not_reuse_rows(tmp_path):
    def run(points):
        return hssp.compare({"=name\r=1": points}, "enumerate", 1, ref=5, output=tmp_path, **QUIET)

    first = run(POINTS)
    assert run(np.array(POINTS) - 1)["hypervolume"].tolist() == [16]
    pd.testing.assert_frame_equal(run(POINTS), first)
    assert len(stored(tmp_path)) == 2
    written = pd.read_csv(tmp_path / "results.csv")
    assert written[["instance", "hypervolume"]].values.tolist() == [["'=name\r=1", 9]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"methods": ["best"]}, "unknown method"),
        ({"methods": ["eptas:eps=2"]}, "option eps must be"),
        ({"methods": ["eptas:0.5"]}, "METHOD:NAME=VALUE"),
        ({"methods": ["greedy:algorithm"]}, "METHOD:NAME=VALUE"),
        ({"methods": ["math:gone"]}, "cannot load the method math:gone"),
        ({"methods": [lambda points, k: []]}, "must be a function.points, k, ref"),
        ({"methods": [lambda *_, **__: [0], lambda *_, **__: [1]]}, "two methods are called"),
        ({"methods": []}, "no methods"),
        ({"ks": None}, "has no k"),
        ({"ks": [1.5]}, "k must be"),
        ({"seeds": []}, "no seed"),
        ({"instances": []}, "no instances"),
        ({"instances": {"mine": [[1, np.nan]]}}, "mine: points has NaN"),
        ({"time_limit": 0}, "above 0"),
        ({"workers": 0}, "at least 1"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments, cause):
    with pytest.raises(hssp.InputError, match=cause):
        hssp.compare(**{"instances": POINTS, "ks": 2, "output": tmp_path / "out", **arguments})
    assert not (tmp_path / "out").exists()
