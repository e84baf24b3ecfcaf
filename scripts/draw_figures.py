"""Draw the pictures in docs/images, other than those of the comparison.

Usage: python scripts/draw_figures.py [NAME ...], where a name is one of `DRAWINGS`.
"""

import contextlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import browser
import numpy as np
from manual import concepts, triangles
from matplotlib.figure import Figure
from PIL import Image

import hssp
from hssp.instances import generate
from hssp.plot.figures import Solved, save_fronts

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


def draw_tutorial() -> None:
    """Run the tutorial's own code, and keep what it draws. Its report needs the extra `browser`."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
        for drawn, name in (("tubes", "front"), ("sizes", "sizes")):
            (IMAGES / f"tutorial-{name}.png").write_bytes(Path(f"{drawn}.png").read_bytes())
        command = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)[-1].replace("\\\n", "")
        subprocess.run([sys.executable, "-m", *command.split()], check=True)
        with browser.chromium() as chromium, browser.blank_page(chromium) as tab:
            browser.show(tab, Path("tubes.html"))
            box = tab.locator(".front").bounding_box()
            clip = {"x": 60, "y": 0, "width": 1246, "height": box["y"] + box["height"]}
            tab.screenshot(path=IMAGES / "report.png", full_page=True, clip=clip)


def draw_concepts() -> None:
    for draw in (concepts.volume, concepts.reference, concepts.greedy, concepts.gaps):
        figure = Figure((9, 3.9), layout="constrained")
        draw(*figure.subplots(1, 2))
        figure.savefig(IMAGES / f"concept-{draw.__name__}.png", dpi=110)


def draw_triangles() -> None:
    figure = Figure((9, 4.2), layout="constrained")
    triangles.draw(*figure.subplots(1, 2))
    figure.savefig(IMAGES / "triangles.png", dpi=110)


def draw_families() -> None:
    figure = Figure((15, 8.4), layout="constrained")
    for place, family in enumerate(hssp.instances.families(), 1):
        ax = figure.add_subplot(3, 5, place, projection="3d")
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
        if image.mode == "P":
            return
        small = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)


DRAWINGS = {
    draw.__name__.removeprefix("draw_"): draw
    for draw in (
        draw_front,
        draw_fronts,
        draw_families,
        draw_tutorial,
        draw_concepts,
        draw_triangles,
    )
}

if __name__ == "__main__":
    for name in sys.argv[1:] or DRAWINGS:
        DRAWINGS[name]()
    for picture in IMAGES.glob("*.png"):
        shrink(picture)
