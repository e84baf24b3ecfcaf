"""Write a certificate for each instance of a library into a folder, and check them all.

    python scripts/certify_instances.py FOLDER [--only PATTERN] [--seconds 60] [--library instances]

A certificate that is already in the folder is only checked.
"""

import argparse
import fnmatch
import subprocess
import sys
import warnings
from pathlib import Path

import hssp


def write_certificates(library: Path, folder: Path, only: str, seconds: float) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for one in hssp.instances.load(library):
        path = folder / f"{one.name}.json.gz"
        if not fnmatch.fnmatch(one.name, only) or path.exists():
            continue
        # The verdict will show the gap of a certificate that is weaker than its result.
        with warnings.catch_warnings(action="ignore", category=hssp.HsspWarning):
            try:
                hssp.solve(
                    one.points, one.k, one.ref, maximize=one.maximize, start=one.indices,
                    time_limit=seconds, certificate=path,
                )  # fmt: skip
            except hssp.TooLargeError as error:
                print(f"{one.name}: {error}", file=sys.stderr)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--library", type=Path, default=Path(__file__).parents[1] / "instances")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="such as 'linear-3d-*'")
    parser.add_argument("--seconds", type=float, default=60.0, help="the limit for each instance")
    arguments = parser.parse_args()
    write_certificates(arguments.library, arguments.folder, arguments.only, arguments.seconds)
    check = ["verify", arguments.library / "manifest.json", arguments.folder]
    sys.exit(subprocess.call([sys.executable, "-m", "hssp", *check]))
