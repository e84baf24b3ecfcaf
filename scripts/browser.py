"""Open a report in a headless Chromium with the network off, for its test, benchmark and picture.

Chromium is the program that the variable HSSP_CHROMIUM names, or else the one on the PATH, or else
the one that `playwright install chromium` has fetched.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    installed = shutil.which("chromium") or shutil.which("chromium-browser")
    program = os.environ.get("HSSP_CHROMIUM") or installed
    with sync_playwright() as driver:
        with closing(driver.chromium.launch(executable_path=program)) as browser:
            yield browser


@contextmanager
def blank_page(browser: Any, viewport: dict[str, int] = LAPTOP) -> Iterator[Any]:
    context = browser.new_context(viewport=viewport, offline=True, has_touch=viewport is PHONE)
    with closing(context):
        yield context.new_page()


def show(page: Any, path: Path) -> None:
    """Load a report, and wait until its plots are on the screen."""
    page.goto(path.resolve().as_uri())
    page.wait_for_selector("body[data-drawn]")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
