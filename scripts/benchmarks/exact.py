"""Proofs of optimality on a folder of fronts, alone or beside a peer."""

import runpy
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from harness import REF, ROOT, Rows, Seconds, benchmark, fastest, peak_megabytes

import hssp

Solver = Callable[[np.ndarray, int, float, float], tuple[float, ...]]
PROVED_GAP = 1e-9


class Run(NamedTuple):
    volume: float
    gap: float
    seconds: Seconds

    @property
    def is_proof(self) -> bool:
        return self.gap <= PROVED_GAP


def our_solver(method: str, **options: int) -> Solver:
    def solve(points: np.ndarray, k: int, ref: float, seconds: float) -> tuple[float, ...]:
        result = hssp.solve(points, k, ref, method=method, time_limit=seconds, **options)
        return result.hypervolume, result.gap

    return solve


def run(solver: Solver, points: np.ndarray, k: int, ref: float, limit: float) -> Run:
    (volume, gap, *_), seconds = fastest(
        partial(solver, points, k, ref, limit), repeats=1, warm_up=False
    )
    return Run(volume, gap, seconds)


def summary(name: str, runs: list[Run], peers: list[Run] | None) -> str:
    proved, largest = sum(one.is_proof for one in runs), max(one.gap for one in runs)
    text = f"{name}: {proved} of {len(runs)} are proved, and the largest gap is {largest:.3%}."
    if peers and peers is not runs:
        pairs = [(peer, peer.seconds / own.seconds) for peer, own in zip(peers, runs, strict=True)]
        text += f" The least speed-up is {min(ratio for _, ratio in pairs):.1f}."
        if ratios := [ratio for peer, ratio in pairs if peer.seconds >= 1 and peer.is_proof]:
            mean = statistics.geometric_mean(ratios)
            text += f" It is {mean:.1f} on average over the peer's {len(ratios)} proofs above 1 s."
    return text


@benchmark
def proofs(
    folder=str(ROOT / "instances"),
    files="[cl][loi][inn]*-3d-[12]00.dat",
    ref=REF,
    shares=(0.1, 0.25, 0.5),
    method="branch-and-cut",
    threads=(2,),
    time_limit=60.0,
    peer=None,
) -> Rows:
    """The time to a proof, or the gap at the time limit, where k is each of some shares of n.

    The peer is one of our methods, or a Python file with a function
    ``solve(points, k, ref, seconds)`` whose result starts with the volume and the relative gap.
    """
    paths = sorted(Path(folder).glob(files))
    if not paths:
        raise SystemExit(f"No file in {folder} matches {files}.")
    solvers = {f"{t} thread{'s' * (t > 1)}": our_solver(method, threads=t) for t in threads}
    if peer:
        solvers["peer"] = (
            runpy.run_path(peer)["solve"] if peer.endswith(".py") else our_solver(peer)
        )
    for solver in solvers.values():
        solver(hssp.instances.generate("linear", 60, 3), 12, REF, 2)

    runs: dict[str, list[Run]] = {name: [] for name in solvers}
    for path in paths:
        points = hssp.read(path)[0].points
        for k in (round(share * len(points)) for share in shares):
            found = {name: run(one, points, k, ref, time_limit) for name, one in solvers.items()}
            best = max(one.volume for one in found.values())
            row = {"file": path.name, "k": k, "hypervolume": f"{best:.10g}"}
            for name, one in found.items():
                if one.is_proof and best > one.volume * (1 + 2 * PROVED_GAP):
                    raise SystemExit(f"The solvers disagree on {path.name} with k = {k}: {found}")
                row[name] = one.seconds if one.is_proof else f"gap {one.gap:.3%}"
                runs[name].append(one)
            yield row
    for name in runs:
        yield summary(name, runs[name], runs.get("peer"))
    yield f"The peak of memory was {peak_megabytes()} MB."
