"""Rows of the table of methods that run with other parameters."""

from dataclasses import replace

from hssp.eptas.params import EptasParams
from hssp.exact.branch_and_bound.method import BranchAndBoundParams
from hssp.exact.plane.dphss import DphssParams
from hssp.exact.special_cases.bce3d.program import Bce3dParams
from hssp.exact.special_cases.bf import BfParams
from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams
from hssp.heuristics.gsemo import GsemoParams
from hssp.heuristics.sampled.params import RayParams
from hssp.portfolio.params import PortfolioParams
from hssp.solver.catalog import find

_OWN = {
    "auto": PortfolioParams(),
    "branch-and-cut": PortfolioParams(uses_specialists=False, uses_triangles=False),
    "triangles": PortfolioParams(uses_specialists=False, uses_tree=False),
    "bce3d": Bce3dParams(),
    "bf": BfParams(),
    "branch-and-bound": BranchAndBoundParams(),
    "dphss": DphssParams(),
    "eptas": EptasParams(),
    "groz-maniu": GrozManiuParams(),
    "gsemo": GsemoParams(),
    "sampled": RayParams(),
}


def tuned(name, **changes):
    """Return what to pass as `method`, to run it with these fields of its record changed."""
    return replace(find(name), params=replace(_OWN[name], **changes))
