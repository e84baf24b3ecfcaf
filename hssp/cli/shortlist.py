"""What `hssp solve` adds to an answer for `--against`, `--explain` and `--report`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import hssp
from hssp.errors import InputError

if TYPE_CHECKING:
    from hssp.cli.formats import Answer
    from hssp.cli.question import Question
    from hssp.result import Result
    from hssp.runtime.dtypes import Floats
    from hssp.shortlist.report.page import Column, Part

# Where more follows the solve, these shares of a time limit measure a pick and go to the solve.
_PICK_SHARE, _SOLVE_SHARE = 0.1, 0.6
# Without a time limit, all sizes of a range together get the time of so many explanations.
_MAX_DEFAULT_EXPLANATIONS = 4


@dataclass(frozen=True)
class Shortlist:
    """The three options as they were typed, and the time limit that they share with the solve."""

    against: str | None
    explain: bool
    report: str | None
    time_limit: float | None

    @property
    def needs_explanation(self) -> bool:
        return self.explain or self.report is not None

    @property
    def is_asked_for(self) -> bool:
        return self.needs_explanation or self.against is not None

    @property
    def solve_seconds(self) -> float | None:
        return self._share(_SOLVE_SHARE) if self.is_asked_for else self.time_limit

    def check(self, question: Question | None) -> None:
        """Refuse, before any long work, what could not be done after it."""
        if self.is_asked_for and question and question.dropped is not None:
            raise InputError(
                "--against, --explain and --report are about selected rows, so they do not go "
                "with --discard; give -k"
            )
        if self.report is not None:
            from hssp.shortlist.report.page import check_target

            check_target(self.report)

    def measured_pick(self, points: Floats, rows: Any, shared: dict[str, Any]) -> Result:
        """Check and measure the user's pick. Its bound is weak until `completed` has run."""
        return hssp.evaluate(points, rows, gap=1, time_limit=self._share(_PICK_SHARE), **shared)

    def completed(
        self, answers: list[Answer], pick: Result | None, shared: dict[str, Any], is_auto: bool
    ) -> Iterator[Answer]:
        """Yield the answers for one set, each with the judged pick and with its explanation."""
        from hssp.shortlist.explaining import EXPLAIN_SECONDS
        from hssp.shortlist.pick import judged_by

        first, loaded = answers[0], answers[0].loaded
        rivals = answers if first.series == "k" else [first]  # An alternative's bound is narrower.
        sizes = {len(answer.result.indices): answer.selection for answer in rivals}
        best = sizes.get(len(pick.indices)) if pick and is_auto else None
        steps = len(answers) * self.needs_explanation + bool(pick and not best)
        seconds = self._seconds_left(answers, pick)
        seconds = seconds and seconds / max(steps, 1)
        if pick and best:
            pick = judged_by(best, pick)
        elif pick:
            pick = hssp.evaluate(first.points, pick.indices, time_limit=seconds, **shared)
        if seconds is None:
            seconds = EXPLAIN_SECONDS * min(1, _MAX_DEFAULT_EXPLANATIONS / len(answers))
        names = {"labels": loaded.sets[first.position].labels, "columns": loaded.titles}
        # A result brings its own reference point, and then its bound counts too.
        keywords: dict[str, Any] = shared | names | {"ref": None, "time_limit": seconds}
        for answer in answers:
            why = self.needs_explanation and hssp.explain(first.points, answer.result, **keywords)
            yield replace(answer, pick=pick, explanation=why or None)

    def write_report(self, answers: list[Answer]) -> None:
        from pathlib import Path

        from hssp.shortlist.report.page import write_report

        if self.report is not None:
            title = f"A shortlist from {Path(answers[0].loaded.document.table.name).name}"
            write_report(self.report, list(map(self._part, answers)), title)

    def _part(self, answer: Answer) -> Part:
        from hssp.shortlist.report.page import Part

        assert answer.explanation is not None
        settings = [("File", answer.loaded.document.table.name)]
        if self.time_limit is not None:
            settings.append(("Time limit", f"{self.time_limit:g} s"))
        return Part(answer.explanation, _other_columns(answer), answer.name, answer.pick, settings)

    def _share(self, share: float) -> float | None:
        return self.time_limit and share * self.time_limit

    def _seconds_left(self, answers: list[Answer], pick: Result | None) -> float | None:
        if self.time_limit is None:
            return None
        # The runtimes of several answers overlap, so they cannot be added up.
        spent = self.solve_seconds if answers[0].series else answers[0].result.runtime
        left = self.time_limit - (spent or 0.0) - (pick.runtime if pick else 0.0)
        return self.time_limit if self.time_limit == float("inf") else max(left, 0.0)


def _other_columns(answer: Answer) -> list[Column]:
    """Return the chosen rows' cells in the columns that are neither objectives nor labels."""
    document = answer.loaded.document
    table, rows = document.table, document.parts[answer.position]
    lines = [table.cells(int(rows[row])) for row in answer.result.indices.tolist()]
    return [
        ((table.names and table.names[j]) or f"column {j + 1}", [cells[j] for cells in lines])
        for j in range(table.width)
        if j not in document.objectives and j != document.label_column
    ]
