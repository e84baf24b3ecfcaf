"""What `explain` returns."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from hssp.hv.sampling.estimate import Estimate
from hssp.result import Result
from hssp.runtime.dtypes import Floats, Ints
from hssp.shortlist.stability import Trial

if TYPE_CHECKING:
    from pandas import DataFrame


class Size(NamedTuple):
    """The volume of the best k rows that were found, and a certain bound on any k rows."""

    k: int
    volume: Estimate
    upper_bound: float


class Background(NamedTuple):
    """What a report needs beyond the public fields. `points` are in the caller's units.

    `scales` has None, "log" or "utility" for each objective. `running` is the volume of the first
    1, 2, ... k chosen rows in their order.
    """

    points: Floats
    signs: Floats
    columns: list[str]
    labels: list[str] | None
    scales: list[Any]
    missing_rows: Ints
    excluded: Ints
    whole: Estimate
    running: Floats
    trials: list[Trial]
    sizes: list[Size]


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why these rows: what they cover, what each stands for, and how firmly each is chosen.

    Attributes
    ----------
    share, share_error
        The volume of the chosen rows over that of all rows. The error is 0 where both are exact,
        and otherwise holds with 99.9% confidence.
    representative
        For each row of the input, the position of the chosen row with which it shares the most
        volume. It is -1 for a row that is outside the reference point or excluded.
    table
        A DataFrame with a line for each chosen row, in ascending positions and indexed by the
        labels if there are any. Its columns are ``row``, ``order``, ``contribution``,
        ``stands_for`` and ``stability``.
    contribution_error
        For each line of the table, 0 or the error of an estimated contribution.
    estimated
        The names of the fields and columns that are estimates, such as ``"share"``.
    result
        The chosen rows as a `Result`, with a certain bound on the best subset of their size.
    """

    share: float
    share_error: float
    representative: Ints
    table: DataFrame
    contribution_error: Floats
    estimated: tuple[str, ...]
    result: Result
    _background: Background = field(repr=False)

    def to_html(
        self, path: str | os.PathLike[str], *, title: str | None = None, details: Any = None
    ) -> None:
        """Write a report as one page that works with no network. It needs the extra ``plot``.

        `details` is a DataFrame, or a dict of columns, with a value for every row of the input.
        The page shows its columns for the chosen rows, beside the objectives.
        """
        from hssp.shortlist.report.page import Part, cells_of, write_report

        write_report(path, [Part(self, [] if details is None else cells_of(details, self))], title)

    def to_dict(self) -> dict[str, Any]:
        """Return the share, the table's lines and the representatives as strict JSON data."""
        lines = self.table.assign(contribution_error=self.contribution_error)
        return {
            "share": self.share,
            "share_error": self.share_error,
            "estimated": list(self.estimated),
            "table": lines.astype(object).where(lines.notna(), None).to_dict("records"),
            "representative": self.representative.tolist(),
        }

    def __str__(self) -> str:
        from hssp.shortlist.wording import summary

        return "\n".join(summary(self))
