"""`hssp.read` on files of three numbers a row, beside NumPy or, for quoted cells, pandas."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Rows, benchmark, fastest

import hssp

CSV = {"delimiter": ",", "skiprows": 1}
#: For each kind of file: its header, the format of a row, and what the peer must be told.
KINDS = {
    "plain": ("", "{1!r} {2!r} {3!r}", {}),
    "plain, 6 digits": ("", "{1:.6f} {2:.6f} {3:.6f}", {}),
    "plain, aligned": ("", "{1:12.6f} {2:12.6f} {3:12.6f}", {}),
    "plain, sets of 100": ("", "{1!r} {2!r} {3!r}", {}),
    "csv": ("a,b,c\n", "{1!r},{2!r},{3!r}", CSV),
    "csv, 6 digits": ("a,b,c\n", "{1:.6f},{2:.6f},{3:.6f}", CSV),
    "csv, decimal commas": ("a,b,c\n", "{1!r},{2!r},{3!r}", CSV),
    "csv, labels": ("name,a,b,c\n", "p{0},{1!r},{2!r},{3!r}", CSV | {"usecols": (1, 2, 3)}),
    "quoted labels": ("name,a,b,c\n", '"p, {0}",{1!r},{2!r},{3!r}', {}),
    "quoted cells": ('"a","b","c"\n', '"{1!r}","{2!r}","{3!r}"', {}),
    "quoted cells, 6 digits": ('"a","b","c"\n', '"{1:.6f}","{2:.6f}","{3:.6f}"', {}),
}


def write(kind: str, rows: int, folder: Path) -> tuple[Path, Path]:
    """Return the file for hssp.read and the one for numpy.loadtxt, which needs decimal points."""
    header, row_format, _ = KINDS[kind]
    points = np.random.default_rng(0).random((rows, 3)).tolist()
    lines = [row_format.format(i, *point) + "\n" for i, point in enumerate(points)]
    if "sets" in kind:
        lines[::100] = ["#\n" + line for line in lines[::100]]
    text = header + "".join(lines)
    (folder / "points").write_text(text)
    if "commas" not in kind:
        return folder / "points", folder / "points"
    (folder / "commas").write_text(text.replace(",", ";").replace(".", ","))
    return folder / "commas", folder / "points"


@benchmark
def text_files(kinds=tuple(KINDS), rows=10**6, repeats=2) -> Rows:
    """The time to read a text file, beside `numpy.loadtxt` or `pandas.read_csv`."""
    for kind in kinds:
        with tempfile.TemporaryDirectory() as folder:
            ours, theirs = write(kind, rows, Path(folder))
            reader = pd.read_csv if "quoted" in kind else np.loadtxt
            sets, own = fastest(partial(hssp.read, ours), repeats=repeats)
            table, peer = fastest(partial(reader, theirs, **KINDS[kind][2]), repeats=repeats)
        points = np.vstack([found.points for found in sets])
        # Older versions of pandas miss the last digits.
        if not np.allclose(points, pd.DataFrame(table).iloc[:, -3:], rtol=0, atol=1e-15):
            raise SystemExit(f"The two readers disagree on {kind}.")
        yield {"file": kind, "hssp.read": own, "peer": reader.__name__} | {
            "peer's time": peer,
            "ratio": own / peer,
        }
