"""The runs that make up a comparison."""

import hashlib
import json
import numbers
from typing import Any, NamedTuple

import numpy as np

from hssp import __version__
from hssp.arguments.arrays import as_count, as_signs
from hssp.comparison.contenders import DEFAULT_METHODS, Contender, contenders
from hssp.errors import InputError
from hssp.instances.library import Instance
from hssp.runtime.dtypes import Floats

_MAX_TASKS = 10**6


class Task(NamedTuple):
    """All that a worker needs for one row. `key` changes with anything that could change it."""

    key: str
    instance: str
    points: Floats
    ref: Floats
    maximize: list[bool]
    k: int
    contender: Contender
    seed: int
    time_limit: float


def plan(
    instances: list[Instance], methods: Any, ks: Any, seeds: Any, time_limit: Any
) -> list[Task]:
    """Check everything that can be checked before a run, and list the runs."""
    chosen = contenders(DEFAULT_METHODS if methods is None else methods)
    sizes = None if ks is None else _counts(ks, "k")
    seeds = _counts(seeds, "seed")
    if isinstance(time_limit, bool) or not isinstance(time_limit, numbers.Real):
        raise InputError(f"time_limit must be a number of seconds (inf for none): {time_limit!r}")
    if not (seconds := float(time_limit)) > 0:
        raise InputError(f"time_limit must be above 0, not {time_limit!r}")
    if (count := len(instances) * len(sizes or [0]) * len(chosen) * len(seeds)) > _MAX_TASKS:
        raise InputError(f"a comparison has at most {_MAX_TASKS:,} runs, not {count:,}")
    tasks = []
    for one in instances:
        if sizes is None and one.k is None:
            raise InputError(f"{one.name} has no k from a manifest: give one with -k (or ks=)")
        senses = (as_signs(one.maximize, len(one.ref)) < 0).tolist()
        data = _digest(one.name, one.points.shape, one.points.tobytes(), one.ref.tolist(), senses)
        tasks += [
            Task(
                _digest(__version__, data, k, contender.identity, seed, seconds),
                *(one.name, one.points, one.ref, senses, k, contender, seed, seconds),
            )
            for k in sizes or _counts(one.k, "k")
            for contender in chosen
            for seed in seeds
        ]
    return tasks


def _counts(given: Any, name: str) -> list[int]:
    single = isinstance(given, str) or not np.iterable(given)
    values = list(dict.fromkeys(as_count(value, name) for value in ([given] if single else given)))
    if not values:
        raise InputError(f"there is no {name} to run")
    return values


def _digest(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part if isinstance(part, bytes) else json.dumps([part]).encode())
    return digest.hexdigest()[:32]
