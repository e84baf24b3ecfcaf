"""The options that say what to read, and the loading that every subcommand shares."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.arrays import Floats
    from hssp.io import PointSet

_OPTIONS = (
    click.option(
        "-r",
        "--ref",
        "--reference",
        metavar='"R1 R2 ..."',
        help="The reference point, in the file's units: one number, or one for each objective. "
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
        "[default: every column of numbers]",
    ),
    click.option("--union", is_flag=True, help="Merge the file's point sets into one."),
)


@dataclass(frozen=True)
class Loaded:
    """A file's point sets, with the reference point and the senses that they share."""

    sets: list[PointSet]
    ref: Floats
    maximize: list[bool]


@dataclass(frozen=True)
class Inputs:
    """The shared options, as they were typed."""

    ref: str | None = None
    maximize: bool = False
    maximize_columns: str | None = None
    columns: str | None = None
    union: bool = False

    def load(self, file: str) -> Loaded:
        import numpy as np

        from hssp.arrays import check
        from hssp.io import PointSet, read

        sets = read(file, self.columns and self.columns.split(","))
        points = np.vstack([found.points for found in sets])
        chosen = (self.maximize_columns or "").split(",")
        maximize = [self.maximize or str(j) in chosen for j in range(points.shape[1])]
        checked = check(points, _reference(self.ref), maximize, file)
        return Loaded(
            [PointSet(points)] if self.union else sets, checked.ref * checked.signs, maximize
        )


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
    options = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise InputError(f"--option takes NAME=VALUE, not {pair!r}")
        options[name.strip().replace("-", "_")] = _typed(value.strip())
    return options


def _typed(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)


def _reference(text: str | None) -> float | list[float] | None:
    if text is None:
        return None
    words = re.split(r"\s*[,;]\s*|\s+", text.replace("\u2212", "-").strip("[]() \t"))
    try:
        values = [float(word) for word in words]
    except ValueError:
        raise InputError(f"-r takes numbers between spaces or commas, not {text!r}") from None
    return values[0] if len(values) == 1 else values
