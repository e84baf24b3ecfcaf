"""The command that runs the benchmarks, tried on a toy benchmark and on toy checkouts."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "scripts" / "benchmarks"
TOY = '''
from harness import Seconds, benchmark
import hssp

@benchmark
def rows(sizes=(1, 2), scale=1.0):
    """A toy."""
    for n in sizes:
        yield {"n": n, "time": Seconds(n * scale * hssp.COST), "gap": hssp.GAP}
'''


def run(folder, *arguments):
    return subprocess.run([sys.executable, folder, *arguments], capture_output=True, text=True)


def checkout(folder, source):
    (folder / "hssp").mkdir(parents=True)
    (folder / "hssp" / "__init__.py").write_text(source)
    return folder


@pytest.fixture
def toy(tmp_path):
    folder = checkout(tmp_path / "ours", "COST, GAP = 1.0, 0.5") / "scripts" / "benchmarks"
    folder.mkdir(parents=True)
    for name in ("__main__.py", "checkouts.py", "harness.py"):
        shutil.copy(FOLDER / name, folder)
    (folder / "toy.py").write_text(TOY)
    return folder


def test_every_benchmark_can_be_imported_and_says_what_it_measures():
    pytest.importorskip("pymoo")
    done = run(FOLDER, "--list")
    assert done.returncode == 0, done.stderr
    assert "hv.contributions" in done.stdout
    assert [line for line in done.stdout.splitlines() if not line.endswith(".")] == []


def test_a_new_file_is_found_and_its_parameters_are_options(toy):
    done = run(toy, "--sizes", "3", "4000", "--scale", "0.001")
    assert "| 3 | 3 ms | 0.5 |\n| 4,000 | 4 s | 0.5 |" in done.stdout


def test_another_checkout_is_timed_beside_this_one(toy, tmp_path):
    other = checkout(tmp_path / "theirs", "COST, GAP = 4.0, 0.25")
    assert "| 2 | 2 s (0.25x) | 0.5 (0.25) |" in run(toy, "toy", "--beside", other).stdout


def test_a_benchmark_that_the_other_checkout_cannot_run_still_runs_here(toy, tmp_path):
    done = run(toy, "toy.rows", "--beside", checkout(tmp_path / "theirs", ""))
    assert "for this checkout alone" in done.stdout
    assert "| 2 | 2 s | 0.5 |" in done.stdout


def test_a_failure_or_an_unknown_name_fails_the_command(toy):
    assert "No benchmark is called toy.other" in run(toy, "toy.other").stderr
    (toy.parents[1] / "hssp" / "__init__.py").write_text("")
    assert run(toy).returncode == 1
