"""The exponential grid: the rounded points, and the cells into which each offset sorts them.

A set of rounded points is an int, whose bit i stands for point i.
"""

import math
from typing import NamedTuple

import numpy as np

from hssp.eptas.params import EptasParams
from hssp.errors import TooLargeError
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Bools, Floats, Ints

#: The cells of one offset.
Offset = frozenset[int]


class Grid(NamedTuple):
    """Sides are rounded to powers of beta, and `levels` of those make one region, of ratio lambda.

    Of every `tau` regions along an objective one is dropped. The drop, the rounding and the
    overlap between cells each keep at least 1 - `inner` of the volume.
    """

    inner: float
    tau: int
    log_beta: float
    levels: int

    @classmethod
    def of(cls, eps: float, d: int) -> "Grid":
        # Slightly less than the cube root allows, which covers the rounding of logarithms.
        inner = min(-math.expm1(math.log1p(-eps) / 3), 0.5) * (1 - 1e-4)
        log_beta = -math.log1p(-inner) / d
        return cls(inner, int(d / inner) + 1, log_beta, int(math.log(d / inner) / log_beta) + 1)

    def spare(self, d: int) -> float:
        """Return the share by which the best offset is sure to beat its allowance."""
        return 1 - (1 - self.inner) / (1 - 1 / self.tau) ** d


class Rounded(NamedTuple):
    """The distinct rounded points, by falling volume, each with the row that it stands for."""

    rows: Ints
    sides: Floats
    boxes: Floats
    regions: Ints


def round_down(problem: Problem, grid: Grid) -> Rounded:
    powers = np.floor(np.log(-problem.points) / grid.log_beta).astype(np.int64)
    rows = np.lexsort((*powers.T, -powers.sum(axis=1)))
    powers = powers[rows]
    is_new = np.append(True, (powers[1:] != powers[:-1]).any(axis=1))
    firsts, boxes = np.flatnonzero(is_new), problem.boxes()[rows]
    # Of the rows that round to one point, the largest stands for it.
    groups = is_new.cumsum() - 1
    largest = np.flatnonzero(boxes == np.maximum.reduceat(boxes, firsts)[groups])
    rows, powers = rows[largest[np.searchsorted(groups[largest], groups[firsts])]], powers[firsts]
    volumes = np.exp(powers.sum(axis=1) * grid.log_beta)
    return Rounded(rows, np.exp(powers * grid.log_beta), volumes, powers // grid.levels)


def distinct_offsets(regions: Ints, tau: int, budget: Budget, params: EptasParams) -> list[Offset]:
    """Return the cells of each offset, once for all offsets that have the same."""
    n = len(regions)
    offsets = [frozenset([(1 << n) - 1])]
    for column in regions.T:
        slicings = _slicings(column, tau)
        merged: dict[Offset, None] = {}
        for cells in offsets:
            for slabs in slicings:
                parts = frozenset(part for c in cells for slab in slabs if (part := c & slab))
                merged[parts] = None
            if len(merged) > min(params.max_offsets, params.max_placements // n):
                raise TooLargeError(
                    f"eptas would have to try over {len(merged) - 1:,} different grid offsets on "
                    f"{n:,} rounded points; raise eps, or use the method 'local-search'"
                )
            if budget.expired:
                return []
        offsets = list(merged)
    return offsets


def _slicings(regions: Ints, tau: int) -> list[tuple[int, ...]]:
    """Return the different ways in which the offsets of one objective sort points into slabs."""
    present = np.unique(regions).tolist()
    members = [_as_set(regions == region) for region in present]
    slicings: dict[tuple[int, ...], None] = {}
    # The slabs change only where the offset reaches or leaves a region that holds points.
    for offset in sorted({(region + step) % tau for region in present for step in (0, 1)}):
        slabs: dict[int, int] = {}
        for region, points in zip(present, members, strict=True):
            slab, place = divmod(region - offset, tau)
            if place:
                slabs[slab] = slabs.get(slab, 0) | points
        slicings[tuple(slabs.values())] = None
    return list(slicings)


def _as_set(mask: Bools) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def members_of(points: int) -> Ints:
    packed = np.frombuffer(points.to_bytes(points.bit_length() // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, bitorder="little").nonzero()[0]
