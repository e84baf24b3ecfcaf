"""Use `solve` as the survival step of a pymoo algorithm."""

from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.survival import Survival
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import hssp


class BestSubsetSurvival(Survival):
    """Keep whole fronts while they fit, and of the next one the subset with the most volume."""

    def _do(self, problem, pop, *args, n_survive=None, **kwargs):
        objectives = pop.get("F")
        survivors = []
        for rank, front in enumerate(NonDominatedSorting().do(objectives)):
            pop[front].set("rank", rank)
            room = n_survive - len(survivors)
            if len(front) >= room:
                best = hssp.solve(objectives[front], k=room)
                return pop[[*survivors, *front[best.indices]]]
            survivors.extend(front)
        return pop[survivors]


algorithm = SMSEMOA(pop_size=20, n_offsprings=20, survival=BestSubsetSurvival())
run = minimize(get_problem("zdt1", n_var=5), algorithm, ("n_gen", 80), seed=1)

volume = hssp.hv.hypervolume(run.F, ref=1.1)
print(f"{len(run.F)} designs cover {volume:.2f}; the whole true front covers 0.88")
