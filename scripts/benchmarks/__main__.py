"""Run the benchmarks in this folder, and print their tables as Markdown.

A name is that of a file, such as `hv`, or of one benchmark in it, such as `hv.contributions`.
Without a name, all of them run, which takes long. `NAME --help` shows its own options.
"""

import argparse
import importlib
import inspect
import sys
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path
from typing import Any

from checkouts import BenchmarkError, checkout_of, rows_beside, rows_of
from harness import ROOT, Rows, table_lines

Benchmarks = dict[str, Callable[..., Rows]]
FILES = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))


def benchmarks_named(names: list[str]) -> Benchmarks:
    found: Benchmarks = {}
    for name in names or FILES:
        file, _, part = name.partition(".")
        members = vars(importlib.import_module(file)) if file in FILES else {}
        matches = {
            f"{file}.{key}": value
            for key, value in members.items()
            if hasattr(value, "is_benchmark") and value.__module__ == file and part in ("", key)
        }
        if names and not matches:
            sys.exit(f"No benchmark is called {name}. The option --list shows them all.")
        found |= matches
    return found


def defaults_of(function: Callable[..., Rows]) -> dict[str, Any]:
    return {name: one.default for name, one in inspect.signature(function).parameters.items()}


def parser_for(benchmarks: Benchmarks) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python scripts/benchmarks",
        usage="%(prog)s [NAME ...] [OPTION ...]",
        description=__doc__,
        allow_abbrev=False,
    )
    parser.add_argument("--list", action="store_true", help="say what each benchmark measures")
    parser.add_argument(
        "--beside",
        metavar="REVISION",
        help="also run the hssp of a git revision or of a folder, row by row in turn; brackets "
        "then hold our time over its time, and its other figures where they differ",
    )
    defaults = {
        name: value for one in benchmarks.values() for name, value in defaults_of(one).items()
    }
    for name, default in defaults.items():
        flag = "--" + name.replace("_", "-")
        common = {"default": argparse.SUPPRESS, "help": f"default: {default}".replace("%", "%%")}
        if isinstance(default, bool):
            parser.add_argument(flag, action=argparse.BooleanOptionalAction, **common)
        elif isinstance(default, tuple | list):
            parser.add_argument(
                flag, nargs="+", type=type(default[0]) if default else str, **common
            )
        else:
            parser.add_argument(flag, type=str if default is None else type(default), **common)
    return parser


def main() -> int:
    sys.path.insert(0, str(ROOT))
    names = list(takewhile(lambda word: not word.startswith("-"), sys.argv[1:]))
    benchmarks = benchmarks_named(names)
    given = parser_for(benchmarks).parse_args(sys.argv[1 + len(names) :])
    other, status = given.beside and checkout_of(given.beside), 0
    for name, function in benchmarks.items():
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        if given.list:
            print(f"{name:<32}{summary}")
            continue
        print(f"## {name}\n\n{summary}\n", flush=True)
        options = {key: getattr(given, key) for key in defaults_of(function) if key in given}
        rows = rows_beside(other, name, options) if other else rows_of(ROOT, name, options)
        try:
            for line in table_lines(rows):
                print(line, flush=True)
        except BenchmarkError as error:
            print(f"{error}.", file=sys.stderr)
            status = 1
        print()
    return status


if __name__ == "__main__":
    sys.exit(main())
