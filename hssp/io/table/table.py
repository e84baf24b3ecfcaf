"""What every format is brought to: rows of cells, under names if the file has any."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from hssp.errors import InputError
from hssp.io.table.column_names import UnknownColumnError, chosen_columns, describe
from hssp.io.table.ledger import Ledger, Reason
from hssp.io.table.numerals import is_gap, looks_numeric
from hssp.runtime.dtypes import Bools, Floats

#: A sample is at most this many rows, and fewer where they are long.
SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 50_000
_MAX_PREAMBLE_ROWS = 20

#: A number, or text. An empty cell is "".
Cell = float | int | str


class Constraint(NamedTuple):
    """A column of constraint values, and the test that finds the violations among them."""

    column: int
    is_violated: Callable[[Floats], Bools]


class Schema(NamedTuple):
    """What a file states about its own columns and rows. Columns are positions from 0."""

    objectives: list[int] | None = None
    objective_count: int | None = None
    maximised: frozenset[int] = frozenset()
    row_names: frozenset[int] = frozenset()
    constraints: tuple[Constraint, ...] = ()
    #: The unit of each column, if a row of the header gives them.
    units: tuple[str, ...] = ()
    hidden_columns: frozenset[int] = frozenset()
    hidden_lines: frozenset[int] = frozenset()
    #: Whether the format is one for readers, in which 3.1 ± 0.2 is an ordinary value.
    has_spreads: bool = False
    #: Whether the format stores a date as a whole number of milliseconds or the like since 1970.
    has_epoch_dates: bool = False


class Block(NamedTuple):
    """Some columns of some rows.

    In `numbers`, NaN is a missing value, and infinity a cell that needs a closer look.
    """

    numbers: list[Floats]
    texts: list[list[str]]


@dataclass(frozen=True, kw_only=True)
class Table(ABC):
    """The rows stand at `positions` among the file's lines, and the `ledger` has all other lines.

    A message calls a line a `row_word`. A point set begins at each of `starts`. `separator` is None
    where cells are stored apart. `has_header` is False where `names` come from a comment.
    """

    name: str
    width: int
    positions: Any
    ledger: Ledger = field(default_factory=Ledger)
    format: str = "text"
    row_word: str = "row"
    names: list[str] | None = None
    has_header: bool = False
    starts: list[int] = field(default_factory=lambda: [0])
    separator: str | None = None
    schema: Schema = Schema()

    def __len__(self) -> int:
        return len(self.positions)

    @abstractmethod
    def cells(self, row: int) -> list[str]:
        """Return the `width` cells of a row, as text."""

    @abstractmethod
    def blocks(
        self, parts: list[range], numbers: list[int], texts: list[int], mark: str
    ) -> Iterator[Block | None]:
        """Yield these columns of each part, with this decimal mark, where there is a quick way."""

    @abstractmethod
    def numerals(self, columns: list[int], marks: str) -> Iterator[tuple[int, int, str]]:
        """Yield the row, column and text of cells that may show which decimal mark is in use.

        It may end early if no cell holds one of `marks`.
        """

    def written_cells(self, row: int) -> list[str]:
        """Return the cells that a row has, be they more or fewer than `width`."""
        return self.cells(row)

    def stored_cell(self, row: int, column: int) -> Cell:
        """Return a cell as the file holds it, so that a stored number is never parsed."""
        return self.cells(row)[column]

    def sliced(self, start: int, stop: int, reason: Reason) -> Self:
        """Return the rows from `start` to `stop`, and enter the others in the ledger."""
        self.ledger.add(reason, map(int, [*self.positions[:start], *self.positions[stop:]]))
        starts = [0, *(first - start for first in self.starts if start < first < stop)]
        return replace(self, positions=self.positions[start:stop], starts=starts)

    def skipping(self, lines: int) -> Self:
        """Return the table without the rows that are among the file's first `lines`."""
        start = bisect_left(self.positions, lines)
        if start == len(self):
            raise nothing_left(self.name, lines)
        return self.sliced(start, len(self), Reason.ASKED) if start else self

    def sample(self) -> list[list[str]]:
        """Return the columns of the first rows and of some from all over the file."""
        n = len(self)
        top = [self.cells(row) for row in range(min(n, 5))]
        size = max(sum(map(len, cells)) + len(cells) for cells in top)
        first = min(n, SAMPLE_ROWS, max(5, _SAMPLE_CHARACTERS // size))
        rows = [*range(first), *range(first, n, max(1, n // first))]
        return [list(column) for column in zip(*map(self.cells, rows), strict=True)]

    def columns_named(self, wanted: Any) -> dict[int, str]:
        """Return the positions of the columns that a user names, each with any unit asked for."""
        try:
            return {} if wanted is None else chosen_columns(wanted, self.names, self.width)
        except UnknownColumnError as error:
            raise InputError(f"{self.name} {error}{self.preamble_advice(0)}") from None

    def row_name(self, row: int) -> str:
        """Name a row for a message, as the user's editor does."""
        return f"{self.row_word} {self.positions[row] + 1}"

    def place(self, row: int, column: int | None = None) -> str:
        where = f"{self.name}, {self.row_name(row)}"
        return where if column is None else f"{where}, {describe(column, self.names)}"

    def preamble_advice(self, row: int) -> str:
        """Return the `--skip-rows` for a faulty row that seems to stand above the real table."""
        top = [self.written_cells(i) for i in range(min(len(self), 2 * _MAX_PREAMBLE_ROWS))]
        kinds = [[looks_numeric(cell) or is_gap(cell) for cell in cells] for cells in top]
        unlike = [i for i, kind in enumerate(kinds) if kind != kinds[-1]]
        if not unlike or not row <= (last := unlike[-1]) < _MAX_PREAMBLE_ROWS:
            return ""
        count = int(self.positions[last])
        is_header = len(top[last]) == len(top[-1]) and not any(map(looks_numeric, top[last]))
        if is_header and last and len(set(top[last])) > 1:
            return f"; if {self.row_name(last)} is the header, say --skip-rows {count}"
        if self.has_header or len(unlike) <= last or len(top) < last + 3:
            return ""
        return f"; if the table starts at {self.row_name(last + 1)}, say --skip-rows {count + 1}"


def nothing_left(name: str, lines: int) -> InputError:
    return InputError(f"{name} has no rows after the {lines} that are skipped; skip fewer")


def sample_size(texts: list[str]) -> int:
    """Return how many of these first lines make a sample."""
    return max(5, int(np.searchsorted(np.cumsum(list(map(len, texts))), _SAMPLE_CHARACTERS)))
