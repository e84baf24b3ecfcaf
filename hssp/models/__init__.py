"""The problem as models for other solvers: to inspect, to extend with constraints, to export."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hssp.models.k_link import k_link_graph
    from hssp.models.partition import box_partition
    from hssp.models.programs import to_cp_sat, to_ortools, to_pulp

__all__ = ["box_partition", "k_link_graph", "to_cp_sat", "to_ortools", "to_pulp"]

# Names load at first use, so that a solver's process starts without numba.
_HOMES = {
    "box_partition": "partition",
    "k_link_graph": "k_link",
    "to_cp_sat": "programs",
    "to_ortools": "programs",
    "to_pulp": "programs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hssp.models' has no attribute {name!r}")
    return getattr(import_module(f"hssp.models.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
