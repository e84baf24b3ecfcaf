"""Input past each limit is refused in a process that has too little memory to hold it."""

import gzip
import os
import re
import subprocess
import sys

import numpy as np
import pytest

from hssp.io import limits

MEMORY = 500 * 2**20
READ_UNDER_A_CAP = f"""
import resource, sys
import hssp
resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))
try:
    hssp.read(sys.argv[1])
except hssp.TooLargeError as error:
    print(error)
"""


def sparse(path):
    with open(path, "wb") as file:
        file.truncate(limits.BYTES + 1)


def packed(block, times):
    return lambda path: path.write_bytes(gzip.compress(block) * times)


def json_column(item):
    block = gzip.compress(item * 10**5)
    return lambda path: path.write_bytes(gzip.compress(b'{"f": [') + block * 200)


def npy_header(*shape):
    def write(path):
        with open(path, "wb") as file:
            header = {"descr": "<f8", "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(file, header)

    return write


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(
    "write, message",
    [
        (sparse, "536,870,912 bytes"),
        (packed((b"1" * 1023 + b"\n") * 1024, 4000), "unpacked, is past .* 536,870,912 bytes"),
        (packed(bytes(2**20), 4000), "1,000,000 characters in a line"),
        (packed(b"1 2\n" * 10**5, 101), "10,000,000 lines"),
        (packed(b"1 2\r" * 10**5, 101), "10,000,000 lines"),
        (packed("1 2\n".encode("utf-16-le") * 10**5, 101), "10,000,000 lines"),
        (packed(b"1 " * 10**6, 30), "1,000,000 characters in a line"),
        (packed(b"1," * 400_000 + b"1\n", 50), "16,384 columns"),
        (packed(b"1 " * 1001 + b"\n", 50), "1,000 objectives"),
        (json_column(b"0.5, "), "10,000,000 points"),
        (json_column(b'"a",'), "10,000,000 points"),
        (npy_header(10**9, 3), "10,000,000 points"),
        (npy_header(10**6, 101), "100,000,000 numbers"),
    ],
)
def test_past_a_limit(tmp_path, write, message):
    write(tmp_path / "large")
    done = subprocess.run(
        [sys.executable, "-c", READ_UNDER_A_CAP, tmp_path / "large"],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert re.search(message, done.stdout), done.stderr
