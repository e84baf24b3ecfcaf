"""What all pictures share: axes to draw on, colours, and text that stays text."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from hssp.errors import InputError
from hssp.runtime.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CHOSEN = "#d55e00"
COVERED = "#0072b2"
KEPT = "#000000"
OTHERS = "#555555"

# Colours that stay apart for colour-blind readers, and shapes that stay apart in grey print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^Dv<>PX"
_DASHES = ("-", "--", "-.", ":")

_NOT_IN_XML = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ZERO_WIDTH_SPACE = "\u200b"


def axes(ax: Axes | None, solid: bool = False, min_inches: float = 0.0) -> Any:
    """Return the caller's axes, or new ones of some width. `solid` asks for three dimensions."""
    require("matplotlib", "plot")
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(layout="constrained")
        figure.set_figwidth(max(figure.get_figwidth(), min_inches))
        return figure.add_subplot(projection="3d" if solid else None)
    if ax.name == "3d" and not solid:
        raise InputError("this picture is flat, but ax has projection='3d'")
    return ax


def style(position: int) -> dict[str, Any]:
    """Return the look of the series at this position."""
    return {
        "color": _COLOURS[position % len(_COLOURS)],
        "marker": _MARKERS[position % len(_MARKERS)],
        "linestyle": _DASHES[position % len(_DASHES)],
    }


def line_style(position: int) -> dict[str, Any]:
    """Return the look of one of many lines without markers, which go through every combination."""
    turn, place = divmod(position, len(_COLOURS))
    return {"color": _COLOURS[place], "linestyle": _DASHES[turn % len(_DASHES)]}


def logarithmic_x(ax: Axes, low: float, high: float) -> None:
    """Span this range with a margin, and at least two labelled powers of ten."""
    first = math.floor(math.log10(low))
    low, high = low / 1.3, high * 1.3
    if high < 10.0 ** (first + 2):
        low, high = min(low, 10.0**first), max(high, 10.0 ** (first + 1))
    ax.set(xscale="log", xlim=(low, high))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")


def literal(text: object) -> str:
    """Return a text that Matplotlib draws as it is, in any format and in a legend."""
    shown = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], str(text)).replace("$", r"\$")
    # A legend leaves out a label that starts with an underscore.
    return _ZERO_WIDTH_SPACE + shown if shown.startswith("_") else shown


def shortened(text: str, length: int) -> str:
    """Leave out the middle of a long name, since its end often holds a unit or a number."""
    end = length // 3
    return text if len(text) <= length else f"{text[: length - end - 1]}…{text[-end:]}"


def legend_below(ax: Axes, columns: int = 3, drop: float = 36) -> None:
    """Put the legend `drop` points under the axes, where it hides no data."""
    from matplotlib.transforms import offset_copy

    if ax.get_legend_handles_labels()[0]:
        below = offset_copy(ax.transAxes, ax.figure.figure, y=-drop, units="points")
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=columns,
            frameon=False,
            fontsize="small",
        )
