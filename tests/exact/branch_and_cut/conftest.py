import numpy as np
import pytest

from hssp.exact.branch_and_cut import first_subset, incumbent, root
from hssp.problem.selection import Selection


@pytest.fixture
def no_heuristics(monkeypatch):
    """Leave the tree to find the optimum, so that a wrong prune shows."""
    poor = lambda problem, _: Selection(np.arange(problem.k), problem.loose_bound(), {})  # noqa: E731
    monkeypatch.setattr(first_subset, "greedy", poor)
    for module in (incumbent, root):
        monkeypatch.setattr(module, "MAX_SWAPPED", 0)
