"""Read point sets."""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

from hssp.errors import InputError
from hssp.io.pointset import PointSet


def read(path: Any, columns: Any = None) -> list[PointSet]:
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text()
        blocks = re.split(r"(?m)^\s*(?:#.*)?$", text)
        arrays = [np.loadtxt(block.splitlines(), ndmin=2) for block in blocks if block.strip()]
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    return [PointSet(array[:, [int(c) for c in columns]] if columns else array) for array in arrays]
