"""From whatever names the instances of a comparison to a list of them."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hssp.arguments.arrays import check
from hssp.arguments.labels import column_names
from hssp.errors import InputError
from hssp.instances import manifest
from hssp.instances.library import Instance, family_in, from_entry, from_file, point_files
from hssp.io import PointSet

FileReader = Callable[[Path], list[Instance]]


def gather(given: Any, ref: Any, maximize: Any) -> list[Instance]:
    """Take one source, a list of them or a mapping from names.

    A source is a path, an instance, a set from `hssp.read`, or the points themselves.
    """
    overridden = ref is not None or maximize is not False
    found: list[tuple[Instance, str]] = []
    for name, source in _named(given):
        if isinstance(source, str | os.PathLike):
            some = from_paths([source], lambda path: from_file(path, ref, maximize), overridden)
        elif isinstance(source, Instance) and not overridden:
            some = [source]
        else:
            some = [_from_memory(source, name or str(len(found)), ref, maximize)]
        origin = str(source) if isinstance(source, str | os.PathLike) else str(len(found))
        for instance in some:
            if name is not None:
                title = name if len(some) == 1 else f"{name}/{instance.name}"
                instance = replace(instance, name=title)
            found.append((instance, origin))
    return _named_apart(found)


def from_paths(paths: Iterable[Any], read_file: FileReader, overridden: bool) -> list[Instance]:
    """Read files and folders. A manifest beside a file gives its k and, unless the caller has
    `overridden` how the file is read, its reference point and best known values."""
    found = []
    for path in dict.fromkeys(map(Path, paths)):
        folder = path if path.is_dir() else path.parent
        entries = _entries(path)
        if not entries:
            files = point_files(path) if path.is_dir() else [path]
            found += [(one, str(file)) for file in files for one in read_file(file)]
        for entry in entries:
            file = folder / entry["file"]
            if overridden:
                some = [
                    replace(one, k=entry["k"], family=family_in(entry)) for one in read_file(file)
                ]
            else:
                some = [from_entry(folder, entry)]
            found += [(one, str(file)) for one in some]
    return _named_apart(found)


def _entries(path: Path) -> list[manifest.Entry]:
    if path.is_dir():
        return manifest.read_entries(path) or []
    try:
        entries = manifest.read_entries(path.parent) or []
    except InputError:
        return []  # A lone file may lie beside the manifest.json of some other tool.
    return [entry for entry in entries if entry["file"] == path.name]


def _named(given: Any) -> list[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        return [(str(name), source) for name, source in given.items()]
    single = isinstance(given, str) or not isinstance(given, Iterable)
    if single or len(getattr(given, "shape", ())) == 2:
        return [(None, given)]
    sources = list(given)
    first = sources[0] if sources else None
    if isinstance(first, list | tuple | np.ndarray) and len(first) and np.isscalar(first[0]):
        return [(None, sources)]  # These are the rows of one instance.
    return [(None, source) for source in sources]


def _from_memory(source: Any, name: str, ref: Any, maximize: Any) -> Instance:
    k, family, columns = None, None, column_names(source)
    if isinstance(source, Instance):
        name, k, family = source.name, source.k, source.family
    points = source.points if isinstance(source, Instance | PointSet) else source
    try:
        checked = check(points, ref, maximize)
    except InputError as error:
        raise InputError(f"instance {name}: {error}") from None
    titles = None if columns is None else [str(column) for column in columns]
    signs = checked.signs
    senses = maximize if isinstance(maximize, bool) else (signs < 0).tolist()
    return Instance(
        name, checked.points * signs, checked.ref * signs, senses, titles, k, family=family
    )


def _named_apart(found: list[tuple[Instance, str]]) -> list[Instance]:
    """Add to each name that several instances share the place that it came from."""
    if not found:
        raise InputError("there are no instances to compare")
    counts = Counter(instance.name for instance, _ in found)
    apart = (
        replace(one, name=f"{one.name} ({origin})") if counts[one.name] > 1 else one
        for one, origin in found
    )
    return list({instance.name: instance for instance in apart}.values())
