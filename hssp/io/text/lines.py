"""The lines of a text, cut out on demand: a million strings cost more than parsing them does."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

import numpy as np

from hssp.io import limits
from hssp.io.threads import threaded_map
from hssp.runtime.dtypes import Bools, Ints

_BLOCK = 2**20
_MAX_INDENT = 40


class Lines:
    """A list of lines that can be assigned to. The searches see the lines as they first were."""

    def __init__(self, utf8: bytes, name: str) -> None:
        self.lacks_last_line_feed = not utf8.endswith(b"\n")
        self._bytes = utf8 + b"\n" if self.lacks_last_line_feed else utf8
        self._codes = np.frombuffer(self._bytes, np.uint8)
        self._changed: dict[int, str] = {}
        ends, count = [], 0
        for places in self._in_blocks("\n", lambda start, found: start + np.flatnonzero(found)):
            ends.append(places)
            count += len(places)
            limits.check(name, count, limits.LINES, "lines")
        self._ends = np.concatenate(ends)
        self._starts = np.concatenate([[0], self._ends[:-1] + 1])
        self._lengths = self._ends - self._starts
        for line in np.flatnonzero(self._lengths > limits.LINE_LENGTH).tolist():
            limits.check_line_length(name, len(self[line]))

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, line: int) -> str:
        if line in self._changed:
            return self._changed[line]
        return self.as_written(line)

    def as_written(self, line: int) -> str:
        return self._bytes[self._starts[line] : self._ends[line]].decode()

    def __setitem__(self, line: int, text: str) -> None:
        self._changed[line] = text

    def __contains__(self, character: str) -> bool:
        return character.encode() in self._bytes

    def apart_from(self, lines: Collection[int]) -> Ints:
        """Return the positions of all other lines."""
        is_kept = np.ones(len(self), bool)
        is_kept[np.fromiter(lines, np.int64, len(lines))] = False
        return np.flatnonzero(is_kept)

    def joined(self, lines: Ints) -> bytes:
        """Return these lines, given in ascending order, with line feeds between them."""
        if self._changed and not self._changed.keys().isdisjoint(lines.tolist()):
            return "\n".join(self[line] for line in lines.tolist()).encode()
        gaps = np.flatnonzero(np.diff(lines) > 1)
        starts = self._starts[lines[np.append(0, gaps + 1)]].tolist()
        ends = self._ends[lines[np.append(gaps, -1)]].tolist()
        return b"\n".join(self._bytes[start:end] for start, end in zip(starts, ends, strict=True))

    def counts(self, character: str) -> Ints:
        """Return how often an ASCII character stands in each line."""
        if character not in self:
            return np.zeros(len(self), np.int64)
        # One bit for each byte, so that counting takes a step for 64 of them.
        packed = self._in_blocks(character, lambda _, found: np.packbits(found, bitorder="little"))
        bits = np.concatenate([*packed, np.zeros(8, np.uint8)])
        words, last = bits[: len(bits) // 8 * 8].view("<u8"), self._ends >> 6
        up_to_end = np.bitwise_count(words).cumsum(dtype=np.int64)[last]
        up_to_end -= np.bitwise_count(words[last] >> (self._ends & 63).view(np.uint64))
        return np.diff(up_to_end, prepend=0)

    def holding(self, character: str) -> list[int]:
        return np.flatnonzero(self.counts(character)).tolist() if character in self else []

    def perhaps_starting_with(self, marks: Iterable[str]) -> list[int]:
        """Return every line that starts with one of the marks after its indent, and few others."""
        places = self._starts.copy()
        first = self._codes[places]
        indented = np.flatnonzero((first == ord(" ")) | (first == ord("\t")))
        for _ in range(_MAX_INDENT):
            places[indented] += 1
            codes = first[indented] = self._codes[places[indented]]
            indented = indented[(codes == ord(" ")) | (codes == ord("\t"))]
        found = [indented]
        for mark in marks:
            lines = np.flatnonzero(first == ord(mark[0]))
            if len(mark) > 1:
                lines = lines[self._codes[places[lines] + 1] == ord(mark[1])]
            found.append(lines)
        return np.unique(np.concatenate(found)).tolist()

    def perhaps_without_digits(self) -> list[int]:
        """Return every line that has no digit, and as few others as some looks can rule out."""
        lines = np.flatnonzero(~self._is_digit(np.maximum(self._ends - 2, self._starts)))
        for share in (0.0, 0.5, 0.9, 0.99, 0.25, 0.75):
            inside = (share * self._lengths[lines]).astype(np.int64)
            lines = lines[~self._is_digit(self._starts[lines] + inside)]
        return lines.tolist()

    def equal_to(self, text: str) -> list[int]:
        wanted = text.encode()
        lines = np.flatnonzero(self._lengths == len(wanted))
        for place, code in enumerate(wanted[:16]):
            lines = lines[self._codes[self._starts[lines] + place] == code]
        return [line for line in lines.tolist() if self[line] == text]

    def _in_blocks(self, character: str, work: Callable[[int, Bools], Any]) -> Iterator[Any]:
        """Yield ``work(start, found)`` for each block, given where it has the character."""
        return threaded_map(
            lambda start: work(start, self._codes[start : start + _BLOCK] == ord(character)),
            range(0, len(self._codes), _BLOCK),
        )

    def _is_digit(self, places: Ints) -> Bools:
        codes = self._codes[places]
        return (codes >= ord("0")) & (codes <= ord("9"))
