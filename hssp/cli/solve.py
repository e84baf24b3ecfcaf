"""`hssp solve`"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

import hssp
from hssp.cli import pictures
from hssp.cli.constraints import ConstraintFlags, constraint_options
from hssp.cli.formats import FORMATS, Answer, show_all, show_with_remarks
from hssp.cli.inputs import Inputs, Loaded, input_options, method_options
from hssp.cli.messages import say
from hssp.cli.question import Question
from hssp.cli.row_names import keep_option, rows_named
from hssp.cli.shortlist import Shortlist
from hssp.cli.start import starts_of
from hssp.cli.verbose import log_on_standard_error
from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.io.document import Document

_FLAGS = {"exclude": "--exclude and --where", "constraints": "--budget, --at-most and --at-least"}


@click.command("solve", short_help="Select the K points that together dominate the most volume.")
@click.argument("file")
@click.option("-k", metavar="K", help="How many points to select, or several sizes such as 3-8.")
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
@click.option("--exclude", metavar="ROWS", help="Rows that may not be selected, given like --keep.")
@constraint_options
@click.option(
    "--alternatives", type=int, metavar="N", help="List the N best subsets, the best one first."
)
@click.option(
    "--differ",
    type=int,
    metavar="M",
    help="Each alternative lacks at least M rows of every one before it. [default: 1]",
)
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
@click.option(
    "--against",
    metavar="ROWS",
    help="Also tell how far a pick of your own is from the best of its size, which is the "
    "default for K. It is given like --keep.",
)
@click.option(
    "--explain",
    is_flag=True,
    help="Also tell what each chosen row adds and stands for, and how firmly it is chosen.",
)
@click.option(
    "--report", metavar="OUT.html", help="Also write the explanation as a page with plots."
)
@click.option("--plot", metavar="OUT.png", help="Also draw the selection, as PNG, SVG or PDF.")
def command(
    file: str,
    k: str | None,
    share: float | None,
    discard: int | None,
    inputs: Inputs,
    keep: str | None,
    exclude: str | None,
    limits: ConstraintFlags,
    against: str | None,
    explain: bool,
    report: str | None,
    start_file: str | None,
    verbose: bool,
    form: str,
    plot: str | None,
    time_limit: float | None,
    seed: int,
    threads: int | None,
    **search: Any,
) -> None:
    """Select the K points of FILE that together dominate the most volume.

    FILE holds a point a row, as plain numbers, CSV, TSV, .xlsx, Parquet, JSON, .npy or .npz, and
    may be - for standard input. Ctrl-C and SIGTERM print the best subset so far.
    """
    from hssp.solver.catalog import find

    shortlist, method = Shortlist(against, explain, report, time_limit), find(search["method"])
    is_size_of_pick = against is not None and (k, share, discard) == (None, None, None)
    question = None if is_size_of_pick else Question.of(k, share, discard)
    options = method_options(search.pop("pairs"))
    shortlist.check(question)
    if plot is not None:
        pictures.check_target(plot)

    document = limits.document(inputs, file)
    picks = rows_named(against, "--against", document)
    question = question or Question("solve", _size_of(picks[0]))
    question = question.with_alternatives(search.pop("alternatives"), search.pop("differ"))
    loaded = inputs.loaded(document, question.largest_k, as_given=True, dropped=question.dropped)
    method.check(len(loaded.ref), options)
    common = {"ref": loaded.ref, "maximize": loaded.maximize, "utility": loaded.utility}
    common |= {"missing": inputs.missing, "seed": seed, "threads": threads}
    shared = [common | rules for rules in _rules(keep, exclude, limits, question, document)]
    search = _checked_search(search, question, loaded)
    search |= {"time_limit": shortlist.solve_seconds}
    search |= {"progress": sys.stderr.isatty() and not verbose} | options
    starts = starts_of(start_file, search.pop("start", None), question, loaded)

    answers: list[Answer] = []
    with log_on_standard_error() if verbose else nullcontext():
        for position, keywords in enumerate(shared):
            points, rows = loaded.sets[position].points, picks[position]
            pick = None if rows is None else shortlist.measured_pick(points, rows, keywords)
            own = (
                keywords
                | search
                | ({} if starts[position] is None else {"start": starts[position]})
            )
            found = _answers(question, loaded, position, own, form)
            if shortlist.is_asked_for:
                completed = shortlist.completed(found, pick, keywords, method.name == "auto")
                answers += show_with_remarks(found, completed, form, explain)
            else:
                show_all(found, form)
                answers += found
    if plot is not None:
        pictures.draw(plot, answers, shared[0])
    shortlist.write_report(answers)


def _size_of(pick: Any) -> int:
    if not isinstance(pick, list):
        raise InputError("--against extremes does not say how many rows to select; give -k")
    return len(pick)


def _rules(
    keep: str | None,
    exclude: str | None,
    limits: ConstraintFlags,
    question: Question,
    document: Document,
) -> Iterator[dict[str, Any]]:
    """Yield for each point set the keywords that say which subsets are allowed."""
    if exclude == "extremes":
        raise InputError("--exclude takes labels or positions; extremes is for --keep")
    excluded = rows_named(exclude, "--exclude", document, may_lack=True)
    for position, kept in enumerate(rows_named(keep, "--keep", document)):
        rules = limits.keywords(document, position, exclude=excluded[position])
        takes = inspect.signature(getattr(hssp, question.function)).parameters
        for name in sorted(rules.keys() - takes.keys()):
            raise InputError(f"{_FLAGS[name]} go with -k, and not with --share or --discard")
        yield rules | {"keep": kept}


def _checked_search(search: dict[str, Any], question: Question, loaded: Loaded) -> dict[str, Any]:
    """Return the options of the search that were given, if the question takes them."""
    if search["fill"] is not None and question.largest_k is None:
        raise InputError("--fill brings a subset up to K rows, so it needs -k")
    if search["fill"] is not None and question.function == "alternatives":
        raise InputError("--fill does not go with --alternatives")
    if search["certificate"] is not None and (question.function != "solve" or len(loaded.sets) > 1):
        raise InputError("--certificate proves one selection, so it needs -k and one point set")
    return {name: value for name, value in search.items() if value is not None}


def _answers(
    question: Question, loaded: Loaded, position: int, keywords: dict[str, Any], form: str
) -> list[Answer]:
    """Answer the question for one point set. After Ctrl-C, show what there is."""

    def answers_of(results: dict[int, Any]) -> list[Answer]:
        return [
            Answer(loaded, position, result, question.series, place, number)
            for place, (number, result) in enumerate(results.items())
        ]

    try:
        return answers_of(question.results(loaded.sets[position].points, **keywords))
    except hssp.Interrupted as interruption:
        if not (results := question.results_before(interruption)):
            say("interrupted before a subset was found")
        show_all(answers_of(results), form)
        raise
