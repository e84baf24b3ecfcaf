"""Measure point sets: hypervolume, contributions, and an archive that keeps them up to date.

>>> from hssp import hv
>>> hv.hypervolume([[1, 3], [2, 1]], ref=4)
7.0
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hssp.hv.archive import Archive
    from hssp.hv.catalog.lookup import algorithms
    from hssp.hv.estimation import estimate
    from hssp.hv.one_set import contributions, hypervolume, least_contributor, nondominated
    from hssp.hv.run_history import history
    from hssp.hv.two_sets import (
        contribution,
        contributions_to,
        delimiters,
        joint_contribution,
        set_contribution,
    )

__all__ = [
    "Archive",
    "algorithms",
    "contribution",
    "contributions",
    "contributions_to",
    "delimiters",
    "estimate",
    "history",
    "hypervolume",
    "joint_contribution",
    "least_contributor",
    "nondominated",
    "set_contribution",
]

# Names load at first use, so that listing the algorithms needs no numba.
_HOMES = {
    "Archive": "archive",
    "algorithms": "catalog.lookup",
    "estimate": "estimation",
    "history": "run_history",
    **dict.fromkeys(
        ("contributions", "hypervolume", "least_contributor", "nondominated"), "one_set"
    ),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hssp.hv' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"hssp.hv.{_HOMES.get(name, 'two_sets')}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
