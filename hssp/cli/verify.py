"""`hssp verify`"""

import sys
from collections import Counter
from pathlib import Path

import click

from hssp.errors import InputError

_REJECTED = 1


@click.command("verify", short_help="Check a certificate in exact arithmetic.")
@click.argument("file", type=click.Path(path_type=Path))
@click.argument("folder", type=click.Path(path_type=Path), required=False)
def command(file: Path, folder: Path | None) -> None:
    """Check the certificate FILE, as `hssp solve --certificate` writes it, and print the verdict.

    With a FOLDER, FILE is a library's manifest.json, and each of its instances is checked against
    NAME.json.gz or NAME.json in that folder. The exit status is 1 if a certificate is no proof.
    """
    from hssp.verification import verify

    if folder is not None:
        sys.exit(_verify_library(file, folder))
    if file.name == "manifest.json" or file.is_dir():
        raise InputError("to check a library, give its manifest and a folder of certificates")
    try:
        click.echo(verify(file))
    except InputError as error:
        if not file.exists():
            raise
        click.echo(f"rejected: {error}")
        sys.exit(_REJECTED)


def _verify_library(manifest: Path, folder: Path) -> int:
    from hssp.verification import verify_library

    counts = Counter[str]()
    for name, outcome in verify_library(manifest, folder):
        if outcome is None:
            kind, line = "missing", "no certificate"
        elif isinstance(outcome, InputError):
            kind, line = "rejected", f"rejected: {outcome}"
        else:
            kind, line = "optimal" if outcome.optimal else "bounded", str(outcome)
        counts[kind] += 1
        click.echo(f"{name}: {line}")
    if counts.total() == counts["missing"]:
        raise InputError(f"{folder} has no certificate for any instance of {manifest}")
    click.echo(
        f"{counts['optimal']} proved optimal, {counts['bounded']} with a gap, "
        f"{counts['rejected']} rejected, {counts['missing']} without a certificate"
    )
    return _REJECTED if counts["rejected"] else 0
