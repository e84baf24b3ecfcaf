"""The most that a file may hold. Each limit is checked before the memory for it is taken."""

from hssp.errors import TooLargeError

BYTES = 512 * 2**20
LINES = 10_000_000
LINE_LENGTH = 1_000_000
COLUMNS = 16_384
OBJECTIVES = 1_000
VALUES = 100_000_000

_JSON_BLOCK = 2**16
_ROW_ADVICE = "each point needs a row of its own"


def check(name: str, count: int, limit: int, what: str, advice: str = "") -> None:
    if count > limit:
        advice = advice or "split it, or pass the points to hssp.solve as an array"
        raise TooLargeError(f"{name} is past the limit of {limit:,} {what}; {advice}")


def check_line_length(name: str, length: int) -> None:
    check(name, length, LINE_LENGTH, "characters in a line", _ROW_ADVICE)


def check_columns(name: str, count: int) -> None:
    check(name, count, COLUMNS, "columns", _ROW_ADVICE)


def check_objectives(name: str, rows: int, objectives: int) -> None:
    check(name, objectives, OBJECTIVES, "objectives", f"{_ROW_ADVICE}; --columns picks objectives")
    check(name, rows * objectives, VALUES, "numbers")


def check_cells(name: str, rows: int, columns: int) -> None:
    """Check a table whose cells are all held in memory, objectives or not."""
    check(name, rows, LINES, "points")
    check_columns(name, columns)
    check(name, rows * columns, VALUES, "cells")


class JsonItems:
    """Checks JSON as its bytes arrive, since parsing takes many times their memory."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._commas = self._containers = self._items_in_a_row = 0

    def add(self, utf8: bytes) -> None:
        for start in range(0, len(utf8), _JSON_BLOCK):
            block = utf8[start : start + _JSON_BLOCK]
            commas = block.count(b",")
            self._commas += commas
            if any(bracket in block for bracket in b"[]{}"):
                self._containers += block.count(b"[") + block.count(b"{")
                self._items_in_a_row = 0
            elif b'"' in block:
                # A comma may be part of a text, so the keys are counted, or else the texts.
                self._items_in_a_row += min(commas, block.count(b'":') or block.count(b'"') // 2)
            else:
                self._items_in_a_row += commas
            check(self._name, self._commas, VALUES, "cells")
            check(self._name, self._containers - 1, LINES, "lists and objects")
            check(self._name, self._items_in_a_row, LINES, "points")
