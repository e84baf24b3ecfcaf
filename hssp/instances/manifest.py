"""The manifest of a library: each instance's file, and the best that is known of it."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hssp.errors import InputError
from hssp.runtime.whole_file import whole_file

FILE_NAME = "manifest.json"
FORMAT_VERSION = 1

Entry = dict[str, Any]

_FIELDS: dict[str, Any] = {
    "name": str,
    "file": str,
    "sha256": str,
    "ref": list,
    "k": int,
    "indices": list,
    "hypervolume": int | float,
    "upper_bound": int | float,
    "proved": bool,
}


def read_entries(folder: Path) -> list[Entry] | None:
    """Return the entries of the folder's manifest, or None if it has none."""
    path = folder / FILE_NAME
    if not path.is_file():
        return None
    try:
        manifest = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    if not isinstance(manifest, dict) or "format_version" not in manifest:
        raise InputError(f"{path} is not a manifest of instances: it has no format_version")
    if manifest["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {manifest['format_version']!r}, but this hssp reads "
            f"version {FORMAT_VERSION}; upgrade it"
        )
    entries = manifest.get("instances")
    if not isinstance(entries, list):
        raise InputError(f"{path} has no list of instances")
    for position, entry in enumerate(entries):
        for name, kind in _FIELDS.items():
            if not isinstance(entry, dict) or not isinstance(entry.get(name), kind):
                raise InputError(f"{path}: instance {position} has no valid {name!r}")
        if not isinstance(entry.get("hypervolume_error", 0), int | float):
            raise InputError(f"{path}: instance {position} has no valid 'hypervolume_error'")
    return entries


def write_entries(folder: Path, entries: Iterable[Entry]) -> None:
    """Write the manifest with an instance on each line, so that a change makes a small diff."""
    lines = ",\n".join(json.dumps(entry) for entry in entries)
    with whole_file(folder / FILE_NAME) as scratch:
        scratch.write_text(f'{{"format_version": {FORMAT_VERSION}, "instances": [\n{lines}\n]}}\n')


def checksum(path: Path) -> str:
    """Return the file's SHA-256, with line ends as LF so that a Windows checkout matches."""
    try:
        return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
