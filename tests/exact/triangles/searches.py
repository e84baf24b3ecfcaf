"""Small searches, and their exact answers."""

import itertools
from dataclasses import replace

import numpy as np

from hssp.exact.triangles.params import TriangleParams
from hssp.exact.triangles.search import TriangleSearch
from hssp.runtime.stop_flag import NEVER
from hssp.runtime.thread_pool import ThreadPool
from tests.oracles import exact_volume


def with_front_first(points, ref):
    """Return the rows inside `ref`, the distinct nondominated ones first, and their number."""
    points = points[(points < ref).all(axis=1)]
    covers = (points[:, None] <= points[None]).all(axis=2)
    is_hidden = (covers & (~covers.T | np.tri(len(points), k=-1, dtype=bool).T)).any(axis=0)
    return points[np.argsort(is_hidden, kind="stable")], int((~is_hidden).sum())


def new_search(points, ref, k, kept=(), threads=1, stop=NEVER, **changes):
    """Start from the kept rows and the first others, which is a poor subset."""
    kept = np.array(kept, np.int64)
    rows = np.append(kept, np.setdiff1d(np.arange(len(points)), kept))[:k]
    params = replace(TriangleParams(), **changes)
    ref = np.broadcast_to(ref, points.shape[1]).astype(float)
    pool = ThreadPool(threads)
    return TriangleSearch(points, ref, kept, rows, pool, stop, params)


def step(search):
    search.step(search.loss_at((search.whole - search.loss) * (1 + 5e-10)))


def finished(search):
    while not search.is_finished:
        step(search)
    return search


def gap(search):
    return search.volume_bound / (search.whole - search.loss) - 1


def best_volume(points, ref, k, kept=()):
    free = [row for row in range(len(points)) if row not in kept]
    others = itertools.combinations(free, k - len(kept))
    return max(exact_volume(points[[*kept, *rows]], ref) for rows in others)
