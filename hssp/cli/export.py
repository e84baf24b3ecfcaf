"""`hssp export`"""

from __future__ import annotations

import math
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from hssp.cli.constraints import ConstraintFlags, constraint_options
from hssp.cli.inputs import Inputs, Loaded, input_options
from hssp.cli.row_names import keep_option, rows_named
from hssp.errors import HsspWarning, InputError

if TYPE_CHECKING:
    from hssp.models.linear import Program

# By default, solvers take a coefficient up to this for 0.
_SOLVERS_ZERO = 1e-7
# A warning is given where that can move the objective by this share of the largest box.
_NOTICEABLE = 1e-6
# The scale that a warning suggests puts the largest box between this and ten times as much.
_GOOD_BOX = 1e5


class _Options(NamedTuple):
    """The options that only an integer program takes, with their defaults."""

    keep: str | None = None
    exclude: str | None = None
    limits: ConstraintFlags = ConstraintFlags()
    formulation: str = "boxes"
    prune: bool = False
    scale: float = 1.0


@click.command("export")
@click.argument("file")
@click.option("-k", type=int, required=True, metavar="K", help="How many points to select.")
@input_options
@keep_option
@click.option("--exclude", metavar="ROWS", help="Rows that may not be selected, given like --keep.")
@constraint_options
@click.option(
    "--formulation",
    type=click.Choice(["boxes", "triangles"]),
    default="boxes",
    show_default=True,
    help="The integer program. Triangles need three objectives, and make a smaller file.",
)
@click.option(
    "--prune",
    is_flag=True,
    help="Leave out triangles that no optimum has. Add no constraint to such a model.",
)
@click.option(
    "--scale",
    type=float,
    default=1.0,
    metavar="FACTOR",
    help="Multiply the objective by this, to lift small volumes above a solver's tolerances.",
)
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="MODEL",
    help="A file named .lp, .mps or .graphml. A further .gz, .bz2 or .xz packs it.",
)
def command(file: str, k: int, inputs: Inputs, output: str, **given: Any) -> None:
    """Write the model of FILE for another solver.

    LP and MPS files hold an integer program: x_i selects row i, counted from 0, and the objective
    is the hypervolume. A GraphML file holds the k-link graph of two objectives.

    FILE may be - for standard input.
    """
    from hssp.arguments.arrays import as_count
    from hssp.io.writing import COMPRESSORS
    from hssp.runtime.whole_file import whole_file

    name, options = Path(Path(output).name.lower()), _Options(**given)
    packed = COMPRESSORS.get(name.suffix)
    plain_name = Path(name.stem) if packed else name
    if (write := _WRITERS.get(plain_name.suffix)) is None:
        raise InputError(
            f"cannot tell the format of {output}; end it in {', '.join(_WRITERS)}, and then in "
            ".gz to pack it"
        )
    if not 0 < options.scale < math.inf:
        raise InputError(f"--scale must be a number above 0, not {options.scale:g}")
    k = as_count(k, "k")
    loaded = inputs.loaded(options.limits.document(inputs, file), k)
    if len(loaded.sets) > 1:
        raise InputError(
            f"{file} has {len(loaded.sets)} point sets and a model takes one; --union merges them"
        )
    with whole_file(output) as scratch:
        plain = scratch.with_name(plain_name.name) if packed else scratch
        write(loaded, k, options, plain)
        if packed:
            with packed(scratch, "wb") as target:
                target.write(plain.read_bytes())


def _program_of(loaded: Loaded, k: int, options: _Options) -> Program:
    from hssp.arguments.missing import rows_with_nan
    from hssp.models.programs import program_of

    document, points = loaded.document, loaded.sets[0].points.copy()
    points[rows_with_nan(document.points)] = math.nan
    if options.exclude == "extremes":
        raise InputError("--exclude takes labels or positions; extremes is for --keep")
    [keep] = rows_named(options.keep, "--keep", document)
    [exclude] = rows_named(options.exclude, "--exclude", document)
    return program_of(
        points, k, loaded.ref, loaded.maximize, options.formulation, options.prune,
        keep=keep, missing="skip", **options.limits.keywords(document, 0, exclude),
    )  # fmt: skip


def _write_program(loaded: Loaded, k: int, options: _Options, path: Path) -> None:
    from hssp.models.builders import pulp_model

    program, scale = _program_of(loaded, k, options), options.scale
    _check_volume(program.largest_box)
    _check_scale(program, scale)
    built = pulp_model(program, 1 / scale)
    if path.suffix.lower() == ".lp":
        built.model.writeLP(str(path))
    else:
        built.model.writeMPS(str(path), with_objsense=True)
        _put_name_first(path)
    if scale != 1:
        mark = "\\" if path.suffix.lower() == ".lp" else "*"
        note = f"{mark} The objective is the hypervolume times {scale!r}.\n"
        path.write_text(note + path.read_text())


def _check_scale(program: Program, scale: float) -> None:
    """Warn if a solver's tolerances would spoil the objective, and name a scale that does not."""
    from hssp.models.programs import is_workable

    largest = program.largest_box
    if not 0 < largest * scale <= (largest + program.constant) * scale < math.inf:
        raise InputError(f"--scale {scale:g} takes the volumes past the range of float64")
    error = program.error_without(_SOLVERS_ZERO / scale) / largest
    if not is_workable(largest * scale):
        fault = (
            f"the volumes are near {largest * scale:.0e}, where the absolute tolerances of solvers "
            "give wrong answers"
        )
    elif error > _NOTICEABLE:
        fault = (
            f"solvers take coefficients below {_SOLVERS_ZERO:g} for 0, which can move this "
            f"objective by {error * largest * scale:.0e} and change the best subset"
        )
    else:
        return
    power = math.ceil(math.log10(_GOOD_BOX) - math.log10(largest))
    cure = f"--scale 1e{power} rescales the objective"
    warnings.warn(f"{fault}; {cure}", HsspWarning, stacklevel=2)


def _put_name_first(mps: Path) -> None:
    """PuLP writes the section OBJSENSE before NAME, where CBC refuses it."""
    before, name, after = re.split(r"(?m)^(NAME\b.*\n)", mps.read_text(), maxsplit=1)
    mps.write_text(name + before + after)


def _write_graph(loaded: Loaded, k: int, options: _Options, path: Path) -> None:
    for name, value, default in zip(options._fields, options, _Options(), strict=True):
        if value != default:
            flag = "constraints" if name == "limits" else f"--{name}"
            raise InputError(f"a graph cannot take {flag}; an .lp or .mps file can")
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
