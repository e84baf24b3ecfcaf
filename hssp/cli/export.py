"""`hssp export`"""

import re
import warnings
from pathlib import Path
from typing import Any

import click

from hssp.cli.inputs import Inputs, Loaded, input_options, keep_option
from hssp.errors import HsspWarning, InputError


@click.command("export")
@click.argument("file")
@click.option("-k", type=int, required=True, metavar="K", help="How many points to select.")
@input_options
@keep_option
@click.option(
    "-o", "--output", required=True, metavar="MODEL", help="A file named .lp, .mps or .graphml."
)
def command(file: str, k: int, inputs: Inputs, keep: Any, output: str) -> None:
    """Write the model of FILE for another solver.

    LP and MPS files hold the box-partition integer program: x_i selects row i, counted from 0, and
    the objective is the hypervolume. A GraphML file holds the k-link graph of two objectives.

    FILE may be - for standard input.
    """
    from hssp.arguments.arrays import as_count
    from hssp.io.writing import whole_file

    write = _WRITERS.get(Path(output).suffix.lower())
    if write is None:
        raise InputError(f"cannot tell the format of {output}; end it in {', '.join(_WRITERS)}")
    k = as_count(k, "k")
    loaded = inputs.load(file, k)
    if len(loaded.sets) > 1:
        raise InputError(
            f"{file} has {len(loaded.sets)} point sets and a model takes one; --union merges them"
        )
    with whole_file(output) as scratch:
        write(loaded, k, keep, scratch)


def _write_program(loaded: Loaded, k: int, keep: Any, path: Path) -> None:
    from hssp.arguments.missing import rows_with_nan
    from hssp.models.builders import pulp_model
    from hssp.models.programs import program_of, workable_unit

    program = program_of(loaded.sets[0].points, k, loaded.ref, loaded.maximize, keep)
    _check_volume(largest := program.largest_box())
    if workable_unit(program) != 1:
        warnings.warn(
            f"the volumes are near {largest:.0e}, where the absolute tolerances of solvers give "
            "wrong answers; rescale the objectives, or have the solver scale its objective",
            HsspWarning,
            stacklevel=2,
        )
    built, document = pulp_model(program, 1.0), loaded.document
    for row in rows_with_nan(document.points).tolist():
        if row in program.kept:
            raise InputError(f"--keep has the row {row}, which lacks an objective")
        built.model += built.x[row] <= 0, f"skipped_{row}"
    if path.suffix.lower() == ".lp":
        built.model.writeLP(str(path))
    else:
        built.model.writeMPS(str(path), with_objsense=True)
        _put_name_first(path)


def _put_name_first(mps: Path) -> None:
    """PuLP writes the section OBJSENSE before NAME, where CBC refuses it."""
    before, name, after = re.split(r"(?m)^(NAME\b.*\n)", mps.read_text(), maxsplit=1)
    mps.write_text(name + before + after)


def _write_graph(loaded: Loaded, k: int, keep: Any, path: Path) -> None:
    if keep is not None:
        raise InputError("a graph cannot keep rows; an .lp or .mps file can")
    import networkx as nx

    from hssp.models.k_link import k_link_graph

    graph = k_link_graph(loaded.sets[0].points, loaded.ref, maximize=loaded.maximize)
    _check_volume(graph.graph["hypervolume"])
    graph.graph.update(k=k, links=min(k + 1, len(graph) - 1))
    nx.write_graphml(graph, path)


def _check_volume(volume: float) -> None:
    if volume == 0:
        raise InputError(
            "no row is strictly better than the reference point in every objective, so there is "
            "nothing to model; check the sense (--maximize) and the sign of -r"
        )


_WRITERS = {".lp": _write_program, ".mps": _write_program, ".graphml": _write_graph}
