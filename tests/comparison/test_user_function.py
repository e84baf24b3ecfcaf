import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import hssp
from hssp.comparison.fingerprint import Fingerprint
from hssp.comparison.user_function import as_rows
from tests.comparison.rigging import POINTS, stored
from tests.oracles import exact_volume

QUIET = {"progress": False, "plot": False, "workers": 1}


def test_a_function_minimises_and_its_rows_are_measured():
    def largest_boxes(points, k, ref, *, time_limit, seed):
        rows = np.argsort(-np.prod(ref - points, axis=1))[:k]
        points[:] = 0
        time.sleep(0.05)
        return rows

    senses, front = [False, True, False], hssp.instances.generate("linear", 9, 3)
    problem = {"ref": [1.1, -1.1, 1.1], "maximize": senses}
    methods = {"mine": largest_boxes, "exact": "enumerate", "again": "enumerate"}
    mine, exact, again = hssp.compare(
        front * [1, -1, 1], methods, 3, **problem, **QUIET
    ).itertuples()
    assert (mine.method, exact.method, again.method) == tuple(methods)
    assert mine.indices == sorted(np.argsort(-np.prod(1.1 - front, axis=1))[:3])
    assert mine.hypervolume == pytest.approx(float(exact_volume(front[mine.indices], 1.1)))
    assert (mine.status, mine.upper_bound, mine.ratio_to) == ("feasible", np.inf, "optimum")
    assert mine.ratio == mine.hypervolume / exact.hypervolume and mine.runtime >= 0.05


def test_each_mishap_of_a_function_gets_a_row_that_says_so():
    def late(points, k, ref, *, time_limit, seed):
        time.sleep(0.6)
        return range(k)

    methods = {
        "raises": lambda *_, **__: 1 / 0,
        "exits": lambda *_, **__: sys.exit(3),
        "late": late,
        "repeats": lambda *_, **__: [1, 1],
        "dies": lambda *_, **__: os._exit(7),
        "worse": lambda *_, **__: {0, 3},
        "better": lambda *_, **__: iter([1, 2]),
    }
    table = hssp.compare(POINTS, methods, 2, ref=5, time_limit=0.01, **QUIET)
    statuses = ["failed", "failed", "overran", "invalid", "crashed", "feasible", "feasible"]
    assert table["status"].tolist() == statuses
    causes = ["ZeroDivisionError", "SystemExit", "answered after", "more than once", "status 7"]
    assert all(cause in message for cause, message in zip(causes, table["message"], strict=False))
    assert table[["ratio", "ratio_to"]].dropna().values.tolist() == [[0.7, "best"], [1, "best"]]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "None, which is not a list"),
        (np.array(POINTS[:2]), "not a list"),
        ([0.0, 1.0], "not a list"),
        ([True, False], "not a list"),
        ([0, [1]], "not a list"),
        ([0, -1], "row -1, but"),
        ([0, 4], "row 4, but"),
        ([0, 1, 2], "3 rows, but k is 2"),
        ([], "0 rows, but k is 2"),
    ],
)
def test_an_invalid_answer_is_explained(answer, cause):
    with pytest.raises(hssp.InputError, match=cause):
        as_rows(answer, np.array(POINTS), np.full(2, 5.0), 2)


def test_a_mask_serves_and_so_does_a_whole_front_of_fewer_than_k():
    points, ref = np.array([[3.0, 3], [1, 2], [2, 1]]), np.full(2, 5.0)
    assert as_rows([False, True, True], points, ref, 2).tolist() == [1, 2]
    assert as_rows((2, 1), points, ref, 3).tolist() == [1, 2]


def test_a_function_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(hssp.InputError, match="mine cannot be sent"):
        hssp.compare(POINTS, {"mine": lambda *_, **__: lock}, 2)


NOTEBOOK = """
import functools, numpy as np
WEIGHTS, WORDS = np.array([1, 2]), {"a", "b", "c", "d"}
class Scorer:
    power = 3
    def __init__(self, bias): self.bias = bias
    @property
    def shift(self): return self.bias - 4
@functools.cache
def helper(x): return helper(x - 1) if x else 5
def make(factor):
    def inner(points, k, ref, *, time_limit, seed, extra=6):
        return [helper(i) * factor * SCORER.shift + WEIGHTS for i in WORDS if i in {"x", "y"}]
    return inner
SCORER = Scorer(7)
select = functools.partial(make(8), extra=9)
"""


def digest(source):
    namespace = {"__name__": "__main__"}
    exec(compile(source, f"cell-{len(source)}", "exec"), namespace)
    return Fingerprint(namespace["select"]).digest


def test_whatever_a_function_draws_on_changes_its_digest_and_nothing_else_does():
    edits = [(str(number), "0") for number in range(2, 10)] + [('"d"', '"e"'), ("+ W", "- W")]
    digests = [digest(NOTEBOOK.replace(*edit)) for edit in edits]
    assert len({*digests, digest(NOTEBOOK)}) == len(edits) + 1
    assert digest("\n\n# a comment\nunused = 1" + NOTEBOOK) == digest(NOTEBOOK)


def test_a_script_resumes_until_a_module_that_it_calls_changes(tmp_path):
    (tmp_path / "script.py").write_text(
        "import hssp, helper\n"
        "def mine(points, k, ref, *, time_limit, seed):\n"
        "    return helper.rows() if 'a' in {'a', 'b', 'c'} else []\n"
        f"hssp.compare({POINTS}, mine, 1, output='out', **{QUIET})\n"
    )
    for hash_seed, row in enumerate([1, 1, 2]):
        (tmp_path / "helper.py").write_text(f"def rows(): return [{row}]\n")
        environment = os.environ | {
            "PYTHONHASHSEED": str(hash_seed),
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, check=True)
    assert [(row["method"], row["indices"]) for row in stored(tmp_path / "out")] == [
        ("mine", [1]),
        ("mine", [2]),
    ]
