"""Rows that hold numbers and yet may be no candidates: summaries, unfinished or hidden rows."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from hssp.arguments.labels import warn
from hssp.io.table.column_names import brief, describe, flag, leaving_out_advice, listing
from hssp.io.table.numerals import looks_numeric
from hssp.io.table.table import Table
from hssp.runtime.dtypes import Floats

# In a longer table, summaries are looked for only among so many rows at its end.
_MAX_SEARCHED_ROWS = 500
_MAX_CLOSING_ROWS = 10
_KEPT = "read like any other; remove what is only a summary"
_STATE_NAMES = frozenset({"state", "status", "trial_state", "trial_status"})
_FINISHED = frozenset({"complete", "completed"})
_UNFINISHED = frozenset("pruned fail failed running waiting early_stopped abandoned".split())


class _Statistic(NamedTuple):
    """Each cell of such a row is one of the `functions` of its column, to within `tolerance`."""

    words: str
    functions: tuple[Callable[..., Any], ...]
    tolerance: float = 0.02
    #: Whether the word is so likely a label that it alone is no cause for a warning.
    needs_proof: bool = False


def _sample_deviation(values: Floats, axis: int) -> Any:
    return np.std(values, axis, ddof=1)


def _count(values: Floats, axis: int) -> Any:
    return np.full(values.shape[1], len(values))


_MIN = _Statistic("min|minimum|lowest", (np.min,), 0)
_MAX = _Statistic("max|maximum|highest", (np.max,), 0)
_EXTREME = _Statistic("ideal|utopia|nadir|anti-ideal|best|worst|target", (np.min, np.max), 0)
_SUM = _Statistic("totals?|subtotal|sum|summe|gesamt", (np.sum,))
_STATISTICS = [
    _MIN,
    _MAX,
    _EXTREME,
    _SUM,
    _Statistic("mean|average|avg|mittelwert", (np.mean,)),
    _Statistic("median", (np.median,)),
    _Statistic(r"sd|st(?:d|andard)?\.? ?dev(?:iation)?|std", (np.std, _sample_deviation)),
    _Statistic("range", (np.ptp,), needs_proof=True),
    *(_Statistic(f"{q}%", (partial(np.percentile, q=q),), needs_proof=True) for q in (25, 50, 75)),
    _Statistic("count", (_count,), 0, needs_proof=True),
]
_UNNAMED = _Statistic("", (np.min, np.max, np.sum, np.mean), 1e-9)
_WORDS = "|".join(f"({statistic.words})" for statistic in _STATISTICS)
_MENTION = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
_SUMMARY = re.compile(
    rf"(?:(?:grand|overall|column) )?(?:{_WORDS})(?: (?:point|values?|row))?[.:]?",
    re.IGNORECASE,
)


def rows_before_summaries(
    table: Table, objectives: list[int], points: Floats, labels: list[str] | None
) -> int:
    """Return how many rows stand before closing ones that provably summarise them.

    Any other row that may be a summary stays a point. A warning names the rows of either kind.
    """
    n = len(points)
    searched = range(max(0, n - _MAX_SEARCHED_ROWS), n)
    words = labels[searched.start :] if labels else [""] * len(searched)
    if 0 not in objectives:
        # The word may stand in a first column that is no label, such as a numbered one.
        is_numbered = looks_numeric(table.cells(0)[0])
        for back in range(-min(n, _MAX_CLOSING_ROWS), 0):
            if (is_numbered or not words[back]) and _SUMMARY.fullmatch(table.cells(back)[0]):
                words[back] = table.cells(back)[0]
    matches = (
        (row, word and _SUMMARY.fullmatch(word)) for row, word in zip(searched, words, strict=True)
    )
    found = {row: match for row, match in matches if match}
    if not found and labels:
        _doubt_last_row(table, points, words)
    if not found or len(found) == n:
        return n
    proved = set(_proved_summaries(points, found))
    end = n
    while end - 1 in found:
        end -= 1
    closing = range(end, n)
    if len(closing) == len(proved) == len(found):
        _warn_of(table, found, list(closing), "left out, as a summary of the others")
        return end
    others = np.delete(points, list(found), axis=0)
    likely = [row for row in closing if _may_summarise(points[row], others, found[row], words)]
    if doubtful := sorted(proved.union(likely)):
        _warn_of(table, found, doubtful, _KEPT)
    return n


def _doubt_last_row(table: Table, points: Floats, labels: list[str]) -> None:
    """Warn of a summary that is called "best of all", say, or that alone has no label."""
    mention = _MENTION.search(labels[-1])
    if mention or (not labels[-1] and all(labels[:-1])):
        if _has_statistic(points[-1], points[:-1], _statistic(mention) if mention else _UNNAMED):
            warn(f"{table.place(-1)}: the row {brief(labels[-1])} is {_KEPT}")


def _statistic(match: re.Match[str]) -> _Statistic:
    return _STATISTICS[(match.lastindex or 0) - 1]


def _proved_summaries(points: Floats, found: dict[int, re.Match[str]]) -> Iterator[int]:
    """Yield the rows that have their statistic of all others, or of those since the last such."""
    everything, start = np.delete(points, list(found), axis=0), 0
    for _, pairs in groupby(enumerate(found), lambda pair: pair[1] - pair[0]):
        rows = [row for _, row in pairs]
        bases = [everything, points[start : rows[0]]]
        for row in rows:
            if any(_has_statistic(points[row], base, _statistic(found[row])) for base in bases):
                yield row
        start = rows[-1] + 1


def _has_statistic(values: Floats, base: Floats, statistic: _Statistic) -> bool:
    base = base[np.isfinite(base).all(axis=1)]
    if len(base) < 2:
        return False
    with np.errstate(all="ignore"):
        expected = np.array([function(base, axis=0) for function in statistic.functions])
        is_close = np.isclose(values, expected, rtol=statistic.tolerance, atol=0)
    return bool(is_close.any(axis=0).all())


def _may_summarise(values: Floats, others: Floats, match: re.Match[str], labels: list[str]) -> bool:
    """Tell a summary that was rounded or set by hand from a design that is called "max"."""
    statistic = _statistic(match)
    if statistic.needs_proof or (statistic is not _SUM and labels.count(match[0]) > 1):
        return False  # A word that repeats is a category, such as a kind of pooling.
    is_lowest, is_highest = ~(others < values).any(axis=0), ~(others > values).any(axis=0)
    at_the_edge = {_MIN: is_lowest, _MAX: is_highest, _EXTREME: is_lowest | is_highest}
    return statistic not in at_the_edge or (len(others) > 1 and bool(at_the_edge[statistic].all()))


def _warn_of(table: Table, found: dict[int, re.Match[str]], rows: list[int], fate: str) -> None:
    names = listing([found[row][0] for row in rows])
    subject = f"the row {names} is" if len(rows) == 1 else f"the rows {names} are each"
    warn(f"{table.place(rows[0])}: {subject} {fate}")


def state_of(cell: str) -> str:
    """Return a trial's state in one spelling, as Optuna writes "PRUNED" or "TrialState.PRUNED"."""
    return cell.rpartition(".")[2].lower()


