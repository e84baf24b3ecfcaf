"""The table of a comparison's rows, and the files that hold it and its summary."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hssp.comparison.common_measure import common_volumes
from hssp.comparison.latex import as_latex
from hssp.comparison.rows import Row
from hssp.comparison.summary import summarize
from hssp.errors import InputError
from hssp.instances.claims import is_above
from hssp.instances.library import Instance, family_of
from hssp.io.writing import csv_line, spreadsheet_text
from hssp.runtime.whole_file import whole_file
from hssp.tolerances import OPTIMAL_GAP, just_below

_COLUMNS = (
    *("instance", "n", "d", "k", "method", "seed", "status"),
    *("hypervolume", "ratio", "ratio_to", "upper_bound", "gap", "runtime"),
    *("ran", "message", "indices", "ref", "versions"),
    *("hypervolume_error", "likely_gap", "common_volume", "estimated", "trace", "trace_errors"),
    "family",
)
MEASURES = ("hypervolume", "upper_bound", "gap", "runtime", "hypervolume_error", "likely_gap")


def tabulate(rows: list[Row], instances: list[Instance]) -> pd.DataFrame:
    """Give each row its ratio to the best that any row, or the manifest, knows of its case."""
    table = pd.DataFrame(rows).astype(dict.fromkeys(MEASURES, float))
    claims = [one for one in instances if one.indices is not None and len(one.indices)]
    _refuse_beaten_bounds(table, claims)
    known = pd.DataFrame(
        [
            (one.name, one.k, one.hypervolume, one.hypervolume_error, one.upper_bound)
            for one in claims
        ],
        columns=["instance", "k", "hypervolume", "hypervolume_error", "upper_bound"],
    )
    pooled = pd.concat([table[known.columns], known]) if len(known) else table
    # Only an exact volume can show that a bound is the optimum.
    pooled = pooled.assign(hypervolume=_exact_volumes(pooled))
    cases = pooled.groupby(["instance", "k"])
    best = cases["hypervolume"].transform("max").to_numpy()[: len(table)]
    bound = cases["upper_bound"].transform("min").to_numpy()[: len(table)]
    proved = best >= bound * (1 - OPTIMAL_GAP)
    common = common_volumes(table, instances)
    table["estimated"] = common.notna()
    volume = table["common_volume"] = common.fillna(table["hypervolume"])
    # A user's function gives no bound, so its case may have none.
    best_found = table.groupby(["instance", "k"])["common_volume"].transform("max")
    target = np.select([proved, bound < np.inf], [best, bound], best_found)
    ratio = (volume / target).mask(volume == target, 1.0)
    # The rays' noise may neither make a subset pass for the optimum nor hide one that is.
    is_optimum = proved & (_exact_volumes(table) >= best * (1 - OPTIMAL_GAP))
    sampled_ratio = ratio.clip(upper=just_below(1.0)).mask(is_optimum, 1.0)
    table["ratio"] = ratio.mask(table["estimated"] & (bound < np.inf), sampled_ratio)
    kinds = [volume.isna(), proved, bound < np.inf]
    table["ratio_to"] = np.select(kinds, ["", "optimum", "bound"], "best")
    families = {one.name: one.family or family_of(one.name) for one in instances}
    table["family"] = table["instance"].map(families)
    return table[list(_COLUMNS)]


def _exact_volumes(runs: pd.DataFrame) -> pd.Series:
    return runs["hypervolume"].mask(runs["hypervolume_error"].to_numpy() > 0)


def _refuse_beaten_bounds(table: pd.DataFrame, claims: list[Instance]) -> None:
    named = {one.name: one for one in claims}
    for run in table[table["instance"].isin(named)].itertuples():
        one: Any = named[run.instance]
        if run.k <= one.k and is_above(run.hypervolume, run.hypervolume_error, one.upper_bound):
            raise InputError(
                f"the manifest's entry {one.name} claims that no {one.k} rows exceed the volume "
                f"{one.upper_bound:.12g}, but {run.method} found rows with {run.hypervolume:.12g}; "
                "correct the entry"
            )


def write_tables(folder: Path, table: pd.DataFrame, keys: list[str]) -> None:
    summary = summarize(table, keys)
    _write(folder / "results.csv", _csv_lines(table))
    _write(folder / "summary.csv", _csv_lines(summary))
    _write(folder / "summary.tex", [as_latex(summary, keys)])


def _write(path: Path, lines: Iterable[str]) -> None:
    with (
        whole_file(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        file.writelines(lines)


def _csv_lines(table: pd.DataFrame) -> Iterator[str]:
    yield csv_line(table.columns)
    for row in table.itertuples(index=False):
        yield csv_line(map(_cell, row))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return spreadsheet_text(value)
    return "" if value != value else value
