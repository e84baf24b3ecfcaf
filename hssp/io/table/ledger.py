"""The account of everything in a file that is no row of its table.

A reader takes as rows exactly the lines that its ledger does not hold, so none is lost unrecorded.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from enum import Enum


class Reason(Enum):
    """Why a line is no row. The values are the words that `hssp inspect` prints."""

    ASKED = "skipped by --skip-rows"
    BLANK = "blank, or a rule"
    COMMENT = "comment"
    TITLE = "title"
    HEADER = "header"
    REPEATED_HEADER = "repeated header"
    UNITS = "units"
    SENSES = "senses"
    FORMATS = "format codes"
    CONTINUATION = "part of a quoted cell"
    COUNTS = "counts of rows"
    LONE_NUMBER = "a number alone, above the table"
    CUT_ENTRY = "in an entry that was cut off"
    SUMMARY = "summary of other rows"
    OUTSIDE = "outside the table"


@dataclass
class Ledger:
    """Lines count from 0. `parts` names what is left out whole, such as another sheet."""

    text_at: Callable[[int], str] = lambda _: ""
    reasons: dict[int, Reason] = field(default_factory=dict)
    parts: list[str] = field(default_factory=list)

    def __contains__(self, line: int) -> bool:
        return line in self.reasons

    def add(self, reason: Reason, lines: Iterable[int]) -> None:
        """Record these lines. One that has a reason already keeps it."""
        for line in lines:
            self.reasons.setdefault(line, reason)

    def overrule(self, reason: Reason, lines: Iterable[int]) -> None:
        self.reasons.update(dict.fromkeys(lines, reason))

    def leave_out(self, kind: str, present: Iterable[str], used: Collection[str]) -> None:
        """Record the sheets, arrays or the like that are not read."""
        self.parts += [f"the {kind} {title!r}" for title in present if title not in used]

    def remove(self, lines: Iterable[int]) -> None:
        """Make rows of these lines after all."""
        for line in lines:
            self.reasons.pop(line, None)
