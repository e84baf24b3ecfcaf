"""Parallel coordinates: an upright axis for each objective, and a line for each point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hssp.plot.canvas import CHOSEN, KEPT, OTHERS, legend_below, line_style
from hssp.plot.scene import Scene
from hssp.runtime.dtypes import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More lines than this only make a solid band.
_MAX_OTHERS = 2000
# Each axis needs so many inches, and the names of the rows need some more.
_AXIS_INCHES, _NAME_INCHES = 0.85, 1.6
# The axes are measured before the layout widens them, which this count allows for.
_LETTERS_PER_INCH = 17
_MAX_INCHES = 30


def inches_for(d: int) -> float:
    """Return the width at which so many axes are legible."""
    return min(d * _AXIS_INCHES + _NAME_INCHES, _MAX_INCHES)


def draw_parallel(ax: Axes, scene: Scene) -> None:
    """Draw each objective over its own range, with the best value at the top."""
    values = scene.everything() * scene.signs
    worst, best = values.max(axis=0) * scene.signs, values.min(axis=0) * scene.signs
    span = np.where(best != worst, best - worst, 1.0)
    others, label = scene.others, "not chosen"
    if len(others) > _MAX_OTHERS:
        others = np.random.default_rng(0).choice(others, _MAX_OTHERS, replace=False)
        label += f" (a sample of {_MAX_OTHERS:,})"
    _draw_lines(ax, (others - worst) / span, OTHERS, 0.5, 0.3, label)
    heights = (scene.chosen - worst) / span
    # A line is followed from its name by its colour, and by its dashes once the colours repeat.
    looks = [line_style(position) for position in range(len(scene.labels))]
    _draw_lines(ax, heights, CHOSEN, 1.6, 1.0, "chosen, in colour" if looks else "chosen", looks)
    if scene.is_kept.any():
        places = np.broadcast_to(np.arange(len(span)), heights[scene.is_kept].shape)
        kept = places.ravel(), heights[scene.is_kept].ravel()
        ax.plot(*kept, "o", ms=8, mfc="none", mec=KEPT, zorder=4, label="kept")
    _name_lines(ax, heights, scene.labels, looks)
    d = len(span)
    ax.plot((scene.ref - worst) / span, "x", color="black", label="reference point", zorder=4)
    for j in range(d):
        _draw_axis(ax, j, worst[j], best[j])
    letters = int(ax.bbox.width / ax.figure.dpi / d * _LETTERS_PER_INCH)
    is_slanted = any(
        len(word) > letters for name in scene.names for word in [*name.split(), "(min)"]
    )
    titles = scene.titles(width=24) if is_slanted else scene.titles("\n", letters)
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if is_slanted else {}
    ax.set_xticks(range(d), titles, fontsize="small", **slant)
    ax.set(xlim=(-0.45, d - 0.95), ylim=(-0.04, 1.04), yticks=[], ylabel="better →")
    ax.spines[:].set_visible(False)
    lines = max(title.count("\n") for title in titles) + 1
    legend_below(ax, columns=4, drop=11 * lines + (70 if is_slanted else 10))


def _name_lines(ax: Axes, heights: Floats, names: list[str], looks: list[dict[str, Any]]) -> None:
    """Write the names right of the last axis, in its order, and move them apart where they meet."""
    count, end = len(names), heights.shape[1] - 1
    inches = ax.bbox.height / ax.figure.dpi
    size = min(8.5, 0.75 * 72 * inches / max(count, 1))
    order, pitch = (
        heights[:count, -1].argsort(),
        min(1.45 * size / 72 / inches, 1 / max(count - 1, 1)),
    )
    # With the pitch taken off, places that keep their distance are those that never fall.
    steps = pitch * np.arange(count)
    wanted = heights[order, -1] - steps
    rising = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    for row, height in zip(order, rising.clip(0, 1 - pitch * (count - 1)) + steps, strict=True):
        line = {"arrowstyle": "-", "lw": 0.8, "relpos": (0, 0.5), "shrinkB": 0, "patchA": None}
        ax.annotate(
            names[row], (end, heights[row, -1]), (end + 0.3, height), va="center", size=size,
            color=looks[row]["color"], arrowprops=line | looks[row],
        )  # fmt: skip


def _draw_lines(
    ax: Axes,
    heights: Floats,
    colour: str,
    width: float,
    opacity: float,
    label: str,
    looks: Sequence[dict[str, Any]] = (),
) -> None:
    """Draw lines that fade as they get more. They are of one colour, unless each has a look."""
    from matplotlib.collections import LineCollection

    count, d = heights.shape
    fade = min(1.0, (20 / max(count, 1)) ** 0.4)
    # A lone objective has nothing to join, so each point becomes a dash.
    places = np.arange(d) if d > 1 else np.array([-0.01, 0.01])
    lines = np.stack(np.broadcast_arrays(places, heights), axis=-1)
    collection = LineCollection(list(lines), colors=colour, lw=width, alpha=opacity * fade)
    if looks:
        collection.set(**{name: [look[name] for look in looks] for name in looks[0]})
    ax.add_collection(collection)
    ax.plot([], [], color=looks[0]["color"] if looks else colour, lw=width, label=label)


def _draw_axis(ax: Axes, place: int, worst: float, best: float) -> None:
    from matplotlib.ticker import MaxNLocator

    low, high = sorted((worst, best))
    rounded = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
    ticks = [tick for tick in rounded if low <= tick <= high] or [low]
    ax.plot([place, place], [0, 1], color="black", lw=0.8, zorder=3)
    for tick in ticks:
        height = (tick - worst) / ((best - worst) or 1.0)
        ax.plot(place, height, "_", color="black", ms=5, zorder=3)
        ax.annotate(
            _tick_text(tick, high - low),
            (place, height),
            (-5, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            size="x-small",
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.8},
        )


def _tick_text(tick: float, span: float) -> str:
    """Write enough digits to tell neighbours apart, even beside a large offset."""
    digits = 4 + int(np.log10(max(abs(tick) / span, 1.0))) if span else 6
    return f"{0 if abs(tick) < 1e-9 * span else tick:.{max(digits, 6)}g}"
