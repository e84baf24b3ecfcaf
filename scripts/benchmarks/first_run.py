"""Whole processes of the command, with an empty kernel cache and again after `hssp compile`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import ROOT, Rows, Seconds, benchmark, fastest

import hssp

README = ROOT / "instances" / "concave-3d-100.dat"
COMMAND = [sys.executable, "-P", "-m", "hssp"]
#: The front, and the command without its file.
SMALL_JOBS = {
    "volume, 60 points in 4 objectives": (("concave", 60, 4), "hv"),
    "20 of 500 points in 2 objectives": (("concave", 500, 2), "solve -k 20"),
    "greedy, 20 of 150 points in 3": (("concave", 150, 3), "solve -k 20 --method greedy"),
    "greedy, 20 of 150 points in 5": (("concave", 150, 5), "solve -k 20 --method greedy"),
    "proof, 6 of 20 points in 3": (("concave", 20, 3), "solve -k 6"),
    "proof, 10 of 20 points on a plane": (("linear", 20, 3), "solve -k 10"),
}
PEER = "import sys, moocore, numpy; print(moocore.hypervolume(numpy.loadtxt(sys.argv[1]), 1.1))"
LOOP = """
import time, hssp, moocore
points = hssp.instances.generate("concave", 20, 3)
for volume in (hssp.hv.hypervolume, moocore.hypervolume):
    volume(points, 1.1)
    began = time.perf_counter()
    for _ in range(10_000):
        volume(points, 1.1)
    print(f"{time.perf_counter() - began:.3f}")
"""


def output_of(command, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "HSSP_COMPILE": "auto"}
    return subprocess.check_output(command, env=environment, text=True, stderr=subprocess.DEVNULL)


def cold(command, repeats=1):
    def first_run():
        with tempfile.TemporaryDirectory() as cache:
            return output_of(command, cache)

    return fastest(first_run, repeats=repeats, warm_up=False)


def warm(command, cache, repeats=3):
    return fastest(lambda: output_of(command, cache), repeats=repeats, warm_up=False)


def compared(name, job, path, cache, repeats):
    verb, *options = job.split()
    command = [*COMMAND, verb, path, "-r", "1.1", *options, *["--format", "points"] * bool(options)]
    first, later = cold(command, repeats), warm(command, cache)
    if first.result != later.result:
        raise SystemExit(f"The answers differ for the job '{name}'.")
    ratio = first.seconds / later.seconds
    return {"job": name, "empty cache": first.seconds, "compiled": later.seconds, "ratio": ratio}


@benchmark
def commands(cache=None) -> Rows:
    """The time of a whole process with an empty kernel cache, and with a full one.

    If `cache` names a folder, its kernels are used, and `hssp compile` is not timed.
    """
    with tempfile.TemporaryDirectory() as folder:
        if cache is None:
            cache = Path(folder, "cache")
            yield {"hssp compile": warm([*COMMAND, "compile"], cache, repeats=1).seconds}
        before, front = set(Path(cache).rglob("*.nbc")), Path(folder, "front.dat")
        for name, (shape, job) in SMALL_JOBS.items():
            np.savetxt(front, hssp.instances.generate(*shape))
            yield compared(name, job, front, cache, repeats=2)
        yield compared("the README's solve", "solve -k 10", README, cache, repeats=1)

        np.savetxt(front, hssp.instances.generate("concave", 60, 4))
        peer = warm([sys.executable, "-c", PEER, front], cache).seconds
        yield f"moocore's process for the first job took {peer}."
        loop = [sys.executable, "-P", "-c", LOOP]
        first, _ = map(Seconds, cold(loop).result.split())
        later, peer = map(Seconds, output_of(loop, cache).split())
        job = "10,000 volumes of 20 points"
        yield {"job": job, "empty cache": first, "compiled": later, "moocore": peer}
        yield f"{len(set(Path(cache).rglob('*.nbc')) - before)} kernels were compiled again."
