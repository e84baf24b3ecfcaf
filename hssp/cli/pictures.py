"""The picture of `hssp solve --plot`."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import hssp

if TYPE_CHECKING:
    from hssp.cli.formats import Answer
    from hssp.result import Result


def check_target(path: str) -> None:
    from hssp.plot import figures

    figures.check_target(path)


def draw(path: str, answers: list[Answer], shared: dict[str, Any]) -> None:
    """Draw each answer. Of several sizes draw the largest and, for one set, the volume against k.

    `shared` are the keywords with which the first set was solved.
    """
    from hssp.plot.figures import Solved, save_fronts

    loaded, curve = answers[0].loaded, []
    drawn = list({answer.position: answer for answer in answers}.values())
    if answers[0].series == "alternative":
        drawn = answers
    if len(drawn) == 1 and answers[0].series == "k":
        curve = [answer.selection for answer in answers]
    elif len(drawn) == 1 and "least_k" in answers[0].result.stats:
        curve = _curve_around(answers[0], shared)
    panels = [
        Solved(
            one.points, one.result, loaded.maximize, loaded.titles,
            loaded.sets[one.position].labels, one.name if drawn is answers else one.set_name,
        )
        for one in drawn
    ]  # fmt: skip
    save_fronts(path, panels, curve=curve)


def _curve_around(answer: Answer, shared: dict[str, Any]) -> list[Result]:
    """Return greedy subsets of some sizes around that of `fewest`, and its own result."""
    result, count = answer.selection, len(answer.result.indices)
    ks = range(max(len(result.stats.get("kept", ())), 1), 3 * count // 2 + 2, count // 15 + 1)
    with warnings.catch_warnings(action="ignore"):  # The solve has given them all.
        others = hssp.curve(answer.points, ks, method="greedy", time_limit=2, **shared)
    return [result, *(other for other in others if len(other.indices) != count)]
