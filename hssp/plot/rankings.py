"""Methods side by side, from the table of a comparison."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from hssp.errors import InputError
from hssp.plot.canvas import axes, legend_below, literal, logarithmic_x, style
from hssp.plot.run_table import checked_runs
from hssp.tolerances import OPTIMAL_GAP

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# Losses below this many percent are drawn on a linear scale, so that 0 has a place.
_SMALLEST_LOSS = 0.001
_SHORTEST_SECONDS = 1e-6


def quality_against_time(table: DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw each run's loss against its time, and each method's mean loss at its median time.

    The loss is ``1 - ratio``: to the optimum where that is known, and to the best bound elsewhere.
    Its scale is logarithmic above 0.001%. The time is that of the whole run.

    Parameters
    ----------
    table
        What `hssp.compare` returned, or some of its rows. Those without an answer are left out.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It takes O(r log r) for r runs.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> table = DataFrame({"method": ["a", "b"], "ratio": [1, 0.99], "runtime": [2, 0.1]})
    >>> quality_against_time(table).get_xlabel()
    'seconds'
    """
    table = checked_runs(table, "method", "ratio", "runtime")
    ax = axes(ax)
    for position, (method, runs) in enumerate(table.groupby("method", sort=False)):
        runs = runs.dropna(subset="ratio")
        if runs.empty:
            continue
        seconds = runs["runtime"].clip(lower=_SHORTEST_SECONDS)
        loss = 100 * (1 - runs["ratio"]).clip(lower=0)
        look = style(position) | {"linestyle": ""}
        opacity = min(0.45, 8 / np.sqrt(len(runs)))
        ax.plot(seconds, loss, ms=4, mew=0, alpha=opacity, **look)
        ax.plot(
            seconds.median(),
            loss.mean(),
            ms=10,
            mec="black",
            zorder=3,
            label=literal(method),
            **look,
        )
    ax.set_yscale("symlog", linthresh=_SMALLEST_LOSS, linscale=0.5)
    ax.set(xlabel="seconds", ylabel="loss to the optimum or best bound" + _estimated(table))
    if len(times := table["runtime"].dropna().clip(lower=_SHORTEST_SECONDS)):
        logarithmic_x(ax, times.min(), times.max())
    worst = np.nan_to_num(100 * (1 - table["ratio"].astype(float).min()))
    ax.set_ylim(-0.3 * _SMALLEST_LOSS, 2 * max(worst, 10 * _SMALLEST_LOSS))
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.set_title("Whole runs (small), and mean loss at median time (large)", fontsize="medium")
    ax.grid(True, alpha=0.3)
    legend_below(ax)
    return ax


def performance_profile(
    table: DataFrame, *, within: float | None = 0.01, ax: Axes | None = None
) -> Axes:
    """Draw the share of cases that each method solves within a multiple of the fastest time.

    This is the profile of Dolan and Moré. A case is one instance, k and seed. A run's time is
    the first moment in its ``trace`` at which it had solved the case. A table without that column
    has only whole runs to show, and the title then says so.

    Parameters
    ----------
    table
        What `hssp.compare` returned, or some of its rows. Rows that you add need ``instance``,
        ``k``, ``seed``, ``method``, ``status``, ``hypervolume`` and ``runtime``.
    within
        A run solves its case if its volume is within this share of the largest that the table has
        for that instance and k. With None, it must prove optimality.
    ax
        Where to draw; by default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It takes O(r log r) for r runs.

    References
    ----------
    .. [1] Dolan and Moré, "Benchmarking optimization software with performance profiles", 2002.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> table = DataFrame({"instance": "x", "k": 2, "seed": 0, "method": ["a", "b"],
    ...                    "status": "optimal", "hypervolume": 1.0, "runtime": [2, 0.1]})
    >>> performance_profile(table, within=None).get_title()
    'Time to prove optimality'
    """
    table = checked_runs(
        table, "instance", "k", "seed", "method", "status", "hypervolume", "runtime"
    )
    if within is not None and not 0 <= within <= 1:
        raise InputError(f"within is a share from 0 to 1 (0.01 is 1%) or None, not {within!r}")
    ax = axes(ax)
    factors = _slowdowns(table, within)
    end = 2 * max(factors.max().fillna(1).max(), 5)
    for position, method in enumerate(table["method"].unique()):
        solved = np.sort(factors[method].dropna())
        shares = 100 * np.arange(len(solved) + 1) / len(factors)
        look = style(position) | {"marker": "", "where": "post", "label": literal(method)}
        ax.step([1, *solved, end], [*shares, shares[-1]], **look)
    logarithmic_x(ax, 1, end)
    ax.set(xlim=(0.9, end), ylim=(-2, 102))
    ax.set(xlabel="time, as a multiple of the fastest", ylabel=f"share of {len(factors):,} cases")
    ax.yaxis.set_major_formatter("{x:g}%")
    ax.set_title(_profile_title(table, within), fontsize="medium")
    ax.grid(True, alpha=0.3)
    legend_below(ax)
    return ax


def _profile_title(table: DataFrame, within: float | None) -> str:
    if within is None:
        return "Time to prove optimality"
    subject = "Time to" if "trace" in table else "Whole time of the runs that"
    is_sampled = any(any(_as_list(errors)) for errors in table.get("trace_errors", ()))
    mark = " (estimated)" if is_sampled else _estimated(table)
    return f"{subject} come within {100 * within:g}% of the best{mark}"


def _slowdowns(table: DataFrame, within: float | None) -> DataFrame:
    """Return cases x methods: the time over the case's best, or NaN where it was not solved."""
    times = table["runtime"]
    if within is None:
        solved = table["status"] == "optimal"
    else:
        best = table.groupby(["instance", "k"])["common_volume"].transform("max")
        level = best * (1 - max(within, OPTIMAL_GAP))
        solved = table["common_volume"] >= level
        if "trace" in table:
            # A trace is in its run's own measure, which sampling may set apart from the common one.
            own_level = (level / table["common_volume"] * table["hypervolume"]).fillna(0.0)
            times = list(map(_first_reached, table["trace"], own_level, times))
    seconds = table.assign(runtime=times)["runtime"].astype(float).clip(lower=_SHORTEST_SECONDS)
    timed = table.assign(runtime=seconds.where(solved))
    seconds = timed.groupby(["instance", "k", "seed", "method"])["runtime"].min().unstack()
    return seconds.div(seconds.min(axis=1), axis=0)


def _first_reached(trace: object, level: float, runtime: float) -> float:
    return min((step[0] for step in _as_list(trace) if step[1] >= level), default=runtime)


def _as_list(cell: object) -> list[Any]:
    """Read a cell of lists, which is text in a table that comes from results.csv."""
    if isinstance(cell, str):
        return json.loads(cell)
    return list(cell) if isinstance(cell, list | tuple | np.ndarray) else []


def _estimated(table: DataFrame) -> str:
    return " (estimated)" if "estimated" in table and table["estimated"].any() else ""
