"""What `hssp solve` is asked: the best k rows, several sizes, a share, or the rows to drop."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, NamedTuple

import hssp
from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.runtime.dtypes import Floats

_RANGE = re.compile(r"\s*(\d+)\s*(?:(?:-|–|\.\.)\s*(\d+)\s*)?")


class Question(NamedTuple):
    """`function` names the function that answers it, and `amount` is its second argument.

    For `curve` that is a list of ranges.
    """

    function: str
    amount: Any

    @classmethod
    def of(cls, k: str | None, share: float | None, discard: int | None) -> Question:
        given = [cls(*pair) for pair in (("fewest", share), ("discard", discard))]
        given = [one for one in given if one.amount is not None] + (
            [] if k is None else [_sizes(k)]
        )
        if not given:
            raise InputError("Missing option '-k'; or give --share or --discard")
        if len(given) > 1:
            raise InputError("-k, --share and --discard ask different questions; give one of them")
        return given[0]

    @property
    def largest_k(self) -> int | None:
        if self.function == "curve":
            return max(sizes[-1] for sizes in self.amount)
        return self.amount if self.function == "solve" else None

    @property
    def dropped(self) -> int | None:
        return self.amount if self.function == "discard" else None

    def results(self, points: Floats, **keywords: Any) -> list[Any]:
        """Return the answer for one point set, or one for each size of a range."""
        if self.function != "curve":
            return [getattr(hssp, self.function)(points, self.amount, **keywords)]
        # The sizes past the number of rows would all be the same answer.
        ks = {min(k, len(points)) for sizes in self.amount for k in sizes[: len(points) + 1]}
        return hssp.curve(points, sorted(ks), **keywords)


def _sizes(text: str) -> Question:
    if re.fullmatch(r"\s*[-+]?\d+(_\d+)*\s*", text):
        return Question("solve", int(text))
    ranges = []
    for part in text.split(","):
        if not (found := _RANGE.fullmatch(part)):
            raise InputError(f"-k takes a whole number, or sizes such as 3-8 or 5,10, not {text!r}")
        low, high = int(found[1]), int(found[2] or found[1])
        if low > high:
            raise InputError(f"-k {part.strip()} runs backward; write {high}-{low}")
        ranges.append(range(low, high + 1))
    return Question("curve", ranges)
