"""Run SMS-EMOA on DTLZ2 with pymoo's own survival step and with `HypervolumeSurvival`."""

import moocore
import numpy as np
from harness import REF, Rows, Seconds, benchmark, timed
from pymoo.algorithms.moo.sms import SMSEMOA, LeastHypervolumeContributionSurvival
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from hssp.integrations.pymoo import HypervolumeSurvival

SURVIVALS = {
    "pymoo's own": LeastHypervolumeContributionSurvival,
    "default": HypervolumeSurvival,
    'method="auto"': lambda: HypervolumeSurvival(method="auto"),
}


def run(survival, d, population, generations, seed):
    """Return the seconds of the survival step for each generation, and the volume reached."""
    step, seconds = survival.do, []

    def timed_step(*arguments, **options):
        survivors, taken = timed(step, *arguments, **options)
        seconds.append(taken)
        return survivors

    survival.do = timed_step
    algorithm = SMSEMOA(pop_size=population, survival=survival)
    problem = get_problem("dtlz2", n_var=d + 9, n_obj=d)
    found = minimize(problem, algorithm, ("n_gen", generations), seed=seed, copy_algorithm=False)
    return np.mean(seconds), moocore.hypervolume(found.F, ref=REF)


@benchmark
def sms_emoa(objectives=(3,), generations=40, population=100, seeds=2) -> Rows:
    """The time of the survival step in each generation of SMS-EMOA, beside pymoo's own step."""
    for d in objectives:
        peer = None
        for name, make in SURVIVALS.items():
            run(make(), d, population, 8, seed=0)
            runs = [run(make(), d, population, generations, seed) for seed in range(seeds)]
            seconds, volume = np.mean(runs, axis=0)
            peer = peer or seconds
            yield {"objectives": d, "survival": name, "time": Seconds(seconds)} | {
                "ratio": seconds / peer,
                "volume": f"{volume:.4f}",
            }
