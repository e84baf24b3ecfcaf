"""The output formats of `hssp solve`. Each yields the text for one point set."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hssp.cli.messages import printable

if TYPE_CHECKING:
    from hssp.cli.inputs import Loaded
    from hssp.result import Discarded, Result

_ROWS_SHOWN = 100


@dataclass(frozen=True)
class Answer:
    """The result for the set at `position` in a file."""

    loaded: Loaded
    position: int
    result: Result | Discarded

    @property
    def is_one_of_several(self) -> bool:
        return len(self.loaded.sets) > 1

    @property
    def columns(self) -> list[str] | None:
        return self.loaded.sets[self.position].columns

    @property
    def labels(self) -> list[str] | None:
        labels = self.loaded.sets[self.position].labels
        return labels and [labels[row] for row in self.result.indices]

    @property
    def group(self) -> str | None:
        """The value that this set has in the column of `--group-by`."""
        groups = self.loaded.document.groups
        return groups[self.position] if groups else None

    @property
    def gap_above(self) -> str:
        return "\n" if self.position else ""


def _text(answer: Answer) -> Iterator[str]:
    yield answer.gap_above
    if answer.is_one_of_several:
        yield f"{'set':<12} {answer.position}\n"
    if answer.group is not None:
        yield f"{'group':<12} {printable(answer.group)}\n"
    yield f"{answer.result}\n"
    if len(answer.result.indices):
        yield "\n"
        yield from _table(answer)
    if (hidden := len(answer.result.indices) - _ROWS_SHOWN) > 0:
        yield f"... and {hidden} more; --format csv prints every row\n"


def _table(answer: Answer) -> Iterator[str]:
    result, loaded = answer.result, answer.loaded
    columns = [["row", *map(str, result.indices[:_ROWS_SHOWN])]]
    if labels := answer.labels:
        columns.append(["label", *labels[:_ROWS_SHOWN]])
    names = answer.columns or map(str, loaded.document.objectives)
    for name, upward, values in zip(names, loaded.maximize, result.points.T, strict=True):
        title = f"{name} ({'max' if upward else 'min'})"
        columns.append([title, *(f"{value:.12g}" for value in values[:_ROWS_SHOWN])])
    if outside := set(result.stats.get("outside", ())):
        marks = ("outside ref" * (row in outside) for row in result.indices[:_ROWS_SHOWN].tolist())
        columns.append(["", *marks])
    columns = [[printable(cell) for cell in column] for column in columns]
    widths = [max(map(len, column)) for column in columns]
    for cells in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, cells, widths)).rstrip() + "\n"


def _json(answer: Answer) -> Iterator[str]:
    fields = answer.result.to_dict() | {"columns": answer.columns, "labels": answer.labels}
    if answer.group is not None:
        fields["group"] = answer.group
    yield json.dumps(fields, allow_nan=False) + "\n"


def _csv(answer: Answer) -> Iterator[str]:
    from hssp.io.writing import spreadsheet_text

    document = answer.loaded.document
    table, rows = document.table, document.parts[answer.position]
    names = table.names and [spreadsheet_text(name) for name in table.names]
    set_cell = []
    if answer.is_one_of_several and answer.group is None:
        names = ["set", *(names or (f"f{j}" for j in range(table.width)))]
        set_cell = [str(answer.position)]
    if names and answer.position == 0:
        yield _csv_line(names)
    for row in answer.result.indices.tolist():
        yield _csv_line(set_cell + document.whole_row(int(rows[row])))


def _csv_line(cells: list[str]) -> str:
    from hssp.io.text.comments import comment_mark
    from hssp.io.writing import csv_line

    if sys.stdout.isatty():
        cells = [printable(cell) for cell in cells]
    # Unquoted, a label such as "# 1" would read back as a comment.
    return csv_line(cells, quote_all=bool(comment_mark(cells[0])))


def _points(answer: Answer) -> Iterator[str]:
    from hssp.io.writing import point_lines

    yield answer.gap_above
    yield from point_lines([answer.result.points])


def _indices(answer: Answer) -> Iterator[str]:
    yield answer.gap_above
    yield from (f"{row}\n" for row in answer.result.indices.tolist())


FORMATS: dict[str, Callable[[Answer], Iterator[str]]] = {
    "text": _text,
    "json": _json,
    "csv": _csv,
    "points": _points,
    "indices": _indices,
}
