"""Run a module in a virtual environment of this checkout, which is made at first use.

Usage: environment.py FOLDER EXTRAS MODULE [ARGUMENT...]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def prepared_python(folder: Path, extras: str) -> Path:
    """Install the project if it is new here, or if its dependencies or its place have changed."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
        print(f"Setting up {folder.name}, once. This takes about a minute.", file=sys.stderr)
        venv.create(folder, with_pip=True, clear=True, symlinks=os.name != "nt")
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
        if subprocess.call([python, *install, f"{ROOT}[{extras}]"], stdout=sys.stderr):
            sys.exit("The installation failed; pip says why above.")
        stamp.write_text(wanted)
    return python


def main(folder: str, extras: str, *command: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"hssp needs Python 3.11 or later, but this is {sys.version.split()[0]}.")
    python = str(prepared_python(ROOT / folder, extras))
    os.environ["PATH"] = os.path.dirname(python) + os.pathsep + os.environ.get("PATH", "")
    if os.name == "nt":
        sys.exit(subprocess.call([python, "-m", *command]))
    os.execv(python, [python, "-m", *command])


if __name__ == "__main__":
    main(*sys.argv[1:])
