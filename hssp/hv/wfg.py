"""WFG: the hypervolume in any dimension (While, Bradstreet and Barone, 2012)."""

import numpy as np

from hssp.arrays import Floats
from hssp.hv.ordering import sweep_order
from hssp.jit import kernel, stopped
from hssp.stopping import Flag


def volume(points: Floats, ref: Floats, stop: Flag) -> float:
    return _volume(points.take(sweep_order(points), axis=0), ref, stop)


@kernel
def _volume(points: Floats, ref: Floats, stop: Flag) -> float:
    n, d = points.shape
    sets = np.empty((d + 1, n, d))
    size, done, total = np.zeros(d + 1, np.int64), np.zeros(d + 1, np.int64), np.zeros(d + 2)
    for i in range(n):
        for j in range(d):
            sets[d, i, j] = points[i, j]
    size[d], m = n, d
    while not stopped(stop):
        if done[m] == size[m]:
            if m == d:
                break
            m += 1
            total[m] -= total[m - 1] * (ref[m - 1] - sets[m, done[m] - 1, m - 1])
            continue
        i = done[m]
        done[m] += 1
        box = 1.0
        for j in range(m):
            box *= ref[j] - sets[m, i, j]
        total[m] += box
        if i == 0:
            continue
        count = 0
        for other in range(i):
            for j in range(m - 1):
                sets[0, 0, j] = max(sets[m, i, j], sets[m, other, j])
            kept, beaten = 0, False
            for q in range(count):
                below, above = True, True
                for j in range(m - 1):
                    below &= sets[m - 1, q, j] <= sets[0, 0, j]
                    above &= sets[m - 1, q, j] >= sets[0, 0, j]
                if below:
                    beaten = True
                    break
                if not above:
                    for j in range(m - 1):
                        sets[m - 1, kept, j] = sets[m - 1, q, j]
                    kept += 1
            if not beaten:
                count = kept + 1
                while kept and sets[m - 1, kept - 1, m - 2] > sets[0, 0, m - 2]:
                    for j in range(m - 1):
                        sets[m - 1, kept, j] = sets[m - 1, kept - 1, j]
                    kept -= 1
                for j in range(m - 1):
                    sets[m - 1, kept, j] = sets[0, 0, j]
        m -= 1
        size[m], done[m], total[m] = count, 0, 0.0
    return total[d]
