"""Running a benchmark against a checkout of hssp, or against two that take turns."""

import importlib
import io
import multiprocessing
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import warnings
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from harness import ROOT, Row, Rows, Seconds, as_text

#: A time that is this many times the other checkout's is counted as slower.
SLOWER = 1.1


class BenchmarkError(Exception):
    """The process of a benchmark has failed, and has said why on standard error."""


def checkout_of(name: str) -> Path:
    """Return a folder that holds the package `hssp`, for such a folder or for a git revision."""
    if Path(name, "hssp", "__init__.py").is_file():
        return Path(name).resolve()
    commit = _git("rev-parse", "--verify", "--quiet", f"{name}^{{commit}}").decode().strip()
    if not commit:
        sys.exit(f"{name} is neither a checkout of hssp nor a git revision.")
    # The folder stays, and with it the kernels that were compiled for it.
    folder = ROOT / "build" / "revisions" / commit
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(_git("archive", commit, "hssp"))) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(draft)
        draft.rename(folder)
    return folder


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", "-C", ROOT, *arguments], stdout=subprocess.PIPE).stdout


def rows_of(checkout: Path, name: str, options: dict[str, Any]) -> Rows:
    """Run a benchmark in a new process, which computes only while its next row is awaited."""
    context = multiprocessing.get_context("spawn")
    pipe, far_end = context.Pipe()
    process = context.Process(target=_serve, args=(far_end, checkout, name, options))
    process.start()
    far_end.close()
    try:
        with suppress(EOFError, ConnectionError):
            while True:
                pipe.send("next")
                yield pipe.recv()
        process.join()
        if process.exitcode:
            raise BenchmarkError(f"{name} failed with the hssp in {checkout}")
    finally:
        process.kill()


def _serve(pipe: Connection, checkout: Path, name: str, options: dict[str, Any]) -> None:
    pipe.recv()
    sys.path.insert(0, str(checkout))
    os.environ.update(PYTHONPATH=str(checkout), HSSP_COMPILE="always")
    warnings.simplefilter("ignore")
    module, function = name.split(".")
    for row in getattr(importlib.import_module(module), function)(**options):
        pipe.send(row)
        pipe.recv()


def rows_beside(other: Path, name: str, options: dict[str, Any]) -> Rows:
    """Yield this checkout's rows, with the other's in brackets, and sum up the ratios of times."""
    ratios: list[float] = []
    with closing(rows_of(other, name, options)) as their_rows:
        for ours in rows_of(ROOT, name, options):
            try:
                theirs = next(their_rows, None)
            except BenchmarkError as error:
                yield f"{error}, so the rest is for this checkout alone."
                theirs = None
            yield from _merged(ours, theirs, ratios)
    if ratios:
        yield (
            f"The geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}. "
            f"{sum(ratio > SLOWER for ratio in ratios)} of {len(ratios)} are above {SLOWER}."
        )


def _merged(ours: Row | str | None, theirs: Row | str | None, ratios: list[float]) -> Rows:
    if isinstance(ours, dict) and isinstance(theirs, dict) and list(ours) == list(theirs):
        yield {column: _merged_cell(ours[column], theirs[column], ratios) for column in ours}
        return
    yield ours
    if isinstance(theirs, dict):
        yield {column: f"({as_text(cell)})" for column, cell in theirs.items()}
    elif theirs and theirs != ours:
        yield f"({theirs})"


def _merged_cell(ours: Any, theirs: Any, ratios: list[float]) -> str:
    if isinstance(ours, Seconds) and isinstance(theirs, Seconds) and min(ours, theirs) > 0:
        ratios.append(ours / theirs)
        return f"{ours} ({ratios[-1]:.2f}x)"
    ours, theirs = as_text(ours), as_text(theirs)
    return ours if ours == theirs else f"{ours} ({theirs})"
