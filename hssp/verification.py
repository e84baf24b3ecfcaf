"""`verify`: checking certificates, alone or against a library's manifest."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hssp.checker import RejectedError, Verdict, check_file
from hssp.errors import InputError
from hssp.tolerances import VOLUME_ROUNDING

if TYPE_CHECKING:
    from hssp.instances.library import Instance


def verify(path: str | os.PathLike[str]) -> Verdict:
    """Check a certificate in exact arithmetic, with code that shares nothing with the solver.

    Parameters
    ----------
    path
        A file that ``solve(..., certificate=path)`` wrote.

    Returns
    -------
    object
        The ``hypervolume`` of the certificate's rows, the ``upper_bound`` that it proves, the
        ``gap`` between them, and whether that is at most 1e-9, as ``optimal``.

    Raises
    ------
    InputError
        If the file cannot be read, is malformed, or does not prove its upper bound.

    Notes
    -----
    The checker is plain Python. It takes O(n log n) in two objectives. In three it lists the
    triangles again and passes over them once for each set of duals, which takes seconds at 1,000
    points. In more, measuring k rows takes time that is exponential in d.

    References
    ----------
    .. [1] Cheung, Gleixner and Steffy, "Verifying integer programming results", 2017.

    Examples
    --------
    >>> import hssp, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "proof.json")
    ...     _ = hssp.solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], k=2, ref=5, certificate=path)
    ...     verdict = verify(path)
    >>> verdict.hypervolume, verdict.optimal
    (11.0, True)
    """
    return _checked(path)[1]


def verify_library(
    manifest: Path, folder: Path
) -> Iterator[tuple[str, Verdict | InputError | None]]:
    """Yield each instance's name with its verdict, why it fails, or None if it has no file."""
    from hssp.instances.library import load
    from hssp.instances.manifest import FILE_NAME

    library = manifest.parent if manifest.name == FILE_NAME else manifest
    if not (library / FILE_NAME).is_file():
        raise InputError(f"{manifest} is neither a library's {FILE_NAME} nor a folder with one")
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder of certificates")
    for instance in load(library):
        paths = [folder / f"{instance.name}{suffix}" for suffix in (".json.gz", ".json")]
        path = next(filter(Path.is_file, paths), None)
        try:
            yield instance.name, None if path is None else _checked_against(instance, path)
        except InputError as error:
            yield instance.name, error


def _checked(path: str | os.PathLike[str]) -> tuple[Any, Verdict]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"verify takes the path of a certificate, not {path!r:.60}")
    try:
        return check_file(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except RejectedError as error:
        raise InputError(f"{path} is no proof: {error}") from None


def _checked_against(instance: "Instance", path: Path) -> Verdict:
    """Check a certificate, and that it is about this instance and agrees with its entry."""
    import numpy as np

    certificate, verdict = _checked(path)
    expected = {
        "points": instance.points.tolist(),
        "ref": instance.ref.tolist(),
        "maximize": np.broadcast_to(instance.maximize, len(instance.ref)).tolist(),
        "k": instance.k,
        "keep": [],
        "exclude": [],
    }
    for name, value in expected.items():
        if certificate[name] != value:
            raise InputError(f"{path} is about another instance: its {name} differs")
    assert instance.upper_bound is not None
    if verdict.hypervolume > instance.upper_bound * (1 + VOLUME_ROUNDING):
        raise InputError(f"{path} has a subset that beats the manifest's upper bound")
    return verdict
