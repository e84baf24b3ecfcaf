"""Small jobs that between them call every kernel, with every kind of argument that it can get.

tests/precompile/test_workloads.py fails if a kernel is left out.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import hssp
from hssp import hv
from hssp.runtime.dtypes import Floats
from hssp.solver.catalog import METHODS

_REF = 1.1
_GREEDY = ("greedy", "greedy-decremental")


class Workload(NamedTuple):
    name: str
    run: Callable[[], object]


def workloads(everything: bool) -> list[Workload]:
    """List those for "auto", the greedy methods and `hv`'s defaults, or else for all."""
    measuring = [
        Workload(f"measuring in {d} objectives", partial(_measure, d)) for d in (5, 4, 3, 2)
    ]
    others = [name for name in hssp.methods() if name not in (*_GREEDY, "sampled")]
    by_name = [
        *(Workload(name, partial(_select_by, name)) for name in others),
        *(
            Workload(f"{function} by {name}", partial(_measure_by, function, name))
            for function, rows in hv.algorithms().items()
            for name in rows
        ),
    ]
    return [
        Workload("greedy selection", _select_greedily),
        Workload("proofs", _prove),
        Workload("large fronts", _bound),
        Workload("special cases", _prove_special_cases),
        Workload("kept rows, ranks, discard and fewest", _answer_other_questions),
        Workload("constraints", _select_under_constraints),
        *(by_name if everything else []),
        *(Workload(f"the algorithms of {name}", partial(_select_by, name)) for name in _GREEDY),
        Workload("selection on rays", _select_on_rays),
        Workload("estimates", _estimate),
        *measuring,
    ]


def _front(n: int, d: int, shape: str = "concave") -> Floats:
    return hssp.instances.generate(shape, n, d)


def _tied(n: int, d: int) -> Floats:
    return np.round(_front(n, d) * 8) / 8


def _measure(d: int) -> None:
    fronts = [_front(12, d), _tied(40, d), _front(150, d), _front(12, d) * 1e-200 ** np.eye(d)[0]]
    for points in fronts:
        ref = _REF * points.max(axis=0)
        hv.hypervolume(points, ref)
        hv.contributions(points, ref)
        hv.contributions(points, ref, ignore_dominated=True)
        hv.least_contributor(points, ref)
        hv.nondominated(points)
        hv.history(points, ref)
        hv.contribution(points[0], points[1:], ref)
        hv.contributions_to(points[:3], points[3:], ref)
        hv.set_contribution(points[:3], points[3:], ref)
        hv.joint_contribution(points[0], points[1], points[2:], ref)
        hv.delimiters(points[0], points[1:])
    points = _front(40, d)
    archive = hv.Archive(np.full(d, _REF), points[:2], candidates=points[-3:])
    for point in points[2:]:
        archive.add(point)
    archive.remove(archive.least_contributor())
    archive.ref = np.full(d, 2 * _REF)


def _measure_by(function: str, name: str) -> None:
    for d in filter(hv.algorithms()[function][name].serves, (2, 3, 4, 5)):
        for points in (_front(10, d), _tied(14, d)):
            arguments = (points[0], points[1:]) if function == "contribution" else (points,)
            getattr(hv, function)(*arguments, _REF, algorithm=name)


def _estimate() -> None:
    for points in _fronts_for_rays():
        hv.estimate(points, 0, tolerance=0.1)


def _fronts_for_rays() -> list[Floats]:
    """Return a front whose rays are traced in float32, and one that needs float64."""
    points = _front(40, 8) - _REF
    wide = points.copy()
    wide[0, :2] *= 1e60, 1e-60
    wide[1, :2] *= 1e-60, 1e60
    return [points, wide]


def _select_on_rays() -> None:
    for points in _fronts_for_rays():
        hssp.solve(points, 12, 0, method="sampled", time_limit=1)
        hssp.solve(points, 12, 0, method="greedy", time_limit=0)


def _select_greedily() -> None:
    for d in (2, 3, 4):
        for method in _GREEDY:
            hssp.curve(_front(30, d), [3, 20], _REF, method=method)
            hssp.solve(_tied(30, d), 3, _REF, method=method)


def _prove() -> None:
    hssp.solve(_front(100, 3), 10, _REF)
    hssp.solve(_front(60, 3, "linear"), 20, _REF, method="triangles")
    hssp.solve(_front(30, 4, "convex"), 12, _REF, method="triangles")
    hssp.solve(_front(30, 4, "linear"), 12, _REF)
    hssp.solve(_front(30, 5), 4, _REF)


def _bound() -> None:
    hssp.solve(_front(3000, 3), 100, _REF, gap=0.003)
    hssp.solve(_front(200, 5), 20, _REF, gap=0.02)


def _prove_special_cases() -> None:
    for d in (2, 3, 4):
        for k in (1, 2, 69):
            hssp.solve(_front(70, d), k, _REF)
    hssp.solve(_front(70, 3), 66, _REF)
    hssp.solve(_front(70, 2), 9, _REF)
    hssp.curve(_front(70, 2), [3, 4, 5], _REF)


def _answer_other_questions() -> None:
    for d in (2, 3, 4):
        points = _front(20, d)
        for k in (3, 6, 19):
            hssp.solve(points, k, _REF, keep=[0, 1])
        for method in _GREEDY:
            hssp.solve(points, 6, "front", method=method, keep=[0, 1])
        for method in ("auto", *_GREEDY):
            hssp.fewest(points, 0.9, _REF, method=method)
            for count in (1, 4):
                hssp.discard(points, count, _REF, method=method)
        hssp.solve(np.vstack([points[:5], points[:5] + 0.05]), 8, _REF, fill="rank")


def _select_under_constraints() -> None:
    for points in (_front(300, 2) - _REF, _front(200, 3) - _REF):
        cost = np.prod(-points, axis=1)
        hssp.solve(points, 8, 0, constraints=[hssp.constraints.total(cost, 3 * cost.mean())])
    for points in _fronts_for_rays():
        halves = hssp.constraints.per_group(np.arange(len(points)) % 2, at_most=6)
        hssp.solve(points, 12, 0, constraints=[halves], method="greedy", time_limit=1)


def _select_by(name: str) -> None:
    """Run a method with its defaults, and with each choice of each option."""
    if name == "ilp":  # Its solvers have no kernels, and need not be installed.
        hssp.models.box_partition(_front(8, 3), _REF)
        return
    choices: list[dict[str, Any]] = [
        {option: word}
        for option, row in METHODS[name].options.items()
        for word in filter(row.accepts, row.takes.replace(",", "").split())
    ]
    brief: dict[str, Any] = {"iterations": 50} if "iterations" in METHODS[name].options else {}
    for d in filter(METHODS[name].serves, (2, 3, 4)):
        for options in [{}, *choices]:
            for k in (2, 4, 6):
                with suppress(hssp.InputError):  # Some serve only some sizes.
                    hssp.solve(_front(8, d), k, _REF, method=name, **brief, **options)
