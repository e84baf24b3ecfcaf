"""The path of a node's duals as the temperature falls, and where the next stage should start."""

from __future__ import annotations

import math

from hssp.exact.triangles.params import TriangleParams
from hssp.exact.triangles.stage import Start
from hssp.runtime.dtypes import Floats, Ints


class Path:
    """The ends of the stages that a child may start from, and the `start` of the next stage.

    The duals are nearly linear in the temperature. Where they bend, a child's bend much as its
    parent's did, so the parent's stages are its `guide`.
    """

    def __init__(self, start: Start, guide: list[Start], params: TriangleParams) -> None:
        self.start, self.stages = start, list[Start]()
        self._guide, self._params, self._cooling = guide, params, params.cooling

    def cool(self, end: Start, is_easy: bool, hottest_kept: float) -> None:
        """Add a stage, and go on to a lower temperature."""
        params, known = self._params, [*self.stages[-1:], end]
        is_cold = end.temperature <= hottest_kept
        cooling = params.fast_cooling if is_easy and is_cold else self._cooling
        self._cooling = max(self._cooling**2, params.cooling)
        temperature = cooling * end.temperature
        if self._guide:
            known = [
                one._replace(duals=one.duals - _at(self._guide, one.temperature)) for one in known
            ]
            duals = _at(self._guide, temperature) + _at(known, temperature)
        else:
            # At the first temperature, the duals are mostly in proportion to it.
            duals = _at(known, temperature) if self.stages else cooling * end.duals
        self.stages = [*(one for one in self.stages if one.temperature <= hottest_kept), end]
        self.start = Start(temperature, duals, end.pair_weights)

    def retreat(self) -> None:
        """After a stage that diverged, go back to the last one and cool more gently, or reheat."""
        if self.stages:
            last = self.stages[-1]
            self._cooling = min(math.sqrt(self._cooling), self._params.slowest_cooling)
            between = math.sqrt(self.start.temperature) * math.sqrt(last.temperature)
            self.start = last._replace(temperature=between)
        else:
            hotter = self._params.reheating * self.start.temperature
            duals = _at(self._guide, hotter) if self._guide else self.start.duals
            self.start = self.start._replace(temperature=hotter, duals=duals)

    def restrict(self, positions: Ints) -> None:
        """Keep the duals at these positions."""
        self.start = self.start.at(positions)
        self.stages = [one.at(positions) for one in self.stages]
        self._guide = [one.at(positions) for one in self._guide]

    def for_child(self, positions: Ints, temperature: float) -> Path:
        """Return a path that starts at the stage nearest to this temperature."""
        guide = [one.at(positions) for one in self.stages]
        return Path(_nearest(guide, temperature)[0], guide, self._params)


def _nearest(stages: list[Start], temperature: float) -> list[Start]:
    return sorted(
        stages, key=lambda one: max(one.temperature / temperature, temperature / one.temperature)
    )


def _at(stages: list[Start], temperature: float) -> Floats:
    """Return the duals on the line through the two stages that are nearest to a temperature."""
    first, *others = _nearest(stages, temperature)
    if not others:
        return first.duals
    share = (temperature - first.temperature) / (others[0].temperature - first.temperature)
    return first.duals + share * (others[0].duals - first.duals)
