"""`hssp compare`"""

from __future__ import annotations

import logging
import os
import re
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hssp
from hssp.cli.inputs import Inputs, input_options
from hssp.cli.messages import printable, say
from hssp.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from hssp.instances.library import Instance

_LISTS = ("-k", "--methods", "--seeds")
_MAX_RANGE = 10**6

# The summary's columns that are printed: the heading and the format of each.
_SHOWN = {
    "method": ("method", ""),
    "answered": ("answers", "d"),
    "at_optimum": ("optima", "d"),
    "proved": ("proofs", "d"),
    "mean_ratio": ("mean ratio", ".5f"),
    "worst_ratio": ("worst ratio", ".5f"),
    "mean_gap": ("mean gap", ".2%"),
    "median_seconds": ("median s", ".3g"),
}
_SHOWN_IF_SAMPLED = {
    "mean_likely_gap": ("likely gap", ".2%"),
    "estimated_ratios": ("estimates", "d"),
}
_SHOWN_STATISTICS = {
    "method": ("method", ""),
    "std_ratio": ("sd of ratio", ".5f"),
    "mean_seconds": ("mean s", ".3g"),
    "std_seconds": ("sd of s", ".3g"),
    "mean_rank": ("mean rank", ".2f"),
    "wins": ("wins", "d"),
    "ties": ("ties", "d"),
    "losses": ("losses", "d"),
    "mark": ("against the first", ""),
}


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Let a list go on after a space, as in ``-k 5 10``, up to the next option or file."""
        spelled: list[str] = []
        for word in args:
            in_list = len(spelled) >= 2 and spelled[-2] in _LISTS
            if in_list and not word.startswith("-") and not _is_path(word, spelled[-2]):
                spelled.append(spelled[-2])
            spelled.append(word)
        return super().parse_args(ctx, spelled)


def _is_path(word: str, option: str) -> bool:
    if option == "--methods":
        return os.path.exists(word) and word not in ("auto", *hssp.methods())
    return not re.fullmatch(r"[\d,-]+", word)


@click.command("compare", cls=_Command)
@click.argument("paths", nargs=-1, required=True, metavar="FILES_OR_FOLDER")
@click.option("-k", "ks", multiple=True, metavar="5,10,20-25", help="[default: the manifest's]")
@click.option(
    "--methods",
    multiple=True,
    metavar="M,M:NAME=VALUE",
    help="Methods, with options after colons, as in greedy,eptas:eps=0.5. Your own is "
    "MODULE:FUNCTION. "
    "[default: auto,greedy,greedy-decremental,local-search,eptas]",
)
@click.option("--seeds", multiple=True, metavar="0,1,2-9", help="[default: 0]")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="Where the results go.")
@click.option(
    "--by", metavar="family,n", help="Summarise by some of family, instance, n, d, k and seed."
)
@click.option(
    "--figure-format", default="png", metavar="png|pdf|svg", help="Of the figures. [default: png]"
)
@input_options
@click.option(
    "--time-limit", default=10.0, metavar="S", help="For each run; inf for none. [default: 10]"
)
@click.option("--workers", type=int, metavar="N", help="Local processes. [default: by the cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option(
    "--retry",
    is_flag=True,
    help="Run again the rows that failed, overran, crashed or were invalid.",
)
@click.option(
    "--plot/--no-plot", default=None, help="Write figures. [default: if Matplotlib is installed]"
)
def command(
    paths: tuple[str, ...],
    ks: tuple[str, ...],
    methods: tuple[str, ...],
    seeds: tuple[str, ...],
    output: str,
    inputs: Inputs,
    **settings: Any,
) -> None:
    """Run instances x k x methods x seeds, and write tables and figures.

    Rows are saved as they finish, so the same command resumes a comparison that was stopped.
    """
    if any(Path(path).resolve() == Path(output).resolve() for path in paths):
        raise InputError(f"-o must be another folder than {output}, which has the instances")
    instances = _instances(paths, inputs)
    # Dask logs tracebacks for the faults that end in our one line.
    logging.disable(logging.ERROR)
    try:
        table = hssp.compare(
            instances,
            _words(methods) if methods else None,
            _numbers(ks, "-k") if ks else None,
            seeds=_numbers(seeds, "--seeds") if seeds else 0,
            output=output,
            **settings,
        )
    except KeyboardInterrupt:
        say("interrupted; the same command goes on from here")
        raise
    _print_summary(table, settings["by"])
    _tell_of_messages(table)
    if settings["plot"] is None and not find_spec("matplotlib"):
        say("figures need Matplotlib: pip install 'hssp-toolkit[plot]', and run this again")
    say(f"the results are in {output}")


def _instances(paths: tuple[str, ...], inputs: Inputs) -> list[Instance]:
    from hssp.comparison.sources import from_paths
    from hssp.instances.library import from_sets

    def read_file(path: Path) -> list[Instance]:
        loaded = inputs.load(str(path))
        return from_sets(path, loaded.sets, loaded.ref, loaded.maximize)

    return from_paths(paths, read_file, overridden=inputs != Inputs())


def _words(values: tuple[str, ...]) -> list[str]:
    return " ".join(values).replace(",", " ").split()


def _numbers(values: tuple[str, ...], option: str) -> list[int]:
    numbers: list[int] = []
    for word in _words(values):
        found = re.fullmatch(r"(\d+)(?:-(\d+))?", word)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (1, 0)
        if not 0 <= last - first < _MAX_RANGE:
            raise InputError(f"{option} takes whole numbers and ranges such as 2-9, not {word!r}")
        numbers += range(first, last + 1)
    return numbers


def _print_summary(table: DataFrame, by: str | None) -> None:
    from hssp.comparison.summary import grouping, summarize

    keys = grouping(by, table.columns)
    summary = summarize(table, keys)
    is_sampled = table["estimated"].any() or (table["likely_gap"] < table["gap"]).any()
    _print_columns(summary, keys, _SHOWN | (_SHOWN_IF_SAMPLED if is_sampled else {}))
    kinds = table["ratio_to"].value_counts()
    to_best = f"; to the best volume found: {kinds['best']}" if "best" in kinds else ""
    print(
        f"\nRuns of each method: {table['method'].value_counts().max()}. Ratios to the optimum: "
        f"{kinds.get('optimum', 0)}; to the best bound: {kinds.get('bound', 0)}{to_best}."
    )
    if estimated := table["estimated"].sum():
        print(f"{estimated} ratios are estimates, from the same rays for all methods of a case.")
    if table["instance"].nunique() > 1:
        print()
        _print_columns(summary, keys, _SHOWN_STATISTICS)
        print("\nWins and losses are significant by Wilcoxon's test with Holm's correction, at 5%.")


def _print_columns(summary: DataFrame, keys: list[str], shown: dict[str, tuple[str, str]]) -> None:
    """Print the groups and the method flush left, and the numbers after them flush right."""
    columns = []
    for name, (heading, form) in ({key: (key, "") for key in keys} | shown).items():
        values = ("-" if value != value else format(value, form) for value in summary[name])
        cells = [heading, *map(printable, values)]
        align = str.ljust if name in (*keys, "method") else str.rjust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _tell_of_messages(table: DataFrame) -> None:
    """Say why runs have no answer or a warning: one example for each method and status."""
    for (method, status), runs in table[table["message"] != ""].groupby(["method", "status"]):
        first = runs.iloc[0]
        what = "warned" if first["ratio_to"] else status
        say(f"{method}: {len(runs)} {what}, as on {first['instance']}: {first['message']}")
