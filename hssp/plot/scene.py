"""A front and its chosen rows, checked and made ready to draw."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_matrix, as_signs
from hssp.arguments.labels import column_names
from hssp.arguments.names import name_of, objective_names, row_labels
from hssp.errors import InputError
from hssp.plot.canvas import literal, shortened
from hssp.result import Discarded, Result
from hssp.runtime.dtypes import Bools, Floats

_MAX_LABELS, _MAX_LABEL_LENGTH = 40, 24
_MAX_NAME_LENGTH = 56

# Where the median side is below this share of the longest, a linear scale shows no boxes.
_THINNEST = 1e-4


class Scene(NamedTuple):
    """Finite rows in the caller's units. `labels` name the `chosen` rows, or there are none."""

    chosen: Floats
    others: Floats
    ref: Floats
    signs: Floats
    names: list[str]
    labels: list[str]
    is_kept: Bools

    @classmethod
    def of(
        cls,
        points: ArrayLike,
        result: Result | Discarded,
        maximize: Any,
        columns: Sequence[object] | None,
        labels: Sequence[object] | None,
    ) -> Scene:
        array = as_matrix(points)
        if not len(array):
            array = np.empty((0, len(result.ref)))
        n, d = array.shape
        rows = result.indices
        if (rows >= n).any() or not np.array_equal(array[rows], result.points):
            raise InputError("result was not solved on these points: its rows differ from theirs")
        if isinstance(result, Discarded):
            rows = np.delete(np.arange(n), rows)
        names, every = objective_names(points, columns, d), row_labels(points, labels, n)
        finite = np.asarray(np.isfinite(array).all(axis=1))
        rows = rows[finite[rows]]
        finite[rows] = False
        if maximize is None:
            signs = _senses(array, result)
        else:
            signs = as_signs(maximize, d, column_names(points))
        named = rows if len(rows) <= _MAX_LABELS else ()
        shown = [literal(shortened(name_of(row, every), _MAX_LABEL_LENGTH)) for row in named]
        is_kept = np.isin(rows, result.stats.get("kept", ()))
        return cls(array[rows], array[finite], result.ref, signs, names, shown, is_kept)

    def legible(self) -> Scene:
        """Replace each objective that spans many orders by the logarithm of its distance to ref."""
        points = np.vstack([self.chosen, self.others])
        ref, signs, names = self.ref.copy(), self.signs.copy(), list(self.names)
        for j, sides in enumerate(((self.ref - points) * self.signs).T):
            if len(sides) and sides.min() > 0 and np.median(sides) < _THINNEST * sides.max():
                digits = np.log10(sides)
                points[:, j], ref[j], signs[j] = digits, digits.min() - 0.1 * np.ptp(digits), -1
                names[j] = f"log10 |{names[j]} - ref|"
        count = len(self.chosen)
        return Scene(points[:count], points[count:], ref, signs, names, self.labels, self.is_kept)

    def boxes(self) -> tuple[Floats, Floats]:
        """Return the chosen rows that have volume and the reference point, for minimisation."""
        points, ref = self.chosen * self.signs, self.ref * self.signs
        return points[(points < ref).all(axis=1)], ref

    def titles(self, between: str = " ", width: int = 60) -> list[str]:
        """Return each objective's name, on lines of this width, and its sense."""
        lines = (textwrap.wrap(shortened(name, _MAX_NAME_LENGTH), width) for name in self.names)
        return [
            "\n".join(map(literal, name)) + between + ("(min)" if sign > 0 else "(max)")
            for name, sign in zip(lines, self.signs, strict=True)
        ]

    def everything(self) -> Floats:
        return np.vstack([self.chosen, self.others, self.ref])


def _senses(points: Floats, result: Result | Discarded) -> Floats:
    """Take an objective as maximised where most of the chosen rows lie above the reference."""
    rows = result.points if isinstance(result, Result) and len(result.points) else points
    return np.where(2 * (rows > result.ref).sum(axis=0) > len(rows), -1.0, 1.0)
