"""Limits on the selected rows, for the argument `constraints` of `hssp.solve`."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from hssp.errors import InputError

__all__ = ["per_group", "total"]


@dataclass(frozen=True, eq=False)
class Constraint:
    """What `total` and `per_group` return. Its `column` is checked against the points later."""

    column: Any = field(repr=False)
    counts_groups: bool
    at_most: Any
    at_least: Any
    name: str | None


def total(weights: Any, at_most: float | None = None, at_least: float | None = None) -> Constraint:
    """Limit the sum of a weight, such as a cost, over the selected rows.

    Parameters
    ----------
    weights
        A finite number of either sign for each row. A Series lends its name to the summary and to
        errors, and is matched with the rows of a DataFrame by its index. A row that is excluded or
        skipped needs no weight.
    at_most, at_least
        The limits of the sum. Give one or both.

    Returns
    -------
    Constraint
        An entry for the list `constraints` of `solve`, `curve` or `alternatives`.

    Notes
    -----
    A sum may pass its limit by 1e-14 of the sizes of the numbers in it, so that weights of 0.1 and
    0.2 fit a limit of 0.3. The constraint takes O(n) memory.

    References
    ----------
    Khuller, Moss and Naor, "The budgeted maximum coverage problem", 1999.

    Examples
    --------
    >>> import hssp
    >>> budget = total([1, 5, 1, 1], at_most=4)
    >>> hssp.solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], 2, 5, constraints=[budget]).indices.tolist()
    [0, 2]
    """
    _require_a_limit("total", at_most, at_least)
    for name, limit in (("at_most", at_most), ("at_least", at_least)):
        if limit is not None and (not _is_number(limit) or math.isnan(limit)):
            raise InputError(f"{name} of total must be a number, not {limit!r}")
    return Constraint(weights, False, at_most, at_least, _name_of(weights))


def per_group(groups: Any, at_most: Any = None, at_least: Any = None) -> Constraint:
    """Limit how many rows are selected from each group.

    Parameters
    ----------
    groups
        A label for each row, such as its material. A Series is treated as in `total`.
    at_most, at_least
        One whole number for all groups, or a dict that has one for some of them. Give one or both.
        A group counts even if all of its rows are excluded.

    Returns
    -------
    Constraint
        An entry for the list `constraints` of `solve`, `curve` or `alternatives`.

    Notes
    -----
    The constraint takes O(n) memory, however many groups there are.

    References
    ----------
    Fisher, Nemhauser and Wolsey, "An analysis of approximations for maximizing submodular set
    functions II", 1978.

    Examples
    --------
    >>> import hssp
    >>> mixed = per_group(["oak", "steel", "steel", "oak"], at_most=1)
    >>> hssp.solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], 2, 5, constraints=[mixed]).indices.tolist()
    [1, 3]
    """
    _require_a_limit("per_group", at_most, at_least)
    for name, limit in (("at_most", at_most), ("at_least", at_least)):
        for count in limit.values() if isinstance(limit, Mapping) else [limit]:
            if count is not None and not (_is_number(count) and count >= 0 and count % 1 == 0):
                raise InputError(
                    f"{name} of per_group must be a whole number of at least 0, or a dict of those "
                    f"by group, not {count!r}"
                )
    return Constraint(groups, True, at_most, at_least, _name_of(groups))


def _require_a_limit(function: str, at_most: Any, at_least: Any) -> None:
    if at_most is None and at_least is None:
        raise InputError(f"{function} needs at_most, at_least or both")


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def _name_of(column: Any) -> str | None:
    name = getattr(column, "name", None)
    return name if isinstance(name, str) and name else None
