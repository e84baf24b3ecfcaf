"""Pick the k of n points that together dominate the most volume.

>>> import hssp
>>> hssp.solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], k=2, ref=5).indices.tolist()
[1, 2]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hssp.errors import HsspWarning, InfeasibleError, InputError, Interrupted, TooLargeError

if TYPE_CHECKING:
    from hssp import constraints, hv, instances, integrations, models, plot
    from hssp.comparison import compare, summarize
    from hssp.io import read
    from hssp.result import Result
    from hssp.shortlist.evaluation import evaluate
    from hssp.shortlist.explaining import explain
    from hssp.solver.alternatives import alternatives
    from hssp.solver.catalog import methods
    from hssp.solver.curve import curve
    from hssp.solver.discard import discard
    from hssp.solver.fewest import fewest
    from hssp.solver.solve import solve
    from hssp.verification import verify

__version__ = "0.1.0"
__all__ = [
    "HsspWarning",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Result",
    "TooLargeError",
    "alternatives",
    "compare",
    "constraints",
    "curve",
    "discard",
    "evaluate",
    "explain",
    "fewest",
    "hv",
    "instances",
    "integrations",
    "methods",
    "models",
    "plot",
    "read",
    "solve",
    "summarize",
    "verify",
]

# Names load at first use, so that the command starts without numba or any solver.
_SUBMODULES = ("constraints", "hv", "instances", "integrations", "models", "plot")
_HOMES = {
    "Result": "result",
    "alternatives": "solver.alternatives",
    "compare": "comparison",
    "curve": "solver.curve",
    "discard": "solver.discard",
    "evaluate": "shortlist.evaluation",
    "explain": "shortlist.explaining",
    "fewest": "solver.fewest",
    "methods": "solver.catalog",
    "read": "io",
    "solve": "solver.solve",
    "summarize": "comparison",
    "verify": "verification",
}


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return import_module(f"hssp.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'hssp' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"hssp.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
