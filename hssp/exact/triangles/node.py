"""A node of the tree: a relaxation that is cooled in stages until it closes or must branch."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hssp.exact.triangles.proof import Duals, Proof
from hssp.exact.triangles.relaxation import Relaxation
from hssp.exact.triangles.safe_bound import SafeBound, safe_bound
from hssp.exact.triangles.stage import Start, solve_stage
from hssp.runtime.dtypes import Bools
from hssp.runtime.thread_pool import ThreadPool

# Children run side by side, so each keeps its passes to its own thread.
_ONE_THREAD = ThreadPool(1)


class Node:
    """`needed`, in all methods, is the loss at which a part of the search is of no more interest.

    Attributes
    ----------
    bound
        No subset of the triangles that are left here loses less.
    dropped_bound
        Nor does any with a triangle that was dropped here for its reduced cost.
    unlisted_bound
        At the root, nor does any with a triangle that was not listed.
    x
        The weight of each vertex at the last stage.
    prices
        The price of a point, as each stage has found it.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        path: list[Start],
        bound: float,
        depth: int,
        proof: Proof | None,
    ) -> None:
        self.relaxation, self.depth, self.proof = relaxation, depth, proof
        self.bound, self.dropped_bound, self.unlisted_bound = bound, math.inf, -math.inf
        self.x, self.prices = np.zeros(len(relaxation.setting.hidden)), list[float]()
        self._start, self._path, self._guide = path[0], list[Start](), path
        self._own_bound, self._rise = -math.inf, math.inf
        self._cooling, self._setbacks = relaxation.setting.parameters.cooling, 0
        self._has_all_listed, self._is_recorded = depth == 0, False

    @classmethod
    def root(cls, relaxation: Relaxation, proof: Proof | None) -> Node:
        """Start with equal duals, under which the weights add up to the count."""
        setting, mesh = relaxation.setting, relaxation.mesh
        temperature = setting.parameters.first_temperature * setting.max_hole
        duals = np.zeros(mesh.pairs + 1)
        total = float(relaxation.passes.weights(mesh.losses, temperature).sum())
        duals[-1] = temperature * math.log(total / setting.count)
        return cls(relaxation, [Start(temperature, duals, np.ones(mesh.pairs))], 0.0, 0, proof)

    @property
    def temperature(self) -> float:
        """That of the last stage, as a share of the limit on holes."""
        last = self._path[-1] if self._path else self._start
        return last.temperature / self.relaxation.setting.max_hole

    @property
    def size_in_bytes(self) -> int:
        mesh = self.relaxation.mesh
        return 20 * mesh.size + (72 + 16 * len(self._path)) * mesh.pairs

    def is_ripe(self, needed: float) -> bool:
        """Tell whether further stages would close little of the gap."""
        setting, gap = self.relaxation.setting, needed - self._own_bound
        parameters, coldest = setting.parameters, setting.parameters.branching_temperature
        if self.depth:
            coldest = max(coldest, parameters.branching_share * gap / setting.max_hole)
        is_slow = self.temperature <= coldest and self._rise < parameters.min_progress * gap
        return bool(self._path) and (is_slow or self.temperature <= parameters.min_temperature)

    def advance(self, needed: float) -> None:
        """Do one stage. If it is stopped, nothing has changed, and it can be done again."""
        setting = self.relaxation.setting
        stage = solve_stage(self.relaxation, self._start)
        if setting.stop[0]:
            return
        duals = stage.end.duals.copy()
        duals[-1] -= stage.surplus
        self.prices.append(2 * float(duals[-1]))
        if self._has_all_listed:
            duals[-1] = min(duals[-1], setting.max_hole / 2)
        found = safe_bound(self.relaxation, duals)
        is_best = found.loss > self._own_bound
        may_retry = not stage.is_centred and self._setbacks < setting.parameters.max_setbacks
        self._setbacks = self._setbacks + 1 if may_retry else 0
        if self._path and not is_best and (may_retry or found.loss == -math.inf):
            # The stage has diverged. Go back, and cool more gently.
            self._cooling = math.sqrt(self._cooling)
            last = self._path[-1]
            self._start = last._replace(
                temperature=self._start.temperature**0.5 * last.temperature**0.5
            )
            if not may_retry:
                self._path.append(last._replace(temperature=0.0))
            return
        self.x = stage.x
        if may_retry:
            self._start = stage.end
        else:
            self._rise = found.loss - self._own_bound
            self._cool(stage.end, stage.is_easy)
        if is_best:
            self._accept(
                found,
                Duals(self.relaxation.mesh.tails.reshape(-1, 2), duals[:-1], found.price),
                needed,
            )

    def branch(self, needed: float) -> list[Node] | None:
        """Return the children that can have a subset, or None if only one subset is left here.

        Both sides only delete triangles: those that hold a vertex, or those that lie under it.
        """
        mesh, vertices = self.relaxation.mesh, self.relaxation.setting.vertices
        present = np.intersect1d(mesh.tails, np.flatnonzero(vertices.rows >= 0))
        for vertex in present[np.argsort(np.abs(self.x[present] - 0.5), kind="stable")].tolist():
            if (under := mesh.under(vertices, vertex)).any():
                children = [self._child(~gone, needed) for gone in (mesh.holding(vertex), under)]
                if self.proof is not None:
                    self.proof.vertex = vertex
                    self.proof.children = [child.proof for child in children if child.proof]
                return [child for child in children if child.relaxation.mesh.size]
        return None

    def _cool(self, end: Start, is_easy: bool) -> None:
        """Set the next stage's start, on the line through the last two, as the duals nearly are."""
        parameters, last = self.relaxation.setting.parameters, self._path[-1:]
        is_cold = (
            end.temperature < parameters.rounding_temperature * self.relaxation.setting.max_hole
        )
        cooling = parameters.fast_cooling if is_easy and is_cold else self._cooling
        self._cooling = max(self._cooling**2, parameters.cooling)
        temperature, duals = cooling * end.temperature, end.duals
        first, second = (
            (*last, end)
            if last
            else self._guide
            if self.depth
            else (end, Start(0.0, 0 * duals, duals))
        )
        if first.temperature != second.temperature:
            slope = (first.duals - second.duals) / (first.temperature - second.temperature)
            duals = duals + (temperature - end.temperature) * slope
        hottest = parameters.max_child_temperature * self.relaxation.setting.max_hole
        self._path = [*(one for one in self._path if one.temperature <= 2 * hottest), end]
        self._start = Start(temperature, duals, end.pair_weights)

    def _accept(self, found: SafeBound, duals: Duals, needed: float) -> None:
        """Take note of the best bound so far, and drop what it rules out."""
        setting = self.relaxation.setting
        self._own_bound, self.bound = found.loss, max(self.bound, found.loss)
        if self.proof is not None:
            self.proof.duals[len(self.proof.duals) - self._is_recorded :] = [duals]
            self._is_recorded = True
        if self._has_all_listed:
            self.unlisted_bound = found.beyond(setting.max_hole)
            # Once triangles are dropped, no duals can raise that bound.
            if self.unlisted_bound < needed and not self.is_ripe(needed):
                return
            needed = min(needed, self.unlisted_bound)
        if found.loss >= needed:
            return
        is_kept = found.costs < needed - found.loss + 4 * (found.error + math.ulp(needed))
        dropped = len(is_kept) - np.count_nonzero(is_kept)
        if dropped and (
            dropped >= setting.parameters.min_dropped_share * len(is_kept) or self.is_ripe(needed)
        ):
            least_cost = float(found.costs.min(where=~is_kept, initial=math.inf))
            self.dropped_bound = min(self.dropped_bound, found.with_cost(least_cost))
            self.relaxation, positions = self.relaxation.part(self.relaxation.mesh.matched(is_kept))
            self._start, *self._path = (one.at(positions) for one in [self._start, *self._path])
            self._guide = [one.at(positions) for one in self._guide]
            self._has_all_listed = self._is_recorded = False
            if not self.relaxation.mesh.size:
                self.bound = math.inf

    def _child(self, is_kept: Bools, needed: float) -> Node:
        setting = self.relaxation.setting
        relaxation, positions = self.relaxation.part(self.relaxation.mesh.matched(is_kept))
        relaxation = replace(relaxation, setting=replace(setting, pool=_ONE_THREAD))
        wanted = setting.parameters.child_temperature * (needed - self.bound)
        nearest = sorted(
            self._path, key=lambda one: abs(math.log(one.temperature / wanted + 1e-300))
        )
        proof = None if self.proof is None else Proof()
        return Node(
            relaxation,
            [one.at(positions) for one in (2 * nearest)[:2]],
            self.bound,
            self.depth + 1,
            proof,
        )
