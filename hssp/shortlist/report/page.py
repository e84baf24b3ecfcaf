"""The words and tables of the report, and the writing of its file."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import hssp
from hssp.arguments.labels import flat_label
from hssp.arguments.names import name_of
from hssp.arguments.typed import scalar_of
from hssp.errors import InputError
from hssp.io.table.numerals import looks_numeric
from hssp.plot.figures import check_writable
from hssp.result import Result, use_text, volume_text
from hssp.runtime.dtypes import Floats
from hssp.runtime.extras import require
from hssp.runtime.whole_file import whole_file
from hssp.shortlist import wording
from hssp.shortlist.explanation import Explanation
from hssp.shortlist.report.plot_data import PlotData, plot_data
from hssp.shortlist.stability import MAX_SHIFT, NEARBY_POINTS
from hssp.shortlist.wording import listed, percent, rows_counted
from hssp.tolerances import OPTIMAL_GAP

#: A column's name, and its text for each chosen row in ascending positions.
Column = tuple[str, list[str]]

_SCALES = {None: "", "log": "by its logarithm", "utility": "by a utility function"}


class Part(NamedTuple):
    """One shortlist of a report, with what only its caller knows.

    `name` tells it from the other parts. `rival` is the reader's own pick, as `evaluate` judged it.
    """

    why: Explanation
    details: Sequence[Column] = ()
    name: str = ""
    rival: Result | None = None
    settings: Sequence[tuple[str, str]] = ()


def check_target(path: str | os.PathLike[str]) -> None:
    """Refuse, before any long work, a report that could not be written."""
    for module in ("plotly", "jinja2"):
        require(module, "plot", "the report")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write the report to {path}: its name must end in .html")
    check_writable(path)


def write_report(path: str | os.PathLike[str], parts: Sequence[Part], title: str | None) -> None:
    check_target(path)
    from jinja2 import Environment, StrictUndefined
    from plotly.offline import get_plotlyjs

    def text_of(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    page = environment.from_string(text_of("page.html")).render(
        title=title or "Shortlist",
        parts=[_view(part, len(parts)) for part in parts],
        nearby=NEARBY_POINTS,
        shift=f"{MAX_SHIFT:.0%}",
        version=hssp.__version__,
        styles=text_of("page.css"),
        scripts=[get_plotlyjs(), text_of("figures.js"), text_of("page.js")],
    )
    with whole_file(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="backslashreplace")


def cells_of(details: Any, why: Explanation) -> list[Column]:
    """Take the chosen rows from a caller's table of further columns."""
    try:
        table = pd.DataFrame(details)
    except (TypeError, ValueError) as error:
        raise InputError(f"details must be a DataFrame or a dict of columns: {error}") from None
    if len(table) != (n := len(why.representative)):
        raise InputError(f"details has {len(table)} rows but there are {n} points")
    chosen = table.iloc[why.result.indices]
    return [(flat_label(name), list(map(_cell_text, cells))) for name, cells in chosen.items()]


def _cell_text(cell: Any) -> str:
    value = scalar_of(cell)
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else str(value)


def _view(part: Part, parts: int) -> dict[str, Any]:
    why = part.why
    plots, lines = plot_data(why, part.rival, parts), list(_lines(why))
    return {
        "name": part.name,
        "headline": wording.coverage(why),
        "names": listed([line["name"] for line in lines]),
        "cards": list(_cards(part)),
        "caveats": list(wording.caveats(why)),
        "estimated": why.estimated,
        "has_labels": bool(why._background.labels),
        "lines": lines,
        "objectives": list(_objectives(why)),
        "details": list(_details(part)),
        "omissions": list(_omissions(why, plots)),
        "next_size": _next_size(why),
        "settings": [*part.settings, *_settings(why)],
        "plots": plots.json,
    }


def _objectives(why: Explanation) -> Iterator[dict[str, Any]]:
    background, result = why._background, why.result
    for j, column in enumerate(background.points.T):
        ref, *cells = _numbers([result.ref[j], *result.points[:, j]], column)
        yield {
            "name": background.columns[j],
            "sense": "lower" if background.signs[j] > 0 else "higher",
            "scale": _SCALES[background.scales[j]],
            "ref": ref,
            "cells": cells,
        }


def _numbers(values: list[float], column: Floats) -> list[str]:
    """Write six digits, or more where an objective's values differ only in the later ones."""
    finite = column[np.isfinite(column)]
    spread = float(np.ptp(finite)) if len(finite) else 0.0
    extra = int(math.log10(max(np.abs(finite).max() / spread, 1))) if 0 < spread < math.inf else 0
    rounded = (float(f"{value:.{6 + extra}g}") if abs(value) < 1e6 else value for value in values)
    return [f"{value:,.{12 + extra}g}" for value in rounded]


def _details(part: Part) -> Iterator[dict[str, Any]]:
    """Yield the further columns, without those that the table has as objectives or labels."""
    background, rows = part.why._background, part.why.result.indices
    labels = background.labels and [background.labels[row] for row in rows]
    for name, cells in part.details:
        if name not in background.columns and cells != labels:
            is_number = all(map(looks_numeric, filter(None, cells)))
            yield {"name": name, "cells": cells, "is_number": is_number}


