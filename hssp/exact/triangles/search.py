"""The triangle engine: list the triangles, search among them, and list more if that was too few."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from hssp.exact.triangles.grid import grid_for
from hssp.exact.triangles.params import TriangleParams
from hssp.exact.triangles.relaxation import Relaxation, Setting
from hssp.exact.triangles.tree import Tree
from hssp.geometry.dominance import front_rows
from hssp.geometry.triangles.listing import estimate_count, list_unmatched
from hssp.geometry.triangles.vertices import vertices_of
from hssp.hv import measure
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER, Flag
from hssp.runtime.thread_pool import ThreadPool
from hssp.tolerances import LOSS_GAP, MIN_HOLE, VOLUME_ROUNDING


def is_out_of_reach(n: int, k: int, params: TriangleParams, d: int = 3) -> bool:
    """Tell from the sizes alone that there are too many points, or too many triangles.

    Even a front that is a curve has more than n / k triangles for each point.
    """
    least_bytes = n * (n / k) * params.bytes_per_triangle
    max_points = params.max_points if d == 3 else params.max_points_in_four
    return n > max_points or least_bytes > params.max_bytes


class TriangleSearch:
    """Choose as many of `points` as `rows` has, in three or four objectives, in steps.

    The points lie strictly below `ref`, and none but the `kept` ones is dominated or repeated.
    `rows` is a first subset, which holds those. The loss of a subset is the volume of all points
    less its own. Everything is counted and nothing timed, so a search is repeatable with any number
    of threads. A step that `stop` cuts short is done again by the next.

    Parameters
    ----------
    improve
        Returns a subset at least as good as the one that it is given.
    loss_of
        Measures a subset's loss, where that needs more digits than a difference of volumes has.

    Attributes
    ----------
    rows, loss
        The best subset so far and its loss.
    loss_bound
        No subset loses less.
    listed, triangles
        How many triangles the last listing made, and how many of them some subset can have.
    is_finished
        Whether further steps are of no use: the bound has been reached, or cannot be.
    """

    def __init__(
        self,
        points: Floats,
        ref: Floats,
        kept: Ints,
        rows: Ints,
        pool: ThreadPool,
        stop: Flag,
        params: TriangleParams = TriangleParams(),  # noqa: B008
        *,
        improve: Callable[[Ints], Ints] = lambda rows: rows,
        loss_of: Callable[[Ints], float] | None = None,
    ) -> None:
        self._points, self._ref, self._kept, self._pool, self._stop = points, ref, kept, pool, stop
        self._params, self._improve = params, improve
        self._loss_of = loss_of or self._difference_of_volumes
        self.whole = measure.volume(points, ref, NEVER)
        self.vertices = vertices_of(points, ref)
        factor = params.tetrahedron_factor if len(ref) == 4 else 1.0
        self._bytes_per_triangle = factor * params.bytes_per_triangle
        self.rows, self.loss, self.loss_bound = rows, self._loss_of(rows), 0.0
        self.tree: Tree | None = None
        self.is_finished, self.listed, self.triangles, self._earlier_nodes = False, 0, 0, 0
        self.max_hole = self._first_max_hole()
        self._needed, self._slack, self._rounded = math.inf, 0.0, rows

    @property
    def nodes(self) -> int:
        return self._earlier_nodes + (self.tree.nodes if self.tree else 0)

    @property
    def volume_bound(self) -> float:
        """No subset covers more."""
        return self.volume_at(self.loss_bound)

    def volume_at(self, loss_bound: float) -> float:
        """Return the bound on the volume that this bound on the loss gives."""
        return self.whole * (1 + VOLUME_ROUNDING) - loss_bound

    def loss_at(self, volume_bound: float) -> float:
        """Return the bound on the loss that gives this bound on the volume."""
        return self.whole * (1 + VOLUME_ROUNDING) - volume_bound + 4 * math.ulp(self.whole)

    @cached_property
    def estimated_triangles(self) -> float:
        """About how many triangles the next listing has. Far past the memory, it is too low."""
        enough = 2 * self._params.max_bytes / self._bytes_per_triangle
        if not self.max_hole > MIN_HOLE:
            return math.inf
        return estimate_count(self.vertices, self.max_hole, enough, NEVER)

    @property
    def estimated_bytes(self) -> float:
        return self.estimated_triangles * self._bytes_per_triangle

    @property
    def fits(self) -> bool:
        return self.estimated_bytes <= self._params.max_bytes

    def offer(self, rows: Ints) -> None:
        """Take a subset if it is better."""
        if (loss := self._loss_of(rows)) < self.loss:
            self.rows, self.loss = rows, loss

    def step(self, needed: float) -> None:
        """Go on towards showing that no subset loses less than `needed`, which is below `loss`."""
        self._needed, self._slack = needed, min(self.loss - needed, LOSS_GAP * self.loss)
        if self.loss_bound >= needed or not self.fits:
            self.is_finished = True
        elif self.tree is None:
            self._list()
        else:
            self.tree.step(needed)
            self.loss_bound = max(self.loss_bound, self.tree.bound)
            if self.tree.proof_size > self._params.max_proof_duals:
                self.is_finished = True
            elif self.loss_bound < self._goal():
                self._check_max_hole(self.tree)

    def _goal(self) -> float:
        """Return the loss that is needed, in view of the subsets found during this step."""
        return min(self._needed, self.loss - self._slack)

    def _difference_of_volumes(self, rows: Ints) -> float:
        return self.whole - measure.volume(self._points[np.sort(rows)], self._ref, NEVER)

    def _first_max_hole(self) -> float:
        """Guess the price, which lies between the largest gain and the least contribution."""
        chosen, others = self._points[self.rows], np.delete(self._points, self.rows, axis=0)
        gain = float(measure.added_volumes(others, chosen, self._ref, self._stop).max(initial=0.0))
        alone = measure.exclusive_volumes(chosen, self._ref, NEVER)
        least = float(alone[~np.isin(self.rows, self._kept)].min())
        return max(self._params.hole_margin * math.sqrt(gain) * math.sqrt(least), 1.05 * gain)

    def _list(self) -> None:
        mesh = list_unmatched(self.vertices, self.max_hole, self._pool, self._stop)
        if mesh is None:
            return
        rows = self.vertices.rows
        is_hidden, is_possible = np.isin(rows, self._kept), np.ones(mesh.size, bool)
        for vertex in np.flatnonzero(is_hidden).tolist():
            if not self._stop[0]:
                is_possible &= ~mesh.under(self.vertices, vertex)
        is_possible = mesh.matched(is_possible, self._stop)
        if self._stop[0]:
            return
        self.listed, mesh = mesh.size, mesh.part(is_possible)[0]
        if len(self._kept):
            is_hidden &= ~np.isin(rows, front_rows(self._points, NEVER))
        chosen = np.flatnonzero(np.isin(rows, self.rows))
        grid = grid_for(self.vertices, chosen, self._params.grid_side)
        setting = Setting(
            self.vertices, self.max_hole, self.max_hole > 2 * self.whole, len(self.rows), is_hidden,
            grid, self._params, self._pool, self._stop,
        )  # fmt: skip
        self.triangles = mesh.size
        self.tree = Tree(Relaxation.of(setting, mesh), self._round)

    def _round(self, x: Floats) -> float:
        """Offer the heaviest vertices, improved, and return the loss that is then needed."""
        weights = np.empty(len(self._points))
        weights[self.vertices.rows[self.vertices.points]] = x[self.vertices.points]
        weights[self._kept] = math.inf
        rows = np.sort(np.argsort(-weights, kind="stable")[: len(self.rows)])
        if not np.array_equal(rows, self._rounded):
            self._rounded = rows
            self.offer(self._improve(rows))
        return self._goal()

    def _check_max_hole(self, tree: Tree) -> None:
        """Raise the limit on holes once it is clear that the proof cannot do with it."""
        params, root = self._params, tree.root
        if tree.is_exhausted:
            if root.unlisted_bound >= self._goal():
                # All that is left of the gap is rounding.
                self.is_finished = True
                return
            price = root.prices[-1] + self._goal() - min(root.bound, self._goal())
        elif (
            tree.nodes == 1
            and root.unlisted_bound < math.inf
            and len(root.prices) > 1
            and root.temperature <= params.pricing_temperature
        ):
            # Prices fall with the temperature, each time by about half as much.
            price = root.prices[-1] - abs(root.prices[-1] - root.prices[-2])
            if price < self.max_hole:
                return
        else:
            return
        growth = params.min_hole_growth * max(price / self.max_hole, 1.0)
        self.max_hole *= min(growth, params.max_hole_growth)
        self._earlier_nodes, self.tree = self.nodes, None
        del self.estimated_triangles
