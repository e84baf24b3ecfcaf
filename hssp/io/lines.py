"""The lines of a text, with searches that do not visit each of a million lines in Python."""

from collections.abc import Iterator

import numpy as np

from hssp.arrays import Ints
from hssp.io import limits

_BLOCK = 2**20


class Lines:
    """`texts` are the lines. The searches give positions in it, as it was when it was split."""

    def __init__(self, text: str, name: str) -> None:
        # One byte for each character, so that positions agree.
        self._bytes = text.encode("ascii", errors="replace")
        self._codes = np.frombuffer(self._bytes, np.uint8)
        ends, count = [], int(not text.endswith("\n"))
        for places in self._places("\n"):
            count += len(places)
            limits.check(name, count, limits.LINES, "lines")
            ends.append(places)
        self._ends = np.concatenate([*ends, [len(text)]])
        self._starts = np.concatenate([[0], self._ends[:-1] + 1])
        limits.check_line_length(name, int((self._ends - self._starts).max()))
        self.texts = text.split("\n")

    def holding(self, character: str) -> list[int]:
        holds = np.zeros(len(self._ends), bool)
        if character.encode() in self._bytes:
            for places in self._places(character):
                holds[np.searchsorted(self._ends, places)] = True
        return np.flatnonzero(holds).tolist()

    def perhaps_without_digits(self) -> list[int]:
        """Return every line that has no digit, and as few others as four looks can rule out."""
        lines = np.flatnonzero(self._ends > self._starts)
        for share in (1.0, 0.0, 0.5, 0.9):
            starts, last = self._starts[lines], self._ends[lines] - 1
            codes = self._codes[starts + (share * (last - starts)).astype(np.int64)]
            lines = lines[(codes < ord("0")) | (codes > ord("9"))]
        return [*lines.tolist(), *np.flatnonzero(self._ends == self._starts).tolist()]

    def perhaps_equal_to(self, text: str) -> list[int]:
        lines = np.flatnonzero(self._ends - self._starts == len(text))
        first = text[0].encode("ascii", errors="replace")[0]
        return lines[self._codes[self._starts[lines]] == first].tolist()

    def _places(self, character: str) -> Iterator[Ints]:
        for start in range(0, len(self._codes), _BLOCK):
            yield start + np.flatnonzero(self._codes[start : start + _BLOCK] == ord(character))
