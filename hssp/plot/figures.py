"""Whole figures, written to files with no display and none of pyplot's global state."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hssp.errors import InputError
from hssp.plot.canvas import literal
from hssp.plot.fronts import front
from hssp.plot.parallel import inches_for
from hssp.plot.runs import volume_against_k
from hssp.result import Discarded, Result
from hssp.runtime.dtypes import Floats
from hssp.runtime.extras import require
from hssp.runtime.whole_file import whole_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A figure shows no more panels than this.
MAX_PANELS = 12

_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".webp")
_PANEL_INCHES = (5.6, 4.6)
_MAX_ROW_INCHES = 24
_DOTS_PER_INCH = 130


class Solved(NamedTuple):
    """The arguments of `front` for one panel, and its name."""

    points: Floats
    result: Result | Discarded
    maximize: Any = None
    columns: Sequence[str] | None = None
    labels: Sequence[str] | None = None
    name: str = ""


def check_target(path: str | os.PathLike[str]) -> None:
    """Refuse, before any long work, a picture that could not be made."""
    require("matplotlib", "plot")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot draw {path}: its name must end in one of {' '.join(_SUFFIXES)}")
    check_writable(path)


def check_writable(path: str | os.PathLike[str]) -> None:
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.access(Path(path).parent, os.W_OK):
        raise InputError(f"cannot write {path}: its folder is missing or read-only")


@contextmanager
def panels(
    path: str | os.PathLike[str], solid: Sequence[bool], total: int = 0, min_inches: float = 0.0
) -> Iterator[list[Axes]]:
    """Yield a grid of axes, 3-D where `solid` says so, and then write their figure.

    A `total` above their number is noted as panels left out. Each is at least `min_inches` wide.
    """
    check_target(path)
    from matplotlib.figure import Figure

    width, height = max(_PANEL_INCHES[0], min_inches), _PANEL_INCHES[1]
    across = len(solid) if len(solid) <= 3 else math.ceil(math.sqrt(len(solid)))
    across = min(across, max(int(_MAX_ROW_INCHES // width), 1))
    down = math.ceil(len(solid) / across)
    figure = Figure((across * width, down * height), layout="constrained")
    if total > len(solid):
        figure.suptitle(f"{len(solid)} of {total:,} are shown")
    yield [
        figure.add_subplot(down, across, place, projection="3d" if is_solid else None)
        for place, is_solid in enumerate(solid, 1)
    ]
    with whole_file(path) as scratch:
        figure.savefig(scratch, dpi=_DOTS_PER_INCH)


def save_fronts(
    path: str | os.PathLike[str],
    solved: Sequence[Solved],
    total: int = 0,
    curve: Sequence[Result] = (),
) -> None:
    """Write a picture with a panel for each of the first `MAX_PANELS` solved sets.

    A `curve` over k gets a further panel.
    """
    shown = solved[:MAX_PANELS]
    solid = [len(one.result.ref) == 3 for one in shown] + [False] * bool(curve)
    inches = max((inches_for(len(one.result.ref)) for one in shown), default=0.0)
    with panels(path, solid, total or len(solved), inches) as grid:
        for ax, (points, result, maximize, columns, labels, name) in zip(grid, shown, strict=False):
            front(points, result, maximize=maximize, columns=columns, labels=labels, ax=ax)
            if name:
                ax.set_title(f"{literal(name)}\n{ax.get_title()}", fontsize="medium")
        if curve:
            volume_against_k(curve, ax=grid[-1])
