"""Measure point sets: hypervolume, contributions, and an archive that keeps them up to date.

>>> from hssp import hv
>>> hv.hypervolume([[1, 3], [2, 1]], ref=4)
7.0
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hssp.hv.functions import hypervolume, nondominated
    from hssp.hv.table import algorithms

__all__ = ["algorithms", "hypervolume", "nondominated"]

# Names load at first use, so that listing the algorithms needs no numba.
_HOMES = {"algorithms": "table"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hssp.hv' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"hssp.hv.{_HOMES.get(name, 'functions')}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
