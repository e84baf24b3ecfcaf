import itertools
import subprocess
import sys

import moocore
import numpy as np
import optuna
import pytest

import hssp
from hssp.integrations.optuna import select_trials

pytestmark = pytest.mark.filterwarnings(
    "ignore::optuna.exceptions.ExperimentalWarning", "ignore:`constraints_func`"
)


@pytest.fixture(scope="module")
def study():
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 0.1)
        trial.set_user_attr("excess", [x - 0.7])
        if trial.number % 6 < 2:
            raise optuna.TrialPruned if trial.number % 6 else ValueError
        return x**0.5 - y, x + y

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.NSGAIISampler(
        seed=1, constraints_func=lambda t: t.user_attrs["excess"]
    )
    study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
    study.set_metric_names(["gain", "cost"])
    study.optimize(objective, 24, catch=[ValueError])
    return study


def feasible(study):
    return [t for t in study.trials if t.values and t.params["x"] <= 0.7]


def volume(trials):
    return moocore.hypervolume(np.array([t.values for t in trials]) * [-1, 1], ref=[0.1, 2])


def test_the_best_complete_feasible_trials(study):
    chosen = select_trials(study, 3, ref={"cost": 2, "gain": -0.1})
    assert volume(chosen) == pytest.approx(
        max(map(volume, itertools.combinations(feasible(study), 3)))
    )
    assert select_trials(study, 99) == feasible(study) and 3 < len(feasible(study)) < 16


def test_trials_are_kept_by_their_numbers(study):
    last = feasible(study)[-1]
    assert (
        select_trials(study, 1, keep=[last.number])
        == select_trials(study, 1, keep=[last])
        == [last]
    )
    for arguments, message in [
        ({"keep": [0]}, "of a complete"),
        ({"maximize": True}, "directions"),
    ]:
        with pytest.raises(hssp.InputError, match=message):
            select_trials(study, 1, **arguments)


def study_of(*trials):
    study = optuna.create_study(directions=["minimize"] * 2)
    study.add_trials([optuna.create_trial(**trial) for trial in trials])
    return study


@pytest.mark.parametrize("attributes", [{}, {"constraints": None}])
@pytest.mark.parametrize("others", [{}, {"constraints": [-1.0]}])
def test_a_trial_without_constraint_values_is_judged_as_optuna_does(attributes, others):
    study = study_of(
        {"values": [1, 1], "system_attrs": attributes}, {"values": [2, 2], "system_attrs": others}
    )
    assert select_trials(study, 1, ref=3) == study.best_trials


def test_optuna_4_takes_a_trial_without_constraint_values_for_infeasible(monkeypatch):
    study = study_of({"values": [1, 1]}, {"values": [2, 2], "system_attrs": {"constraints": [0]}})
    monkeypatch.delattr(optuna.trial.FrozenTrial, "constraints", raising=False)
    monkeypatch.delattr(optuna.trial.BaseTrial, "constraints", raising=False)
    assert [trial.number for trial in select_trials(study, 1, ref=3)] == [1]


def test_errors_and_warnings_name_the_trial_and_not_its_position():
    failed = {"state": optuna.trial.TrialState.FAIL}
    study = study_of(failed, {"values": [1, 2]}, failed, {"values": [-np.inf, 3]})
    with pytest.raises(hssp.InputError, match="trial 3, column 0"):
        select_trials(study, 1)
    study = study_of(failed, {"values": [1, 2]}, failed, {"values": [9, 1]}, {"values": [0, 9]})
    with pytest.warns(hssp.HsspWarning, match="trials 3, 4"):
        select_trials(study, 3, ref=5)


def test_a_study_without_trials():
    assert select_trials(optuna.create_study(directions=["minimize"] * 2), 3) == []


def test_no_host_is_imported_before_it_is_used():
    code = (
        "import sys, hssp; hssp.integrations.pymoo; print({'optuna', 'pymoo'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
