"""Draw the pictures in docs/images, other than those of the comparison."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import hssp
from hssp.instances import generate
from hssp.plot.figures import Solved, panels, save_fronts

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"


def draw_front() -> None:
    points = hssp.read(ROOT / "instances" / "concave-3d-100.dat")[0].points
    save_fronts(IMAGES / "front.png", [Solved(points, hssp.solve(points, 10, 1.1))])


def draw_fronts() -> None:
    solved = []
    for n, k, method in ((20, 5, "auto"), (10_000, 30, "greedy")):
        for family, d in (("convex", 2), ("convex", 3), ("concave", 5)):
            points = generate(family, n, d)
            solved.append(Solved(points, hssp.solve(points, k, 1.1, method=method)))
    save_fronts(IMAGES / "fronts.png", solved)


def draw_runs() -> None:
    trap, events = generate("greedy-trap", 50, 3), []
    # The first solve loads code, which would show as time in the second.
    for _ in range(2):
        events.clear()
        hssp.solve(generate("linear", 150, 3), 15, 1.1, progress=events.append)
    with panels(IMAGES / "runs.png", [False, False]) as (left, right):
        for method in ("auto", "greedy"):
            results = hssp.curve(trap, range(1, 13), method=method)
            hssp.plot.volume_against_k(results, label=method, ax=left)
        left.set_title("greedy-trap, n = 50, d = 3", fontsize="medium")
        hssp.plot.convergence(events, ax=right)
        right.set_title("linear, n = 150, d = 3, k = 15", fontsize="medium")


def draw_families() -> None:
    figure = Figure((12, 8.4), layout="constrained")
    for place, family in enumerate(hssp.instances.families(), 1):
        ax = figure.add_subplot(3, 4, place, projection="3d")
        points, title = generate(family, 496, 3), family
        if family == "wide-range":
            points, title = -np.log10(-points), f"{family} (logarithms)"
        ax.scatter(*points.T, s=5, c=points[:, 2], depthshade=False)
        ax.view_init(elev=25, azim=25)
        ax.set(title=title, xticklabels=[], yticklabels=[], zticklabels=[])
    figure.savefig(IMAGES / "families.png", dpi=90)


def shrink(path: Path) -> None:
    """Use a palette, which makes a file about a third as large."""
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    draw_front()
    draw_fronts()
    draw_runs()
    draw_families()
    for picture in IMAGES.glob("*.png"):
        shrink(picture)
