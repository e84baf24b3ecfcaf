"""How the volume grows: with k, and with time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from hssp.errors import InputError
from hssp.plot.canvas import KEPT, axes, legend_below, literal, logarithmic_x, style
from hssp.result import Progress, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_MARKERS = 40
_VOLUME = "volume"


def volume_against_k(
    results: Iterable[Result], *, label: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the volume for each k, and shade up to the certified bound.

    Estimates get error bars, and a dotted line shows the likely bound where there is one.
    A result of `hssp.fewest` among them is marked with the share that it reaches.

    Parameters
    ----------
    results
        What `hssp.curve` returned, or any results for one set of points.
    label
        The curve's name; by default the methods'. Draw again on the same `ax` to compare curves.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It takes O(r log r) for r results.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> import hssp
    >>> points = [[1, 4], [2, 2], [3, 1.5], [4, 1]]
    >>> volume_against_k(hssp.solve(points, k, ref=5) for k in range(5)).get_xlabel()
    'k'
    """
    results = sorted(results, key=lambda result: len(result.indices))
    if not results:
        raise InputError("results is empty, so there is nothing to draw")
    ax = axes(ax)
    ks = [len(result.indices) for result in results]
    volumes = [result.hypervolume for result in results]
    label = label or ", ".join(dict.fromkeys(result.method for result in results))
    position = sum(line.get_gid() == _VOLUME for line in ax.lines)
    draw_volumes(ax, ks, volumes, label, position)
    if any(result.status != "optimal" for result in results):
        bounds = [result.upper_bound for result in results]
        shade = {"color": style(position)["color"], "alpha": 0.15, "linewidth": 0}
        ax.fill_between(ks, volumes, bounds, label=f"up to the bound of {literal(label)}", **shade)
    _draw_sampled(ax, results, style(position)["color"], literal(label))
    shares = [result for result in results if "least_k" in result.stats]
    for result in shares:
        _mark_share(ax, result)
    legend_below(ax, columns=1 if shares else 3)
    return ax


def _mark_share(ax: Axes, result: Result) -> None:
    k, volume = len(result.indices), result.hypervolume
    label = f"{100 * result.stats['share']:.4g}% of the whole volume at k = {k:,}"
    ax.axhline(volume, color=KEPT, linestyle=":", lw=0.8)
    ax.plot([k], [volume], "*", color=KEPT, ms=11, zorder=4, label=label)


def _draw_sampled(ax: Axes, results: list[Result], colour: str, label: str) -> None:
    """Add the error bars of estimates, and a line for the likely bound."""
    if estimates := [result for result in results if result.hypervolume_error]:
        ks, volumes, errors = zip(
            *((len(r.indices), r.hypervolume, r.hypervolume_error) for r in estimates), strict=True
        )
        ax.errorbar(
            ks, volumes, errors, fmt="none", color=colour, capsize=3, label=f"{label}: estimated"
        )
    if any(result.likely_gap < result.gap < 1 for result in results):
        ks, bounds = zip(
            *(
                (len(r.indices), r.hypervolume / (1 - r.likely_gap))
                for r in results
                if r.likely_gap < 1
            ),
            strict=True,
        )
        ax.plot(ks, bounds, ":", color=colour, label=f"likely bound of {label}")


def draw_volumes(
    ax: Axes, ks: Sequence[int], volumes: Sequence[float], label: str, position: int
) -> None:
    every = -(-len(ks) // _MAX_MARKERS)
    look = {"ms": 4, "mfc": "none", "markevery": every, **style(position)}
    ax.plot(ks, volumes, label=literal(label), gid=_VOLUME, **look)
    ax.set(xlabel="k", ylabel="hypervolume")
    ax.locator_params(axis="x", integer=True)
    ax.grid(True, alpha=0.3)


def convergence(
    events: Iterable[Progress], *, label: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the best volume and the bound against time.

    Parameters
    ----------
    events
        The progress events of one solve, as ``progress=events.append`` collects them.
    label
        The run's name. Draw again on the same `ax` to compare runs.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It takes O(r log r) for r events.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> import hssp
    >>> events = []
    >>> _ = hssp.solve([[1, 4], [2, 2], [3, 1.5], [4, 1]], 2, ref=5, progress=events.append)
    >>> convergence(events).get_xlabel()
    'seconds'
    """
    events = list(events)
    steps = np.array([(event.runtime, event.hypervolume, event.upper_bound) for event in events])
    if not len(steps):
        raise InputError("events is empty; collect them with solve(..., progress=events.append)")
    ax = axes(ax)
    seconds, volumes, bounds = steps[np.argsort(steps[:, 0], kind="stable")].T
    # Before the first subset or bound there is nothing to draw.
    volumes[volumes == 0] = np.nan
    bounds[bounds == np.inf] = np.nan
    colour = style(sum(line.get_gid() == _VOLUME for line in ax.lines))["color"]
    look = {"color": colour, "where": "post", "markevery": [-1], "ms": 5}
    prefix = f"{literal(label)}: " if label else ""
    is_estimated = any(getattr(event, "hypervolume_error", 0) for event in events)
    best = "best volume (estimated)" if is_estimated else "best volume"
    ax.step(seconds, volumes, "^-", label=prefix + best, gid=_VOLUME, **look)
    ax.step(seconds, bounds, "v--", label=prefix + "upper bound", **look)
    ax.set(xlabel="seconds", ylabel="hypervolume")
    drawn = np.concatenate([line.get_xdata() for line in ax.lines])
    if drawn.max() > 0:
        logarithmic_x(ax, drawn[drawn > 0].min(), drawn.max())
    ax.grid(True, alpha=0.3)
    legend_below(ax, columns=2)
    return ax
