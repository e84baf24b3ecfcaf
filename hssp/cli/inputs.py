"""The options that say what to read, and the loading that every subcommand shares."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import click

from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.io import PointSet
    from hssp.io.document import Document
    from hssp.io.options import ReadOptions
    from hssp.runtime.dtypes import Bools, Floats

_NAMED_VALUE = re.compile(
    r"(?!\d+[\s,;])([^=]+?)\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?:[\s,;]+|$)"
)
_OPTIONS = (
    click.option(
        "-r",
        "--ref",
        "--reference",
        metavar='"R1 R2 ..."',
        help="The reference point, in the file's units: one number, or one for each objective. "
        "Or some by name, as in mass=8,cost=100, which leaves the others their default. "
        "Or front or spread, which only the nondominated rows set. "
        "[default: the worst values, moved outward by 10% of their range]",
    ),
    click.option("--maximize", "--maximise", is_flag=True, help="Maximise every objective."),
    click.option(
        "--maximize-columns",
        "--maximise-columns",
        metavar="A,B",
        help="Maximise these columns and minimise the others.",
    ),
    click.option(
        "--columns",
        metavar="A,B,C",
        help="The objectives, by name or by position in the file, counted from 0. "
        "A[s] converts the cells of A to that unit. "
        "[default: those that the file declares, or every column of numbers]",
    ),
    click.option(
        "--log-columns",
        metavar="A,B",
        help="Measure these objectives, and the reference point, by their natural logarithm.",
    ),
    click.option(
        "--skip-missing",
        is_flag=True,
        help="Pass over rows where an objective is empty, NaN or a word, such as failed trials.",
    ),
    click.option(
        "--missing-values",
        metavar="A,B",
        help="Words or numbers that mean no value, such as PENDING or -999. "
        "They imply --skip-missing.",
    ),
    click.option(
        "--skip-rows",
        type=click.IntRange(min=0),
        default=0,
        metavar="N",
        help="Pass over the first N lines or rows of the file.",
    ),
    click.option(
        "--group-by", metavar="COLUMN", help="Make a point set for each value of this column."
    ),
    click.option(
        "--sheet",
        metavar="NAME",
        help="The sheet of a workbook, the array of an .npz or JSON file, or the table of a "
        "Markdown file, where it has several.",
    ),
    click.option("--union", is_flag=True, help="Merge the file's point sets into one."),
    click.option(
        "--header/--no-header",
        default=None,
        help="Whether a row names the columns, where the file leaves that open.",
    ),
    click.option(
        "--decimal",
        metavar="point|comma",
        help="The decimal mark, where the file leaves it open, as 1,234 does.",
    ),
)


@dataclass(frozen=True)
class Loaded:
    """A file's point sets, with the reference point and the senses that they share."""

    sets: list[PointSet]
    ref: Floats
    maximize: list[bool]
    utility: list[str | None]
    document: Document

    @property
    def titles(self) -> list[str] | None:
        """The names of the objectives, each with its unit if the file gives that elsewhere."""
        names, units = self.document.columns, self.document.units
        return names and [
            name if not unit or unit in re.findall(r"[^\s_()\[\]]+", name) else f"{name} [{unit}]"
            for name, unit in zip(names, units, strict=True)
        ]


@dataclass(frozen=True)
class Inputs:
    """The shared options, as they were typed."""

    ref: str | None = None
    maximize: bool = False
    maximize_columns: str | None = None
    columns: str | None = None
    log_columns: str | None = None
    skip_missing: bool = False
    group_by: str | None = None
    sheet: str | None = None
    union: bool = False
    header: bool | None = None
    decimal: str | None = None
    skip_rows: int = 0
    missing_values: str | None = None

    @property
    def missing(self) -> str:
        return "skip" if self.skip_missing or self.missing_values else "error"

    def load(
        self, file: str, k: int | None = None, *, as_given: bool = False, dropped: int | None = None
    ) -> Loaded:
        """Read a file, and measure it as `loaded` does."""
        return self.loaded(self.document(file), k, as_given=as_given, dropped=dropped)

    def loaded(
        self,
        document: Document,
        k: int | None = None,
        *,
        as_given: bool = False,
        dropped: int | None = None,
    ) -> Loaded:
        """Prepare a file for subsets of k, or of all but the rows `dropped`, if that is known.

        Unless `as_given`, the logarithms are taken and skipped rows made infinitely bad.
        """
        from hssp.problem.checked_input import CheckedInput

        ref = _reference(self.ref, document)
        name, maximize = document.table.name, self.senses(document)
        _refuse_endless_volume(document, maximize)
        if isinstance(ref, list) and len(ref) != len(maximize):
            names = document.columns and ", ".join(document.columns)
            raise InputError(
                f"-r has {len(ref)} values but {name} has {len(maximize)} objectives"
                + (f" ({names[:200]}); --columns picks others" if names else "")
            )
        utility = self._utility(document)
        if dropped is not None:
            complete = (document.points == document.points).all(axis=1)
            k = max(max(int(complete[rows].sum()) for rows in document.parts) - dropped, 0)
        checked = CheckedInput.of(
            document.points, ref, maximize, k, utility=utility, missing=self.missing
        )
        points, corner, signs = checked.given if as_given else checked.measured
        found = document
        if not as_given and (self.missing == "skip" or any(utility)):
            found = replace(document, points=points * signs)
        # The solver counts such rows itself, but knows nothing of the words in them.
        if self.missing == "skip" and (not as_given or document.missing_words):
            document.warn_of_missing_rows()
        # Adding 0 turns the -0 of a maximised objective into 0.
        return Loaded(found.sets(), corner * signs + 0.0, maximize, utility, document)

    def read_options(self) -> ReadOptions:
        from hssp.io.options import ReadOptions

        return ReadOptions.of(
            self.columns, self.header, self.decimal, self.missing, self.group_by, self.sheet,
            self.skip_rows, self.missing_values,
        )  # fmt: skip

    def document(self, file: str) -> Document:
        from hssp.io.reader import read_document

        return self.grouped(read_document(file, self.read_options()))

    def grouped(self, document: Document) -> Document:
        return document.merged() if self.union else document

    def senses(self, document: Document) -> list[bool]:
        """Tell of each objective whether it is maximised: as a flag says, or else the file."""
        if self.maximize_columns is None:
            senses = [self.maximize or upward for upward in document.declared_senses]
            _doubt_minimised_names(document, senses)
            return senses
        if self.maximize:
            raise InputError("--maximize is for every objective; drop it or --maximize-columns")
        return _among_objectives(self.maximize_columns, "--maximize-columns", document)

    def _utility(self, document: Document) -> list[str | None]:
        if self.log_columns is None:
            return [None] * len(document.objectives)
        logs = _among_objectives(self.log_columns, "--log-columns", document)
        is_finite = (abs(document.points) < math.inf).all(axis=1, keepdims=True)
        faults = (document.points <= 0) & logs & is_finite
        _refuse_first(faults, document, lambda j: "has no logarithm; drop it from --log-columns")
        return ["log" if is_log else None for is_log in logs]


