"""Forbid pairs of rows, in the linear solver of OR-Tools and in CP-SAT."""

from ortools.sat.python import cp_model

import hssp

points = [[1, 8, 6], [2, 5, 7], [3, 3, 3], [6, 1, 7], [7, 6, 1], [8, 2, 4], [5, 7, 2]]
k, ref, conflicts = 3, 10, [(2, 3), (2, 4)]

cells = hssp.models.box_partition(points, ref)
print(f"{len(cells)} cells with a volume of {cells.volumes.sum():g}")

linear = hssp.models.to_ortools(points, k, ref)
for a, b in conflicts:
    linear.model.Add(linear.x[a] + linear.x[b] <= 1)
linear.model.Solve()
by_scip = [row for row, x in enumerate(linear.x) if x.solution_value() > 0.5]

boolean, solver = hssp.models.to_cp_sat(points, k, ref), cp_model.CpSolver()
for a, b in conflicts:
    boolean.model.add_at_most_one(boolean.x[a], boolean.x[b])
solver.solve(boolean.model)
by_cp_sat = [row for row, x in enumerate(boolean.x) if solver.value(x)]

volumes = [cells.volumes[cells.covered_by(rows)].sum() for rows in (by_scip, by_cp_sat)]
print(f"SCIP: {by_scip}, CP-SAT: {by_cp_sat}, hypervolume {volumes[0]:g}")
assert volumes[0] == volumes[1] == solver.objective_value * boolean.unit
assert not any({a, b} <= set(by_scip) for a, b in conflicts)
