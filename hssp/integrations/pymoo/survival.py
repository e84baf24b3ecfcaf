"""The survival step itself. Defining it needs pymoo."""

import warnings
from typing import Any

from pymoo.core.survival import Survival

import hssp
from hssp.geometry.pareto_ranks import pareto_ranks
from hssp.runtime.stop_flag import NEVER

_DEFAULTS: dict[str, Any] = {"fill": "rank", "time_limit": 1.0}
# Among more individuals, a proof takes several times as long as the rest of a generation.
_MAX_PROVED = 30


class HypervolumeSurvival(Survival):
    """Keep whole Pareto ranks while they fit, and of the next a subset with much volume.

    Parameters
    ----------
    **arguments
        Those of `hssp.solve`. By default ``fill`` is ``"rank"``, and ``time_limit`` is a second
        for each generation. Give ``method="auto"`` to have the best subset proved every time.

    Notes
    -----
    A generation is one call of `hssp.solve` on the feasible individuals. Infeasible ones follow by
    their violation, as in any `Survival`. Survivors get a ``rank``, and equal ``crowding``.

    Unless ``method``, ``gap`` or ``time_limit`` is given, the subset is proved best only where that
    is quick: in two objectives, among up to 30 individuals, or where one is to go. Otherwise it is
    that of ``"greedy-decremental"``, which drops the least contributor again and again.

    pymoo's SMS-EMOA drops by the same rule, but from a reference point so far out that it hardly
    ever loses a best individual of an objective. Ours is close by default, so give
    ``keep="extremes"`` for that. Individuals that are not strictly better than a given ``ref``
    survive only after all that are, whatever their rank.

    References
    ----------
    Guerreiro, Fonseca and Paquete (2021) describe SMS-EMOA and its rule of survival.

    Examples
    --------
    >>> from pymoo.algorithms.moo.sms import SMSEMOA
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> algorithm = SMSEMOA(pop_size=10, survival=HypervolumeSurvival(keep="extremes"))
    >>> len(minimize(get_problem("zdt1"), algorithm, ("n_gen", 3), seed=1).pop)
    10
    """

    _prefers_speed = False  # For those that an earlier release has pickled.

    def __init__(self, **arguments: Any) -> None:
        super().__init__(filter_infeasible=True)
        self.arguments = _DEFAULTS | arguments
        self._prefers_speed = not arguments.keys() & {"method", "gap", "time_limit"}

    def _do(self, problem: Any, pop: Any, *args: Any, n_survive: Any = None, **kwargs: Any) -> Any:
        points, arguments = pop.get("F"), self.arguments
        if (
            self._prefers_speed
            and points.shape[1] > 2
            and len(pop) > max(_MAX_PROVED, n_survive + 1)
        ):
            arguments = arguments | {"method": "greedy-decremental"}
        with warnings.catch_warnings():
            # An early population beyond the reference point is no fault.
            warnings.filterwarnings("ignore", ".* not strictly better than ref")
            result = hssp.solve(points, n_survive, **arguments)
        survivors = pop[result.indices]
        ranks = pareto_ranks(result.points, len(survivors), NEVER)
        survivors.set("rank", ranks, "crowding", 0.0 * ranks)
        return survivors[ranks.argsort(kind="stable")]
