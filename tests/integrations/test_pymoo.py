import pickle

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import hssp
from hssp.integrations.pymoo import HypervolumeSurvival
from tests.oracles import float_optimum, front


def test_whole_ranks_and_the_best_of_the_next_survive():
    good = front(8, 3)
    population = Population.new(F=np.vstack([good + 0.2, good - 0.9, good + 1.5]))
    survival = pickle.loads(pickle.dumps(HypervolumeSurvival(ref=1.3)))
    survivors = survival.do(get_problem("dtlz2"), population, n_survive=11)
    assert isinstance(survival, Survival) and survivors.get("rank").tolist() == [0] * 8 + [1] * 3
    volume = moocore.hypervolume(survivors.get("F")[8:], ref=1.3)
    assert volume == pytest.approx(float_optimum(good + 0.2, 3, 1.3))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("algorithm", [SMSEMOA, NSGA2])
def test_a_constrained_run(algorithm):
    problem = get_problem("tnk")
    run = minimize(
        problem, algorithm(pop_size=16, survival=HypervolumeSurvival()), ("n_gen", 25), seed=1
    )
    assert len(run.pop) == 16 and run.pop.get("feas").all()
    assert moocore.hypervolume(run.F, ref=1.2) > 0.55


def test_a_large_population_is_thinned_greedily_and_can_keep_its_extremes():
    points, problem = front(60, 3, power=1), get_problem("dtlz2")

    def survivors(**arguments):
        found = HypervolumeSurvival(**arguments).do(problem, Population.new(F=points), n_survive=8)
        return found.get("F")

    for arguments, method in (({}, "greedy-decremental"), ({"time_limit": 30}, "auto")):
        assert np.array_equal(survivors(**arguments), hssp.solve(points, 8, method=method).points)
    assert (survivors().min(axis=0) > points.min(axis=0)).any()
    assert np.array_equal(survivors(keep="extremes").min(axis=0), points.min(axis=0))
