"""The figure of formulations/triangles.md."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

import hssp
from hssp.geometry.triangles.listing import list_triangles
from hssp.geometry.triangles.vertices import vertices_of
from hssp.runtime.stop_flag import NEVER
from hssp.runtime.thread_pool import ThreadPool

K, REF = 9, 1.1


def draw(left: Axes, right: Axes) -> None:
    """Show one subset's rectangles on the left and its triangles on the right, in like colours."""
    points = hssp.instances.generate("linear", 80, 3, seed=2)
    vertices = vertices_of(points[hssp.solve(points, K, REF).indices], np.full(3, REF))
    mesh = list_triangles(vertices, 0.0, ThreadPool(1), NEVER)
    sides = vertices.coordinates + REF
    sides[:, [0, 1, -1]] = 1.25 * (1 - np.eye(3))
    x, y, z = sides
    # Seen along the diagonal, with the sentinels drawn nearer than they are.
    flat = np.column_stack([(z - y) * 0.866, x - (y + z) / 2]) * [-1, -1]
    flat[[0, 1, -1]] *= 1.35
    for place, (a, b, c) in enumerate(mesh.tails[mesh.half_edges]):
        style = {"facecolor": colormaps["tab20"](place % 20), "edgecolor": "0.2", "linewidth": 0.8}
        left.add_patch(Rectangle((y[b], z[c]), y[a] - y[b], min(z[a], z[b]) - z[c], **style))
        right.add_patch(Polygon(flat[[a, b, c]], **style))
    left.plot(y[2:-1], z[2:-1], "ko", markersize=5)
    left.set(xlim=(0, 1.25), ylim=(0, 1.25), xlabel="y", ylabel="z", aspect="equal")
    left.set_title(f"The {2 * K + 1} rectangles of {K} points")
    right.plot(*flat[2:-1].T, "ko", markersize=5)
    for name, sentinel, rise in zip("xyz", (0, 1, -1), (6, -14, -14), strict=True):
        right.annotate(
            f"sentinel of {name}",
            flat[sentinel],
            (0, rise),
            textcoords="offset points",
            ha="center",
        )
    right.set(title="Their triangles, seen along the diagonal", aspect="equal")
    right.margins(0.12)
    right.set_axis_off()
