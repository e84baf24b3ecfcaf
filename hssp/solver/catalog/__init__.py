"""The table of methods, which `solve`, the help texts and the shared tests all read."""

from typing import Any

from hssp.errors import InputError
from hssp.solver.catalog import approximate, formulations, general, special
from hssp.solver.catalog.method import Method

METHODS: dict[str, Method] = {
    row.name: row for family in (general, formulations, special, approximate) for row in family.ROWS
}

# The other values of these options are published algorithms, which know no constraints.
_DEFAULTS_UNDER_CONSTRAINTS = {"algorithm": "auto", "start": "greedy", "moves": "best"}


def methods() -> dict[str, dict[str, Any]]:
    """Describe every method that `solve` takes beside ``"auto"``.

    Returns
    -------
    dict
        For each name: ``summary``, ``exact``, ``dimensions``, ``guarantee``, ``complexity``,
        ``source`` and ``options``.

    Notes
    -----
    It takes constant time, and loads no solver.

    References
    ----------
    Each method's ``source`` names its paper. Most are in Guerreiro, Fonseca and Paquete (2021),
    The Hypervolume Indicator: Problems and Algorithms.

    Examples
    --------
    >>> methods()["enumerate"]["exact"]
    True
    """
    return {name: row.describe() for name, row in METHODS.items()}


def check_constraints(method: Method, options: dict[str, Any]) -> None:
    """Refuse a method that cannot take constraints, and name those that can."""
    if not method.constrained:
        able = ["auto", *(name for name, row in METHODS.items() if row.constrained)]
        raise InputError(
            f"method {method.name!r} cannot take constraints; {', '.join(map(repr, able))} can"
        )
    for name, value in options.items():
        if _DEFAULTS_UNDER_CONSTRAINTS.get(name, value) != value:
            raise InputError(
                f"method {method.name!r} cannot take constraints with {name}={value!r}; without "
                "that option it can"
            )


def find(name: Any) -> Method:
    """Return the row of a name. A row itself passes, so that tests can give one with `params`."""
    if isinstance(name, Method):
        return name
    if name == general.AUTO.name:
        return general.AUTO
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {name!r}; the methods are auto, {', '.join(METHODS)}")
    return METHODS[name]
