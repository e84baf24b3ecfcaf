"""Look for calls that pass their time limit by more than the promised 10% plus 0.5 s."""

import itertools

import numpy as np
from harness import REF, Rows, Seconds, benchmark, timed

import hssp

TASKS = ("solve", "curve", "fewest", "discard")
METHODS = ("auto", *hssp.methods())
FAMILIES = ("concave", "linear", "inverted-linear")


def random_call(task, method, points, rng):
    """Return a description of the task's second argument, and the call without its time limit."""
    n = len(points)
    size = int(np.exp(rng.uniform(0, np.log(n - 1))))
    size = n - size if rng.random() < 0.25 else size
    amount = {
        "solve": size,
        "curve": range(1, size + 1, 1 + size // 10_000),
        "fewest": float(rng.choice([0.5, 0.9, 0.99, 0.9999])),
        "discard": size,
    }[task]
    ref = "front" if rng.random() < 0.2 else REF
    function = getattr(hssp, task)
    return f"{amount}, ref={ref}", lambda limit: function(
        points, amount, ref, method=method, time_limit=limit
    )


def seconds_of(call, limit):
    """Return the time of a call. One that is refused must be refused in time too."""

    def attempt():
        try:
            call(limit)
        except hssp.InputError:
            pass

    return timed(attempt).seconds


@benchmark
def sweep(
    sizes=(30, 1000, 30_000, 1_000_000),
    objectives=(2, 3, 5, 10, 20),
    limits=(0.0, 0.1, 0.5, 2.0),
    tasks=TASKS,
    methods=METHODS,
    calls=8,
    seed=0,
) -> Rows:
    """So many calls for each size and number of objectives, of all tasks and methods in turn."""
    rng, count, overruns = np.random.default_rng(seed), 0, 0
    pairs = list(itertools.product(tasks, methods))
    turns = dict.fromkeys(map(tuple, rng.permutation(pairs).tolist()), 0)
    dimensions = {name: row["dimensions"] for name, row in hssp.methods().items()}
    for n, d in itertools.product(sizes, objectives):
        family = str(rng.choice(FAMILIES))
        points = hssp.instances.generate(family, n, d, seed=seed)
        serving = [pair for pair in turns if dimensions.get(pair[1], "any") in ("any", str(d))]
        for _ in range(calls if serving else 0):
            task, method = min(serving, key=turns.get)
            turns[task, method] += 1
            amount, call = random_call(task, method, points, rng)
            limit = float(rng.choice(limits))
            allowed = 1.1 * limit + 0.5
            # A first call may have loaded or compiled kernels, so an overrun has to repeat.
            if (seconds := seconds_of(call, limit)) > allowed:
                seconds = seconds_of(call, limit)
            count, overruns = count + 1, overruns + (seconds > allowed)
            case = {"task": task, "method": method, "front": f"{family}, {n:,} x {d}"}
            case |= {"arguments": amount, "limit": Seconds(limit), "time": seconds}
            yield case if seconds > allowed else None
    yield f"{overruns} of {count} calls passed their limit by more than 10% plus 0.5 s"
