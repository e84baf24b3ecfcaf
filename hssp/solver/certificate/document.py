"""The content of a certificate, in the format that formulations/certificates.md states."""

from __future__ import annotations

import gzip
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hssp.checker import FORMAT_VERSION
from hssp.problem.checked_input import CheckedInput
from hssp.problem.problem import Problem
from hssp.result import Result
from hssp.runtime.dtypes import Ints

if TYPE_CHECKING:
    from hssp.exact.branch_and_cut.cell_bound.partition import Partition
    from hssp.exact.triangles.proof import Duals
    from hssp.portfolio.certifying import Evidence, TriangleEvidence

# Digits pack badly, so the higher levels gain a tenth and take ten times as long.
_PACKING_LEVEL = 1


def document_of(
    checked: CheckedInput, k: int, result: Result, upper_bound: float, proof: dict[str, Any]
) -> dict[str, Any]:
    """Return the certificate. Its points are in the caller's senses, and the utilities' units."""
    points, ref, signs = checked.measured
    usable = checked.is_usable
    if np.array_equal(points[usable], checked.given.points[usable]):
        points = checked.given.points  # These still have the values of the excluded rows.
    rows = (points * signs).tolist()
    for row in np.flatnonzero(~np.isfinite(points).all(axis=1)).tolist():
        rows[row] = None
    return {
        "format_version": FORMAT_VERSION,
        "ref": (ref * signs).tolist(),
        "maximize": (signs < 0).tolist(),
        "k": k,
        "keep": checked.kept.tolist(),
        "exclude": checked.excluded.tolist(),
        "indices": result.indices.tolist(),
        "upper_bound": upper_bound,
        "points": rows,
        "proof": proof,
    }


def proof_of(problem: Problem, evidence: Evidence) -> dict[str, Any]:
    """Lead the evidence back to the caller's rows and units."""
    if evidence.price is not None:
        return {"price": problem.in_caller_units(evidence.price)}
    cells = [_cells(one, problem.exponents.tolist()) for one in evidence.partitions]
    if evidence.triangles is not None:
        return {"cells": cells, "triangles": _triangles(problem, evidence.triangles)}
    # One cell with the dual 0 gives the box around all points, and with 1 the k largest boxes.
    return {"cells": cells or [[0], [1]]}


def write(document: dict[str, Any], path: Path) -> None:
    content = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
    is_packed = path.name.lower().endswith(".gz")
    path.write_bytes(gzip.compress(content, _PACKING_LEVEL, mtime=0) if is_packed else content)


def _cells(partition: Partition, exponents: list[int]) -> list[Any]:
    """List the nodes parent first, and the lower child next: a cut, or a cell's dual."""
    child, axis, position = (
        one.tolist() for one in (partition.child, partition.axis, partition.position)
    )
    duals, entries, waiting = np.nan_to_num(partition.dual).clip(0, 1).tolist(), list[Any](), [0]
    while waiting:
        if below := child[node := waiting.pop()]:
            entries.append([axis[node], math.ldexp(position[node], exponents[axis[node]])])
            waiting += [below + 1, below]
        else:
            entries.append(duals[node])
    return entries


def _triangles(problem: Problem, evidence: TriangleEvidence) -> dict[str, Any]:
    search, rows = evidence.search, problem.source_rows[evidence.among]
    assert search.tree is not None and search.tree.root.proof is not None
    names = rows[search.vertices.rows]
    names[[0, 1, -1]] = -1, -2, -3
    exponent, waiting = int(problem.exponents.sum()), [search.tree.root.proof]
    nodes: list[dict[str, Any]] = []
    while waiting:
        node = waiting.pop()
        nodes.append({"duals": [_duals(one, names, exponent) for one in node.duals]})
        if node.children:
            nodes[-1]["branch"] = int(names[node.vertex])
            waiting += node.children[::-1]
    return {
        "rows": rows.tolist(),
        "max_hole": problem.in_caller_units(search.max_hole),
        "count": search.listed,
        "nodes": nodes,
    }


def _duals(duals: Duals, names: Ints, exponent: int) -> dict[str, Any]:
    multiples = duals.values / duals.unit
    is_short = np.abs(multiples).max() < 2**63
    *values, half_price = multiples.astype(np.int64).tolist() if is_short else map(int, multiples)
    return {
        "exponent": round(math.log2(duals.unit)) + exponent,
        "half_price": half_price,
        "tails": names[duals.tails[0::2]].tolist(),
        "heads": names[duals.tails[1::2]].tolist(),
        "values": values,
    }
