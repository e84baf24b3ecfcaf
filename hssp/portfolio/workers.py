"""What a worker is, what the workers share, and those that run a whole method in one step."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.branch_and_cut.presolve import Fixings
from hssp.heuristics.bounds import bounds_from_all
from hssp.heuristics.local_search.swaps import MAX_SWAPPED
from hssp.portfolio import crossovers
from hssp.portfolio.params import PortfolioParams
from hssp.problem.budget import Budget
from hssp.problem.incumbent import Incumbent
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection


@dataclass
class Shared:
    """What the workers of one run share.

    Attributes
    ----------
    counts
        Their counters, which become the result's `stats`.
    answer
        The selection of a method that has settled the problem alone, or that alone can take it.
    unfinished
        The selections of methods that were stopped before their rows were whole and measured.
    """

    incumbent: Incumbent
    fixings: Fixings
    counts: Counter[str]
    params: PortfolioParams
    answer: Selection | None = None
    unfinished: list[Selection] = field(default_factory=list)

    @classmethod
    def of(cls, problem: Problem, budget: Budget, params: PortfolioParams) -> Shared:
        incumbent = Incumbent(problem, budget)
        return cls(incumbent, Fixings(incumbent), Counter(nodes=0), params)

    @property
    def is_over(self) -> bool:
        return self.answer is not None or self.incumbent.done

    @property
    def is_settled(self) -> bool:
        """Whether the run has ended with an answer, and not for lack of time."""
        if self.incumbent.is_good_enough or (self.answer and self.answer.bound is PROVED):
            return True
        return bool(self.answer or self.incumbent.value) and not self.incumbent.budget.expired

    @property
    def can_swap(self) -> bool:
        return self.params.uses_heuristics and self.incumbent.problem.k <= MAX_SWAPPED


class Worker:
    """An engine that works in steps, and keeps its state from one step to the next.

    The steps of a round run side by side, so `step` only reads what is shared and `publish` writes
    it afterwards. A worker that always has its rounds to itself may write in `step`.
    """

    #: What the log calls it. Where it finds subsets, this is the name of a method.
    name = ""
    is_finished = False

    def __init__(self, shared: Shared) -> None:
        self.shared, self.incumbent, self.params = shared, shared.incumbent, shared.params
        self.problem, self.budget = shared.incumbent.problem, shared.incumbent.budget

    def step(self) -> None:
        raise NotImplementedError

    def publish(self) -> None:
        pass


class WholeMethod(Worker):
    """A method that runs to its end in one step, or for some seconds. With no name it is idle."""

    def __init__(self, shared: Shared, name: str | None, seconds: float, **options: Any) -> None:
        super().__init__(shared)
        self.name, self.is_finished, self.has_run = name or "", name is None, False
        self._seconds, self._options = seconds, options
        self._selection: Selection | None = None

    def step(self) -> None:
        problem = self.problem
        with suppress(TooLargeError), self.budget.child(self._seconds, source=self.name) as part:
            method = crossovers.method_named(self.name)
            self._selection = selection = method(problem, part, **self._options)
            if len(selection.rows) == problem.k and selection.bound is not PROVED:
                # The problem remembers the volume, so it is measured here and not between rounds.
                problem.volume(selection.rows, self.budget.stop)

    def publish(self) -> None:
        self.is_finished = self.has_run = True
        if (selection := self._selection) is None:
            return
        shared, incumbent = self.shared, self.incumbent
        source = selection.method or self.name
        selection = selection._replace(method=source)
        if selection.bound is PROVED or self.name == "local-search":
            shared.answer = selection
            return
        if len(selection.rows) == self.problem.k:
            known = selection.volume.value if selection.volume else math.inf
            incumbent.offer(selection.rows, known, source)
        if not incumbent.value:
            shared.unfinished.append(selection)
        incumbent.update_bound(selection.bound, self.name)
        if self.name not in ("greedy", "greedy-decremental") and incumbent.done:
            shared.counts.update(selection.stats)


def specialist(shared: Shared) -> Worker:
    name = crossovers.specialist(shared.incumbent.problem, shared.params)
    share = shared.params.special_case_share if name == "groz-maniu" else 1.0
    return WholeMethod(shared, name, share * shared.incumbent.budget.remaining)


class GainTree(WholeMethod):
    """The branch-and-bound from the incumbent, for a limited number of nodes."""

    def __init__(self, shared: Shared) -> None:
        incumbent, params = shared.incumbent, shared.params
        nodes = crossovers.gain_tree_nodes(incumbent.problem, params)
        super().__init__(
            shared,
            "branch-and-bound" if nodes else None,
            params.gain_tree_share * incumbent.budget.remaining,
            # Its other two bounds cost far more than they prune here.
            exclusive_bound=False,
            greedy_bound=False,
            max_nodes=nodes,
            first=Selection(incumbent.rows, incumbent.bound, {}),
        )


def first_subset_workers(shared: Shared, seconds: float) -> list[Worker]:
    """Return the greedy methods that suit the problem's size, which get so many seconds."""
    incumbent, problem = shared.incumbent, shared.incumbent.problem
    if not shared.params.uses_heuristics:
        incumbent.offer(problem.start, math.inf, "branch-and-cut")
        incumbent.update_bound(problem.loose_bound(), "boxes")
        return [WholeMethod(shared, None, 0.0)]
    names = crossovers.greedy_methods(problem, shared.params)
    if problem.d <= 3 and len(names) > 1:
        # Both take seconds, and a run that is stopped has hardly a bound.
        sizes = np.array([problem.k])
        incumbent.update_bound(bounds_from_all(problem, sizes, 0, incumbent.budget)[0], "losses")
    return [WholeMethod(shared, name, seconds) for name in names]
