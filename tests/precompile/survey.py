"""A program that prints which kernels the workloads leave out. It needs a process of its own."""

import ast
import importlib
import json
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

import hssp
from hssp import hv
from hssp.precompile.workloads import workloads


def kernels_called_from_python():
    found, root = set(), Path(hssp.__file__).parent
    for path in root.rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        if parts[0] not in ("__main__", "cli", "comparison", "integrations", "plot"):
            module = importlib.import_module(".".join(["hssp", *parts]).removesuffix(".__init__"))
            found.update(_named(ast.parse(path.read_text(encoding="utf-8")), module))
    return {f"{kernel.__module__[5:]}.{kernel.__name__}": kernel for kernel in found}


def _named(node, module):
    if isinstance(node, ast.FunctionDef) and hasattr(getattr(module, node.name, None), "py_func"):
        return
    value = None
    if isinstance(node, ast.Name):
        value = getattr(module, node.id, None)
    elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        value = getattr(getattr(module, node.value.id, None), node.attr, None)
    if hasattr(value, "py_func"):
        yield value
    for child in ast.iter_child_nodes(node):
        yield from _named(child, module)


def other_jobs():
    """Run the covered calls on other shapes, sizes and kinds of array than the workloads do."""
    for d in (1, 2, 3, 4, 6, 9):
        front = hssp.instances.generate("convex", 70, max(d, 2), seed=1)[:, :d]
        frozen = np.asfortranarray(front[::2], np.float32)
        frozen.flags.writeable = False
        for points in (front, frozen, (9 * front).astype(int), front[:3] * 1e30):
            ref = points.min(axis=0) - 1
            hv.hypervolume(points, ref, maximize=True)
            hv.contributions(points[:20], ref, maximize=True)
            hv.least_contributor(points[:20], ref, maximize=True)
            hv.estimate(points, ref, maximize=True, tolerance=0.2)
            for method in ("auto", "greedy", "greedy-decremental"):
                for k in (1, 2, 7, len(points) - 2):
                    with suppress(hssp.TooLargeError):
                        hssp.solve(points, k, method=method, time_limit=0.02)
            hssp.solve(points, 9, keep="extremes", fill="rank", time_limit=0.02)
            hssp.discard(points, 2, time_limit=0.02)
            hssp.fewest(points, 0.8, time_limit=0.02)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    kernels, report = kernels_called_from_python(), {}

    def counts():
        return {name: len(kernel.signatures) for name, kernel in kernels.items()}

    usual = workloads(everything=False)
    for workload in usual:
        workload.run()
    before = counts()
    report["left out"] = [name for name, count in before.items() if not count]
    other_jobs()
    report["compiled again"] = [name for name, count in counts().items() if count > before[name]]
    for workload in workloads(everything=True):
        if workload.name not in [one.name for one in usual]:
            workload.run()
    report["left out of all"] = [name for name, count in counts().items() if not count]
    print(json.dumps(report))
