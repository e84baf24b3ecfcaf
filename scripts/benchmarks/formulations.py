"""The exact formulations, each beside its nearest rivals."""

from functools import partial

import numpy as np
from harness import REF, Rows, benchmark, fastest, peak_megabytes, timed

import hssp
from hssp.instances import generate

MILLION = 1_000_000
MODELS = {
    "boxes": {},
    "triangles": {"formulation": "triangles"},
    "pruned": {"formulation": "triangles", "prune": True},
}


def proved(points, k, repeats=1, **arguments):
    """Time a solve that must end in a proof, after a small one has loaded its kernels."""
    hssp.solve(points[:: max(len(points) // 8, 1)], 3, REF, **arguments)
    call = partial(hssp.solve, points, k, REF, **arguments)
    timing = fastest(call, repeats=repeats, warm_up=False)
    assert timing.result.status == "optimal", timing.result
    return timing


@benchmark
def plane() -> Rows:
    """A proof on a million points in two objectives, as a multiple of one volume by moocore."""
    import moocore

    fronts = {shape: generate(shape, MILLION, 2) for shape in ("concave", "linear", "lattice")}
    for shape in ("concave", "lattice"):
        fronts[f"{shape}, sorted"] = fronts[shape][np.argsort(fronts[shape][:, 0])]
    for name, points in fronts.items():
        peer = fastest(partial(moocore.hypervolume, points, ref=REF), repeats=3).seconds
        for k in (10, 1000, 100_000, 500_000, 999_000):
            result, seconds = proved(points, k, repeats=3, method="lagrangian")
            yield {"front": name, "k": k, "time": seconds, "moocore": peer} | {
                "ratio": seconds / peer,
                "passes": result.stats["passes"],
            }


@benchmark
def memory() -> Rows:
    """The peak of memory in a proof on a million points in two objectives."""
    proved(generate("concave", MILLION, 2), MILLION // 2, method="lagrangian")
    yield {"memory": f"{peak_megabytes()} MB"}


@benchmark
def tables() -> Rows:
    """The dynamic programs for two objectives."""
    for n, k in [(2000, 1000), (10_000, 5000)]:
        points, row = generate("concave", n, 2), {"n": n, "k": k}
        for method in ("lagrangian", "extreme2d", "hypssp", "k-link", "dphss"):
            is_too_slow = method == "dphss" and n > 2000
            row[method] = None if is_too_slow else proved(points, k, method=method).seconds
        yield row


@benchmark
def tree() -> Rows:
    """The time and the nodes of `branch-and-bound` in three objectives, with a limit of 10 s."""
    for shape in ("concave", "convex", "linear"):
        for n, k in [(50, 10), (50, 25), (100, 10)]:
            points = generate(shape, n, 3)
            proved(points[:8], 3, method="branch-and-bound")
            call = partial(hssp.solve, points, k, REF, method="branch-and-bound", time_limit=10)
            result, seconds = fastest(call, repeats=1, warm_up=False)
            time = seconds if result.status == "optimal" else "no proof"
            yield {"front": shape, "n": n, "k": k, "time": time, "nodes": result.stats["nodes"]}


@benchmark
def ilp() -> Rows:
    """The integer program with each solver, beside `branch-and-bound`."""
    for n, k in [(20, 5), (40, 10)]:
        points, row = generate("concave", n, 3), {"n": n, "k": k}
        for solver in ("pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"):
            result, row[solver] = proved(points, k, method="ilp", solver=solver)
        row["branch-and-bound"] = proved(points, k, method="branch-and-bound").seconds
        yield row | {"cells": result.stats["cells"]}


def by_pulp(solver, points, k, costs, limit, options):
    """Build and solve a model as a user would. Return the rows, or None without a proof."""
    import pulp

    built = hssp.models.to_pulp(points, k, REF, **options)
    if costs is not None:
        built.model += pulp.lpDot(costs, built.x) <= 1
    settings = {"msg": False, "gapRel": 0, "timeLimit": limit}
    if solver == "CBC":
        settings["path"] = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    outcome = built.model.solve((pulp.COIN_CMD if solver == "CBC" else pulp.HiGHS)(**settings))
    if hasattr(outcome, "status_str"):  # PuLP 4
        is_proved = outcome.status_str == "Optimal"
    else:
        is_proved = built.model.sol_status == pulp.LpSolutionOptimal
    return [row for row, x in enumerate(built.x) if x.value() > 0.5] if is_proved else None


def by_scip(points, k, costs, limit, options):
    from ortools.linear_solver import pywraplp

    built, parameters = (
        hssp.models.to_ortools(points, k, REF, **options),
        pywraplp.MPSolverParameters(),
    )
    if costs is not None:
        built.model.Add(sum(cost * x for cost, x in zip(costs, built.x, strict=True)) <= 1)
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    built.model.SetTimeLimit(round(1000 * limit))
    is_proved = built.model.Solve(parameters) == built.model.OPTIMAL
    return [row for row, x in enumerate(built.x) if x.solution_value() > 0.5] if is_proved else None


SOLVERS = {"HiGHS": partial(by_pulp, "HiGHS"), "CBC": partial(by_pulp, "CBC"), "SCIP": by_scip}


def solver_times(points, k, model, limit, costs=None):
    """Time each solver from the points to a proof. Say how far the worst subset is behind."""
    times, volumes = {}, []
    for name, solved in SOLVERS.items():
        solved(points[:8], 3, None, limit, MODELS[model])
        rows, seconds = timed(solved, points, k, costs, limit, MODELS[model])
        times[name] = seconds if rows and seconds < limit else "no proof"
        if rows and seconds < limit:
            volumes.append(hssp.hv.hypervolume(points[rows], REF))
    return times, volumes


def model_rows(points, k, models, limit, costs=None) -> Rows:
    """Yield a row for each model, with the most by which a proved subset missed the best one."""
    results = {model: solver_times(points, k, model, limit, costs) for model in models}
    known = [volume for _, volumes in results.values() for volume in volumes]
    best = max(known, default=0) if costs else hssp.solve(points, k, REF).hypervolume
    for model, (times, volumes) in results.items():
        shortfall = max((1 - volume / best for volume in volumes), default=None)
        yield {"n": len(points), "k": k, "model": model, **times, "shortfall": shortfall}


@benchmark
def models(sizes=(40, 60), family="linear", limit=15.0) -> Rows:
    """Both integer programs on HiGHS, CBC and SCIP, with their default settings and a gap of 0."""
    for n in sizes:
        yield from model_rows(generate(family, n, 3), n // 4, MODELS, limit)


@benchmark
def models_with_budget(sizes=(40, 60), family="linear", limit=15.0) -> Rows:
    """The same with random costs, and a budget of half the cost of the optimum without one."""
    for n in sizes:
        points, costs = generate(family, n, 3), np.random.default_rng(0).uniform(1, 10, n)
        costs *= 2 / costs[hssp.solve(points, n // 4, REF).indices].sum()
        yield from model_rows(points, n // 4, ["boxes", "triangles"], limit, costs.tolist())


@benchmark
def pruned_models(pruned_sizes=(200,), family="linear", pruned_limit=60.0) -> Rows:
    """The pruned triangle model, at sizes where the others are out of reach."""
    for n in pruned_sizes:
        yield from model_rows(generate(family, n, 3), n // 4, ["pruned"], pruned_limit)
