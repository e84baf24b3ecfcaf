"""The rows of a text file, split into cells on demand."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.io.table.column_names import columns_flag
from hssp.io.table.numerals import is_gap, is_whole, looks_numeric
from hssp.io.table.table import SAMPLE_ROWS, Block, Table
from hssp.io.text.bulk_parsing import ROWS_WORTH_PANDAS, parsed_by_numpy, parsed_by_pandas
from hssp.io.text.dialect import SPACE, split, trimmed
from hssp.io.text.lines import Lines
from hssp.io.threads import threaded_map
from hssp.runtime.dtypes import Ints

# After this many rows that decide nothing, a search for any doubtful mark at all is quicker.
_PATIENCE = 20


@dataclass(frozen=True, kw_only=True)
class TextTable(Table):
    """Where the columns to read are known, a row needs only its first `needed` cells."""

    separator: str
    lines: Lines
    positions: Ints
    row_word: str = "line"
    needed: int | None = None
    _uneven: list[int] = field(default_factory=list)

    def cells(self, row: int) -> list[str]:
        cells = self.written_cells(row)
        if len(cells) == self.width:
            return cells
        if len(cells) < self.width or any(cells[self.width :]):
            self._check_uneven(row, trimmed(cells) if len(cells) > self.width else cells)
        return (cells + [""] * self.width)[: self.width]

    def written_cells(self, row: int) -> list[str]:
        return split(self.lines[self.positions.item(row)], self.separator)

    def blocks(
        self, parts: list[range], numbers: list[int], texts: list[int], mark: str
    ) -> Iterator[Block | None]:
        layout = (self.separator, self.width, numbers, texts, mark)
        suits_pandas = len(self) >= ROWS_WORTH_PANDAS and self.separator != SPACE

        def parsed(rows: range) -> tuple[Block | None, list[int]]:
            text = self.lines.joined(self.positions[rows.start : rows.stop])
            if (block := parsed_by_numpy(text, *layout)) or not suits_pandas:
                return block, []
            found = parsed_by_pandas(text, *layout)
            return found if found and _length(found[0]) == len(rows) else (None, [])

        # NumPy's parser holds the interpreter lock, so threads pay only where pandas parses.
        each = threaded_map if suits_pandas and '"' in self.lines else map
        for rows, (block, perhaps_short) in zip(parts, each(parsed, parts), strict=True):
            for row in perhaps_short:
                self.cells(rows[row])
            yield block

    def numerals(self, columns: list[int], marks: str) -> Iterator[tuple[int, int, str]]:
        for row in range(len(self)):
            if row == _PATIENCE and not any(map(self._has_in_a_cell, marks)):
                return
            if "." in (text := self.lines[self.positions.item(row)]) or "," in text:
                cells = self.cells(row)
                yield from ((row, j, cells[j]) for j in columns)

    def _has_in_a_cell(self, mark: str) -> bool:
        counts = self.lines.counts(mark)[self.positions]
        if mark != self.separator:
            return bool(counts.any())
        return bool(np.any((counts >= self.width) & (self.lines.counts('"')[self.positions] > 0)))

    @cached_property
    def _usual_row(self) -> list[str]:
        """The cells of a row that has the usual number of them."""
        rows = map(self.written_cells, range(min(len(self), SAMPLE_ROWS)))
        return next((cells for cells in rows if len(cells) == self.width), [""] * self.width)

    def _check_uneven(self, row: int, cells: list[str]) -> None:
        """Refuse a row of another length, unless the cells that are needed are still in place."""
        needed, is_long = self.needed, len(cells) > self.width
        if needed is None or len(cells) < needed:
            raise self._wrong_width(row, len(cells))
        # A comma or a space in a cell, or an empty cell between spaces, shifts the others.
        if self.separator != SPACE:
            # So does a bar in front of the header that the row lacks.
            lacks_bar = self.separator == "|" and self.names and cells[0] and not self.names[0]
            if self.has_header and (is_long or lacks_bar):
                raise self._wrong_width(row, len(cells))
            is_sure = not self.has_header and self.separator != ","
        elif self.schema.objectives and not self.has_header:
            is_sure = True
        else:
            is_sure = self._has_unshifted_words(row, cells, needed)
        if self._uneven:
            return
        if all(map(is_whole, cells)) and not any(map(is_whole, self._usual_row[:needed])):
            doubt = "it is read as a point, but may hold counts"
        elif not is_sure:
            doubt = f"its first {needed} are taken to be in their columns"
        else:
            return
        self._uneven.append(row)
        warn(f"{self.place(row)} has {len(cells)} cells and others have {self.width}; {doubt}")

    def _has_unshifted_words(self, row: int, cells: list[str], needed: int) -> bool:
        """Tell whether the needed cells are surely in place. Refuse a row where they are not."""
        kinds, usual = (
            list(map(_is_value, some[: needed + 1])) for some in (cells, self._usual_row)
        )
        ends_in_words = not any(kinds[needed:] + usual[needed:])
        if not self.has_header and all(kinds[:needed]):
            return True
        if kinds[:needed] != usual[:needed] or (self.has_header and not ends_in_words):
            raise self._wrong_width(row, len(cells))
        return ends_in_words

    def _wrong_width(self, row: int, found: int) -> InputError:
        others = "the header has" if self.has_header else "the other rows have"
        message = (
            f"{self.place(row)}, column {min(found, self.width) + 1}: the row has {found} "
            f"cell{'s' * (found != 1)}, but {others} {self.width}"
        )
        if found > self.width and self.separator in (",", SPACE):
            message += (
                f"; quote a cell that holds a {'comma' if self.separator == ',' else 'space'}"
            )
        else:
            message += "; correct or remove the row"
        if advice := self.preamble_advice(row):
            message += advice
        elif self.has_header and row == 0:
            message += "; if that header is a title, say --no-header"
        elif self.needed is None and not self.has_header:
            message += self._advice_for_uneven_rows(found)
        return InputError(message)

    def _advice_for_uneven_rows(self, found: int) -> str:
        rows = map(self.written_cells, range(min(len(self), SAMPLE_ROWS)))
        common = self._usual_row[: min(found, *map(len, rows))]
        columns = [j for j, cell in enumerate(common) if looks_numeric(cell)]
        if len(columns) < 2:
            return ""
        return f"; or name objectives that every row has, as in {columns_flag(columns, None)}"


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or is_gap(cell)


def _length(block: Block) -> int:
    return len(block.numbers[0] if block.numbers else block.texts[0])
