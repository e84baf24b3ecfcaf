"""`hssp hv`"""

import warnings
from typing import Any

import click

import hssp
from hssp.cli.inputs import Inputs, Loaded, input_options


@click.command()
@click.argument("file")
@input_options
@click.option(
    "--contributions",
    is_flag=True,
    help="Print the volume that each point alone covers, with a blank line between sets.",
)
@click.option(
    "--algorithm", default="auto", metavar="A", help="Such as hv3d+ or wfg. [default: auto]"
)
def command(file: str, inputs: Inputs, contributions: bool, algorithm: str) -> None:
    """Print the hypervolume of each point set in FILE.

    FILE may be - for standard input.
    """
    loaded = inputs.load(file)
    settings: dict[str, Any] = {"maximize": loaded.maximize, "algorithm": algorithm}
    for position, found in enumerate(loaded.sets):
        if contributions:
            values = hssp.hv.contributions(found.points, loaded.ref, **settings).tolist()
            print("\n" * bool(position) + "\n".join(map(repr, values)))
        else:
            print(float(hssp.hv.hypervolume(found.points, loaded.ref, **settings)))
    _warn_if_all_outside(loaded)


def _warn_if_all_outside(loaded: Loaded) -> None:
    points = loaded.document.points
    is_better = ((points > loaded.ref) == loaded.maximize) & (points != loaded.ref)
    if not is_better.all(axis=1).any():
        warnings.warn(
            "no row is strictly better than the reference point in every objective; check the "
            "sense (--maximize) and the sign of -r",
            stacklevel=1,
        )
