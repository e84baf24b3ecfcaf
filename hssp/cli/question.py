"""What `hssp solve` is asked: the best rows, several sizes or subsets, a share, or what to drop."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, NamedTuple

import hssp
from hssp.errors import InputError, Interrupted

if TYPE_CHECKING:
    from hssp.runtime.dtypes import Floats

_RANGE = re.compile(r"\s*(\d+)\s*(?:(?:-|–|\.\.)\s*(\d+)\s*)?")


class Question(NamedTuple):
    """`function` names the function that answers it, and `amount` is its second argument.

    For `curve` that is a list of ranges. `own` has the further keywords of `alternatives`.
    """

    function: str
    amount: Any
    own: dict[str, int] | None = None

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

    def with_alternatives(self, count: int | None, differ: int | None) -> Question:
        if count is None and differ is not None:
            raise InputError("--differ says how alternatives differ, so it needs --alternatives")
        if count is None:
            return self
        if self.function != "solve":
            raise InputError("--alternatives lists subsets of one size, so it needs a single -k")
        if count < 1:
            raise InputError(f"--alternatives must be at least 1, not {count}")
        own = {"count": count, "differ": 1 if differ is None else differ}
        return Question("alternatives", self.amount, own)

    @property
    def series(self) -> str:
        """What numbers the answers for one point set, if there are several."""
        return {"curve": "k", "alternatives": "alternative"}.get(self.function, "")

    @property
    def largest_k(self) -> int | None:
        if self.function == "curve":
            return max(sizes[-1] for sizes in self.amount)
        return self.amount if self.function in ("solve", "alternatives") else None

    @property
    def dropped(self) -> int | None:
        return self.amount if self.function == "discard" else None

    def results(self, points: Floats, **keywords: Any) -> dict[int, Any]:
        """Return the answers for one point set, each under its number in the `series`."""
        if self.function == "curve":
            # The sizes past the number of rows would all be the same answer.
            n = len(points)
            ks = sorted({min(k, n) for sizes in self.amount for k in sizes[: n + 1]})
            return dict(zip(ks, hssp.curve(points, ks, **keywords), strict=True))
        found = getattr(hssp, self.function)(points, self.amount, **keywords, **self.own or {})
        return dict(enumerate(found if self.series else [found], 1))

    def results_before(self, interruption: Interrupted) -> dict[int, Any]:
        """Return the answers that Ctrl-C has left, as `results` does."""
        found, last = interruption.results, interruption.result
        results = [*found, last] if last and all(one is not last for one in found) else found
        if self.function == "curve":
            return dict(sorted({len(one.indices): one for one in results}.items()))
        return dict(enumerate(results, 1))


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
