"""How hard the generated families are to prove."""

from statistics import median

from harness import REF, Rows, Seconds, benchmark

import hssp


@benchmark
def growth(
    families=("wave", "hard"), sizes=(100, 200, 300, 400), share=0.25, seeds=10, time_limit=10.0
) -> Rows:
    """Show the triangle engine's nodes and seconds against n, and what greedy loses.

    Each cell is the median over the seeds, with the least and the largest in brackets.
    """
    hssp.solve(hssp.instances.generate("hard", 100, 3), 25, REF, method="triangles")
    for family in families:
        for n in sizes:
            k, results, losses = round(share * n), [], []
            for seed in range(seeds):
                points = hssp.instances.generate(family, n, 3, seed)
                best = hssp.solve(
                    points, k, REF, method="triangles", time_limit=time_limit, threads=2
                )
                greedy = hssp.solve(points, k, REF, method="greedy")
                results.append(best)
                losses.append(1 - greedy.hypervolume / best.hypervolume)
            yield {
                "family": family,
                "n": n,
                "k": k,
                "proved": sum(result.status == "optimal" for result in results),
                "nodes": _spread([result.stats["nodes"] for result in results], "{:,.0f}".format),
                "time": _spread([result.runtime for result in results], Seconds),
                "greedy's loss": _spread(losses, "{:.3%}".format),
            }


def _spread(values, shown):
    return f"{shown(median(values))} ({shown(min(values))} to {shown(max(values))})"
