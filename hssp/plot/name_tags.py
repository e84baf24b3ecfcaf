"""Names beside points, which keep clear of each other however the figure is sized or turned."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patheffects import withStroke
from mpl_toolkits.mplot3d.proj3d import proj_transform

from hssp.runtime.dtypes import Floats

# A name is tried at these distances from its point, in typographic points, and in 16 directions.
_DISTANCES = (6, 14, 24, 36, 50, 66, 84)
_TURNS = np.pi / 8 * np.array(sorted(range(-7, 9), key=abs))
_MARKER_RADIUS = 4
_FEW_NAMES = 12


class NameTags(Artist):
    """Annotates points, and moves each name to the nearest free place whenever it is drawn.

    Places in the direction `side` are tried first. A name that had to move away gets a thin line.
    """

    def __init__(self, ax: Any, points: Floats, names: Sequence[str], side: Floats) -> None:
        super().__init__()
        self._points = points[: len(names)]
        turns = np.arctan2(side[1], side[0]) + _TURNS
        self._directions = np.tile(np.c_[np.cos(turns), np.sin(turns)], (len(_DISTANCES), 1))
        look = {
            "textcoords": "offset points", "ha": "center", "va": "center", "zorder": 6,
            "size": "small" if len(names) <= _FEW_NAMES else "x-small",
            "in_layout": False, "annotation_clip": False,
            "path_effects": [withStroke(linewidth=2.2, foreground="white")],
            "arrowprops": {"arrowstyle": "-", "lw": 0.5, "shrinkA": 0, "shrinkB": 3},
        }  # fmt: skip
        self._tags = [ax.annotate(name, (0, 0), (0, 0), **look) for name in names]
        self.set(zorder=5, in_layout=False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        flat, unit = self._points, renderer.points_to_pixels(1.0)
        if ax.name == "3d":
            flat = np.transpose(proj_transform(*flat.T, ax.get_proj())[:2])
        anchors, frame = ax.transData.transform(flat) / unit, ax.bbox.get_points() / unit
        centres, halves = anchors, np.full(anchors.shape, _MARKER_RADIUS)
        distances = np.repeat(_DISTANCES, len(_TURNS))[:, None]
        for tag, point, anchor in zip(self._tags, flat, anchors, strict=True):
            width, height, _ = renderer.get_text_width_height_descent(
                tag.get_text(), tag.get_fontproperties(), ismath=False
            )
            half = np.array([width / unit, max(height / unit, tag.get_size())]) / 2 + 1
            edge = self._directions / np.abs(self._directions).max(axis=1, keepdims=True)
            places = anchor + self._directions * distances + edge * half
            depths = half + halves - np.abs(places[:, None] - centres)
            overlaps = depths.clip(0).prod(axis=2).sum(axis=1)
            beyond = np.maximum(frame[0] - places + half, places + half - frame[1]).clip(0)
            best = int((overlaps + beyond @ (2 * half[::-1])).argmin())
            tag.xy, tag.xyann = tuple(point), tuple(places[best] - anchor)
            tag.arrow_patch.set_visible(best >= len(_TURNS))
            centres, halves = np.vstack([centres, places[best]]), np.vstack([halves, half])
