"""What a program can rely on: the public names, signatures, options and flags, as JSON data."""

import dataclasses
import inspect
import re
import subprocess
import sys

import hssp
import hssp.integrations.optuna
from hssp.result import Discarded

MODULES = (
    hssp, hssp.constraints, hssp.hv, hssp.instances, hssp.models, hssp.plot,
    hssp.integrations.optuna,
)  # fmt: skip
COMMANDS = ("", "compare", "compile", "export", "generate", "hv", "methods", "solve")


def public_items():
    """Return each public name of the package with what it stands for."""
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in MODULES
        for name in module.__all__
    }


def signatures():
    """Return the name, kind and default of each parameter of each public callable."""
    archive = hssp.hv.Archive
    methods = {f"hssp.hv.Archive.{n}": f for n, f in vars(archive).items() if n[0] != "_"}
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(item).parameters.values()
        ]
        for name, item in (public_items() | methods).items()
        if inspect.isfunction(item) or item is archive
    }


def names():
    """Return the lists of names that may only grow."""
    found = {
        "public": sorted(public_items()),
        "Result": [field.name for field in dataclasses.fields(hssp.Result)],
        "Discarded": [field.name for field in dataclasses.fields(Discarded)],
        "Archive": [name for name in dir(hssp.hv.Archive) if name[0] != "_"],
        "families": list(hssp.instances.families()),
    }
    found |= {f"method {name}": list(row["options"]) for name, row in hssp.methods().items()}
    return found | {f"algorithms {f}": list(rows) for f, rows in hssp.hv.algorithms().items()}


def flags(command):
    words = [sys.executable, "-P", "-m", "hssp", *command.split(), "--help"]
    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    listed = re.findall(r"^  (-[\w-]+(?:(?:,| /) -[\w-]+)*)", text, re.MULTILINE)
    return sorted(re.findall(r"-[\w-]+", " ".join(listed)))