def is_state(cell: str) -> bool:
    return state_of(cell) in _FINISHED or state_of(cell) in _UNFINISHED


def state_column(table: Table, sample: list[list[str]]) -> int | None:
    """Return the column that says whether each trial ran to its end, if there is one."""
    named = (j for j, name in enumerate(table.names or ()) if name.lower() in _STATE_NAMES)
    return next((j for j in named if any(map(is_state, sample[j]))), None)


def warn_of_unfinished_rows(
    table: Table, points: Floats, column: int, states: list[str], declared: tuple[str, ...]
) -> None:
    """Warn of trials that were pruned or failed, and hold a value all the same."""
    unfinished = {state for state in set(states) if state_of(state) in _UNFINISHED}
    if not unfinished:
        return
    is_unfinished = np.array([state in unfinished for state in states])
    rows = np.flatnonzero(is_unfinished & ~np.isnan(points).any(axis=1)).tolist()
    if rows:
        words = list(dict.fromkeys(states[row] for row in rows))
        warn(
            f"{table.name}: {describe(column, table.names)} says that {len(rows)} of {len(points)} "
            f"rows are not complete ({listing(words)}), yet they have values and can be chosen; "
            f"the first is {table.row_name(rows[0])}; pass over them with "
            + flag("--missing-values", [*declared, *words])
        )


def warn_of_infeasible_rows(table: Table, values: dict[int, Floats]) -> None:
    """`values` has the columns of the constraints that the file declares."""
    tests = [one.is_violated(values[one.column]) for one in table.schema.constraints]
    if tests and len(rows := np.flatnonzero(np.any(tests, axis=0))):
        warn(
            f"{table.name}: {len(rows)} of {len(table)} rows are infeasible, as they violate a "
            f"constraint, yet they can be chosen; the first is {table.row_name(rows.item(0))}; "
            "remove them if only feasible rows count"
        )


def warn_of_hidden_cells(table: Table, objectives: list[int]) -> None:
    """Warn of rows, and of these objectives, that the user does not see in the spreadsheet."""
    lines = table.schema.hidden_lines
    rows = [row for row, line in enumerate(table.positions) if line in lines] if lines else []
    columns = [j for j in objectives if j in table.schema.hidden_columns]
    if rows:
        warn(
            f"{table.name}: {len(rows)} of {len(table)} rows are hidden or filtered out, but are "
            f"read as points; the first is {table.row_name(rows[0])}; copy the visible rows to a "
            "new sheet if only they count"
        )
    if columns:
        warn(
            f"{table.name}: {len(columns)} of {len(objectives)} objectives are hidden columns; the "
            f"first is {describe(columns[0], table.names)}"
            + leaving_out_advice([j for j in objectives if j not in columns], table.names)
        )
