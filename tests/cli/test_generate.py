import subprocess
import sys

import numpy as np

import hssp


def generate(*arguments):
    command = [sys.executable, "-m", "hssp", "generate", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def test_writes_the_librarys_points_exactly(tmp_path):
    expected = hssp.instances.generate("wide-range", 30, 4, seed=7)
    arguments = ("wide-range", "-n", 30, "-d", 4, "--seed", 7)
    assert np.array_equal(np.loadtxt(generate(*arguments).stdout.splitlines()), expected)
    assert generate(*arguments, "-o", tmp_path / "front.dat").stdout == ""
    assert np.array_equal(hssp.read(tmp_path / "front.dat")[0].points, expected)


def test_help_and_the_error_name_every_family():
    refusal = generate("sphere", "-n", 3, "-d", 2)
    assert (refusal.returncode, len(refusal.stderr.splitlines())) == (2, 1)
    for text in (refusal.stderr, generate("--help").stdout):
        assert all(family in text for family in hssp.instances.families())
