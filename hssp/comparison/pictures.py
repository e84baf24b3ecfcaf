"""The figures of a comparison."""

import math
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from hssp.comparison.rows import Row
from hssp.comparison.tables import MEASURES
from hssp.instances.library import Instance
from hssp.plot import convergence, performance_profile, quality_against_time
from hssp.plot.canvas import legend_below, literal
from hssp.plot.figures import MAX_PANELS, Solved, panels, save_fronts
from hssp.plot.runs import draw_volumes
from hssp.result import Progress, Result, Status

Item = TypeVar("Item")

FIGURE_FORMATS = ("png", "pdf", "svg")

_NAMES = ("quality-time", "performance-profile", "volume-k", "convergence", "fronts")


def remove_pictures(folder: Path, suffix: str) -> None:
    """Remove those of an earlier comparison, which would no longer match the tables.

    A figure in another format than this one or the default may be the user's own, and stays.
    """
    for name in _NAMES:
        for ending in (suffix, "png"):
            (folder / f"{name}.{ending}").unlink(missing_ok=True)


def write_pictures(
    folder: Path, suffix: str, table: pd.DataFrame, rows: list[Row], instances: list[Instance]
) -> None:
    import matplotlib

    # Publishers refuse the Type 3 fonts that Matplotlib embeds by default.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        _write_all([folder / f"{name}.{suffix}" for name in _NAMES], table, rows, instances)


def _write_all(
    paths: list[Path], table: pd.DataFrame, rows: list[Row], instances: list[Instance]
) -> None:
    quality, profile, volumes, progress, fronts = paths
    answers: dict[str, list[Row]] = {}
    for row, volume in zip(rows, table["common_volume"], strict=True):
        if row["hypervolume"] is not None:
            row = row | {"common_volume": volume}
            answers.setdefault(row["instance"], []).append(row)
    if not answers:
        return
    with panels(quality, [False]) as (ax,):
        quality_against_time(table, ax=ax)
    with panels(profile, [False, False]) as (left, right):
        performance_profile(table, ax=left)
        performance_profile(table, within=None, ax=right)
    shown = _spread([one for one in instances if one.name in answers])
    _write_volumes(volumes, table, shown, len(answers))
    _write_convergence(progress, [answers[one.name] for one in shown], len(answers))
    save_fronts(fronts, [_best(one, answers[one.name]) for one in shown], len(answers))


def _spread(items: list[Item]) -> list[Item]:
    count = min(len(items), MAX_PANELS)
    return [items[(2 * place + 1) * len(items) // (2 * count)] for place in range(count)]


def _write_volumes(path: Path, table: pd.DataFrame, shown: list[Instance], total: int) -> None:
    """Draw each method's mean volume over the seeds against k."""
    with panels(path, [False] * len(shown), total) as grid:
        for ax, instance in zip(grid, shown, strict=True):
            runs = table[table["instance"] == instance.name]
            for position, (method, own) in enumerate(runs.groupby("method", sort=False)):
                means = own.groupby("k")["common_volume"].mean().dropna()
                if len(means):
                    draw_volumes(ax, list(means.index), list(means), str(method), position)
            seeds = runs["seed"].nunique()
            label = "hypervolume" if seeds == 1 else f"mean hypervolume over {seeds} seeds"
            ax.set_ylabel(label + " (estimated)" * bool(runs["estimated"].any()))
            ax.set_title(literal(instance.name), fontsize="medium")
            legend_below(ax)


def _write_convergence(path: Path, answers: list[list[Row]], total: int) -> None:
    """Draw for each instance the run that has the most to show."""
    with panels(path, [False] * len(answers), total) as grid:
        for ax, rows in zip(grid, answers, strict=True):
            row = max(rows, key=lambda row: len({tuple(step[1:]) for step in row["trace"]}))
            events = [
                Progress(
                    volume, volume / (1 - gap) if gap < 1 else math.inf, gap, 0, seconds, error
                )
                for (seconds, volume, gap), error in zip(
                    row["trace"], row["trace_errors"], strict=True
                )
            ]
            convergence(events, ax=ax)
            title = f"{row['instance']}, k = {row['k']}, {row['method']}"
            if any(other["seed"] != row["seed"] for other in rows):
                title += f", seed {row['seed']}"
            ax.set_title(literal(title), fontsize="medium")


def _best(instance: Instance, rows: list[Row]) -> Solved:
    """Return the best subset for the instance's middle k."""
    ks = sorted({row["k"] for row in rows})
    rivals = (row for row in rows if row["k"] == ks[len(ks) // 2])
    row = max(rivals, key=lambda row: (row["common_volume"], -row["gap"]))
    indices = np.array(row["indices"], np.int64)
    result = Result(
        indices,
        instance.points[indices],
        status=Status(row["status"]),
        method=row["ran"],
        ref=instance.ref,
        stats={},
        **{name: row[name] for name in MEASURES},
    )
    name = f"{instance.name}, {row['method']}"
    return Solved(instance.points, result, instance.maximize, instance.columns, None, name)
