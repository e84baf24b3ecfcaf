"""The table of a comparison as a user hands it back, perhaps with rows of their own added."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hssp.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_CASE = ["instance", "k"]


def checked_runs(table: DataFrame, *columns: str) -> DataFrame:
    """Return a copy in which every run with an answer has a value in each of these columns.

    An added row needs only its own ``hypervolume``: that serves as its ``common_volume``, and its
    ``ratio`` is to the same optimum or bound as those of the other runs on its instance and k.
    """
    if missing := [name for name in columns if name not in getattr(table, "columns", ())]:
        raise InputError(f"table must come from hssp.compare, but lacks {', '.join(missing)}")
    if table.empty:
        raise InputError("table has no rows")
    table = table.reset_index(drop=True)
    if "hypervolume" not in table:
        return table
    volumes = table["hypervolume"].astype(float)
    table["common_volume"] = table.get("common_volume", volumes).astype(float).fillna(volumes)
    if {"ratio", *_CASE} <= set(table.columns):
        table["ratio"] = _with_added_ratios(table)
    for name in columns:
        if (lacking := volumes.notna() & table[name].isna()).any():
            row = int(lacking.argmax())
            raise InputError(
                f"row {row} of the table (method {table['method'][row]}) has a hypervolume but no "
                f"{name}; fill it in, or drop the row"
            )
    return table


def _with_added_ratios(table: DataFrame) -> Series:
    ratios = table["ratio"].astype(float)
    targets = table.assign(target=table["common_volume"] / ratios).groupby(_CASE)["target"]
    return ratios.fillna(table["common_volume"] / targets.transform("min"))
