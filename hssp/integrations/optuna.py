"""Choosing trials from an Optuna study."""

from __future__ import annotations

import numbers
import re
import warnings
from collections.abc import Iterable
from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np

import hssp
from hssp.arguments.labels import NamedRows
from hssp.errors import HsspWarning, InputError

if TYPE_CHECKING:
    from optuna import Study
    from optuna.trial import FrozenTrial

__all__ = ["select_trials"]


def select_trials(study: Study, k: int, **arguments: Any) -> list[FrozenTrial]:
    """Select the k complete, feasible trials of a study that together dominate the most volume.

    Parameters
    ----------
    study
        Its directions are the senses, and its metric names, if any, name the objectives.
    k
        How many trials to select. Above the number that qualify, all of those.
    **arguments
        Those of `hssp.solve`, except ``maximize``. ``keep`` and ``start`` take trials or their
        numbers, and ``fill`` is ``"rank"`` by default.

    Returns
    -------
    list of optuna.trial.FrozenTrial
        In the order of their numbers.

    Notes
    -----
    It is one call of `hssp.solve`. A trial is feasible if none of its constraints is above 0.
    Where other trials have constraint values, one without any is infeasible up to Optuna 4, and
    feasible from Optuna 5 on.

    References
    ----------
    Optuna's own ``Study.best_trials`` judges feasibility in the same way.

    Examples
    --------
    >>> import optuna
    >>> study = optuna.create_study(directions=["minimize", "maximize"])
    >>> study.add_trials([optuna.create_trial(values=v) for v in ([1, 1], [2, 3], [4, 3.5])])
    >>> [trial.number for trial in select_trials(study, 1, ref=[5, 0])]
    [1]
    """
    if "maximize" in arguments:
        raise InputError("the senses come from the study's directions, so leave out maximize")
    trials = _complete_and_feasible(study.get_trials(deepcopy=False))
    senses = [direction.name == "MAXIMIZE" for direction in study.directions]
    points = np.reshape([trial.values for trial in trials], (-1, len(senses))).view(NamedRows)
    points.columns = study.metric_names
    for name in arguments.keys() & {"keep", "start"}:
        arguments[name] = _positions(name, arguments[name], trials)
    arguments.setdefault("fill", "rank")
    try:
        with warnings.catch_warnings(record=True, action="always", category=HsspWarning) as caught:
            result = hssp.solve(points, k, maximize=senses, **arguments)
    except InputError as error:
        raise type(error)(_naming_trials(str(error), trials)) from None
    for warning in caught:
        warnings.warn(_naming_trials(str(warning.message), trials), warning.category, stacklevel=2)
    return deepcopy([trials[row] for row in result.indices])


def _complete_and_feasible(trials: list[FrozenTrial]) -> list[FrozenTrial]:
    is_constrained = any("constraints" in trial.system_attrs for trial in trials)

    def is_feasible(trial: FrozenTrial) -> bool:
        if hasattr(trial, "constraints"):  # Optuna 5 has added this.
            return all(value <= 0 for value in trial.constraints.values())
        values = trial.system_attrs.get("constraints")
        return not is_constrained if values is None else all(value <= 0 for value in values)

    return [trial for trial in trials if trial.state.name == "COMPLETE" and is_feasible(trial)]


def _naming_trials(message: str, trials: list[FrozenTrial]) -> str:
    """Put the trials' numbers in place of the positions that they had in the table."""

    def renamed(found: re.Match[str]) -> str:
        rows = [int(row) for row in found[2].split(", ")]
        if max(rows) >= len(trials):
            return found[0]
        return f"trial{found[1]} " + ", ".join(str(trials[row].number) for row in rows)

    return re.sub(r"\brow(s?) (\d+(?:, \d+)*)", renamed, message)


def _positions(argument: str, given: Any, trials: list[FrozenTrial]) -> Any:
    if given is None or isinstance(given, str):
        return given
    rows = {trial.number: row for row, trial in enumerate(trials)}
    wanted: list[Any] = [
        getattr(one, "number", one) for one in (given if isinstance(given, Iterable) else [given])
    ]
    for number in wanted:
        is_integer = isinstance(number, numbers.Integral) and not isinstance(number, bool)
        if not is_integer or number not in rows:
            raise InputError(
                f"{argument} has {number!r}, which is not the number of a complete, feasible trial"
            )
    return [rows[number] for number in wanted]
