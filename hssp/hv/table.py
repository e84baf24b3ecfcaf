"""The table of algorithms, which the functions, the command and the shared tests all read."""

from typing import Any

from hssp.errors import InputError
from hssp.hv.chan.table import ROWS as CHAN_ROWS
from hssp.hv.classic.table import ROWS as CLASSIC_ROWS
from hssp.hv.entry import Algorithm

_GUERREIRO = "Guerreiro and Fonseca (2018)"
_WHILE = "While, Bradstreet and Barone (2012)"

ROWS: tuple[Algorithm, ...] = (
    Algorithm(
        "hypervolume", "hv2d", "hssp.hv.hv2d:volume", "O(n log n)",
        "the sweep in Guerreiro, Fonseca and Paquete (2021)", max_d=2,
    ),
    Algorithm(
        "hypervolume", "hv3d+", "hssp.hv.hv3d_plus:volume", "O(n log n)", _GUERREIRO,
        min_d=3, max_d=3,
    ),
    Algorithm("hypervolume", "wfg", "hssp.hv.wfg:volume", "O(n^(d-1))", _WHILE),
    *CLASSIC_ROWS,
    *CHAN_ROWS,
)  # fmt: skip

_TABLE = {
    function: {row.name: row for row in ROWS if row.function == function}
    for function in ("hypervolume", "contributions", "contribution", "least_contributor")
}


def algorithms() -> dict[str, dict[str, Algorithm]]:
    """List the values of `algorithm`, besides ``"auto"``, for each function that takes one.

    Returns
    -------
    dict
        For each function's name, a mapping from an algorithm's name to its description, which has
        the attributes `dimensions`, `min_d`, `max_d`, `complexity` and `source`.

    Examples
    --------
    >>> algorithms()["hypervolume"]["hv3d+"].complexity
    'O(n log n)'
    """
    return {function: dict(rows) for function, rows in _TABLE.items()}


def find(function: str, name: Any, d: int) -> Algorithm | None:
    """Return the row of that name, or None for "auto". Refuse one that cannot serve."""
    if isinstance(name, str) and name == "auto":
        return None
    rows = _TABLE[function]
    row = rows.get(name.lower()) if isinstance(name, str) else None
    if row is None:
        raise InputError(f"{function} has no algorithm {name!r}; use auto, {', '.join(rows)}")
    if not row.serves(d):
        able = ", ".join(["auto", *(other.name for other in rows.values() if other.serves(d))])
        raise InputError(
            f"{row.name} serves {row.dimensions}, but the points have {d} objectives; use {able}"
        )
    return row
