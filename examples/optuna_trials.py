"""Choose trials from an Optuna study that has mixed directions and a failed trial."""

import math

import optuna

import hssp


def train(trial: optuna.Trial) -> tuple[float, float]:
    """Stand in for training a model: return its accuracy and its latency."""
    width = trial.suggest_int("width", 8, 512, log=True)
    depth = trial.suggest_int("depth", 1, 12)
    if trial.number == 3:
        raise MemoryError
    return 1 - 1 / math.log(2 + width * depth**2), width * depth / 100


optuna.logging.set_verbosity(optuna.logging.ERROR)
study = optuna.create_study(
    directions=["maximize", "minimize"], sampler=optuna.samplers.RandomSampler(seed=1)
)
study.optimize(train, n_trials=60, catch=[MemoryError])

# A failed trial has no values. The indices of the result are positions in this list.
trials = study.get_trials(states=[optuna.trial.TrialState.COMPLETE])
result = hssp.solve(
    [trial.values for trial in trials],
    k=4,
    maximize=[direction.name == "MAXIMIZE" for direction in study.directions],
)

print(f"{result.status}: 4 of the {len(trials)} complete trials among {len(study.trials)}")
for trial in (trials[i] for i in result.indices):
    accuracy, latency = trial.values
    print(f"trial {trial.number}: accuracy {accuracy:.3f}, latency {latency:.2f}, {trial.params}")
