"""The integer program over a box partition, which formulations/box-ilp.md derives.

maximise    sum of own[p] x[p]  +  sum of volume[c] z[c]
subject to  z[c] <= sum of x[p] over the dominators of c
"""

import numpy as np

from hssp.models.cells import Partition
from hssp.models.linear import Constraints, Program
from hssp.runtime.dtypes import Bools, Ints


def box_program(cells: Partition, n: int) -> Program:
    """Return the program of n rows. A cell with one dominator is part of that row's coefficient."""
    sizes, is_shared = np.diff(cells.starts), _is_shared(cells)
    own = np.zeros(n)
    own[cells.rows[cells.starts[:-1][~is_shared]]] = cells.volumes[~is_shared]
    shared = cells.only(is_shared)
    count, firsts = len(shared), shared.starts[:-1]
    covers = Constraints(
        names=[f"cover_{cell}" for cell in range(count)],
        starts=shared.starts + np.arange(count + 1),
        columns=np.insert(shared.rows, firsts, n + np.arange(count)),
        coefficients=np.insert(np.full(len(shared.rows), -1, np.int8), firsts, 1),
        sense="<=",
        limits=np.zeros(count, np.int8),
    )
    boxes = np.bincount(cells.rows, np.repeat(cells.volumes, sizes))
    objective, largest_box = np.append(own, shared.volumes), float(boxes.max(initial=0.0))
    return Program("hssp_format_1", n, "z", objective, (covers,), largest_box, len(objective))


def covered_cells(cells: Partition, rows: Ints) -> Bools:
    """Return the value of each z when these rows are selected."""
    return cells.covered_by(rows)[_is_shared(cells)]


def _is_shared(cells: Partition) -> Bools:
    return np.diff(cells.starts) > 1
