"""The options that name rows, such as `--keep`: by position, or by the label in the file."""

from __future__ import annotations

import csv
import re
from typing import TYPE_CHECKING, Any

import click

from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.io.document import Document

keep_option = click.option(
    "--keep",
    metavar="ROWS",
    help="Rows that must be selected, by label or by position from 0, such as alu-50,17. "
    "The word extremes is a best row in each objective.",
)

_POSITIONS = re.compile(r"[\[\s,]*+(?:[-+]?\d++(?:[\s,]++|(?=\]|$)))*+[\]\s]*")
_AS_LABEL = "label:"


def rows_named(
    text: str | None, flag: str, document: Document, *, may_lack: bool = False
) -> list[Any]:
    """Return for each point set the rows that an option lists, or else None or ``extremes``.

    `may_lack` passes over a label that only other sets of the file have.
    """
    if text is None or text == "extremes":
        return [text] * len(document.parts)
    from hssp.arguments.row_lists import labelled_row

    everywhere, found = document.labels or [], []
    words = _words(text, everywhere)
    for position, labels in enumerate(one.labels or [] for one in document.sets()):
        name, rows = flag + f" (in set {position})" * (len(document.parts) > 1), []
        for word in words:
            label = word if word in everywhere else word.removeprefix(_AS_LABEL)
            if _is_position(word, labels, name):
                rows.append(int(word))
            elif not labels:
                raise InputError(
                    f"{flag} takes positions of rows, counted from 0, and not {word!r}: no column "
                    f"of {document.table.name} has labels"
                )
            elif not (may_lack and label in everywhere and label not in labels):
                rows.append(labelled_row(label, labels, name))
        found.append(rows)
    return found


def _words(text: str, labels: list[str]) -> list[str]:
    """Split a list at commas. A label that has one goes in double quotes, unless it is alone."""
    if _POSITIONS.fullmatch(text):
        return re.findall(r"[-+]?\d+", text)
    if text in labels:
        return [text]
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return [cell.strip() for cell in cells if cell.strip()]


def _is_position(word: str, labels: list[str], name: str) -> bool:
    """A whole number is a position wherever it can be one, even if it is another row's label."""
    from hssp.arguments.labels import warn

    if not re.fullmatch(r"[-+]?\d+", word):
        return False
    if word not in labels:
        return True
    if not 0 <= (row := int(word)) < len(labels):
        return False
    if labels[row] != word:
        warn(
            f"{name} takes {word} as a position, which is the row labelled {labels[row]!r}; for "
            f"the row labelled {word!r}, write {_AS_LABEL}{word}"
        )
    return True
