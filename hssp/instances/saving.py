"""Writing a user's own library of instances."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np

from hssp.arguments.arrays import as_matrix, check
from hssp.errors import InputError
from hssp.instances import claims, manifest
from hssp.io import PointSet
from hssp.io.writing import write_points
from hssp.result import Result, Status
from hssp.runtime.dtypes import Floats

_MAX_STEM_LENGTH = 100
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def save(
    folder: str | os.PathLike[str], fronts: Mapping[str, Any], results: Mapping[str, Result]
) -> None:
    """Write a library that `load` and `hssp.compare` read: a file for each front, and a manifest.

    If the folder already has a library, instances of the same names are replaced and the others
    stay. No other file is overwritten.

    Parameters
    ----------
    folder
        Where to write. It is made if it does not exist.
    fronts
        The points of each instance, by name.
    results
        What `hssp.solve` returned for each of them, by the same names. A result gives the
        instance its k, reference point and senses, and its best known subset and bound. It must be
        one for the plain problem, with no rows kept or excluded, no constraint and no utility.

    Notes
    -----
    It takes O(nd) for each front, and measures each subset again before it writes anything.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> import hssp, tempfile
    >>> points = [[1, 4], [2, 2], [3, 1]]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(folder, {"tiny": points}, {"tiny": hssp.solve(points, 2, ref=5)})
    ...     [(one.name, one.hypervolume, one.proved) for one in hssp.instances.load(folder)]
    [('tiny', 11.0, True)]
    """
    _check_names(fronts, results)
    described = {}
    for name, front in fronts.items():
        try:
            points = as_matrix(front.points if isinstance(front, PointSet) else front)
            described[str(name)] = points, _claims(points, results[name])
        except InputError as error:
            raise InputError(f"instance {name}: {error}") from None
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = {path.name.casefold() for path in folder.iterdir()}
    except OSError as error:
        raise InputError(f"cannot write to the folder {folder}: {error.strerror}") from None
    entries = {entry["name"]: entry for entry in manifest.read_entries(folder) or []}
    for name, (points, fields) in described.items():
        file = _own_file(name, entries) or _free_file(name, taken)
        taken.add(file.casefold())
        write_points(folder / file, [points])
        entries[name] = {"name": name, "file": file, "sha256": manifest.checksum(folder / file)}
        entries[name] |= fields
    manifest.write_entries(folder, entries.values())


def _check_names(fronts: Any, results: Any) -> None:
    if not isinstance(fronts, Mapping) or not isinstance(results, Mapping):
        raise InputError("fronts and results must be dicts with the same names")
    if not fronts:
        raise InputError("there are no fronts to save")
    for name in (*fronts, *results):
        if name not in fronts or name not in results:
            raise InputError(f"{name!r} must be in both fronts and results, but is in only one")


def _claims(points: Floats, result: Any) -> manifest.Entry:
    """Return what the manifest says of an instance, beside its file."""
    if not isinstance(result, Result):
        raise InputError(f"its result must come from hssp.solve, but is a {type(result).__name__}")
    rows = result.indices
    if not len(points):
        raise InputError("it has no points")
    if (rows >= len(points)).any() or not np.array_equal(points[rows], result.points):
        raise InputError("its result was not solved on these points: the rows differ")
    if len(result.stats.get("kept", ())):
        raise InputError("its result had rows to keep, so its bound does not hold for all subsets")
    if result.stats.keys() & {"excluded", "constraints", "alternative"}:
        raise InputError(
            "its result had exclusions or constraints, so its bound does not hold for all subsets"
        )
    entry = {"n": len(points), "d": len(result.ref), "ref": result.ref.tolist(), "k": len(rows)}
    entry |= {"indices": rows.tolist(), "hypervolume": result.hypervolume}
    if result.hypervolume_error:
        entry["hypervolume_error"] = result.hypervolume_error
    entry |= {"upper_bound": result.upper_bound, "proved": result.status == Status.OPTIMAL}
    if any(maximize := _senses(points, entry, result)):
        entry["maximize"] = maximize
    return entry | {"seconds": round(result.runtime, 2)}


def _senses(points: Floats, entry: manifest.Entry, result: Result) -> list[bool]:
    """Return the senses under which the subset has its volume. A result does not record them."""
    sides, counts = np.unique(result.points > result.ref, axis=0, return_counts=True)
    for maximize in [[False] * len(result.ref), *sides[(-counts).argsort()].tolist()]:
        with suppress(InputError):
            claims.verify(entry, check(points, result.ref, maximize))
            return maximize
    check(points, result.ref, False)
    raise InputError("its result's volume is not that of its rows, as when it had a utility")


def _own_file(name: str, entries: dict[str, manifest.Entry]) -> str | None:
    """Return the file that an instance of this name has, if it is in the folder and not shared."""
    file = entries.get(name, {}).get("file")
    is_alone = sum(entry["file"] == file for entry in entries.values()) == 1
    return file if file and is_alone and Path(file).name == file and file.endswith(".dat") else None


def _free_file(name: str, taken: set[str]) -> str:
    stem = re.sub(r"[^\w-]", "_", name, flags=re.ASCII)[:_MAX_STEM_LENGTH]
    if not stem or _WINDOWS_DEVICE.fullmatch(stem):
        stem += "_"
    files = chain([f"{stem}.dat"], (f"{stem}-{number}.dat" for number in count(2)))
    return next(file for file in files if file.casefold() not in taken)
