"""One measure for all the subsets of a case, where some of their volumes are estimates.

Two estimates from different rays can differ by more than the subsets do. On the same rays most of
that noise cancels, so the methods are ranked on those.
"""

from contextlib import closing

import numpy as np
import pandas as pd

from hssp.arguments.arrays import check
from hssp.instances.library import Instance
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import interruptibly

_SECONDS_PER_SUBSET = 0.1


def common_volumes(table: pd.DataFrame, instances: list[Instance]) -> pd.Series:
    """Return each row's volume on its case's common rays, or NaN where the case is all exact."""
    volumes = pd.Series(np.nan, table.index)
    named = {one.name: one for one in instances}
    for (name, _), runs in table.dropna(subset="hypervolume").groupby(["instance", "k"]):
        if runs["hypervolume_error"].any():
            subsets = [tuple(indices) for indices in runs["indices"]]
            distinct = sorted(set(subsets))
            measured = dict(zip(distinct, _on_common_rays(named[name], distinct), strict=True))
            volumes[runs.index] = [measured[subset] for subset in subsets]
    return volumes


def _on_common_rays(instance: Instance, subsets: list[tuple[int, ...]]) -> Floats:
    from hssp.hv.sampling.estimator import on_common_rays
    from hssp.hv.sampling.rays import WORK_PER_SECOND
    from hssp.runtime.thread_pool import ThreadPool

    points, ref, _ = check(instance.points, instance.ref, instance.maximize)
    inside = np.flatnonzero((points < ref).all(axis=1))
    rows = [np.intersect1d(subset, inside) for subset in subsets]
    work = 2 * WORK_PER_SECOND * _SECONDS_PER_SUBSET * len(rows)
    with closing(ThreadPool(2)) as pool:
        draws = interruptibly(lambda stop: on_common_rays(points, ref, rows, work, 0, pool, stop))
    return draws.mean(axis=1)
