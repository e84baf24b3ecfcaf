"""The package's own kernels, run as Python, against their machine code."""

import json
import os
import subprocess
import sys

from tests.runtime import corpus

WITHOUT_LIMIT = """
import runpy
from hssp.runtime import compile_queue, tiering
tiering.SECONDS_PER_BYTE = tiering.MAX_SECONDS = compile_queue._SECONDS_ALONE = 1e9
runpy.run_module("tests.runtime.corpus", run_name="__main__")
"""


def results_of(arguments, **environment):
    done = subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout)


def test_small_jobs_give_the_same_bits_and_compile_nothing(tmp_path):
    found = results_of(
        ["-c", WITHOUT_LIMIT, "9", "2", "3", "4"], NUMBA_CACHE_DIR=str(tmp_path), HSSP_COMPILE=""
    )
    assert found == dict(corpus.results((2, 3, 4), 9))
    assert [path.name for path in tmp_path.rglob("*.nbc")] == []


def test_numba_may_be_switched_off():
    found = results_of(["-m", "tests.runtime.corpus", "7", "5"], NUMBA_DISABLE_JIT="1")
    assert found == dict(corpus.results([5], 7))
