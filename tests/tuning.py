"""Rows of the table of methods that run with other parameters."""

from dataclasses import replace

from hssp.portfolio.params import PortfolioParams
from hssp.solver.catalog import find

_OWN = {
    "auto": {},
    "branch-and-cut": {"uses_specialists": False, "uses_triangles": False},
    "triangles": {"uses_specialists": False, "uses_tree": False},
}


def tuned(name, **changes):
    """Return what to pass as `method`, for one of the methods of the portfolio."""
    return replace(find(name), params=PortfolioParams(**_OWN[name] | changes))
