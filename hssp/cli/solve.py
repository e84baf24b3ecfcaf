"""`hssp solve`"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click

import hssp
from hssp.cli.formats import FORMATS, Answer
from hssp.cli.inputs import Inputs, Loaded, input_options, keep_option, method_options
from hssp.cli.messages import say
from hssp.cli.start import read_starts
from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.result import Discarded, Result


@click.command("solve", short_help="Select the K points that together dominate the most volume.")
@click.argument("file")
@click.option("-k", type=int, metavar="K", help="How many points to select.")
@click.option(
    "--share",
    type=float,
    metavar="S",
    help="In place of -k: as few points as cover this share of the volume; 0.99 is 99%.",
)
@click.option(
    "--discard", type=int, metavar="M", help="In place of -k: the M points whose loss is least."
)
@input_options
@keep_option
@click.option(
    "--fill",
    type=click.Choice(["order", "rank"]),
    help="Where K exceeds the points that add volume, go on in the file's order or by Pareto "
    "rank. [default: order]",
)
@click.option("--method", default="auto", metavar="M", help="See `hssp methods`. [default: auto]")
@click.option(
    "--option",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    help="An option of the method, such as eps=0.1. May be repeated.",
)
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    help="Seconds for each point set, or inf. [default: 60 for auto, none for a named method]",
)
@click.option(
    "--gap",
    type=float,
    default=1e-9,
    metavar="G",
    help="Stop at this relative gap; 0.01 is 1%. [default: 1e-9]",
)
@click.option("--seed", type=int, default=0, metavar="N", help="For random choices. [default: 0]")
@click.option(
    "--threads",
    type=int,
    metavar="N",
    help="The most threads that compute at once. [default: the cores, up to 8]",
)
@click.option(
    "--start",
    "start_file",
    metavar="FILE",
    help="Go on from an earlier answer, as printed by --format json or indices.",
)
@click.option(
    "--verbose", is_flag=True, help="Tell of each phase, subset and bound on standard error."
)
@click.option(
    "--format",
    "form",
    type=click.Choice(list(FORMATS), case_sensitive=False),
    default="text",
    help="A summary, a line of JSON for each set, the chosen rows whole, their objectives, or "
    "their positions from 0. [default: text]",
)
@click.option(
    "--certificate",
    metavar="FILE",
    help="Also write a proof of the bound for `hssp verify`; packed if FILE ends in .gz.",
)
@click.option("--plot", metavar="OUT.png", help="Also draw the selection, as PNG, SVG or PDF.")
def command(
    file: str,
    k: int | None,
    share: float | None,
    discard: int | None,
    fill: str | None,
    inputs: Inputs,
    pairs: tuple[str, ...],
    start_file: str | None,
    verbose: bool,
    form: str,
    plot: str | None,
    certificate: str | None,
    **settings: Any,
) -> None:
    """Select the K points of FILE that together dominate the most volume.

    FILE holds a point a row, as plain numbers, CSV, TSV, .xlsx, Parquet, JSON, .npy or .npz, and
    may be - for standard input. Ctrl-C and SIGTERM print the best subset so far.
    """
    from hssp.solver.catalog import find

    ask, amount = _question(k, share, discard)
    if fill is not None and k is None:
        raise InputError("--fill brings a subset up to K rows, so it needs -k")
    method, options = find(settings["method"]), method_options(pairs)
    if plot is not None:
        from hssp.plot.figures import check_target

        check_target(plot)
    loaded = inputs.load(file, k, as_given=True, dropped=discard)
    method.check(len(loaded.ref), options)
    settings |= options | {"maximize": loaded.maximize, "missing": inputs.missing}
    settings |= {"utility": loaded.utility, "progress": sys.stderr.isatty() and not verbose}
    settings |= {} if fill is None else {"fill": fill}
    if certificate is not None:
        if k is None or len(loaded.sets) > 1:
            raise InputError("--certificate proves one selection, so it needs -k and one point set")
        settings["certificate"] = certificate
    starts: list[Any] = [settings.pop("start", None)] * len(loaded.sets)
    if start_file is not None:
        if "start" in options:
            raise InputError("--start and --option start both name the first subset; give one")
        starts = read_starts(start_file, loaded.sets, discard is not None)

    results = []
    for position, (found, start) in enumerate(zip(loaded.sets, starts, strict=True)):
        try:
            with _log_on_standard_error() if verbose else nullcontext():
                results.append(ask(found.points, amount, loaded.ref, start=start, **settings))
        except hssp.Interrupted as interruption:
            if interruption.result is None:
                say("interrupted before a subset was found")
            else:
                _show(Answer(loaded, position, interruption.result), form)
            raise
        _show(Answer(loaded, position, results[-1]), form)
    if plot is not None:
        is_one_share = share is not None and len(results) == 1
        _draw(
            plot, loaded, results, _curve_to(results[0], loaded, settings) if is_one_share else []
        )


@contextmanager
def _log_on_standard_error() -> Iterator[None]:
    import logging

    class Saying(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    logger, handler = logging.getLogger("hssp"), Saying()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _question(k: int | None, share: float | None, discard: int | None) -> tuple[Any, float]:
    """Return the function that answers what was asked, and its second argument."""
    asked = {"solve": k, "fewest": share, "discard": discard}
    given = [(name, amount) for name, amount in asked.items() if amount is not None]
    if not given:
        raise InputError("Missing option '-k'; or give --share or --discard")
    if len(given) > 1:
        raise InputError("-k, --share and --discard ask different questions; give one of them")
    return getattr(hssp, given[0][0]), given[0][1]


def _show(answer: Answer, form: str) -> None:
    sys.stdout.writelines(FORMATS[form](answer))
    sys.stdout.flush()
    result = answer.result
    # The other formats hold the status, but bare rows would pass for the best there are.
    if form in ("text", "json"):
        return
    from hssp.result import Result, gap_text

    is_stopped = result.status in ("time_limit", "interrupted")
    if (least := result.stats.get("least_k", len(result.indices))) < len(result.indices):
        count = len(result.indices)
        say(f"{result.status}: {count} rows reach the share; at least {least} are needed")
    elif is_stopped and isinstance(result, Result):
        say(f"{result.status}: these rows are within {gap_text(result)} of the optimum")
    elif is_stopped:
        say(f"{result.status}: other rows may lose up to {100 * result.gap:.3g}% less")


def _curve_to(result: Result, loaded: Loaded, settings: dict[str, Any]) -> list[Result]:
    """Return greedy subsets of some sizes around that of `fewest`, and its own result."""
    count, points = len(result.indices), loaded.sets[0].points
    ks = range(max(len(result.stats.get("kept", ())), 1), 3 * count // 2 + 2, count // 15 + 1)
    names = "maximize", "missing", "utility", "keep", "threads"
    shared = {name: settings[name] for name in names}
    with warnings.catch_warnings(action="ignore"):  # The solve has given them all.
        others = hssp.curve(points, ks, loaded.ref, method="greedy", time_limit=2, **shared)
    return [result, *(other for other in others if len(other.indices) != count)]


def _draw(
    path: str, loaded: Loaded, results: list[Result | Discarded], curve: list[Result]
) -> None:
    from hssp.plot.figures import Solved, save_fronts

    titles = [f"set {position}" if len(results) > 1 else "" for position in range(len(results))]
    panels = [
        Solved(found.points, result, loaded.maximize, found.columns, found.labels, title)
        for found, result, title in zip(loaded.sets, results, titles, strict=True)
    ]
    save_fronts(path, panels, curve=curve)
