"""Explaining a shortlist, and drawing its report."""

import importlib
import tempfile
import warnings
from pathlib import Path

import moocore
from harness import REF, Rows, benchmark, timed

import hssp


@benchmark
def report(families=("concave", "linear", "convex"), n=10_000, d=4, k=10) -> Rows:
    """Time explain with its default limit, and Chromium from opening the report to its plots.

    moocore checks the share. A page of 20 rows shows how much of the time is Plotly's own start.
    """
    browser = importlib.import_module("scripts.browser")
    with browser.chromium() as chromium, tempfile.TemporaryDirectory() as folder:
        for family, rows in [(families[0], 20), *((family, n) for family in families)]:
            points, path = hssp.instances.generate(family, rows, d), Path(folder, "report.html")
            result = hssp.solve(points, k, REF, time_limit=1)
            with warnings.catch_warnings(action="ignore"):
                why, explaining = timed(hssp.explain, points, result)
            share = result.hypervolume / moocore.hypervolume(points, ref=REF)
            writing = timed(why.to_html, path).seconds
            with browser.blank_page(chromium) as page:
                drawing = timed(browser.show, page, path).seconds
            yield {
                "family": family,
                "n": rows,
                "explain": explaining,
                "estimated": ", ".join(why.estimated),
                "share off by": f"{abs(why.share - share):.0e}",
                "to_html": writing,
                "MB": path.stat().st_size / 1e6,
                "drawing": drawing,
            }