def input_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a subcommand the shared options, gathered in its argument `inputs`."""

    @functools.wraps(function)
    def gathered(**arguments: Any) -> None:
        shared = {field.name: arguments.pop(field.name) for field in fields(Inputs)}
        function(inputs=Inputs(**shared), **arguments)

    for option in reversed(_OPTIONS):
        option(gathered)
    return gathered


def method_options(pairs: tuple[str, ...]) -> dict[str, Any]:
    """Turn each NAME=VALUE of `--option` into a keyword with a bool, a number or a text."""
    from hssp.io.settings import parse_setting

    options = {}
    for pair in pairs:
        if not (setting := parse_setting(pair)):
            raise InputError(f"--option takes NAME=VALUE, not {pair!r}")
        options[setting[0]] = setting[1]
    return options


def _doubt_minimised_names(document: Document, senses: list[bool]) -> None:
    """Warn of an objective such as "accuracy ↑" that is minimised for want of a flag."""
    from hssp.arguments.labels import warn
    from hssp.io.table.column_names import columns_flag, is_maximised_name, listing

    names, table = document.columns or [], document.table
    doubtful = [j for j, name in enumerate(names) if is_maximised_name(name) and not senses[j]]
    if doubtful:
        upward = [one for j, one in enumerate(document.objectives) if senses[j] or j in doubtful]
        cure = columns_flag(upward, table.names).replace("--", "--maximize-", 1)
        warn(
            f"{table.name}: {listing([names[j] for j in doubtful])} is minimised, though the name "
            f"says that more is better; {cure} maximises it"
        )


def _among_objectives(columns: str | list[str], flag: str, document: Document) -> list[bool]:
    """Tell of each objective whether a flag's list of columns has it."""
    from hssp.io.table.column_names import describe

    table = document.table
    chosen = table.columns_named(columns)
    for j in chosen:
        if j not in document.objectives:
            raise InputError(
                f"{flag}: {describe(j, table.names)} of {table.name}, at position {j}, is not "
                "among the objectives"
            )
    return [j in chosen for j in document.objectives]


def _named_reference(text: str, document: Document) -> dict[int, float]:
    """Read NAME=VALUE pairs, by objective. A name may hold any separator but the equals sign."""
    values: dict[int, float] = {}
    rest = text.replace("\u2212", "-").strip()
    while rest:
        if not (pair := _NAMED_VALUE.match(rest)):
            raise InputError(
                f"-r takes pairs such as mass=8,cost=1.5, with decimal points, not {rest!r}"
            )
        name, value, rest = pair[1], float(pair[2]), rest[pair.end() :]
        if (j := _among_objectives([name], "-r", document).index(True)) in values:
            raise InputError(f"-r names {name!r} twice")
        values[j] = value
    return values


def _reference(text: str | None, document: Document) -> Any:
    if text is None or text in ("front", "spread"):
        return text
    if "=" in text:
        return _named_reference(text, document)
    if re.search(r"\d,\d", text) and re.search(r"\d\s+[-+.\d]|;", text):
        raise InputError(f"-r takes decimal points and one kind of separator, not {text!r}")
    words = re.split(r"\s*[,;]\s*|\s+", text.replace("\u2212", "-").strip("[]() \t"))
    try:
        values = [float(word) for word in words]
    except ValueError:
        raise InputError(
            f"-r takes numbers between spaces or commas, not {text!r}; or front or spread"
        ) from None
    return values[0] if len(values) == 1 else values


def _refuse_endless_volume(document: Document, maximize: list[bool]) -> None:
    endless = document.points == [math.inf if upward else -math.inf for upward in maximize]
    senses = ["maximised" if upward else "minimised" for upward in maximize]
    cure = "makes the volume infinite; check its sense, or correct the cell"
    _refuse_first(endless, document, lambda j: f"in a {senses[j]} objective {cure}")


def _refuse_first(faults: Bools, document: Document, reason: Callable[[int], str]) -> None:
    """Name the first of the marked values, with the reason for its objective."""
    if faults.any():
        row, j = divmod(int(faults.argmax()), len(document.objectives))
        place = document.table.place(row, document.objectives[j])
        raise InputError(f"{place}: {document.points[row, j]} {reason(j)}")
