"""The summary of a comparison by method, with ranks and tests of significance."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from hssp.errors import InputError
from hssp.instances.library import family_of
from hssp.plot.run_table import checked_runs
from hssp.tolerances import OPTIMAL_GAP

#: A difference is significant if its corrected p-value is at most this.
SIGNIFICANCE_LEVEL = 0.05
BETTER, WORSE, TIED = "+", "-", "="

# What a table of the user's own making may leave out.
_DEFAULTS = {"k": 0, "status": "", "ratio_to": "", "gap": np.nan, "likely_gap": np.nan}


def summarize(table: pd.DataFrame, by: str | Iterable[str] | None = None) -> pd.DataFrame:
    """Return the table for a paper: each method's ratio, time, rank and significant differences.

    The unit of the statistics is the instance. Runs on one instance, with other seeds or another
    k, are not independent samples, so they are averaged first.

    Parameters
    ----------
    table
        What `hssp.compare` returned, or some of its rows, or its ``results.csv`` as a DataFrame.
    by
        Columns of the table, such as ``["family", "n"]``. Each group of runs with the same values
        in them is summarised and tested by itself.

    Returns
    -------
    pandas.DataFrame
        A row for each group and method, with the columns of `by`, ``method``, and these.

        - ``runs``, ``answered``, ``at_optimum``, ``proved``: how many runs there were, and how
          many gave a subset, reached a proved optimum, or proved it themselves.
        - ``instances``, ``mean_ratio``, ``std_ratio``, ``mean_seconds``, ``std_seconds``: the
          number of instances, and the mean and standard deviation over those with an answer.
        - ``worst_ratio``, ``mean_gap``, ``mean_likely_gap``, ``median_seconds``,
          ``total_seconds``: these are over the answered runs.
        - ``ratios_to_bound``, ``estimated_ratios``: how many ratios are to a bound in place of
          the optimum, and how many are estimates.
        - ``mean_rank``: its mean rank by ratio among the methods, where 1 is best.
        - ``wins``, ``ties``, ``losses``: how many other methods have significantly smaller
          ratios, no significant difference, or significantly larger ratios.
        - ``mark``, ``p_value``: ``"+"``, ``"-"`` or ``"="`` if it is significantly better than
          the first method of the table, significantly worse, or neither; and that test's
          corrected p-value. The first method has neither.

    Notes
    -----
    Each pair of methods gets SciPy's two-sided Wilcoxon signed-rank test, on the instances and k
    that both ran [1]_. Holm's method corrects for all pairs of a group, at the level 0.05 [2]_.
    Two methods need at least 6 instances to differ significantly, and five methods need 9.

    In ranks and tests a run without an answer has the ratio 0, and ratios within 1e-9 are equal.
    Ranks are over the instances and k that all methods ran. It takes O(m r log r) for m methods
    and r runs.

    References
    ----------
    .. [1] Demšar, "Statistical comparisons of classifiers over multiple data sets", 2006.
    .. [2] Holm, "A simple sequentially rejective multiple test procedure", 1979.

    Examples
    --------
    >>> table = pd.DataFrame({"instance": list("abcdef") * 2, "method": ["x"] * 6 + ["y"] * 6,
    ...                       "ratio": [1] * 6 + [0.9, 0.8, 0.7, 0.6, 0.5, 0.4], "runtime": 1.0})
    >>> summarize(table)[["method", "mean_rank", "wins", "mark"]].values.tolist()
    [['x', 1.0, 1, ''], ['y', 2.0, 0, '-']]
    """
    runs = checked_runs(table, "instance", "method", "ratio", "runtime")
    runs = runs.assign(**{name: value for name, value in _DEFAULTS.items() if name not in runs})
    runs = runs.astype({"ratio": float, "runtime": float})
    families = runs["instance"].astype(str).map(family_of)
    runs["family"] = runs["family"].fillna(families) if "family" in runs else families
    keys = grouping(by, runs.columns)
    methods = list(runs["method"].unique())
    groups = runs.groupby(keys, dropna=False, observed=True) if keys else [((), runs)]
    summaries = []
    for values, group in groups:
        present = [method for method in methods if (group["method"] == method).any()]
        summary = _describe(group).loc[present].join(_rank_and_test(group, present, methods[0]))
        summary = summary.rename_axis("method").reset_index()
        summaries.append(summary.assign(**dict(zip(keys, values, strict=True)))[[*keys, *summary]])
    return pd.concat(summaries, ignore_index=True)


def grouping(by: str | Iterable[str] | None, columns: Iterable[str]) -> list[str]:
    """Return the names in `by`, which must be among these columns."""
    if by is None:
        return []
    if isinstance(by, str):
        by = by.replace(",", " ").split()
    keys = list(dict.fromkeys(by)) if isinstance(by, Iterable) else [by]
    allowed = [name for name in columns if name not in ("method", "indices", "ref", "trace")]
    for key in keys:
        if key not in allowed:
            raise InputError(f"cannot group by {key!r}; take family, instance, n, d, k or seed")
    return keys


def _describe(runs: pd.DataFrame) -> pd.DataFrame:
    counted = runs.assign(
        proved=runs["status"] == "optimal",
        optimum=(runs["ratio_to"] == "optimum") & (runs["ratio"] >= 1 - OPTIMAL_GAP),
        to_bound=runs["ratio_to"] == "bound",
        estimated=runs["estimated"].eq(True) if "estimated" in runs else False,
    ).groupby("method")
    cases = runs.groupby(["method", "instance", "k"])[["ratio", "runtime"]].mean()
    instances = cases.groupby(["method", "instance"]).mean().groupby("method")
    return pd.DataFrame(
        {
            "runs": counted.size(),
            "answered": counted["ratio"].count(),
            "at_optimum": counted["optimum"].sum(),
            "proved": counted["proved"].sum(),
            "mean_ratio": instances["ratio"].mean(),
            "worst_ratio": counted["ratio"].min(),
            "ratios_to_bound": counted["to_bound"].sum(),
            "mean_gap": counted["gap"].mean(),
            "median_seconds": counted["runtime"].median(),
            "total_seconds": counted["runtime"].sum(),
            "estimated_ratios": counted["estimated"].sum(),
            "mean_likely_gap": counted["likely_gap"].mean(),
            "instances": instances.size(),
            "std_ratio": instances["ratio"].std(),
            "mean_seconds": instances["runtime"].mean(),
            "std_seconds": instances["runtime"].std(),
        }
    )


def _rank_and_test(runs: pd.DataFrame, methods: list[str], control: str) -> pd.DataFrame:
    scored = runs.assign(ratio=runs["ratio"].fillna(0.0))
    cases = scored.groupby(["instance", "k", "method"])["ratio"].mean().unstack()[methods]
    columns = {"wins": 0, "ties": 0, "losses": 0, "mark": "", "p_value": np.nan}
    found = pd.DataFrame({"mean_rank": _mean_ranks(cases), **columns}, index=methods)
    pairs = list(combinations(methods, 2))
    tests = [_signed_rank_test(cases[second] - cases[first]) for first, second in pairs]
    corrected = _holm([p_value for _, p_value in tests])
    for (first, second), (direction, _), p_value in zip(pairs, tests, corrected, strict=True):
        outcome = direction if p_value <= SIGNIFICANCE_LEVEL else 0
        found.loc[second, ("losses", "ties", "wins")[1 + outcome]] += 1
        found.loc[first, ("losses", "ties", "wins")[1 - outcome]] += 1
        if first == control:
            found.loc[second, ["mark", "p_value"]] = (WORSE, TIED, BETTER)[1 + outcome], p_value
    return found


def _mean_ranks(cases: pd.DataFrame) -> np.ndarray:
    """Rank the methods on each instance. Those that tie share the mean of their ranks."""
    ratios = cases.dropna().groupby("instance").mean().to_numpy()
    if not len(ratios):
        return np.full(cases.shape[1], np.nan)
    leads = ratios[:, None, :] - ratios[:, :, None]
    ahead, level = (leads > OPTIMAL_GAP).sum(axis=2), (abs(leads) <= OPTIMAL_GAP).sum(axis=2)
    return (ahead + (level + 1) / 2).mean(axis=0)


def _signed_rank_test(leads: pd.Series) -> tuple[int, float]:
    """Return the sign of a method's lead over another, and the p-value. `leads` are by case."""
    leads = leads.groupby("instance").mean()
    leads = leads[leads.abs() > OPTIMAL_GAP]
    if len(leads) < 2:
        return 0, 1.0
    from scipy.stats import wilcoxon

    direction = np.sign((np.sign(leads) * leads.abs().rank()).sum())
    return int(direction), float(wilcoxon(leads.to_numpy()).pvalue)


def _holm(p_values: list[float]) -> np.ndarray:
    order = np.argsort(p_values)
    scaled = np.sort(p_values) * np.arange(len(order), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[order.argsort()]
