"""The numbers that the report's script draws, thinned so that the page stays small and quick."""

import math
from typing import Any, NamedTuple

import numpy as np

from hssp.result import Result
from hssp.runtime.dtypes import Floats, Ints
from hssp.shortlist.explanation import Explanation

# A page draws so many rows that were not chosen, and fewer where each takes many marks: a dot in
# each of three panels, or a line across more objectives than this.
_MAX_OTHERS, _MAX_FULL_OBJECTIVES = 10_000, 5
_MAX_LABEL_LENGTH = 80


class PlotData(NamedTuple):
    """Of the finite rows not chosen, `drawn` are in `json`. `beyond` of those miss the axes."""

    json: dict[str, Any]
    others: int
    drawn: int
    beyond: int


def plot_data(why: Explanation, rival: Result | None, parts: int) -> PlotData:
    """Gather the data of one of so many parts of a page. The chosen rows come first, in order."""
    background, ref = why._background, why.result.ref
    points, labels = background.points, background.labels
    is_finite = np.asarray(np.isfinite(points).all(axis=1))
    ordered = why.table.sort_values("order")["row"].to_numpy()
    chosen = ordered[is_finite[ordered]]
    own = rival.indices[is_finite[rival.indices]] if rival else chosen[:0]
    others = np.setdiff1d(np.flatnonzero(is_finite), chosen)
    cost = 2 if len(ref) == 3 else len(ref) / _MAX_FULL_OBJECTIVES
    room = int(_MAX_OTHERS / max(cost, parts / 3, 1))
    drawn = np.union1d(_sample(others, room), np.setdiff1d(own, chosen))
    rows = np.append(chosen, drawn)
    place = np.full(len(points) + 1, -1)  # The last entry is for the representative -1.
    place[rows] = np.arange(len(rows))
    shown, groups = points[rows], place[why.representative[rows]]
    is_needed = (groups >= 0) | np.isin(rows, np.append(chosen, own))
    ranges = [_range(column, is_needed, r) for column, r in zip(shown.T, ref, strict=True)]
    lows, highs = np.transpose(ranges)
    axes = zip(background.columns, background.signs, background.scales, ref, ranges, strict=True)
    json = {
        "axes": [
            {"name": name, "sign": sign, "isLog": scale == "log", "ref": corner, "range": limits}
            for name, sign, scale, corner, limits in axes
        ],
        "chosen": len(chosen),
        "rows": rows.tolist(),
        "labels": labels and [labels[row][:_MAX_LABEL_LENGTH] for row in rows],
        "values": shown.T.tolist(),
        "groups": groups.tolist(),
        "isExcluded": np.isin(rows, background.excluded).astype(int).tolist(),
        "counts": why.table.set_index("row")["stands_for"][chosen].tolist(),
        "rival": place[own].tolist(),
    }
    beyond = int(((shown < lows) | (shown > highs)).any(axis=1).sum())
    return PlotData(json | _shares(why, rival), len(others), len(drawn), beyond)


def _sample(rows: Ints, count: int) -> Ints:
    is_few = len(rows) <= count
    return rows if is_few else np.random.default_rng(0).choice(rows, count, replace=False)


def _range(column: Floats, is_needed: Any, ref: float) -> list[float]:
    """Span the needed rows, and the reference point and the other rows unless they lie far out."""
    values = np.append(column, ref)
    needed = column[is_needed] if is_needed.any() else values
    low, high = needed.min(), needed.max()
    if high > low:
        values = values[(values >= low - (high - low)) & (values <= high + (high - low))]
    return [float(values.min()), float(values.max())]


def _shares(why: Explanation, rival: Result | None) -> dict[str, Any]:
    background = why._background
    whole, error = background.whole

    def share(volume: float) -> float | None:
        return None if math.isnan(volume) else min(volume / (whole or math.inf), 1.0)

    return {
        "running": list(map(share, background.running.tolist())),
        "sizes": [
            {"k": k, "share": share(value), "bound": share(bound), "isEstimate": bool(own or error)}
            for k, (value, own), bound in background.sizes
        ],
        "rivalSize": rival and {"k": len(rival.indices), "share": share(rival.hypervolume)},
        "hasKeptRows": "kept" in why.result.stats,
        "isEstimate": bool(why.share_error),
    }
