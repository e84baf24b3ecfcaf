import importlib
import itertools
import os
import sys

import pytest

from hssp.runtime import cache, compile_queue, numba_internals, tiering

HEADER = """
import numpy as np
from numba import types
from typing import NamedTuple
from hssp.runtime.jit import inner, intrinsic, kernel, stopped
"""


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Give the test an empty cache, as a list of folders that it may change before using them."""
    folders = [tmp_path / "cache" / "hssp"]
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_places", lambda: folders)
    monkeypatch.setattr(numba_internals._Cache, "trusted", True)
    remembering = (cache.folders, cache.writable_folder, cache._warn_of_loss)
    for function in remembering:
        function.cache_clear()
    yield folders
    for function in remembering:
        function.cache_clear()


@pytest.fixture
def load(tmp_path, places, monkeypatch):
    """Return a function that imports modules from their text, as a new process would."""
    serials, names = itertools.count(), set()

    def load(**sources):
        folder = tmp_path / f"checkout{next(serials)}"
        folder.mkdir()
        for name, source in sources.items():
            (folder / f"{name}.py").write_text(HEADER + source)
            os.utime(folder / f"{name}.py", (0, 0))
            sys.modules.pop(name, None)
        names.update(sources)
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("entry")

    yield load
    for name in names:
        sys.modules.pop(name, None)


@pytest.fixture
def tiered(monkeypatch):
    """Let kernels run uncompiled, as in a new process, for up to ten seconds."""
    monkeypatch.setattr(tiering, "always_compile", False)
    monkeypatch.setattr(tiering, "SECONDS_PER_BYTE", 1.0)
    monkeypatch.setattr(tiering, "MAX_SECONDS", 10.0)
    compile_queue.python_seconds.clear()
    yield
    compile_queue.python_seconds.clear()
