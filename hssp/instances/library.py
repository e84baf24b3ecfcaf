"""Folders of instances."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hssp.arguments.arrays import check
from hssp.errors import InputError
from hssp.instances import claims, manifest
from hssp.io import PointSet, read
from hssp.runtime.dtypes import Floats, Ints

# What commonly lies beside point files.
_OTHER_SUFFIXES = (".md", ".rst", ".json", ".jsonl", ".py", ".ipynb", ".png", ".pdf", ".svg")
_OTHER_STARTS = (".", "readme", "license", "licence")


@dataclass(frozen=True, eq=False)
class Instance:
    """Points with a reference point and, from a manifest, a k and the best known for that k.

    Attributes
    ----------
    indices, hypervolume
        The best subset known, and its volume.
    upper_bound, proved
        The best bound known, and whether it proves that subset optimal.
    hypervolume_error
        0, unless the volume is an estimate.
    """

    name: str
    points: Floats = field(repr=False)
    ref: Floats
    maximize: Any = False
    columns: list[str] | None = None
    k: int | None = None
    indices: Ints | None = field(default=None, repr=False)
    hypervolume: float | None = None
    upper_bound: float | None = None
    proved: bool = False
    hypervolume_error: float = 0.0
    family: str | None = None


def load(folder: str | os.PathLike[str]) -> list[Instance]:
    """Read a folder of instances.

    With a ``manifest.json``, these are the instances that it lists, each checked against its
    checksum, and with its best subset measured again. Without one, they are the point sets of the
    folder's files, minimised from the default reference point.

    Parameters
    ----------
    folder
        The path of the folder.

    Returns
    -------
    list
        Objects with ``name``, ``points``, ``ref`` and ``maximize``, and from a manifest ``k``,
        ``indices``, ``hypervolume``, ``upper_bound`` and ``proved``.

    Notes
    -----
    It reads every file whole, in O(nd) for each, and solves nothing.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "tiny.dat").write_text("1 2\\n2 1\\n")
    ...     [(instance.name, instance.ref.tolist()) for instance in load(folder)]
    [('tiny', [2.1, 2.1])]
    """
    folder = Path(folder)
    entries = manifest.read_entries(folder)
    if entries is None:
        return [instance for path in point_files(folder) for instance in from_file(path)]
    return [from_entry(folder, entry) for entry in entries]


def point_files(folder: Path) -> list[Path]:
    try:
        paths = sorted(
            path
            for path in folder.iterdir()
            if path.is_file()
            and path.suffix.lower() not in _OTHER_SUFFIXES
            and not path.name.lower().startswith(_OTHER_STARTS)
        )
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}") from None
    if not paths:
        raise InputError(f"the folder {folder} has no point files")
    return paths


def from_entry(folder: Path, entry: manifest.Entry) -> Instance:
    path = folder / entry["file"]
    if manifest.checksum(path) != entry["sha256"]:
        raise InputError(f"{path} has changed: its checksum is not that of {manifest.FILE_NAME}")
    points, maximize = read(path)[0].points, entry.get("maximize", False)
    try:
        checked = check(points, entry["ref"], maximize, str(path))
        claims.verify(entry, checked)
    except InputError as error:
        place = f"{folder / manifest.FILE_NAME}, entry {entry['name']}"
        raise InputError(f"{place}: {error}") from None
    return Instance(
        entry["name"],
        points,
        checked.ref * checked.signs,
        maximize,
        indices=np.array(entry["indices"], np.int64),
        hypervolume_error=entry.get("hypervolume_error", 0.0),
        family=family_in(entry),
        **{name: entry[name] for name in ("k", "hypervolume", "upper_bound", "proved")},
    )


def family_in(entry: manifest.Entry) -> str | None:
    return None if entry.get("family") is None else str(entry["family"])


def family_of(name: str) -> str:
    """Return an instance's name up to its first number, such as that of -3d, #2 or _seed7."""
    return re.split(r"(?<=.)[-_ #./,]+(?:seed|run|set|[a-z])?[-_=]?\d", name, maxsplit=1)[0]


def from_file(path: Path, ref: Any = None, maximize: Any = False) -> list[Instance]:
    """Return an instance for each set of the file. They share one default reference point."""
    sets = read(path)
    try:
        checked = check(np.vstack([found.points for found in sets]), ref, maximize)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return from_sets(path, sets, checked.ref * checked.signs, maximize)


def from_sets(path: Path, sets: Sequence[PointSet], ref: Floats, maximize: Any) -> list[Instance]:
    """Return an instance for each set that has points, named by its position among all sets."""
    name = Path(path.stem).stem if path.suffix in (".gz", ".xz") else path.stem
    names = [name] if len(sets) == 1 else [f"{name}#{place}" for place in range(len(sets))]
    return [
        Instance(name, found.points, ref, maximize, found.columns)
        for name, found in zip(names, sets, strict=True)
        if len(found.points)
    ]
