"""The front with its chosen points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_matrix
from hssp.plot import staircase
from hssp.plot.canvas import CHOSEN, COVERED, KEPT, OTHERS, axes, legend_below
from hssp.plot.parallel import draw_parallel, inches_for
from hssp.plot.scene import Scene
from hssp.result import Discarded, Result, Status, gap_text, volume_text
from hssp.runtime.dtypes import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FACE_COLOURS = ("#5b9fcb", "#9cc6e2", "#deedf7")


def front(
    points: ArrayLike,
    result: Result | Discarded,
    *,
    maximize: Any = None,
    columns: Sequence[object] | None = None,
    labels: Sequence[object] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the points, the chosen ones and what they dominate, in the caller's units.

    Two objectives give a staircase, three give boxes, and any other number parallel coordinates.

    Parameters
    ----------
    points, result
        What `hssp.solve` took and returned. Rows with an infinite value are left out.
        Kept rows get a ring. Of a result of `hssp.discard`, the rows that remain are the chosen.
    maximize
        As for `hssp.solve`. By default the senses are read from the side of the reference point on
        which the chosen rows lie.
    columns
        The objectives' names with their units, such as ``"mass [kg]"``; by default a
        DataFrame's own.
    labels
        A name for each row; by default a DataFrame's index, or else the row's position. The names
        of up to 40 chosen rows are written beside them.
    ax
        Where to draw. For three objectives, axes without ``projection="3d"`` get parallel
        coordinates.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Notes
    -----
    It draws O(n) markers or lines, and in three objectives the faces of the k boxes in O(k^2).

    Boxes are seen from the best corner, and dominated points show through them. Parallel
    coordinates have the best values at the top, and at most 2,000 of the rows that were not chosen.
    An objective whose median distance to the reference point is under 1/10,000 of its largest is
    drawn, and titled, as the logarithm of that distance.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> import hssp
    >>> points = [[1, 4], [2, 2], [3, 1.5], [4, 1]]
    >>> front(points, hssp.solve(points, 2, ref=5), columns=["cost", "mass"]).get_xlabel()
    'cost (min)'
    """
    scene = Scene.of(points, result, maximize, columns, labels).legible()
    d = len(scene.ref)
    ax = axes(ax, solid=d == 3, min_inches=inches_for(d))
    if ax.name == "3d":
        _draw_boxes(ax, scene)
    elif d == 2:
        _draw_staircase(ax, scene)
    else:
        draw_parallel(ax, scene)
    ax.set_title(_title(result, len(as_matrix(points))), fontsize="medium")
    return ax


def _title(result: Result | Discarded, n: int) -> str:
    count, is_optimal = f"{len(result.indices):,} of {n:,} points", result.status == Status.OPTIMAL
    if isinstance(result, Discarded):
        verdict = "optimal" if is_optimal else f"gap {100 * result.gap:.2g}%"
        return f"{count} dropped: loss {volume_text(result.loss, result.loss_error, 6)}, {verdict}"
    verdict = "optimal" if is_optimal else f"gap {gap_text(result, 2)}"
    volume = volume_text(result.hypervolume, result.hypervolume_error, 6)
    between = "\n" if result.hypervolume_error or result.likely_gap < result.gap else " "
    return f"{count}: volume {volume},{between}{verdict}"


def _draw_staircase(ax: Axes, scene: Scene) -> None:
    corners = staircase.outline(*scene.boxes()) * scene.signs
    ax.fill(*corners.T, facecolor=_FACE_COLOURS[2], edgecolor=COVERED, lw=0.8, label="dominated")
    _draw_points(ax, scene)
    ax.plot(*scene.ref, "x", color="black", label="reference point")
    # Names go on the dominated side, where no other point of the front lies.
    _name_points(ax, scene, scene.signs)
    _point_to_better(ax, *(scene.signs > 0))
    ax.set(**dict(zip(("xlabel", "ylabel"), scene.titles(), strict=True)))
    legend_below(ax, columns=3 if scene.is_kept.any() else 4)


def _point_to_better(ax: Axes, is_left: bool, is_down: bool) -> None:
    """Put an arrow at the better end of each axis, in line with the axis's title."""
    look: dict[str, Any] = {"size": "small", "color": OTHERS, "annotation_clip": False}
    arrows = {True: "← better", False: "better →"}
    ax.annotate(
        arrows[is_left], (not is_left, 0.5), xycoords=("axes fraction", ax.xaxis.label),
        ha="left" if is_left else "right", va="center", **look,
    )  # fmt: skip
    ax.annotate(
        arrows[is_down], (0.5, not is_down), xycoords=(ax.yaxis.label, "axes fraction"),
        ha="center", va="bottom" if is_down else "top", rotation=90, **look,
    )  # fmt: skip


def _name_points(ax: Axes, scene: Scene, side: Floats) -> None:
    from hssp.plot.name_tags import NameTags

    NameTags(ax, scene.chosen, scene.labels, side)


def _draw_boxes(ax: Any, scene: Scene) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    ax.computed_zorder = False
    boxes, ref = scene.boxes()
    for axis, colour in enumerate(_FACE_COLOURS):
        if faces := [face * scene.signs for face in staircase.faces(boxes, ref, axis)]:
            width = min(0.6, 6 / np.sqrt(len(faces)))
            ax.add_collection(Poly3DCollection(faces, fc=colour, ec="#1f4e6b", lw=width, zorder=1))
    _draw_points(ax, scene)
    _name_points(ax, scene, np.ones(2))
    # Every axis runs from worst to best, which puts the reference point in the far corner.
    values = scene.everything() * scene.signs
    worst, best = values.max(axis=0), values.min(axis=0)
    best = np.where(best < worst, best, worst - np.maximum(1, np.abs(worst)))
    for j, (name, title) in enumerate(zip("xyz", scene.titles(width=30), strict=True)):
        sense = "lower" if scene.signs[j] > 0 else "higher"
        ax.set(**{f"{name}lim": scene.signs[j] * np.array([worst[j], best[j]])})
        getattr(ax, f"set_{name}label")(f"{title}\n{sense} is better", size="small", labelpad=8)
    ax.set_proj_type("ortho")
    ax.view_init(elev=28, azim=40)
    ax.set_box_aspect((1, 1, 0.9), zoom=0.9)
    ax.locator_params(nbins=5)
    ax.tick_params(labelsize="small")
    legend_below(ax, drop=14)


def _draw_points(ax: Axes, scene: Scene) -> None:
    """Draw the markers, smaller as they get more. The legend shows them at full size."""
    layers = ((scene.others, OTHERS, 3.5, "not chosen"), (scene.chosen, CHOSEN, 6.5, "chosen"))
    for points, colour, largest, label in layers:
        look: dict[str, Any] = {"marker": "o", "linestyle": "", "color": colour, "mew": 0}
        scale = min(1.0, (40 / max(len(points), 1)) ** 0.22)
        # A crowd that was not chosen must not hide the boxes behind it.
        crowd: dict[str, Any] = {
            "alpha": scale if colour == OTHERS else 1.0,
            "rasterized": len(points) > 5000,
        }
        ax.plot(*points.T, ms=largest * scale, zorder=3, **crowd, **look)
        ax.plot(*points[:0].T, ms=largest, label=label, **look)
    if scene.is_kept.any():
        ax.plot(
            *scene.chosen[scene.is_kept].T, "o", ms=11, mfc="none", mec=KEPT, zorder=4, label="kept"
        )
