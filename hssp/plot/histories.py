"""The volume of optimisation runs against their evaluations."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from hssp.errors import InputError
from hssp.plot.canvas import axes, legend_below, literal, style
from hssp.runtime.dtypes import Floats, Ints

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More steps than this cannot be told apart, and only make the file large.
_MAX_STEPS = 5000
_MEDIAN = "median"


def history(runs: Mapping[Any, Any], *, ax: Axes | None = None) -> Axes:
    """Draw the volume against the number of evaluations, with the median and a band over runs.

    The band reaches from the lower to the upper quartile, so it holds the middle half of the runs.
    A run that ended before the others keeps its last volume.

    Parameters
    ----------
    runs
        For each name, one array from `hssp.hv.history`, a list of them, or a matrix with a run in
        each row. Volumes compare only if all were measured under one reference point.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It takes O(rn) for r runs of n evaluations. Of a longer run, about 5,000 evaluations are drawn.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> history({"mine": [[1, 3, 4], [2, 2, 5]], "random": [1, 1, 2]}).get_xlabel()
    'evaluations'
    """
    if not isinstance(runs, Mapping):
        raise InputError('runs must be a dict from names to histories, such as {"mine": volumes}')
    if not runs:
        raise InputError("runs is empty, so there is nothing to draw")
    checked = {name: _as_histories(own, name) for name, own in runs.items()}
    ax = axes(ax)
    for name, histories in checked.items():
        _draw_quartiles(ax, histories, literal(name))
    is_spread = any(len(histories) > 1 for histories in checked.values())
    ax.set(xlabel="evaluations", ylabel="hypervolume")
    if is_spread:
        ax.set_title("Median and quartiles over the runs", fontsize="medium")
    ax.locator_params(axis="x", integer=True)
    ax.grid(True, alpha=0.3)
    legend_below(ax)
    return ax


def _as_histories(given: Any, name: object) -> list[Floats]:
    try:
        items = list(np.asarray(given) if hasattr(given, "shape") else given)
        is_one_run = not items or np.ndim(items[0]) == 0
        histories = [np.asarray(run, float) for run in ([items] if is_one_run else items)]
    except (TypeError, ValueError):
        raise InputError(f"the runs of {name!r} must be arrays of volumes") from None
    for position, volumes in enumerate(histories):
        place = f"run {position} of {name!r}"
        if volumes.ndim != 1 or not len(volumes):
            raise InputError(
                f"{place} must be a list of volumes, as hv.history returns, but has the shape "
                f"{volumes.shape}"
            )
        if not np.isfinite(volumes).all():
            raise InputError(
                f"{place} has no finite volume at evaluation {np.isfinite(volumes).argmin() + 1}"
            )
    return histories


def _draw_quartiles(ax: Axes, histories: list[Floats], label: str) -> None:
    counts = _drawn_evaluations(max(map(len, histories)))
    volumes = [run[np.minimum(counts, len(run)) - 1] for run in histories]
    low, median, high = np.percentile(volumes, [25, 50, 75], axis=0)
    look = style(sum(line.get_gid() == _MEDIAN for line in ax.lines))
    if len(counts) > 1:
        look["marker"] = ""
    ax.step(counts, median, where="post", label=label, gid=_MEDIAN, **look)
    if len(histories) > 1:
        ax.fill_between(counts, low, high, step="post", color=look["color"], alpha=0.2, lw=0)


def _drawn_evaluations(length: int) -> Ints:
    """Return counts from 1 that are dense on a linear and on a logarithmic axis."""
    if length <= _MAX_STEPS:
        return np.arange(1, length + 1)
    spacings = [space(1, length, _MAX_STEPS // 2) for space in (np.linspace, np.geomspace)]
    return np.unique(np.rint(spacings).astype(np.int64))
