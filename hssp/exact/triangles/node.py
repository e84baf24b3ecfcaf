"""A node of the tree: a relaxation that is cooled in stages until it closes or must branch."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hssp.exact.triangles.branching import branching_scores
from hssp.exact.triangles.cooling import Path
from hssp.exact.triangles.proof import Duals, Proof
from hssp.exact.triangles.relaxation import Relaxation
from hssp.exact.triangles.safe_bound import SafeBound, safe_bound
from hssp.exact.triangles.stage import Start, solve_stage
from hssp.runtime.dtypes import Bools, Floats
from hssp.runtime.thread_pool import ThreadPool

# Children run side by side, so each keeps its passes to its own thread.
_ONE_THREAD = ThreadPool(1)


class Node:
    """In all methods, `needed` is the loss from which a part of the search is of no interest.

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
    temperature
        That of the last stage, as a share of the limit on holes.
    """

    def __init__(self, relaxation: Relaxation, path: Path, bound: float, depth: int) -> None:
        self.relaxation, self.depth, self._path = relaxation, depth, path
        self.proof = Proof() if relaxation.setting.params.keeps_proof else None
        self.bound, self.dropped_bound = bound, math.inf
        self.x, self.prices = np.zeros(len(relaxation.setting.hidden)), list[float]()
        self.temperature, self._own_bound, self._rise, self._setbacks = math.inf, -math.inf, 0.0, 0
        self._bounds_unlisted = depth == 0 and not relaxation.setting.is_complete
        self.unlisted_bound = -math.inf if self._bounds_unlisted else math.inf
        self._has_spare_duals = False

    @classmethod
    def root(cls, relaxation: Relaxation) -> Node:
        """Start with duals of 0. If every triangle is counted, their weights meet the count."""
        setting, mesh = relaxation.setting, relaxation.mesh
        temperature = setting.params.first_temperature[setting.vertices.d - 3] * setting.max_hole
        duals = np.zeros(mesh.pairs + 1)
        total = float(relaxation.passes.weights(mesh.losses, temperature).sum())
        if setting.vertices.d == 3:
            duals[-1] = temperature * math.log(max(total, 1.0) / setting.count)
        start = Start(temperature, duals, np.ones(mesh.pairs))
        return cls(relaxation, Path(start, [], setting.params), 0.0, 0)

    @property
    def size_in_bytes(self) -> int:
        """About what the node holds: its mesh, and some numbers for each pair and stage."""
        mesh = self.relaxation.mesh
        return 24 * mesh.size + (72 + 32 * len(self._path.stages)) * mesh.pairs

    def is_ripe(self, needed: float) -> bool:
        """Tell whether further stages would close little of the gap."""
        setting, gap = self.relaxation.setting, needed - self._own_bound
        params, coldest = setting.params, setting.params.branching_temperature
        if self.depth:
            coldest = max(coldest, params.branching_share * gap / setting.max_hole)
        is_slow = self.temperature <= coldest < math.inf and self._rise < params.min_progress * gap
        return is_slow or self.temperature <= params.min_temperature

    def advance(self, needed: float) -> None:
        """Do one stage. If it is stopped, nothing has changed, and it can be done again."""
        setting, path = self.relaxation.setting, self._path
        stage = solve_stage(self.relaxation, path.start)
        if stage is None or setting.stop[0]:
            return
        duals = stage.end.duals.copy()
        duals[-1] -= stage.surplus
        price = setting.count_per_point * float(duals[-1])
        if self._bounds_unlisted:
            # At a higher price there would be no bound on the unlisted triangles.
            duals[-1] = min(duals[-1], setting.max_hole / setting.count_per_point)
        # Further digits would add nothing to the bound, and would only lengthen a certificate.
        unit = 2.0 ** math.floor(math.log2(stage.end.temperature / (8 * setting.count)))
        duals = np.floor(duals / unit) * unit
        found = safe_bound(self.relaxation, duals)
        rise = found.loss - self._own_bound
        if stage.is_centred or self._setbacks >= setting.params.max_setbacks:
            self.x, self._rise, self._setbacks = stage.x, rise, 0
            self.temperature = stage.end.temperature / setting.max_hole
            self.prices.append(price)
            path.cool(stage.end, stage.is_easy, setting.params.cold_temperature * setting.max_hole)
        else:
            self._setbacks += 1
            if path.stages and rise > 0:
                path.start = stage.end
            else:
                path.retreat()
        if rise > 0:
            self._record(duals, unit)
            self._accept(found, needed)

    def branch(self, needed: float) -> list[Node] | None:
        """Return the children that can have a subset, or None if only one subset is left here.

        Both sides only delete triangles: those that hold a vertex, or those that lie under it.
        """
        mesh, vertices = self.relaxation.mesh, self.relaxation.setting.vertices
        scores = branching_scores(self.relaxation, self._path.stages[-1], self.x)
        present = np.intersect1d(mesh.tails, vertices.points)
        for vertex in present[np.argsort(-scores[present], kind="stable")].tolist():
            if (under := mesh.under(vertices, vertex)).any():
                children = [self._child(~gone, needed) for gone in (mesh.holding(vertex), under)]
                if self.proof is not None:
                    self.proof.vertex = vertex
                    self.proof.children = [child.proof for child in children if child.proof]
                return [child for child in children if child.relaxation.mesh.size]
        return None

    def _record(self, duals: Floats, unit: float) -> None:
        if self.proof is not None:
            # Duals that dropped nothing are of no use once there are better ones.
            record = Duals(self.relaxation.mesh.tails, duals, unit)
            self.proof.duals[len(self.proof.duals) - self._has_spare_duals :] = [record]
            self._has_spare_duals = True

    def _accept(self, found: SafeBound, needed: float) -> None:
        """Take note of the best bound so far, and drop what it rules out."""
        self._own_bound, self.bound = found.loss, max(self.bound, found.loss)
        if self._bounds_unlisted:
            self.unlisted_bound = found.beyond(self.relaxation.setting.max_hole)
            # Once triangles are dropped, no duals can raise that bound.
            if self.unlisted_bound < needed and not self.is_ripe(needed):
                return
        if found.loss < (needed := min(needed, self.unlisted_bound)):
            self._drop(found, needed)

    def _drop(self, found: SafeBound, needed: float) -> None:
        is_kept = found.costs < needed - found.loss + 4 * (found.error + math.ulp(needed))
        share = 1 - np.count_nonzero(is_kept) / len(is_kept)
        least_share = self.relaxation.setting.params.min_dropped_share
        if share <= (0.0 if self.is_ripe(needed) else least_share):
            return
        least_cost = float(found.costs.min(where=~is_kept, initial=math.inf))
        self.dropped_bound = min(self.dropped_bound, found.with_cost(least_cost))
        self.relaxation, positions = self.relaxation.part(self.relaxation.mesh.matched(is_kept))
        self._path.restrict(positions)
        self._bounds_unlisted = self._has_spare_duals = False
        if not self.relaxation.mesh.size:
            self.bound = math.inf

    def _child(self, is_kept: Bools, needed: float) -> Node:
        setting = self.relaxation.setting
        relaxation, positions = self.relaxation.part(self.relaxation.mesh.matched(is_kept))
        relaxation = replace(relaxation, setting=replace(setting, pool=_ONE_THREAD))
        temperature = setting.params.child_temperature * (needed - self.bound)
        return Node(
            relaxation, self._path.for_child(positions, temperature), self.bound, self.depth + 1
        )
