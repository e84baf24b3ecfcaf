"""Headers of several rows, as pandas writes a MultiIndex and as spreadsheets merge cells."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from itertools import dropwhile, groupby

from hssp.io.table.numerals import counts_up, is_gap, is_whole, looks_numeric

Cells = list[str]

YEARS = range(1900, 2100)
_STATISTICS = frozenset("mean median avg average std sum count min max best first last".split())


class Verdict(Enum):
    HEADER = auto()
    LIKELY_HEADER = auto()
    LIKELY_POINT = auto()
    POINT = auto()


@dataclass
class Levels:
    """The rows of a header so far, from the top, over a table with these columns of numbers."""

    rows: list[Cells]
    numeric: list[int]
    width: int

    def names(self) -> Cells:
        """Return a name for each column. Levels are joined by "_", as Optuna flattens them."""
        paths = self._paths()
        if not self._spans(self._paths(1)):
            return [path[0] if path else "" for path in paths]
        return ["_".join(level for level, _ in groupby(path)) for path in paths]

    def is_completed_by(self, above: Cells) -> bool:
        """Tell whether a row above a header with repeated or missing names is a level of it."""
        top = self._padded(self.rows[0])
        if len(above) != len(self.rows[0]) or (above[0] and not top[0]):
            return False
        named = [top[j] for j in self.numeric if top[j]]
        lacks_names = any(above[j] and not top[j] for j in self.numeric if j < len(above))
        is_distinct = len(set(named)) == len(named) and not self._spans(self._paths())
        if is_distinct and not lacks_names and len(self.rows) == 1:
            return False
        filled = list(filter(None, above))
        if len(set(filled)) == 1 and (len(filled) > 1 or not above[0]):
            return True
        longer = Levels([above, *self.rows], self.numeric, self.width)
        repeats, left = (sum(map(len, one._spans(one._paths()))) for one in (self, longer))
        return left < repeats or (lacks_names and not left)

    def is_index_row(self, cells: Cells) -> bool:
        """Tell whether a row only names the index, as pandas writes one under several levels."""
        names = list(dropwhile(lambda cell: not cell, reversed(cells)))
        is_words = not any(looks_numeric(name) or (name and is_gap(name)) for name in names)
        return len(self.rows) > 1 and 0 < len(names) <= self.numeric[-1] and is_words

    def needs(self, cells: Cells, below: Cells) -> bool:
        """Tell whether the names need this row: they repeat, or pandas names an index below it."""
        longer = Levels([*self.rows, cells], self.numeric, self.width)
        repeats = self._spans(self._paths()) or self._spans(longer._paths(1))
        return bool(repeats) or longer.stands_over_index_name(below)

    def stands_over_index_name(self, below: Cells) -> bool:
        """Tell whether these are the levels of pandas, with an empty corner above the index."""
        return not any(row[0] for row in self.rows) and self.is_index_row(below)

    def name_index(self, cells: Cells) -> None:
        """Give the index its names, in place of those of the levels."""
        self.rows = [self._padded(row) for row in self.rows]
        for j, name in enumerate(cells):
            for row in self.rows if name else ():
                row[j] = name

    def judge(self, cells: Cells, below: list[Cells]) -> Verdict:
        """Tell whether the row under the header is a further level of it."""
        cells, below = self._padded(cells), [self._padded(row) for row in below]
        values = [cells[j] for j in self.numeric if cells[j]]
        if not below or all(map(is_gap, values)):
            return Verdict.POINT
        words = [value for value in values if not looks_numeric(value) and not is_gap(value)]
        spans = self._spans(self._paths())
        splits_spans = all(cells[j] for span in spans for j in span) and any(
            len({cells[j] for j in span}) > 1 for span in spans
        )
        if self._shares_empty_corner(cells, below):
            is_indexed = is_whole(below[-1][0])
            if is_indexed or splits_spans or not any(map(looks_numeric, values)):
                return Verdict.HEADER
        if splits_spans and (words or self._numbers_are_names(cells, below, spans)):
            return Verdict.HEADER
        if len(words) == len(values) > 1:
            if _STATISTICS.issuperset(words):
                return Verdict.HEADER
            if len(set(words)) > 1:
                return Verdict.LIKELY_HEADER
        top = self._padded(self.rows[0])
        repeats_all = all(top.count(top[j]) > 1 and top[j] for j in self.numeric)
        return Verdict.LIKELY_POINT if splits_spans and repeats_all else Verdict.POINT

    def _numbers_are_names(self, cells: Cells, below: list[Cells], spans: list[list[int]]) -> bool:
        spanned = [j for span in spans for j in span]
        alone = [j for j in range(self.width) if j not in spanned and all(row[j] for row in below)]
        if any(not cells[j] for j in alone) and not any(looks_numeric(cells[j]) for j in alone):
            return True
        if Levels([*self.rows, cells], self.numeric, self.width).is_index_row(below[0]):
            return True
        if not all(is_whole(cells[j]) for j in self.numeric if cells[j]):
            return False
        has_fractions = not any(is_whole(below[-1][j]) for j in spanned)
        if not has_fractions and any(cells[j] for j in self.numeric if j not in spanned):
            return False
        starts = [range(2), YEARS] if has_fractions else [range(1)]
        return all(any(counts_up([cells[j] for j in span], s) for s in starts) for span in spans)

    def _shares_empty_corner(self, cells: Cells, below: list[Cells]) -> bool:
        index = list(dropwhile(lambda cell: not cell, (row[0] for row in below)))
        return not self.rows[0][0] and not cells[0] and bool(index) and all(index)

    def _paths(self, depth: int | None = None) -> list[list[str]]:
        """Return each column's levels. An empty cell continues a merged cell on its left."""
        paths: list[list[str]] = [[] for _ in range(self.width)]
        rows = [self._padded(row) for row in self.rows]
        for level, row in enumerate(rows[:depth]):
            left: list[str] = []
            for j, cell in enumerate(row):
                has_lower = any(lower[j] for lower in rows[level + 1 :])
                is_last = level == len(rows) - 1 and j in self.numeric
                if cell:
                    paths[j] = left = [*paths[j], cell]
                elif (has_lower or is_last) and left and paths[j] == left[:-1]:
                    paths[j] = left
                else:
                    left = []
        return paths

    def _spans(self, paths: list[list[str]]) -> list[list[int]]:
        """Return the groups of columns of numbers that share all their levels."""
        groups = defaultdict(list)
        for j in self.numeric:
            if paths[j]:
                groups[tuple(paths[j])].append(j)
        return [group for group in groups.values() if len(group) > 1]

    def _padded(self, cells: Cells) -> Cells:
        return (cells + [""] * self.width)[: self.width]
