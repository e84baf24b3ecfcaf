"""`hssp generate`"""

import sys

import click

import hssp


@click.command("generate")
@click.argument("family")
@click.option("-n", type=click.IntRange(min=1), required=True, metavar="N", help="How many points.")
@click.option("-d", type=int, required=True, metavar="D", help="How many objectives, from 2.")
@click.option("--seed", type=int, default=0, metavar="N", help="[default: 0]")
@click.option("-o", "--output", metavar="FILE", help="[default: standard output]")
def command(family: str, n: int, d: int, seed: int, output: str | None) -> None:
    """Write a front of N mutually nondominated points, for minimisation.

    FAMILY is one of these, which lie in the unit cube and suit -r 1.1:

    \b
      concave, convex, linear, inverted-linear, cliff, degenerate,
      disconnected, lattice, clustered, greedy-trap, wave, hard

    or wide-range or knapsack, which are negative and suit -r 0.
    """
    from hssp.io.writing import point_lines, write_points

    points = hssp.instances.generate(family, n, d, seed)
    if output is None or output == "-":
        sys.stdout.writelines(point_lines([points]))
    else:
        write_points(output, [points])
