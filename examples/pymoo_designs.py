"""Choose ten designs from the final front of a pymoo run."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import hssp

run = minimize(get_problem("welded_beam"), NSGA2(pop_size=100), ("n_gen", 40), seed=1)

result = hssp.solve(run.F, k=10)
print(result)

print("\n    cost  deflection  weld and beam sizes")
for (cost, deflection), sizes in zip(result.points, run.X[result.indices], strict=True):
    print(f"{cost:8.2f}  {deflection:10.5f}  {sizes.round(2)}")
