"""`hssp solve`"""

import json
import sys
from typing import Any

import click

import hssp
from hssp.cli.inputs import Inputs, input_options, method_options


@click.command()
@click.argument("file")
@click.option("-k", type=click.IntRange(min=0), required=True, metavar="K", help="How many points.")
@input_options
@click.option("--method", default="auto", metavar="M", help="See `hssp methods`. [default: auto]")
@click.option("--option", "pairs", multiple=True, metavar="NAME=VALUE")
@click.option("--time-limit", type=float, metavar="S")
@click.option("--gap", type=float, default=1e-9, metavar="G")
@click.option("--seed", type=int, default=0, metavar="N")
@click.option("--format", "form", type=click.Choice(["text", "json"]), default="text")
def command(
    file: str, k: int, inputs: Inputs, pairs: tuple[str, ...], form: str, **settings: Any
) -> None:
    """Select the K points of FILE that together dominate the most volume."""
    loaded = inputs.load(file)
    for found in loaded.sets:
        result = hssp.solve(
            found.points,
            k,
            loaded.ref,
            maximize=loaded.maximize,
            progress=sys.stderr.isatty(),
            **settings,
            **method_options(pairs),
        )
        print(result if form == "text" else json.dumps(result.to_dict()))
