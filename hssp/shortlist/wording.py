"""An explanation in plain words, as the summary and the report both say it."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from hssp.arguments.names import name_of
from hssp.result import Result, volume_text
from hssp.runtime.columns import aligned
from hssp.shortlist.stability import MAX_SHIFT, NEARBY_POINTS
from hssp.tolerances import OPTIMAL_GAP

if TYPE_CHECKING:
    from hssp.shortlist.explanation import Explanation

# A sentence names so many rows, and counts the others.
_MAX_NAMED = 12
_MAX_LINES, _LINE_LENGTH = 100, 100


def percent(share: float, is_limit: bool = False) -> str:
    """Write a share so that only 0 reads as 0% and only 1 as 100%. A limit is rounded up."""
    if math.isnan(share):
        return "unknown"
    margin = min(share, 1 - share)
    if margin < 1e-12:
        return f"{round(100 * share)}%"
    digits = max(1, math.ceil(-math.log10(100 * margin)))
    rounded = math.ceil(100 * share * 10**digits - 1e-6) / 10**digits if is_limit else 100 * share
    return f"{rounded:.{digits}f}" + "%"


def stability_text(share: float) -> str:
    return "unknown" if math.isnan(share) else f"{share:.0%}"


def rows_counted(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """Join the first few names as in a sentence."""
    most = _MAX_NAMED
    words = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else names
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def wrapped(sentences: Iterable[str]) -> Iterator[str]:
    """Yield the lines for a terminal. They break at no hyphen, since labels have those."""
    for sentence in sentences:
        yield from textwrap.wrap(sentence, _LINE_LENGTH, break_on_hyphens=False)


def coverage(why: Explanation) -> str:
    """Say which share of the whole volume the chosen rows cover."""
    k, n = len(why.table), len(why.representative)
    if not why._background.whole.value:
        return "No row is better than the reference point in every objective, so none has a volume."
    share = percent(why.share)
    if why.share_error:
        share = f"an estimated {share} (+/- {percent(why.share_error, is_limit=True)})"
    subject = "This row covers" if k == 1 else f"These {k:,} rows cover"
    excluded = len(why._background.excluded)
    everyone = f"all {rows_counted(n - excluded)}" + " not excluded" * bool(excluded)
    return f"{subject} {share} of the volume of {everyone}."


def quality(result: Result) -> str:
    """Say how far some rows are from the best subset of their size."""
    k = len(result.indices)
    rivals = f"choice of {rows_counted(k)}" + " with the kept ones" * ("kept" in result.stats)
    rivals += " within the constraints" * ("constraints" in result.stats)
    if result.gap <= OPTIMAL_GAP:
        return f"No other {rivals} covers more. This is proved."
    best, bound = result.stats.get("best_hypervolume", 0.0), result.upper_bound
    most, loss = percent(result.gap, is_limit=True), 1 - result.hypervolume / (best or math.inf)
    if result.hypervolume_error:
        sentence = f"By an estimate of its volume, it is within {most} of the best {rivals}"
        if result.likely_gap < 0.7 * result.gap:
            sentence += f", and likely within {percent(result.likely_gap, is_limit=True)}"
        return sentence + "."
    if not best or loss <= OPTIMAL_GAP or result.stats["best_hypervolume_error"]:
        return f"It is proved to be within {most} of the best {rivals}."
    if best >= bound * (1 - OPTIMAL_GAP):
        return f"It covers {percent(loss)} less than the best {rivals}, which is proved to be best."
    return (
        f"It covers {percent(loss)} less than the best {rivals} that was found, and at most {most} "
        "less than any."
    )


def firmness(why: Explanation) -> str:
    """Say what becomes of the chosen rows under the nearby reference points."""
    tried, labels, table = why._background.trials, why._background.labels, why.table
    if not tried:
        return "Time ran out before any other reference point was tried."
    firm = int((table["stability"] == 1).sum())
    start = f"If the reference point moves by up to {MAX_SHIFT:.0%}, "
    if firm == len(table):
        is_estimate = "stability" in why.estimated
        return start + (
            "a short search finds no better choice."
            if is_estimate
            else "the choice stays the same."
        )
    weakest = table.iloc[table["stability"].argmin()]
    name = name_of(int(weakest["row"]), labels)
    staying = f"{firm:,} of the {len(table):,} rows" if firm else "no row"
    loss = "an estimated " * ("stability" in why.estimated) + percent(max(t.loss for t in tried))
    return (
        f"{start}{staying} {'is' if firm <= 1 else 'are'} chosen every time. The least firm is "
        f"{name}, which is chosen in {weakest['stability']:.0%} of the cases. Staying with "
        f"this choice loses {loss} in the worst of them."
    )


def own_pick(pick: Result, labels: Sequence[str] | None) -> Iterator[str]:
    """Say how a result of `evaluate` stands, and what a better subset does differently."""

    def names(rows: Iterable[int]) -> str:
        return listed([name_of(row, labels) for row in sorted(rows)])

    volume = volume_text(pick.hypervolume, pick.hypervolume_error, 6)
    yield f"Your pick is {names(pick.indices)}, with a volume of {volume}."
    yield quality(pick)
    own, best = set(pick.indices.tolist()), set(pick.stats["best_indices"])
    lead = pick.stats["best_hypervolume"] - pick.stats["best_hypervolume_error"]
    if (
        best - own
        and own - best
        and lead > (pick.hypervolume + pick.hypervolume_error) * (1 + OPTIMAL_GAP)
    ):
        yield f"The better choice has {names(best - own)} in place of {names(own - best)}."


def caveats(why: Explanation) -> Iterator[str]:
    """Say what the comparisons refer to, and of each estimate why it is one."""
    tried = why._background.trials
    if "constraints" in why.result.stats:
        yield "Every choice that these rows are compared with meets the same constraints."
    if "share" in why.estimated:
        yield "The share is estimated by sampling, and its error holds with 99.9% confidence."
    if "order" in why.estimated:
        yield "The later places in the order are estimated by sampling."
    if "contribution" in why.estimated:
        yield "The contributions are estimated by sampling, with errors at 99.9% confidence."
    if "stands_for" in why.estimated:
        yield "The rows stood for are estimates: time ran out before every chosen row was compared."
    if "stability" in why.estimated:
        yield (
            f"The stability is an estimate: {len(tried)} of the {NEARBY_POINTS} nearby reference "
            f"points were tried, and the best choice was proved for "
            f"{sum(trial.is_proved for trial in tried)} of them. A search that is cut short may "
            "miss a better choice, which flatters the stability."
        )


def summary(why: Explanation, shown: Callable[[str], str] = str) -> Iterator[str]:
    """Yield the lines of the verdict, and of a table of the chosen rows in their order."""
    yield from wrapped([coverage(why), quality(why.result), firmness(why)])
    yield ""
    labels, table = why._background.labels, why.table.assign(error=why.contribution_error)
    titles = ["order", "row", "label", "contribution", "stands_for", "stability"]
    lines = [[name.replace("_", " ") + " (estimated)" * (name in why.estimated) for name in titles]]
    for one in table.sort_values("order").head(_MAX_LINES).itertuples():
        volume = f"{one.contribution:.6g}" + f" +/- {one.error:.2g}" * bool(one.error)
        label, stood_for = labels[one.row] if labels else "", rows_counted(one.stands_for)
        lines.append(
            [str(one.order), str(one.row), label, volume, stood_for, stability_text(one.stability)]
        )
    columns = [cells for cells in zip(*lines, strict=True) if labels or cells[0] != "label"]
    yield from aligned(columns, shown)
    if len(table) > _MAX_LINES:
        yield f"... and {len(table) - _MAX_LINES} more"
    if notes := list(caveats(why)):
        yield from ("", *wrapped(notes))
