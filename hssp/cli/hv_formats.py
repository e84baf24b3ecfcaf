"""The output formats of `hssp hv`. Each yields the text for one point set."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from hssp.cli.hv_inputs import Together, set_name
from hssp.cli.inputs import Loaded
from hssp.cli.messages import printable

#: What was measured on a set. Either all fields are numbers, or all have a number for each row.
Values = dict[str, Any]


@dataclass(frozen=True)
class Measured:
    """The values of the set at `position` in a file, which is one of those read `together`."""

    together: Together
    loaded: Loaded
    position: int
    values: Values

    @property
    def is_first(self) -> bool:
        return self.loaded is self.together.files[0] and self.position == 0

    @property
    def by_row(self) -> bool:
        return isinstance(next(iter(self.values.values())), list)

    @property
    def origin(self) -> dict[str, Any]:
        document = self.loaded.document
        group = {"group": document.groups[self.position]} if document.groups else {}
        return {"file": document.table.name, "set": self.position, **group}


def _text(measured: Measured) -> Iterator[str]:
    """Yield bare numbers, which only several files make it necessary to name."""
    values = measured.values
    shown = "relative" if "relative" in values else next(iter(values))
    name = printable(set_name(measured.loaded, measured.position))
    is_named = len(measured.together.files) > 1
    if measured.by_row:
        yield "" if measured.is_first else "\n"
        yield f"# {name}\n" if is_named else ""
        yield "\n".join(map(repr, values[shown])) + "\n"
    else:
        error = f" +/- {values[f'{shown}_error']}" if f"{shown}_error" in values else ""
        yield f"{values[shown]}{error}" + (f"  {name}\n" if is_named else "\n")


def _json(measured: Measured) -> Iterator[str]:
    fields = measured.origin | {"ref": measured.together.pooled.ref.tolist()} | measured.values
    yield json.dumps(fields, allow_nan=False) + "\n"


def _csv(measured: Measured) -> Iterator[str]:
    from hssp.io.writing import csv_line, spreadsheet_text

    if measured.is_first:
        yield csv_line([*measured.origin, *["row"] * measured.by_row, *measured.values])
    origin = [spreadsheet_text(str(cell)) for cell in measured.origin.values()]
    if sys.stdout.isatty():
        origin = list(map(printable, origin))
    if measured.by_row:
        for row, cells in enumerate(zip(*measured.values.values(), strict=True)):
            yield csv_line([*origin, row, *cells])
    else:
        yield csv_line([*origin, *measured.values.values()])


FORMATS: dict[str, Callable[[Measured], Iterator[str]]] = {
    "text": _text,
    "json": _json,
    "csv": _csv,
}