def _lines(why: Explanation) -> Iterator[dict[str, Any]]:
    """Yield the chosen rows in their order. `place` is a row's position in the caller's columns."""
    background, stats = why._background, why.result.stats
    whole, kept = background.whole.value or math.inf, set(stats.get("kept", ()))
    table = why.table.assign(error=why.contribution_error, place=range(len(why.table)))
    for one, running in zip(
        table.sort_values("order").itertuples(), background.running, strict=True
    ):
        error = f" ± {percent(one.error / whole, is_limit=True)}" if one.error else ""
        yield {
            "order": one.order,
            "row": one.row,
            "place": one.place,
            "name": name_of(one.row, background.labels),
            "marks": ["kept"] * (one.row in kept) + ["outside the limits"] * (not one.stands_for),
            "contribution": percent(min(one.contribution / whole, 1.0)) + error,
            "volume": volume_text(one.contribution, one.error, 6),
            "running": percent(min(running / whole, 1.0)),
            "stands_for": rows_counted(one.stands_for),
            "stability": wording.stability_text(one.stability),
            "bar": 0 if math.isnan(one.stability) else round(100 * one.stability),
        }


def _cards(part: Part) -> Iterator[tuple[str, str, str]]:
    """Yield the questions that a meeting will ask, each with a short and a full answer."""
    why, table = part.why, part.why.table
    yield "Is there a better choice?", _standing(why.result), wording.quality(why.result)
    firm = f"{(table['stability'] == 1).sum():,} of {rows_counted(len(table))} held firm"
    answer = firm + " (estimated)" * ("stability" in why.estimated)
    answer = answer if why._background.trials else "Not known"
    yield "Does it depend on the reference point?", answer, wording.firmness(why)
    if rival := part.rival:
        sentence = " ".join(wording.own_pick(rival, why._background.labels))
        yield "How good is your own pick?", _standing(rival), sentence


def _standing(result: Result) -> str:
    if result.gap <= OPTIMAL_GAP:
        return "Proved to be the best"
    best = result.stats.get("best_hypervolume", 0.0)
    if best >= result.upper_bound * (1 - OPTIMAL_GAP) and not result.hypervolume_error:
        return f"{percent(result.gap)} short of the best"
    about = "about " * bool(result.hypervolume_error)
    return f"Within {about}{percent(result.gap, is_limit=True)} of the best"


def _omissions(why: Explanation, plots: PlotData) -> Iterator[str]:
    if plots.drawn < plots.others:
        yield (
            f"The plot is thinned: it shows every chosen row, and a random sample of "
            f"{plots.drawn:,} of the {plots.others:,} others. All figures count every row."
        )
    if plots.beyond:
        yield f"The axes leave out {rows_counted(plots.beyond)} far outside the reference point."
    if unusable := int((~np.isfinite(why._background.points).all(axis=1)).sum()):
        yield f"The plot leaves out {rows_counted(unusable)} with a missing or infinite value."


def _next_size(why: Explanation) -> str:
    """Say what the nearest sizes on either side would cover."""
    sizes, whole, k = why._background.sizes, why._background.whole, len(why.table)
    near = [one for one in sizes if one.k < k][-1:] + [one for one in sizes if one.k > k][:1]
    if not near or not whole.value:
        return ""
    shares = [
        "about " * bool(one.volume.error or whole.error)
        + f"{percent(min(one.volume.value / whole.value, 1.0))} with {rows_counted(one.k)}"
        for one in near
    ]
    rule = " under the constraints" * ("constraints" in why.result.stats)
    return f"The best choices that were found{rule} cover {listed(shares)}."


def _settings(why: Explanation) -> Iterator[tuple[str, str]]:
    result, background = why.result, why._background
    n, missing = len(why.representative), background.missing_rows
    is_outside = ~((result.ref - background.points) * background.signs > 0).all(axis=1)
    counts = {
        "with a missing value": len(missing),
        "excluded": len(np.setdiff1d(background.excluded, missing)),
        "outside the reference point": int(
            np.delete(is_outside, np.union1d(missing, background.excluded)).sum()
        ),
    }
    parts = [f"{count:,} {words}" for words, count in counts.items() if count]
    yield "Rows", f"{n:,}" + f", among them {listed(parts)}" * bool(parts)
    if kept := result.stats.get("kept"):
        yield "Kept rows", listed([name_of(row, background.labels) for row in kept])
    for use in result.stats.get("constraints", ()):
        yield "Constraint", use_text(use)
    method = "given by the user" if result.method == "given" else result.method
    yield "Method", f"{method}, in {result.runtime:.3g} s"
    yield "Status", result.status.replace("time_limit", "stopped at the time limit")
    yield "Volume of the chosen rows", volume_text(result.hypervolume, result.hypervolume_error, 8)
    yield "Upper bound for this size", f"{result.upper_bound:.8g}"
    yield "Volume of all rows", volume_text(*background.whole, 8)
