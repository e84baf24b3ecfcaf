"""The output formats of `hssp solve`. Each yields the text for one point set."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TextIO, cast

from hssp.cli.messages import printable, say
from hssp.runtime.columns import aligned

if TYPE_CHECKING:
    from hssp.cli.inputs import Loaded
    from hssp.result import Discarded, Result
    from hssp.runtime.dtypes import Floats
    from hssp.shortlist.explanation import Explanation

_ROWS_SHOWN, _MAX_ROWS_IN_A_LINE = 100, 20


@dataclass(frozen=True)
class Answer:
    """The result for the set at `position` in a file, with anything that was added to it.

    `series` is "k" or "alternative" where a set has several answers. This is then the one at
    `place`, and `number` is its k or its rank. `pick` is the user's own.
    """

    loaded: Loaded
    position: int
    result: Result | Discarded
    series: str = ""
    place: int = 0
    number: int = 0
    pick: Result | None = None
    explanation: Explanation | None = None

    @property
    def selection(self) -> Result:
        """The `result`, where that is sure to hold selected rows."""
        return cast("Result", self.result)

    @property
    def points(self) -> Floats:
        return self.loaded.sets[self.position].points

    @property
    def is_first(self) -> bool:
        return not self.position and not self.place

    @property
    def set_name(self) -> str:
        return self.group or f"set {self.position}" * self.is_one_of_several

    @property
    def name(self) -> str:
        """What tells this answer from all others."""
        own = f"k = {self.number}" if self.series == "k" else f"{self.series} {self.number}"
        return ", ".join(filter(None, [self.set_name, self.series and own]))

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
        return "" if self.is_first else "\n"


def show(answer: Answer, form: str) -> None:
    _write(FORMATS[form](answer))
    # The other formats hold the status, but bare rows would pass for the best there are.
    if form not in ("text", "json") and (shortfall := _shortfall(answer.result)):
        say(f"{answer.result.status}: {shortfall}")


def show_all(answers: list[Answer], form: str) -> None:
    """Show the answers for one point set. As text, several sizes make one table."""
    if form == "text" and answers and answers[0].series == "k":
        _write(_sizes_table(answers))
    else:
        for answer in answers:
            show(answer, form)


def show_with_remarks(
    plain: list[Answer], completed: Iterator[Answer], form: str, explain: bool
) -> list[Answer]:
    """Show each answer as early as its format allows, so that Ctrl-C loses only the remarks.

    Return the answers that `completed` has yielded.
    """
    done: list[Answer] = []
    shown = 0
    try:
        for answer in plain:
            if form != "json":
                show(answer, form)
                shown += 1
            done.append(next(completed))
            _show_remarks(done[-1], form, explain)
            shown = len(done)
    except KeyboardInterrupt:
        for answer in plain[shown:]:
            show(answer, form)
        raise
    return done


def _show_remarks(answer: Answer, form: str, has_explanation: bool) -> None:
    """Show the user's pick and the explanation: in the JSON, or after the answer."""
    from hssp.shortlist import wording

    answer = answer if has_explanation else replace(answer, explanation=None)
    if form == "json":
        return show(answer, form)
    lines: list[str] = []
    if answer.explanation:
        lines += ["", *wording.summary(answer.explanation, printable)]
    if answer.pick:
        labels = answer.loaded.sets[answer.position].labels
        lines += ["", *wording.wrapped(wording.own_pick(answer.pick, labels))]
    _write((f"{printable(line)}\n" for line in lines), sys.stdout if form == "text" else sys.stderr)


def _write(pieces: Iterable[str], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    stream.writelines(pieces)
    stream.flush()


def _shortfall(result: Result | Discarded) -> str:
    from hssp.result import Result, gap_text

    count = len(result.indices)
    if (least := result.stats.get("least_k", count)) < count:
        return f"{count} rows reach the share; at least {least} are needed"
    if result.status not in ("time_limit", "interrupted"):
        return ""
    if isinstance(result, Result):
        return f"these rows are within {gap_text(result)} of the optimum"
    return f"other rows may lose up to {100 * result.gap:.3g}% less"


def _heading(answer: Answer) -> Iterator[str]:
    yield answer.gap_above
    if answer.is_one_of_several:
        yield f"{'set':<12} {answer.position}\n"
    if answer.group is not None:
        yield f"{'group':<12} {printable(answer.group)}\n"


def _sizes_table(answers: list[Answer]) -> Iterator[str]:
    from hssp.result import gap_text, volume_text

    yield from _heading(answers[0])
    yield f"{'ref':<12} {' '.join(f'{value:.12g}' for value in answers[0].result.ref)}\n\n"
    lines = [("k", "hypervolume", "status", "gap", "rows")]
    for answer in answers:
        result, count = answer.selection, len(answer.result.indices)
        names = (answer.labels or list(map(str, result.indices)))[:_MAX_ROWS_IN_A_LINE]
        rows = printable(", ".join(names)) + ", ..." * (count > len(names))
        volume = volume_text(result.hypervolume, result.hypervolume_error)
        gap = "at most 1e-9" if result.status == "optimal" else gap_text(result)
        lines.append((str(answer.number), volume, result.status, gap, rows))
    yield from (f"{line}\n" for line in aligned(list(zip(*lines, strict=True))))


def _text(answer: Answer) -> Iterator[str]:
    yield from _heading(answer)
    if answer.series:
        yield f"{answer.series:<12} {answer.number}\n"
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
    names = loaded.titles or map(str, loaded.document.objectives)
    for name, upward, values in zip(names, loaded.maximize, result.points.T, strict=True):
        title = f"{name} ({'max' if upward else 'min'})"
        columns.append([title, *(f"{value:.12g}" for value in values[:_ROWS_SHOWN])])
    if outside := set(result.stats.get("outside", ())):
        marks = ("outside ref" * (row in outside) for row in result.indices[:_ROWS_SHOWN].tolist())
        columns.append(["", *marks])
    yield from (f"{line}\n" for line in aligned(columns, printable))


def _json(answer: Answer) -> Iterator[str]:
    fields = answer.result.to_dict() | {"columns": answer.columns, "labels": answer.labels}
    if answer.group is not None:
        fields["group"] = answer.group
    if answer.pick:
        labels = answer.loaded.sets[answer.position].labels
        named = labels and [labels[row] for row in answer.pick.indices]
        fields["against"] = answer.pick.to_dict() | {"labels": named}
    if answer.explanation:
        fields["explanation"] = answer.explanation.to_dict()
    yield json.dumps(fields, allow_nan=False) + "\n"


def _csv(answer: Answer) -> Iterator[str]:
    from hssp.io.writing import spreadsheet_text

    document = answer.loaded.document
    table, rows = document.table, document.parts[answer.position]
    names = table.names and [spreadsheet_text(name) for name in table.names]
    added = {"set": answer.position} if answer.is_one_of_several and answer.group is None else {}
    added |= {answer.series: answer.number} if answer.series else {}
    if added:
        names = [*added, *(names or (f"f{j}" for j in range(table.width)))]
    if names and answer.is_first:
        yield _csv_line(names)
    for row in answer.result.indices.tolist():
        yield _csv_line([*map(str, added.values()), *document.whole_row(int(rows[row]))])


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
