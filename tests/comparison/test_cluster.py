"""A real scheduler and two worker processes, all on loopback."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import hssp
from tests.comparison.rigging import POINTS, marks, stored, wait_for

HOST = "127.0.0.1"


@pytest.fixture
def cluster(rigged, tmp_path):
    """Yield a client and the workers by process id. Each has an empty folder to work in."""
    quiet = {"dashboard_address": f"{HOST}:0", "scheduler_kwargs": {"dashboard": False}}
    workers = {}
    with LocalCluster(n_workers=0, host=HOST, **quiet) as scheduler, Client(scheduler) as client:
        try:
            for name in "ab":
                (tmp_path / name).mkdir()
                command = [sys.executable, "-m", "distributed.cli.dask_worker"]
                command += [scheduler.scheduler_address, "--host", HOST, "--nthreads", "1"]
                command += ["--no-nanny", "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
                worker = subprocess.Popen(command, cwd=tmp_path / name)
                workers[worker.pid] = worker
            wait_for(lambda: len(client.nthreads()) == 2)
            yield client, workers
        finally:
            for worker in workers.values():
                worker.kill()
                worker.wait()


def test_an_adaptive_cluster_starts_its_first_worker():
    quiet = {"dashboard_address": f"{HOST}:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=0, host=HOST, **quiet) as cluster, Client(cluster) as client:
        cluster.adapt(minimum=0, maximum=1, interval="200ms")
        with pytest.warns(hssp.errors.HsspWarning, match="no workers yet"):
            table = hssp.compare(POINTS, "enumerate", 2, ref=5, scheduler=client, progress=False)
    assert table["hypervolume"].tolist() == [10]


def test_a_job_outlives_a_killed_worker(cluster, rigged, tmp_path, monkeypatch):
    client, workers = cluster
    out, quiet = tmp_path / "out", {"ref": 5, "progress": False, "plot": False}
    job = {"seeds": range(6), "time_limit": 200, "output": out, **quiet}
    address = client.scheduler.address

    def both_wait_at_the_gate():
        return len({parent for seed, parent, _ in marks(rigged) if seed >= 2}) == 2

    with ThreadPoolExecutor() as thread:
        run = thread.submit(hssp.compare, POINTS, "gated:open_below=2", 2, scheduler=address, **job)
        try:
            wait_for(lambda: run.done() or both_wait_at_the_gate())
            victim, survivor = workers
            workers[victim].kill()
            workers[victim].wait()
        finally:
            (rigged / "gate").touch()
    assert run.result()["hypervolume"].tolist() == [10] * 6
    assert sorted(row["seed"] for row in stored(out)) == list(range(6))
    lost = max(seed for seed, parent, _ in marks(rigged) if parent == victim)
    assert (lost, survivor) in [mark[:2] for mark in marks(rigged)]

    table = hssp.compare(POINTS, ["dies", "enumerate"], 2, scheduler=client, **quiet)
    assert table["status"].tolist() == ["crashed", "optimal"]
    assert len(client.nthreads()) == 1

    (tmp_path / "only_here.py").write_text(
        "def last(k): return range(4 - k, 4)\n"
        "def select(points, k, ref, *, time_limit, seed): return last(k)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    table = hssp.compare(POINTS, "only_here:select", 2, scheduler=client, **quiet)
    assert table["indices"].tolist() == [[2, 3]]

    client.run(exec, "import hssp; hssp.__version__ = '0'")
    with pytest.raises(hssp.InputError, match="worker tcp://.* has hssp 0; install"):
        hssp.compare(POINTS, "enumerate", 2, scheduler=client, **quiet)
