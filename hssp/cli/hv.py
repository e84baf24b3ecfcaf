"""`hssp hv`"""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

import hssp
from hssp.cli.hv_formats import FORMATS, Measured, Values
from hssp.cli.hv_inputs import comment_on_reference, load_together
from hssp.cli.inputs import Inputs, Loaded, input_options
from hssp.cli.messages import say
from hssp.errors import InputError
from hssp.runtime import compile_clock

if TYPE_CHECKING:
    from hssp.runtime.dtypes import Floats

_PATIENCE_SECONDS = 2.0


@dataclass(frozen=True)
class _Measure:
    """The options that say what to measure, and how."""

    contributions: bool
    cumulative: bool
    algorithm: str
    estimate: bool
    tolerance: float | None

    def __post_init__(self) -> None:
        if self.estimate and (self.contributions or self.algorithm != "auto"):
            raise InputError(
                "--estimate takes neither --contributions nor --algorithm, which are exact"
            )
        if self.tolerance is not None and not self.estimate:
            raise InputError("--tolerance is that of an estimate, so it needs --estimate")
        if self.cumulative and (self.contributions or self.estimate or self.algorithm != "auto"):
            raise InputError("--cumulative takes none of --contributions, --estimate, --algorithm")

    def of_set(self, points: Floats, loaded: Loaded) -> Values:
        settings: dict[str, Any] = {"ref": loaded.ref, "maximize": loaded.maximize}
        if self.cumulative:
            return {"hypervolume": hssp.hv.history(points, **settings).tolist()}
        if self.contributions:
            values = hssp.hv.contributions(points, algorithm=self.algorithm, **settings)
            return {"contribution": values.tolist()}
        return self.volume(points, loaded)

    def volume(self, points: Floats, loaded: Loaded) -> Values:
        settings: dict[str, Any] = {"ref": loaded.ref, "maximize": loaded.maximize}
        if self.estimate:
            settings |= {} if self.tolerance is None else {"tolerance": self.tolerance}
            value, error = hssp.hv.estimate(points, **settings)
            return {"hypervolume": value, "hypervolume_error": error}
        algorithm = "auto" if self.contributions else self.algorithm
        return {"hypervolume": hssp.hv.hypervolume(points, algorithm=algorithm, **settings)}

    @property
    def could_be_estimated(self) -> bool:
        return not (self.estimate or self.contributions or self.cumulative)


@click.command("hv")
@click.argument("files", nargs=-1, required=True)
@input_options
@click.option(
    "--contributions",
    is_flag=True,
    help="Print the volume that each point alone covers, with a blank line between sets.",
)
@click.option(
    "--cumulative",
    is_flag=True,
    help="Print the volume of the first 1, 2, ... rows, with a blank line between sets.",
)
@click.option(
    "--relative-to", metavar="FRONT", help="Divide by the volume of the known front in this file."
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(list(FORMATS)),
    default="text",
    help="csv and json name the file, set and group of each value. [default: text]",
)
@click.option(
    "--algorithm", default="auto", metavar="A", help="Such as hv3d+ or wfg. [default: auto]"
)
@click.option(
    "--estimate",
    is_flag=True,
    help="Print VALUE +/- ERROR from sampled rays, at 99.9% confidence. For many objectives.",
)
@click.option(
    "--tolerance",
    type=float,
    metavar="T",
    help="The largest error of an estimate; 0.01 is 1%. [default: 0.001]",
)
def command(
    files: tuple[str, ...],
    inputs: Inputs,
    relative_to: str | None,
    output_format: str,
    **options: Any,
) -> None:
    """Print the hypervolume of each point set in FILES, all under one reference point.

    A file may be - for standard input.
    """
    measure = _Measure(**options)
    together, write = load_together(files, relative_to, inputs), FORMATS[output_format]
    with _offering_estimate(len(together.pooled.ref), measure.could_be_estimated):
        whole = together.front and _front_volume(together.front, measure)
        for loaded in together.files:
            for position, found in enumerate(loaded.sets):
                values = measure.of_set(found.points, loaded)
                values |= _relative(values, whole) if whole else {}
                sys.stdout.writelines(write(Measured(together, loaded, position, values)))
                sys.stdout.flush()
    comment_on_reference(together, inputs)


def _front_volume(front: Loaded, measure: _Measure) -> Values:
    whole = measure.volume(front.sets[0].points, front)
    if not whole["hypervolume"] > whole.get("hypervolume_error", 0.0):
        raise InputError(
            f"--relative-to: {front.document.table.name} has no volume to divide by; check the "
            "reference point and the senses"
        )
    return whole


def _relative(values: Values, whole: Values) -> Values:
    """Divide by the front's volume. The error of a quotient allows for those of both estimates."""
    value, volume = next(iter(values.values())), whole["hypervolume"]
    if isinstance(value, list):
        return {"relative": [one / volume for one in value]}
    if "hypervolume_error" not in values:
        return {"relative": value / volume}
    highest = (value + values["hypervolume_error"]) / (volume - whole["hypervolume_error"])
    return {"relative": value / volume, "relative_error": highest - value / volume}


@contextmanager
def _offering_estimate(d: int, is_possible: bool) -> Iterator[None]:
    """Tell of --estimate once the exact volumes have taken long."""
    ended, due = threading.Event(), compile_clock.clock() + _PATIENCE_SECONDS

    def wait() -> None:
        while not ended.wait(0.25):
            if compile_clock.clock() >= due:
                say(f"in {d} objectives this can take very long; --estimate is quick, to 0.1%")
                return

    if d > 3 and is_possible:
        threading.Thread(target=wait, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
